//! The small edits that oddities are made of.

use countercheck_cnf::{Case, Lit, Var};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::random::Random;
use crate::solutions;

/// Makes a case odd in one way. It declares no new variable and keeps the task.
pub(super) type Oddity = fn(&mut Case, &mut Random);

/// One of the items, some of them, or all.
pub(super) fn some<T>(items: impl IntoIterator<Item = T>, rng: &mut Random) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.shuffle(rng);
    match rng.random_range(0..4) {
        0 | 1 => items.truncate(1),
        2 => items.truncate(rng.random_range(1..=items.len().max(1))),
        _ => {}
    }
    items
}

pub(super) fn some_variables(case: &Case, rng: &mut Random) -> Vec<Var> {
    some(1..=case.problem.vars, rng)
}

/// Puts a clause at a random place.
pub(super) fn insert(case: &mut Case, clause: impl AsRef<[Lit]>, rng: &mut Random) {
    let mut clauses = case.problem.clauses.to_vecs();
    clauses.insert(rng.random_range(0..=clauses.len()), clause.as_ref().to_vec());
    case.problem.clauses = clauses.into_iter().collect();
}

/// Drops the clauses that hold any of the variables.
pub(super) fn set_free(case: &mut Case, vars: &[Var]) {
    let spared = |clause: &&[Lit]| !clause.iter().any(|lit| vars.contains(&lit.unsigned_abs()));
    case.problem.clauses = case.problem.clauses.iter().filter(spared).collect();
}

/// Adds unit clauses that give the variables their values in some solution, if there is one.
pub(super) fn fix(case: &mut Case, vars: &[Var], rng: &mut Random) {
    let rows = solutions::of_clauses(case.problem.vars, &case.problem.clauses);
    let row = rows.choose(rng).copied().unwrap_or(0);
    for &var in vars {
        insert(case, [if solutions::bit(row, var) { var as Lit } else { -(var as Lit) }], rng);
    }
}
