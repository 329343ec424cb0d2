//! Checking and counting circuits.
//!
//! A literal of a hidden variable is read as true, which in a decomposable circuit projects it away.

mod conjuncts;
mod count;
mod determinism;
mod encoding;
mod equivalence;
mod flaw;
mod fold;
mod scope;
mod var_set;

use countercheck_cnf::{Circuit, Lit, Problem};

use crate::budget::{Budget, Meter};
pub use count::{count, count_paths};
pub use equivalence::difference;
pub use flaw::Flaw;

/// What a circuit is held to, beside being deterministic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// Each AND is decomposable.
    #[default]
    Decomposable,
    /// Also, the branches of each OR have the same variables.
    Smooth,
    /// An AND may share variables, and the count is that of [`count_paths`].
    Loose,
}

/// Why the circuit is no d-DNNF over the problem's shown variables. Its clauses play no part.
///
/// `Some(None)` means that it is one.
pub fn flaw(
    circuit: &Circuit,
    problem: &Problem,
    form: Form,
    budget: Budget,
) -> Option<Option<Flaw>> {
    for node in circuit.bottom_up() {
        if let Some(var) =
            circuit.literals_at(node).map(Lit::unsigned_abs).find(|&var| var > problem.vars)
        {
            return Some(Some(Flaw::Undeclared { node, var }));
        }
    }
    // Readers take each declared variable that a branch lacks to be free.
    if let Some(declared) = circuit.declared_vars
        && declared != problem.vars
        && !problem.shown().eq(1..=declared)
    {
        return Some(Some(Flaw::Header { declared, vars: problem.vars }));
    }
    if form != Form::Loose
        && let Err(flaw) = scope::check(circuit, problem, form == Form::Smooth)
    {
        return Some(Some(flaw));
    }
    determinism::overlap(circuit, problem, &mut Meter::new(budget.plus(100 * circuit.size())))
}
