//! Fewer clauses, and fewer literals.

use std::collections::{BTreeSet, HashSet};

use countercheck_cnf::{Clauses, Lit};

use super::pass::{Pass, within, without};

pub(super) const DROP_CLAUSES: Pass = Pass::in_chunks(
    |input| input.problem().clauses.len(),
    |input, places| {
        let clauses = without(input.problem().clauses.iter(), places).collect();
        Some(input.edited(|problem| problem.clauses = clauses))
    },
);

/// Merging and setting variables leaves copies all over the formula, which no chunk of it would catch.
pub(super) const DROP_COPIES: Pass = Pass::in_chunks(
    |input| copies(&input.problem().clauses).count(),
    |input, places| {
        let (mut problem, old) = (input.problem().clone(), &input.problem().clauses);
        let dropped: HashSet<usize> = within(copies(old), places).collect();
        problem.clauses =
            old.iter().enumerate().filter(|it| !dropped.contains(&it.0)).map(|it| it.1).collect();
        Some(input.equivalent(problem))
    },
);

/// The places of the clauses that have the literals of an earlier one.
fn copies(clauses: &Clauses) -> impl Iterator<Item = usize> {
    let mut seen = HashSet::new();
    clauses
        .iter()
        .enumerate()
        .filter(move |(_, it)| !seen.insert(BTreeSet::from_iter(*it)))
        .map(|it| it.0)
}

pub(super) const DROP_LITERALS: Pass = Pass::in_chunks(
    |input| input.problem().clauses.literals().len(),
    |input, places| {
        let clauses = keep_literals(&input.problem().clauses, |at, _| !places.contains(&at));
        Some(input.edited(|problem| problem.clauses = clauses))
    },
);

/// The clauses with only the literals kept, each given with its place among all literals.
///
/// A clause that loses all its literals goes: an empty one would be a different fault's trigger.
pub(super) fn keep_literals(clauses: &Clauses, keep: impl Fn(usize, Lit) -> bool) -> Clauses {
    let mut kept = Clauses::default();
    let mut rest = Vec::new();
    let mut start = 0;
    for clause in clauses.iter() {
        rest.clear();
        rest.extend((start..).zip(clause).filter(|&(at, &lit)| keep(at, lit)).map(|(_, &lit)| lit));
        if clause.is_empty() || !rest.is_empty() {
            kept.push(&rest);
        }
        start += clause.len();
    }
    kept
}

pub(super) const DROP_XORS: Pass = Pass::in_chunks(
    |input| input.problem().xors.len(),
    |input, places| {
        let xors = without(input.problem().xors.iter(), places).collect();
        Some(input.edited(|problem| problem.xors = xors))
    },
);

pub(super) const DROP_XOR_LITERALS: Pass = Pass::in_chunks(
    |input| input.problem().xors.literals().len(),
    |input, places| {
        let xors = keep_literals(&input.problem().xors, |at, _| !places.contains(&at));
        Some(input.edited(|problem| problem.xors = xors))
    },
);
