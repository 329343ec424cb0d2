//! The same size, but easier to read: fewer negations, and everything in order.

use std::ops::Range;

use countercheck_cnf::{Lit, Problem, Var};

use super::pass::{Pass, within};
use super::variables::marks;
use crate::Input;
use crate::transform::rename;

pub(super) const FLIP_VARIABLES: Pass = Pass::in_chunks(
    |input| mostly_negated(input.problem()).count(),
    |input, places| {
        let problem = input.problem();
        let flipped = marks(problem, within(mostly_negated(problem), places));
        let image = |var| if flipped[var as usize] { -(var as Lit) } else { var as Lit };
        Some(input.equivalent(rename(problem, image, problem.vars)))
    },
);

pub(super) const DROP_SIGNS: Pass = Pass::in_chunks(
    |input| input.problem().clauses.literals().iter().filter(|&&lit| lit < 0).count(),
    |input, places| {
        let mut negations = 0;
        let clauses = input.problem().clauses.map_literals(|lit| {
            let chosen = places.contains(&negations);
            negations += usize::from(lit < 0);
            if chosen { lit.abs() } else { lit }
        });
        Some(input.edited(|problem| problem.clauses = clauses))
    },
);

/// Sorts the literals of each clause, the clauses, and the variables of each block.
pub(super) const SORT: Pass = Pass::in_chunks(|_| 3, sort);

fn mostly_negated(problem: &Problem) -> impl Iterator<Item = Var> {
    let mut balance = vec![0i64; problem.vars as usize + 1];
    for lit in problem.clauses.literals() {
        balance[lit.unsigned_abs() as usize] += i64::from(lit.signum());
    }
    (0..).zip(balance).filter_map(|(var, balance)| (balance < 0).then_some(var))
}

fn sort(input: &Input, places: Range<usize>) -> Option<Input> {
    let key = |lit: &Lit| (lit.abs(), *lit < 0);
    let mut problem = input.problem().clone();
    let mut clauses = problem.clauses.to_vecs();
    for place in places {
        match place {
            0 => clauses.iter_mut().for_each(|clause| clause.sort_unstable_by_key(key)),
            1 => clauses.sort_unstable_by(|a, b| a.iter().map(key).cmp(b.iter().map(key))),
            _ => problem.prefix.iter_mut().for_each(|block| block.vars.sort_unstable()),
        }
    }
    problem.clauses = clauses.into_iter().collect();
    Some(input.equivalent(problem))
}
