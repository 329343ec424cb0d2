//! Whether the branches of each OR exclude each other.

use countercheck_cnf::circuit::{Arc, Gate};
use countercheck_cnf::{Circuit, Lit, Problem};

use super::Flaw;
use super::encoding::Encoding;
use crate::budget::Meter;

/// Nearly every OR decides on a variable, which can be seen. The rest go to a SAT solver.
pub(super) fn overlap(
    circuit: &Circuit,
    problem: &Problem,
    meter: &mut Meter,
) -> Option<Option<Flaw>> {
    let mut encoding = None;
    let (mut own, mut other) = (Vec::new(), Vec::new());
    for node in circuit.bottom_up().filter(|&node| circuit.nodes()[node].gate == Gate::Or) {
        for (at, one) in circuit.arcs(node).enumerate().skip(1) {
            plainly_implied(circuit, one, &mut own);
            own.sort_unstable();
            for two in circuit.arcs(node).take(at) {
                plainly_implied(circuit, two, &mut other);
                meter.spend(1 + own.len() + other.len())?;
                let decides = |lit: &Lit| {
                    own.binary_search(&-lit).is_ok() && problem.is_shown(lit.unsigned_abs())
                };
                if other.iter().any(decides) {
                    continue;
                }
                let encoding = match &mut encoding {
                    None => encoding.insert(Encoding::new(circuit, problem, meter)?),
                    Some(encoding) => encoding,
                };
                let both = [encoding.parts(one), encoding.parts(two)].concat();
                if encoding.solver.solve(&both, meter)? {
                    return Some(Some(Flaw::Overlap { node, assignment: encoding.assignment() }));
                }
            }
        }
    }
    Some(None)
}

/// The literals on the arc, and those that stand right under it.
fn plainly_implied(circuit: &Circuit, arc: Arc, literals: &mut Vec<Lit>) {
    let is_or = |node: usize| circuit.nodes()[node].gate == Gate::Or;
    literals.clear();
    literals.extend(arc.literals);
    if arc.literals.is_empty() && !is_or(arc.target) {
        let children =
            circuit.arcs(arc.target).map(|arc| arc.target).filter(|&child| !is_or(child));
        literals.extend(children.chain([arc.target]).flat_map(|node| circuit.literals_at(node)));
    }
}
