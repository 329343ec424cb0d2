//! The counter's front end for XOR clauses, which turns them into ordinary ones.

use countercheck_cnf::{Lit, Problem};

use crate::fault::{Faults, Slip};

/// The same problem, with a new variable for each partial sum. No count changes, as they are determined.
pub(crate) fn encode(mut problem: Problem, faults: Faults) -> Problem {
    let mut earlier: Vec<Vec<Lit>> = Vec::new();
    for mut xor in std::mem::take(&mut problem.xors).to_vecs() {
        xor.sort_unstable_by_key(|lit| (lit.abs(), *lit));
        if faults.has(Slip::XorRepeatKeptOnce) {
            xor.dedup();
        }
        if faults.has(Slip::XorCutAtEight) {
            xor.truncate(8);
        }
        let vars: Vec<Lit> = xor.iter().map(|lit| lit.abs()).collect();
        if faults.has(Slip::XorSameVariablesMerged) && earlier.contains(&vars) {
            continue;
        }
        earlier.push(vars);
        let Some(mut sum) = xor.pop() else {
            problem.clauses.extend((!faults.has(Slip::XorEmptySkipped)).then_some([]));
            continue;
        };
        for lit in xor {
            problem.vars += 1;
            let next = problem.vars as Lit;
            if [sum, lit].iter().all(|it| problem.is_shown(it.unsigned_abs())) {
                problem.projection.iter_mut().for_each(|shown| shown.extend([problem.vars]));
            }
            problem.clauses.extend([
                [-next, sum, lit],
                [-next, -sum, -lit],
                [next, -sum, lit],
                [next, sum, -lit],
            ]);
            sum = next;
        }
        problem.clauses.push([sum]);
    }
    problem
}
