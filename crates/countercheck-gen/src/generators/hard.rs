//! Formulas that take thousands of decisions and conflicts, yet only a fraction of a second.

use countercheck_cnf::{Clauses, Goal, Lit, Task, Var};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::RngExt;

use super::three_sat::{self, BITS_PER_CLAUSE};
use crate::generator::{Request, independent};
use crate::mode::Mode;
use crate::random::{Plant, Random};
use crate::recipe::{Part, Recipe, Solved, parity, tree};
use crate::{Draw, Generator};

pub(super) const GENERATOR: Generator = Generator {
    name: "hard",
    about: "enough search to put caches, learning and restarts to work",
    sizes: |task| (!matches!(task, Task::Qbf | Task::Sample)).then_some(60..=130),
    parameters: &[],
    check: independent,
    draw,
};

fn draw(request: &Request, rng: &mut Random) -> Draw {
    let (mode, size) = (request.mode, request.size);
    let mut parts = match rng.random_range(0..6) {
        0..3 => return random_clauses(request, rng),
        3 => vec![Part::new(parity::tangled, size.min(rng.random_range(34..=42)), rng)],
        4 => vec![Part::new(placements, size.min(rng.random_range(49..=72)), rng)],
        _ => vec![Part::new(pigeonhole, size.min(rng.random_range(56..=72)), rng)],
    };
    // An alternative gives even the pigeons a count worth checking.
    let left = size - parts[0].size;
    if left > 1 && (mode.goal == Goal::Count || rng.random()) {
        parts.push(Part { alternative: true, ..Part::new(tree::tree, left - 1, rng) });
    }
    Recipe::scrambled(mode, parts, rng).build()
}

/// Random 3-SAT with far more solutions than `3satgen` leaves, or at the threshold for a solver.
fn random_clauses(request: &Request, rng: &mut Random) -> Draw {
    let (mode, vars) = (request.mode, request.size);
    let bits = rng.random_range(20.0..24.0);
    let ratio = match mode.goal {
        Goal::Sat => 4.26,
        _ => ((1.0 - bits / f64::from(vars)) / BITS_PER_CLAUSE).max(1.5),
    };
    let plant = Plant::when(mode.goal == Goal::Count && ratio > 4.0, vars, rng);
    Draw::new(mode.random_case(three_sat::formula(vars, ratio, &plant, rng), rng), None)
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
