//! Systems of XOR equations, written as clauses.

use countercheck_cnf::{Goal, Task};
use rand::RngExt;

use crate::generator::{Request, independent};
use crate::random::Random;
use crate::recipe::{Part, Recipe, Shape, parity};
use crate::{Generator, Input};

pub(super) const GENERATOR: Generator = Generator {
    name: "parity",
    about: "systems of XOR equations, counted by rank",
    share: 1.0,
    sizes: |task| (!matches!(task, Task::Qbf | Task::Sample)).then_some(4..=200),
    parameters: &[],
    check: independent,
    generate,
};

fn generate(request: &Request, rng: &mut Random) -> Input {
    let mode = request.mode;
    let mut parts = Vec::new();
    let mut left = request.size;
    while left > 0 {
        let (shape, most): (Shape, _) = match rng.random_bool(0.25) {
            true => (parity::tangled, if mode.goal == Goal::Sat { 30 } else { 16 }),
            // Hidden variables keep a system in one piece while a counter branches on the others.
            false => (parity::banded, if mode.projected { 20 } else { parity::MOST }),
        };
        let part = Part::new(shape, left.min(most), rng);
        left -= part.size;
        parts.push(part);
    }
    Recipe::scrambled(mode, parts, rng).build()
}
