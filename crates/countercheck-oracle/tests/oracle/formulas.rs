//! Seeded formulas for the tests.

use std::ops::RangeInclusive;

use countercheck_cnf::number::int;
use countercheck_cnf::{Lit, Number, Problem, Var, Weight};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) type Rng = Xoshiro256PlusPlus;

/// A generator for each of the first `count` seeds.
pub(crate) fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    (0..count).map(Rng::seed_from_u64)
}

pub(crate) fn literal(rng: &mut Rng, vars: RangeInclusive<Var>) -> Lit {
    rng.random_range(vars) as Lit * if rng.random() { 1 } else { -1 }
}

/// Clauses of any width, with repeats, tautologies and now and then an empty one.
pub(crate) fn untidy(rng: &mut Rng, vars: RangeInclusive<Var>) -> Problem {
    let vars = rng.random_range(vars);
    let mut problem = Problem::new(vars, [[0; 0]; 0]);
    for _ in 0..rng.random_range(0..=3 * vars + 1) {
        let width = match rng.random_range(0..200) {
            _ if vars == 0 => 0,
            0 => 0,
            1..8 => 1,
            _ => rng.random_range(2..=5),
        };
        problem.clauses.push((0..width).map(|_| literal(rng, 1..=vars)).collect::<Vec<_>>());
    }
    problem
}

/// Clauses of three literals whose variables lie within `reach` of each other.
pub(crate) fn banded(rng: &mut Rng, vars: Var, clauses: Var, reach: Var) -> Problem {
    let clause = |_| {
        let first = rng.random_range(1..=vars - reach);
        [(); 3].map(|()| literal(rng, first..=first + reach))
    };
    Problem::new(vars, (0..clauses).map(clause))
}

/// A circuit of AND and XOR gates over the first `inputs` variables, with a few constraints.
pub(crate) fn circuit(rng: &mut Rng, inputs: Var, gates: Var) -> Problem {
    let vars = inputs + gates;
    let mut problem = Problem::new(vars, [[0; 0]; 0]);
    for gate in inputs + 1..=vars {
        let ([a, b], g) = ([(); 2].map(|()| literal(rng, 1..=gate - 1)), gate as Lit);
        if rng.random() {
            problem.clauses.extend([&[-g, a][..], &[-g, b], &[g, -a, -b]]);
        } else {
            problem.clauses.extend([[-g, a, b], [-g, -a, -b], [g, -a, b], [g, a, -b]]);
        }
    }
    problem.clauses.extend((0..inputs / 2).map(|_| [(); 3].map(|()| literal(rng, 1..=vars))));
    problem
}

/// Each variable implies the next, which leaves `vars + 1` solutions.
pub(crate) fn chain(vars: Var) -> Problem {
    Problem::new(vars, (1..vars as Lit).map(|var| [-var, var + 1]))
}

/// One pigeon more than holes: unsatisfiable, and far too hard for resolution.
pub(crate) fn pigeons(holes: Lit) -> Problem {
    let sits = |pigeon: Lit, hole: Lit| pigeon * holes + hole;
    let homes = (0..=holes).map(|p| (1..=holes).map(|h| sits(p, h)).collect::<Vec<_>>());
    let mut problem = Problem::new(sits(holes, holes) as Var, homes);
    for (hole, first) in (1..=holes).flat_map(|h| (0..=holes).map(move |p| (h, p))) {
        problem.clauses.extend((0..first).map(|other| [-sits(first, hole), -sits(other, hole)]));
    }
    problem
}

/// Half the time, a projection of any density.
pub(crate) fn maybe_projected(rng: &mut Rng, problem: Problem) -> Problem {
    let (vars, density) = (1..=problem.vars, rng.random());
    if rng.random() {
        problem.projected(vars.filter(|_| rng.random_bool(density)))
    } else {
        problem
    }
}

/// Half the time, weights on most variables, hidden or not: some zero, some negative.
pub(crate) fn maybe_weighted(rng: &mut Rng, problem: Problem) -> Problem {
    fn number(rng: &mut Rng) -> Number {
        int(rng.random_range(-3..30)) / int(rng.random_range(1..12))
    }
    let vars: Vec<Var> = (1..=problem.vars).filter(|_| rng.random_bool(0.8)).collect();
    let weights: Vec<_> =
        vars.into_iter().map(|var| (var, Weight::new(number(rng), number(rng)))).collect();
    if rng.random() { problem.weighted(weights) } else { problem }
}

/// The problem as any of the four counting tasks.
pub(crate) fn any_task(rng: &mut Rng, problem: Problem) -> Problem {
    let problem = maybe_projected(rng, problem);
    maybe_weighted(rng, problem)
}
