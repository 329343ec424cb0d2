//! Two variables made one, which shortens chains and cycles that no removal can.

use std::collections::HashSet;
use std::ops::Range;

use countercheck_cnf::{Clauses, Lit, Problem};

use super::pass::{Pass, within};
use super::variables::used;
use crate::Input;
use crate::transform::keep_variables;

/// Up to this many variables every pair is tried; beyond, only neighbours in a clause.
const FEW: usize = 6;

pub(super) const AS_OPPOSITES: Pass =
    Pass::in_chunks(|input| pairs(input.problem()).len(), |input, places| merge(input, places, -1));

pub(super) const AS_EQUALS: Pass =
    Pass::in_chunks(|input| pairs(input.problem()).len(), |input, places| merge(input, places, 1));

fn pairs(problem: &Problem) -> Vec<[Lit; 2]> {
    let vars: Vec<Lit> = used(problem).take(FEW + 1).map(|var| var as Lit).collect();
    if vars.len() <= FEW {
        let below =
            |&high: &Lit| vars.iter().filter(move |&&low| low < high).map(move |&low| [low, high]);
        return vars.iter().flat_map(below).collect();
    }
    let neighbours = problem.clauses.iter().flat_map(|clause| clause.windows(2));
    neighbours.map(|pair| [pair[0], pair[1]]).filter(|[a, b]| a.abs() != b.abs()).collect()
}

fn merge(input: &Input, places: Range<usize>, sign: Lit) -> Option<Input> {
    let problem = input.problem();
    let mut images: Vec<Lit> = (0..=problem.vars as Lit).collect();
    for [first, second] in within(pairs(problem), places) {
        let mut roots = [root(&mut images, first), root(&mut images, sign * second)];
        roots.sort_unstable_by_key(|lit| lit.abs());
        let [low, high] = roots;
        if low.abs() != high.abs() {
            images[high.unsigned_abs() as usize] = high.signum() * low;
        }
    }
    // Only clauses that the merge touches are tidied: the fault may need a repeat in another.
    let mut clauses = Clauses::default();
    for clause in problem.clauses.iter() {
        let mut merged: Vec<Lit> = clause.iter().map(|&lit| root(&mut images, lit)).collect();
        if merged != clause {
            let mut seen = HashSet::new();
            merged.retain(|&lit| seen.insert(lit));
            if merged.iter().any(|lit| seen.contains(&-lit)) {
                continue;
            }
        }
        clauses.push(merged);
    }
    Some(input.changed(keep_variables(problem, &clauses, |var| images[var as usize] == var as Lit)))
}

/// The literal that stands for `lit` after the merges so far. It halves the path on its way.
fn root(images: &mut [Lit], mut lit: Lit) -> Lit {
    loop {
        let var = lit.unsigned_abs() as usize;
        let parent = images[var];
        if parent == var as Lit {
            return lit;
        }
        images[var] = parent.signum() * images[parent.unsigned_abs() as usize];
        lit = lit.signum() * images[var];
    }
}
