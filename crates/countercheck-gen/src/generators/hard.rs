//! Formulas that take thousands of decisions and conflicts, yet only a fraction of a second.

use countercheck_cnf::{Clauses, Goal, Lit, Task, Var};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::RngExt;

use super::three_sat;
use crate::generator::{Request, independent};
use crate::mode::Mode;
use crate::random::{Plant, Random};
use crate::recipe::{Part, Recipe, Solved, parity, tree};
use crate::{Generator, Input};

pub(super) const GENERATOR: Generator = Generator {
    name: "hard",
    about: "enough search to put caches, learning and restarts to work",
    share: 1.0,
    sizes: |task| match task {
        Task::Qbf | Task::Sample => None,
        Task::Sat => Some(120..=190),
        _ => Some(50..=90),
    },
    parameters: &[],
    check: independent,
    generate,
};

/// The most variables of the alternative that gives even the pigeons a count worth checking.
const ALTERNATIVE: Var = 12;

fn generate(request: &Request, rng: &mut Random) -> Input {
    let (mode, size) = (request.mode, request.size);
    let mut parts = match rng.random_range(0..10) {
        0..7 => return random_clauses(request, rng),
        7 => vec![Part::new(parity::tangled, size.min(rng.random_range(36..=42)), rng)],
        8 => vec![Part::new(placements, size.min(rng.random_range(36..=56)), rng)],
        _ => vec![Part::new(pigeonhole, size.min(rng.random_range(56..=80)), rng)],
    };
    let left = (size - parts[0].size).min(ALTERNATIVE);
    if left > 1 && rng.random_bool(0.7) {
        parts.push(Part { alternative: true, ..Part::new(tree::tree, left - 1, rng) });
    }
    Recipe::scrambled(mode, parts, rng).build()
}

/// For a solver, 3-SAT at the threshold. For a counter, formulas with about 2^bits solutions:
/// mostly dense ones, which leave nothing to preprocessing or decomposition and all to search.
fn random_clauses(request: &Request, rng: &mut Random) -> Input {
    let mode = request.mode;
    let (width, vars, bits) = match rng.random_range(0..5) {
        _ if mode.goal == Goal::Sat => (3, request.size, 0.18 * f64::from(request.size)),
        0 => (3, request.size.min(80), rng.random_range(18.0..22.0)),
        1 | 2 => (4, request.size.min(rng.random_range(27..=31)), rng.random_range(15.0..17.0)),
        _ => (5, request.size.min(rng.random_range(22..=24)), rng.random_range(13.0..15.0)),
    };
    let ratio = (1.0 - bits / f64::from(vars)).max(0.3) / three_sat::bits_per_clause(width);
    let plant = Plant::when(mode.goal == Goal::Count, vars, rng);
    Input::new(mode.random_case(three_sat::formula(vars, width, ratio, &plant, rng), rng), None)
}

/// As many holes as pigeons, or one more.
fn placements(part: &Part, mode: Mode) -> Solved {
    let pigeons = part.size.isqrt();
    seating(part, mode, pigeons, (part.size / pigeons).min(pigeons + 1))
}

/// One hole too few, where the size allows two pigeons.
fn pigeonhole(part: &Part, mode: Mode) -> Solved {
    let holes = (((4 * part.size + 1).isqrt() - 1) / 2).max(1);
    seating(part, mode, (holes + 1).min(part.size), holes)
}

/// Each pigeon sits in exactly one hole, and no two share one. A pigeon's variables all have one
/// role, so every way to seat the shown pigeons weighs the same.
fn seating(part: &Part, mode: Mode, pigeons: Var, holes: Var) -> Solved {
    let sits = |pigeon: Var, hole: Var| (pigeon * holes + hole + 1) as Lit;
    let mut clauses = Clauses::default();
    for pigeon in 0..pigeons {
        clauses.push(Vec::from_iter((0..holes).map(|hole| sits(pigeon, hole))));
        for hole in 0..holes {
            clauses.extend((0..hole).map(|other| [-sits(pigeon, other), -sits(pigeon, hole)]));
            clauses.extend((0..pigeon).map(|other| [-sits(other, hole), -sits(pigeon, hole)]));
        }
    }
    let of_pigeons = part.roles(mode, pigeons);
    let mut total = if pigeons <= holes { BigInt::one() } else { BigInt::zero() };
    for (vacant, role) in (1..=holes).rev().zip(of_pigeons.iter().filter(|role| role.shown)) {
        let [no, yes] = role.weight;
        total *= BigInt::from(no).pow(holes - 1) * yes * vacant;
    }
    let roles = of_pigeons.iter().flat_map(|&role| vec![role; holes as usize]).collect();
    Solved { clauses, roles, total }
}
