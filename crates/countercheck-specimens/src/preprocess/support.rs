//! An independent support: the shown variables, less those that an AND gate defines.

use std::collections::BTreeSet;

use countercheck_cnf::{Lit, Problem, Var};

use crate::clauses::tidied;
use crate::fault::{Faults, Slip};

pub(crate) fn report_support(problem: &Problem, faults: Faults) -> String {
    let clauses = tidied(problem);
    let has_binary = |a: Lit, b: Lit| clauses.iter().any(|it| *it == [a, b] || *it == [b, a]);
    let mut support: BTreeSet<Var> = problem.shown().collect();
    for clause in &clauses {
        let defines = |&&output: &&Lit| {
            let inputs = || clause.iter().filter(|&&lit| lit != output);
            let checked = if faults.has(Slip::SupportChecksTwoInputs) { 2 } else { usize::MAX };
            inputs().all(|lit| support.contains(&lit.unsigned_abs()))
                && inputs().take(checked).all(|&lit| has_binary(-output, -lit))
        };
        if let Some(output) = clause.iter().find(defines) {
            support.remove(&output.unsigned_abs());
        }
    }
    format!("c ind {}0\n", support.iter().map(|var| format!("{var} ")).collect::<String>())
}
