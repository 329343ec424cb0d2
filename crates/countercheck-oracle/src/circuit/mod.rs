//! Checking and counting circuits.
//!
//! A literal of a hidden variable is read as true, which in a decomposable circuit projects it away.

mod count;
mod determinism;
mod encoding;
mod equivalence;
mod fold;
mod scope;
mod var_set;

use countercheck_cnf::{Circuit, Lit, Problem, Var};

use crate::budget::{Budget, Meter};
pub use count::{count, count_paths};
pub use equivalence::difference;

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

/// Why a circuit is no d-DNNF of a formula. Nodes are given by their place in the circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant describes its fields")]
pub enum Flaw {
    /// The node has a variable that the formula lacks.
    Undeclared { node: usize, var: Var },
    /// Two parts of a conjunction at the node both have the variable.
    Shared { node: usize, var: Var },
    /// One branch of the OR has the variable, and another lacks it.
    Rough { node: usize, var: Var },
    /// The assignment satisfies two branches of the OR.
    Overlap { node: usize, assignment: Vec<Lit> },
    /// The assignment satisfies the circuit but not the formula, or the other way round.
    Differs { assignment: Vec<Lit>, in_circuit: bool },
}

impl Flaw {
    /// The node that is at fault, if one is.
    pub fn node(&self) -> Option<usize> {
        match *self {
            Self::Undeclared { node, .. }
            | Self::Shared { node, .. }
            | Self::Rough { node, .. }
            | Self::Overlap { node, .. } => Some(node),
            Self::Differs { .. } => None,
        }
    }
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
    if form != Form::Loose
        && let Err(flaw) = scope::check(circuit, problem, form == Form::Smooth)
    {
        return Some(Some(flaw));
    }
    determinism::overlap(circuit, problem, &mut Meter::new(budget.plus(100 * circuit.size())))
}
