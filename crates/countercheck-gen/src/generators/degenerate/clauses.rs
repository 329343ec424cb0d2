//! Odd clauses.

use countercheck_cnf::{Case, Clauses, Lit};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::edits::{Oddity, fix, insert, set_free, some, some_variables};
use crate::random::{self, Random};
use crate::transform;

pub(super) const ODDITIES: &[Oddity] = &[
    no_variables,
    |case, _| case.problem.clauses = Clauses::default(),
    |case, rng| insert(case, [], rng),
    only_empty_clauses,
    opposite_units,
    hidden_contradiction,
    |case, rng| fix(case, &some_variables(case, rng), rng),
    |case, rng| fix(case, &Vec::from_iter(1..=case.problem.vars), rng),
    units_and_a_rest,
    units_and_a_rest,
    |case, rng| set_free(case, &some_variables(case, rng)),
    |case, rng| lengthen(case, &[-1], rng),
    |case, rng| lengthen(case, &[1], rng),
    |case, rng| lengthen(case, &[1, -1, -1], rng),
    |case, rng| on_one_variable(case, &[1, -1], rng),
    |case, rng| on_one_variable(case, &[1, 1], rng),
    repeated_clauses,
    subsumed_clauses,
    equivalences,
];

/// Leaves the formula that is true, or the one that is false.
fn no_variables(case: &mut Case, rng: &mut Random) {
    case.problem.clauses = std::iter::repeat_n([], rng.random_range(0..=1)).collect();
    case.problem = transform::close_gaps(&case.problem);
}

fn only_empty_clauses(case: &mut Case, rng: &mut Random) {
    case.problem.clauses = std::iter::repeat_n([], rng.random_range(1..=2)).collect();
    if rng.random() {
        case.problem = transform::close_gaps(&case.problem);
    }
}

fn opposite_units(case: &mut Case, rng: &mut Random) {
    for lit in random::clause(case.problem.vars, 1, rng) {
        insert(case, [lit], rng);
        insert(case, [-lit], rng);
    }
}

/// No solution, which propagation finds or which takes one decision.
fn hidden_contradiction(case: &mut Case, rng: &mut Random) {
    let [a, b] = random::clause(case.problem.vars, 2, rng)[..] else { return };
    let first: &[&[Lit]] = if rng.random() { &[&[a]] } else { &[&[a, b], &[a, -b]] };
    for clause in first.iter().chain(&[&[-a, b][..], &[-a, -b]]) {
        insert(case, clause, rng);
    }
}

/// Each variable is fixed, free, or in a few short clauses.
fn units_and_a_rest(case: &mut Case, rng: &mut Random) {
    let mut literals = random::clause(case.problem.vars, case.problem.vars, rng);
    let rest = literals.split_off(literals.len().saturating_sub(rng.random_range(2..=4)));
    let free = if rng.random() { 0.0 } else { 0.3 };
    case.problem.clauses =
        literals.into_iter().filter(|_| !rng.random_bool(free)).map(|lit| [lit]).collect();
    for pair in rest.windows(2) {
        insert(case, pair, rng);
    }
}

/// Gives some clauses more copies of one of their literals, each multiplied by a sign.
fn lengthen(case: &mut Case, signs: &[Lit], rng: &mut Random) {
    let mut clauses = case.problem.clauses.to_vecs();
    for clause in some(&mut clauses, rng) {
        if let Some(&lit) = clause.choose(rng) {
            clause.extend(signs.iter().map(|sign| sign * lit));
            clause.shuffle(rng);
        }
    }
    case.problem.clauses = clauses.into_iter().collect();
}

/// Adds clauses that each hold one variable several times; maybe it is then in no other.
fn on_one_variable(case: &mut Case, signs: &[Lit], rng: &mut Random) {
    let vars = some_variables(case, rng);
    if rng.random() {
        set_free(case, &vars);
    }
    for var in vars {
        let lit = random::literal(var, rng);
        insert(case, Vec::from_iter(signs.iter().map(|sign| sign * lit)), rng);
    }
}

fn repeated_clauses(case: &mut Case, rng: &mut Random) {
    for mut clause in some(case.problem.clauses.to_vecs(), rng) {
        if rng.random() {
            clause.shuffle(rng);
        }
        insert(case, clause, rng);
    }
}

fn subsumed_clauses(case: &mut Case, rng: &mut Random) {
    for clause in some(case.problem.clauses.to_vecs(), rng) {
        let mut more = random::clause(case.problem.vars, 3, rng);
        more.retain(|lit| !clause.contains(lit) && !clause.contains(&-lit));
        if !more.is_empty() {
            insert(case, [clause, more].concat(), rng);
        }
    }
}

/// A cycle of implications, which makes its literals equal.
fn equivalences(case: &mut Case, rng: &mut Random) {
    let vars = case.problem.vars;
    let cycle = random::clause(vars, rng.random_range(2..=vars.max(2)), rng);
    if rng.random() {
        set_free(case, &Vec::from_iter(cycle.iter().skip(1).map(|lit| lit.unsigned_abs())));
    }
    for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
        insert(case, [-from, to], rng);
    }
}
