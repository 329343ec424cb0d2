//! The reduced formula in DIMACS, with its variables numbered anew.

use std::collections::BTreeMap;

use countercheck_cnf::{Lit, Number, Problem, Var};
use num_traits::ToPrimitive;

use super::simplify::Reduced;
use crate::fault::{Faults, Slip};

pub(super) fn formula(reduced: &Reduced, original: &Problem, faults: Faults) -> String {
    let names: BTreeMap<Var, Lit> = reduced.vars.keys().copied().zip(1..).collect();
    let shown = || reduced.vars.iter().filter_map(|(var, weight)| Some((*var, weight.as_ref()?)));
    let declared =
        if faults.has(Slip::ReduceHeaderCountsShown) { shown().count() } else { names.len() };
    let mut text = format!("p cnf {declared} {}\n", reduced.clauses.len());
    if original.projection.is_some() {
        text += &format!(
            "c p show {}0\n",
            shown().map(|(var, _)| format!("{} ", names[&var])).collect::<String>()
        );
    }
    for (var, weight) in shown().filter(|_| original.weights.is_some()) {
        let name = names[&var];
        text += &format!(
            "c p weight {name} {} 0\nc p weight -{name} {} 0\n",
            weight.positive, weight.negative
        );
    }
    for clause in &reduced.clauses {
        text.extend(
            clause.iter().map(|lit| format!("{} ", names[&lit.unsigned_abs()] * lit.signum())),
        );
        text += "0\n";
    }
    let mut factor = reduced.factor.clone();
    if faults.has(Slip::ReduceFactorThroughDouble) {
        factor = factor.to_f64().and_then(Number::from_float).unwrap_or(factor);
    }
    text + &format!("c MUST MULTIPLY BY {factor} 0\n")
}
