//! Ordinary clauses with XOR clauses among them, short and long, and with their own oddities.

use countercheck_cnf::{Goal, Lit, Task};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::three_sat;
use crate::generator::{Request, independent};
use crate::random::{self, Plant, Random};
use crate::{Generator, Input};

pub(super) const GENERATOR: Generator = Generator {
    name: "xor",
    about: "XOR clauses beside ordinary ones; some are empty, repeated or contradictory",
    // It is the only source of XOR clauses, and runs only for the subjects that take them.
    share: 4.0,
    sizes: |task| match task {
        Task::Qbf | Task::Sample => None,
        Task::Sat => Some(2..=120),
        _ => Some(2..=36),
    },
    parameters: &[],
    check: independent,
    generate,
};

fn generate(request: &Request, rng: &mut Random) -> Input {
    let vars = request.size;
    let plant = Plant::new(vars, rng);
    let densest = if request.mode.goal == Goal::Sat { 3.5 } else { 2.0 };
    let ratio = if rng.random_bool(0.2) { 0.0 } else { rng.random_range(0.0..densest) };
    let mut problem = three_sat::formula(vars, 3.min(vars), ratio, &plant, rng);
    let (widest, is_planted) =
        (random::log_uniform(2, vars.max(3), rng), vars > 20 || rng.random());
    let mut xors: Vec<Vec<Lit>> = Vec::new();
    for _ in 0..random::log_uniform(1, vars.max(2), rng) {
        let mut xor = random::clause(vars, rng.random_range(1..=widest).min(vars), rng);
        if is_planted && xor.iter().filter(|&&lit| plant.allows(lit)).count() % 2 == 0 {
            xor[0] = -xor[0];
        }
        xors.push(xor);
    }
    for _ in 0..[0, 0, 1, 1, 2][rng.random_range(0..5)] {
        let odd = oddity(&xors, random::literal(rng.random_range(1..=vars), rng), rng);
        xors.insert(rng.random_range(0..=xors.len()), odd);
    }
    problem.xors = xors.into_iter().collect();
    Input::new(request.mode.random_case(problem, rng), None)
}

/// An XOR clause that is degenerate, or that follows from the others or contradicts them.
fn oddity(xors: &[Vec<Lit>], lit: Lit, rng: &mut Random) -> Vec<Lit> {
    let [one, other] = [(); 2].map(|()| xors.choose(rng).expect("there is one").clone());
    let negated = |mut xor: Vec<Lit>| {
        xor.iter_mut().take(1).for_each(|lit| *lit = -*lit);
        xor
    };
    let mut xor = match rng.random_range(0..9) {
        0 => vec![],
        1 => vec![lit, lit],
        2 => vec![lit, -lit],
        3 => [one, vec![lit, lit]].concat(),
        4 => negated([one, vec![lit, -lit]].concat()),
        5 => negated(one),
        6 => negated([one, other].concat()),
        7 => [one, other].concat(),
        _ => one,
    };
    xor.shuffle(rng);
    xor
}
