//! Variables resolved away. That keeps satisfiability, so a fault that needs a conflict often stays.

use std::ops::Range;

use countercheck_cnf::{Lit, Var};

use super::pass::{Pass, within};
use super::variables::{count_used, marks, used};
use crate::Input;
use crate::transform::keep_variables;

/// A variable whose clauses have more literals stays, which keeps the pass linear.
const MOST_LITERALS: usize = 128;
/// The literals that a formula may gain for each variable that it loses.
const LEEWAY: usize = 4;

pub(super) const ELIMINATE: Pass = Pass::in_chunks(count_used, eliminate);

fn eliminate(input: &Input, places: Range<usize>) -> Option<Input> {
    let problem = input.problem();
    let mut clauses: Vec<Option<Vec<Lit>>> = Vec::new();
    let mut occurrences = vec![Vec::new(); problem.vars as usize + 1];
    let add = |clauses: &mut Vec<_>, occurrences: &mut [Vec<usize>], clause: Vec<Lit>| {
        clause.iter().for_each(|lit| occurrences[lit.unsigned_abs() as usize].push(clauses.len()));
        clauses.push(Some(clause));
    };
    problem.clauses.iter().for_each(|clause| add(&mut clauses, &mut occurrences, clause.to_vec()));

    let mut gone = Vec::new();
    for var in within(used(problem), places) {
        let mut ids = std::mem::take(&mut occurrences[var as usize]);
        ids.dedup();
        let own: Vec<&[Lit]> = ids.iter().filter_map(|&id| clauses[id].as_deref()).collect();
        let Some(resolvents) = resolvents(&own, var) else { continue };
        ids.into_iter().for_each(|id| clauses[id] = None);
        resolvents.into_iter().for_each(|clause| add(&mut clauses, &mut occurrences, clause));
        gone.push(var);
    }
    let (clauses, gone) = (clauses.into_iter().flatten().collect(), marks(problem, gone));
    Some(input.changed(keep_variables(problem, &clauses, |var| !gone[var as usize])))
}

/// What can stand for a variable's clauses, unless it is much longer or holds an empty clause.
fn resolvents(clauses: &[&[Lit]], var: Var) -> Option<Vec<Vec<Lit>>> {
    let literals: usize = clauses.iter().map(|it| it.len()).sum();
    if literals > MOST_LITERALS {
        return None;
    }
    let side = |lit: Lit| clauses.iter().filter(move |it| it.contains(&lit) && !it.contains(&-lit));
    let mut resolvents = Vec::new();
    for positive in side(var as Lit) {
        for negative in side(-(var as Lit)) {
            let mut resolvent = [*positive, *negative].concat();
            resolvent.retain(|lit| lit.unsigned_abs() != var);
            resolvent.sort_unstable_by_key(|&lit| (lit.abs(), lit));
            resolvent.dedup();
            if resolvent.windows(2).all(|pair| pair[0] != -pair[1]) {
                resolvents.push(resolvent);
            }
        }
    }
    let is_short = resolvents.iter().map(Vec::len).sum::<usize>() <= literals + LEEWAY;
    (is_short && !resolvents.iter().any(Vec::is_empty)).then_some(resolvents)
}
