//! Changes that hide how a formula was built, and keep its count known.

use countercheck_cnf::{Lit, Var};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::Solved;
use crate::mode::Mode;
use crate::random::{self, Random};

type Change = fn(&mut Solved, Mode, &mut Random);

/// One change, made some number of times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disguise {
    change: Change,
    pub amount: u32,
    seed: u64,
}

impl Disguise {
    pub(crate) fn new(change: Change, amount: u32, rng: &mut Random) -> Self {
        Self { change, amount, seed: rng.random() }
    }

    pub(super) fn apply(&self, formula: &mut Solved, mode: Mode) {
        let rng = &mut Random::seed_from_u64(self.seed);
        (0..self.amount).for_each(|_| (self.change)(formula, mode, rng));
    }
}

/// Some of the disguises that add nothing.
pub(super) fn scrambles(rng: &mut Random) -> Vec<Disguise> {
    let changes: [Change; 3] = [rename, flip, shuffle];
    let maybe = |change| rng.random_bool(0.6).then(|| Disguise::new(change, 1, rng));
    changes.into_iter().filter_map(maybe).collect()
}

/// Adds a variable that a gate defines. The inputs share a clause, so no components join.
pub(crate) fn define(formula: &mut Solved, mode: Mode, rng: &mut Random) {
    let Some(index) = some_clause(formula, rng) else { return };
    let inputs = formula.clauses[index].iter().take(rng.random_range(1..=3));
    let inputs: Vec<Lit> = inputs.map(|lit| random::literal(lit.unsigned_abs(), rng)).collect();
    let gate = random::literal(formula.vars() + 1, rng);
    match inputs[..] {
        [a, b] if rng.random() => {
            formula.clauses.extend([[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]);
        }
        [a, b, c] if rng.random() => {
            formula.clauses.extend([[-gate, -a, b], [-gate, a, c], [gate, -a, -b], [gate, a, -c]]);
        }
        _ => {
            formula.clauses.extend(inputs.iter().map(|&input| [gate, -input]));
            formula.clauses.push([&inputs[..], &[-gate]].concat());
        }
    }
    // A shown gate must depend on shown variables alone, and weigh the same either way.
    let determined = inputs.iter().all(|lit| formula.roles[lit.unsigned_abs() as usize - 1].shown);
    let mut role = mode.roles(1, rng)[0];
    role.shown = !mode.projected || (determined && rng.random());
    role.weight[1] = role.weight[0];
    if role.shown {
        formula.total *= role.weight[0];
    }
    formula.roles.push(role);
}

/// Adds what follows from two neighbouring clauses that share a variable: their resolvent if they
/// clash in one, and their union if they clash in none.
pub(crate) fn imply(formula: &mut Solved, _: Mode, rng: &mut Random) {
    const WIDEST: usize = 12;
    let Some(index) = some_clause(formula, rng) else { return };
    let other = (index + rng.random_range(1..=3)) % formula.clauses.len();
    let (first, second) = (&formula.clauses[index], &formula.clauses[other]);
    if first.len() + second.len() > WIDEST {
        return;
    }
    let clashes = first.iter().filter(|&lit| second.contains(&-lit)).count();
    let kept = first.iter().filter(|&lit| !second.contains(&-lit));
    let added = second.iter().filter(|&lit| !first.contains(&-lit) && !first.contains(lit));
    let implied: Vec<Lit> = kept.chain(added).copied().collect();
    let related = implied.len() < first.len() + second.len();
    let grew = implied.len() > first.len().max(second.len());
    if related && !implied.is_empty() && (clashes == 1 || clashes == 0 && grew) {
        formula.clauses.push(implied);
    }
}

fn some_clause(formula: &Solved, rng: &mut Random) -> Option<usize> {
    (!formula.clauses.is_empty()).then(|| rng.random_range(0..formula.clauses.len()))
}

fn rename(formula: &mut Solved, _: Mode, rng: &mut Random) {
    let mut images: Vec<Var> = (1..=formula.vars()).collect();
    images.shuffle(rng);
    let image = |lit: Lit| lit.signum() * images[lit.unsigned_abs() as usize - 1] as Lit;
    formula.clauses = formula.clauses.map_literals(image);
    for (&image, role) in images.iter().zip(formula.roles.clone()) {
        formula.roles[image as usize - 1] = role;
    }
}

fn flip(formula: &mut Solved, _: Mode, rng: &mut Random) {
    let mut signs = vec![1; formula.roles.len()];
    for (sign, role) in signs.iter_mut().zip(&mut formula.roles).filter(|_| rng.random()) {
        *sign = -1;
        role.weight.reverse();
    }
    formula.clauses =
        formula.clauses.map_literals(|lit| lit * signs[lit.unsigned_abs() as usize - 1]);
}

fn shuffle(formula: &mut Solved, _: Mode, rng: &mut Random) {
    let mut clauses = formula.clauses.to_vecs();
    clauses.iter_mut().for_each(|clause| clause.shuffle(rng));
    clauses.shuffle(rng);
    formula.clauses = clauses.into_iter().collect();
}
