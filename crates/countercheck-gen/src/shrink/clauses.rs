//! Fewer clauses, and fewer literals.

use countercheck_cnf::{Clauses, Lit};

use super::pass::{Pass, without};

pub(super) const DROP_CLAUSES: Pass = Pass::in_chunks(
    |input| input.problem().clauses.len(),
    |input, places| {
        let clauses = without(input.problem().clauses.iter(), places).collect();
        Some(input.edited(|problem| problem.clauses = clauses))
    },
);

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
