//! Parts that are counted by a truth table or by a closed form.

use countercheck_cnf::{Clauses, Goal, Lit, Var};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::{RngExt, SeedableRng};

use super::{Part, Solved};
use crate::mode::Mode;
use crate::random::{self, Plant, Random};
use crate::solutions;

/// The most variables of a [`small`] part.
pub(crate) const SMALL: Var = 9;

/// Random clauses over a few variables. Only a solver is ever given one with no solution.
pub(crate) fn small(part: &Part, mode: Mode) -> Solved {
    let (vars, rng) = (part.size.min(SMALL), &mut part.rng());
    let plant = Plant::when(mode.goal != Goal::Sat || rng.random_bool(0.7), vars, rng);
    let mut scopes = Vec::new();
    for _ in 0..rng.random_range(vars.div_ceil(2)..=2 * vars - 1) {
        scopes.push(random::variables(vars, rng.random_range(2..=4), rng));
    }
    let mut clauses: Vec<_> = scopes.iter().map(|scope| plant.clause(scope, rng)).collect();
    if part.twist != 0 {
        // Other signs on the same variables: a cache that is keyed too coarsely sees no change.
        let rng = &mut Random::seed_from_u64(part.twist);
        let index = rng.random_range(0..clauses.len());
        clauses[index] = plant.clause(&scopes[index], rng);
    }
    let clauses: Clauses = clauses.into_iter().collect();
    let roles = part.roles(mode, vars);
    let shown = (1..).zip(&roles).filter(|(_, role)| role.shown);
    let factors: Vec<_> = shown.map(|(var, role)| (var, role.weight.map(BigInt::from))).collect();
    let mut rows = solutions::of_clauses(vars, &clauses);
    Solved { total: solutions::total(&mut rows, &factors, &solutions::bit), clauses, roles }
}

/// Variables in no clause.
pub(crate) fn unused(part: &Part, mode: Mode) -> Solved {
    let roles = part.roles(mode, part.size);
    Solved { clauses: Clauses::default(), total: Solved::free(&roles), roles }
}

/// A unit clause for each variable.
pub(crate) fn units(part: &Part, mode: Mode) -> Solved {
    let roles = part.roles(mode, part.size);
    let clauses = (1..=part.size as Lit).map(|var| [var]).collect();
    Solved { clauses, total: Solved::product(&roles, |[_, yes]| yes), roles }
}

/// One clause of all the variables.
pub(crate) fn wide_clause(part: &Part, mode: Mode) -> Solved {
    let roles = part.roles(mode, part.size);
    let mut total = Solved::free(&roles);
    if roles.iter().all(|role| role.shown) {
        total -= Solved::product(&roles, |[no, _]| no);
    }
    Solved { clauses: Clauses::from_iter([Vec::from_iter(1..=part.size as Lit)]), roles, total }
}

/// Each variable implies the next. The first may be true, and for a solver the last false as well.
pub(crate) fn implications(part: &Part, mode: Mode) -> Solved {
    let (last, rng) = (part.size as Lit, &mut part.rng());
    let roles = part.roles(mode, part.size);
    let mut clauses: Clauses = (1..last).map(|var| [-var, var + 1]).collect();
    let total = if rng.random_bool(0.6) {
        let (mut total, mut all_false) = (BigInt::one(), BigInt::one());
        for [no, yes] in roles.iter().filter(|role| role.shown).map(|role| role.weight) {
            all_false *= no;
            total = total * yes + &all_false;
        }
        total
    } else if mode.goal == Goal::Sat && rng.random() {
        clauses.extend([[1], [-last]]);
        BigInt::zero()
    } else {
        clauses.push([1]);
        Solved::product(&roles, |[_, yes]| yes)
    };
    Solved { clauses, roles, total }
}
