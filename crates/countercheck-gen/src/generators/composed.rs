//! Products and sums of solved parts, with definitions and implied clauses added, in disguise.

use countercheck_cnf::{Task, Var};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::generator::{Request, independent};
use crate::random::{Random, log_uniform};
use crate::recipe::disguise::{self, Disguise};
use crate::recipe::{Part, Recipe, Shape, parity, simple, tree};
use crate::{Generator, Input};

pub(super) const GENERATOR: Generator = Generator {
    name: "composed",
    about: "large products and sums of solved parts, in disguise",
    share: 1.0,
    sizes: |task| match task {
        Task::Qbf | Task::Sample => None,
        Task::Wmc | Task::Pwmc => Some(10..=1000),
        _ => Some(10..=3000),
    },
    parameters: &[],
    check: independent,
    generate,
};

/// Each shape with its largest size, as often as it should be drawn.
const SHAPES: &[(Shape, Var)] = &[
    (simple::small, simple::SMALL),
    (simple::small, simple::SMALL),
    (simple::small, simple::SMALL),
    (simple::small, simple::SMALL),
    (simple::small, simple::SMALL),
    (tree::tree, 600),
    (tree::tree, 600),
    (tree::tree, 40),
    (parity::banded, 16),
    (simple::wide_clause, 32),
    (simple::implications, 60),
    (simple::units, 10),
];

const MOST_PARTS: u32 = 12;

/// A selector is in every clause of its alternatives, which slows a counter's preprocessing.
const MOST_IN_A_SUM: Var = 300;

/// A counter pays for each variable that its preprocessing leaves. So past this size, a formula is
/// mostly made large by unused and fixed variables.
const CHEAP_CORE: Var = 60;

fn generate(request: &Request, rng: &mut Random) -> Input {
    let size = request.size;
    let core = match rng.random_range(0..10) {
        0 => log_uniform(size.div_ceil(20), size, rng),
        1..5 => size,
        _ => log_uniform(size.min(CHEAP_CORE), size.min(3 * CHEAP_CORE), rng),
    };
    let mut share = |most: Var| match rng.random_bool(0.4) {
        true => rng.random_range(most.div_ceil(4)..=most),
        false => 0,
    };
    let (definitions, implied) = (share(core / 4), share(core / 2));
    let fixed = share(size - core);

    let mut parts = parts(core - definitions, rng);
    let padding: [(Shape, Var); 2] =
        [(simple::units, fixed), (simple::unused, size - core - fixed)];
    for (shape, vars) in padding.into_iter().filter(|&(_, vars)| vars > 0) {
        parts.push(Part { hidden: rng.random(), ..Part::new(shape, vars, rng) });
    }
    let mut recipe = Recipe::scrambled(request.mode, parts, rng);
    let additions = [
        Disguise::new(disguise::define, definitions, rng),
        Disguise::new(disguise::imply, implied, rng),
    ];
    recipe.disguises.splice(..0, additions.into_iter().filter(|disguise| disguise.amount > 0));
    recipe.build()
}

/// Parts that take nearly all of `left` variables.
fn parts(mut left: Var, rng: &mut Random) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    let mut in_sum = 0;
    for to_come in (1..=log_uniform(1, (left / 4).clamp(1, MOST_PARTS), rng)).rev() {
        let room = left / to_come;
        let twin = parts.choose(rng).filter(|part| part.size <= room && rng.random_bool(0.35));
        let mut part = match twin {
            Some(&part) if rng.random() => Part { twist: rng.random(), ..part },
            Some(&part) => Part { role_seed: rng.random(), twist: rng.random_range(0..2), ..part },
            None => {
                let (shape, most) = SHAPES[rng.random_range(0..SHAPES.len())];
                let most = most.min(room);
                Part::new(shape, rng.random_range(most.div_ceil(3)..=most), rng)
            }
        };
        let follows = !parts.is_empty();
        part.hidden = follows && rng.random_bool(0.1);
        part.alternative =
            follows && part.size < room && in_sum + room <= MOST_IN_A_SUM && rng.random_bool(0.35);
        part.copies = (room - Var::from(part.alternative)) / part.size;
        in_sum = part.vars() + if part.alternative { in_sum } else { 0 };
        left -= part.vars();
        parts.push(part);
    }
    parts
}
