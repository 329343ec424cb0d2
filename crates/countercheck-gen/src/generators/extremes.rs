//! Formulas that are huge in one way and tiny in all others.

use countercheck_cnf::{Clauses, Lit, Task, Var};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::RngExt;

use crate::generator::{Request, independent};
use crate::mode::Mode;
use crate::random::Random;
use crate::recipe::{Part, Recipe, Shape, Solved, simple};
use crate::{Generator, Input};

pub(super) const GENERATOR: Generator = Generator {
    name: "extremes",
    about: "one dimension huge and the rest tiny, and counts at the limits of machine numbers",
    // Its largest formulas are slow, and some faults show in no others.
    share: 1.5,
    sizes: |task| match task {
        Task::Qbf | Task::Sample => None,
        Task::Wmc | Task::Pwmc => Some(33..=2000),
        _ => Some(33..=70_000),
    },
    parameters: &[],
    check: independent,
    generate,
};

/// The powers of two at which integers and floating-point numbers run out.
const LIMITS: [Var; 12] = [8, 16, 24, 31, 32, 53, 63, 64, 113, 127, 128, 1024];

/// Counters take quadratic time on a chain.
const LONGEST_CHAIN: Var = 3000;

fn generate(request: &Request, rng: &mut Random) -> Input {
    let rest = if rng.random() { rng.random_range(2..=5).min(request.size - 1) } else { 0 };
    let size = request.size - rest;
    let mut rest_is_hidden = false;
    let (shape, size): (Shape, Var) = match rng.random_range(0..12) {
        0..3 => (simple::wide_clause, size),
        3 | 4 => (simple::unused, size),
        5 => (simple::units, size),
        6 => (repeats, size),
        7 => (simple::implications, size.min(LONGEST_CHAIN)),
        _ => {
            rest_is_hidden = true;
            let fitting = LIMITS.partition_point(|&limit| limit < size);
            let index = rng.random_range(0..=fitting).max(rng.random_range(0..=fitting));
            (near_a_power, LIMITS[..fitting].get(index.saturating_sub(1)).map_or(size, |it| it + 1))
        }
    };
    let mut parts = vec![Part::new(shape, size, rng)];
    // A count that is meant to lie at a limit must not be multiplied.
    if rest > 0 && (request.mode.projected || !rest_is_hidden) {
        let part = Part { hidden: rest_is_hidden, ..Part::new(simple::small, rest, rng) };
        parts.insert(rng.random_range(0..=1), part);
    }
    Recipe::scrambled(request.mode, parts, rng).build()
}

/// A small formula with one clause, or one literal, as many times as the size.
fn repeats(part: &Part, mode: Mode) -> Solved {
    let mut formula = simple::small(&Part { size: part.size.min(4), ..*part }, mode);
    let clause = formula.clauses[0].to_vec();
    let times = part.size as usize;
    if part.rng().random_bool(0.7) {
        formula.clauses.extend(std::iter::repeat_n(clause, times));
    } else {
        formula.clauses.push(clause.repeat(times.div_ceil(clause.len())));
    }
    formula
}

/// Reads the variables as a binary number and bounds it, so that there are within 3 of
/// 2^(size - 1) solutions. All are shown.
fn near_a_power(part: &Part, mode: Mode) -> Solved {
    let rng = &mut part.rng();
    let offset = [-3, -2, -1, -1, -1, 0, 1, 1, 1, 2, 3][rng.random_range(0..11)];
    let greatest: BigInt = (BigInt::one() << (part.size - 1)) + offset - 1;
    let greatest = greatest.clamp(BigInt::zero(), (BigInt::one() << part.size) - 1);
    let mut roles = part.roles(mode, part.size);
    let unweighted = rng.random();
    for role in &mut roles {
        role.shown = true;
        if unweighted {
            role.weight = [mode.one(); 2];
        }
    }
    let mut clauses = Clauses::default();
    let mut ones_above: Vec<Lit> = Vec::new();
    for var in (1..=part.size as Lit).rev() {
        match greatest.bit(var as u64 - 1) {
            true => ones_above.push(-var),
            false => clauses.push([&ones_above[..], &[-var]].concat()),
        }
    }
    let (mut total, mut free) = (BigInt::one(), BigInt::one());
    for (place, [no, yes]) in (0..).zip(roles.iter().map(|role| role.weight)) {
        total = if greatest.bit(place) { &free * no + total * yes } else { total * no };
        free *= no + yes;
    }
    Solved { clauses, roles, total }
}
