//! Odd quantifier prefixes, and the truth of a small quantified formula.

use countercheck_cnf::number::int;
use countercheck_cnf::{Block, Case, Number, Problem, Quantifier, Var};
use rand::RngExt;

use super::edits::{Oddity, insert, set_free, some, some_variables};
use crate::random::{self, Random};
use crate::transform::{map_prefix, push_block};

pub(super) const ODDITIES: &[Oddity] = &[
    |case, _| case.problem.prefix.clear(),
    |case, rng| rebind(case, |_| Quantifier::Exists, rng),
    |case, rng| rebind(case, |_| Quantifier::Forall, rng),
    |case, rng| rebind(case, |place| [Quantifier::Exists, Quantifier::Forall][place % 2], rng),
    |case, _| case.problem.prefix.reverse(),
    free_variables,
    empty_block,
    split_block,
    unused_block,
    universal_clause,
];

/// Alternating blocks that bind every variable, mostly existentially, as is the innermost.
pub(super) fn plain(vars: Var, rng: &mut Random) -> Vec<Block> {
    let mut prefix = Vec::new();
    for (left, var) in (0..vars).rev().zip(random::variables(vars, vars, rng)) {
        let universal = left > 0 && rng.random_bool(0.3);
        let quantifier = if universal { Quantifier::Forall } else { Quantifier::Exists };
        push_block(&mut prefix, Block { quantifier, vars: vec![var] }, true);
    }
    prefix
}

fn rebind(case: &mut Case, quantifier: fn(usize) -> Quantifier, rng: &mut Random) {
    let Problem { vars, prefix, .. } = &mut case.problem;
    prefix.clear();
    for (place, var) in random::variables(*vars, *vars, rng).into_iter().enumerate() {
        push_block(prefix, Block { quantifier: quantifier(place), vars: vec![var] }, true);
    }
}

/// Often one of them must equal a universal variable, which it can only if it is chosen later.
/// That makes the answer depend on free variables being outermost.
fn free_variables(case: &mut Case, rng: &mut Random) {
    let free = some_variables(case, rng);
    case.problem.prefix =
        map_prefix(&case.problem.prefix, |var| (!free.contains(&var)).then_some(var));
    let blocks = case.problem.prefix.iter().filter(|block| block.quantifier == Quantifier::Forall);
    let universal = some(blocks.flat_map(|block| block.vars.iter().copied()), rng);
    if let (Some(&free), Some(&universal), true) = (free.first(), universal.first(), rng.random()) {
        set_free(case, &[free]);
        let (free, universal) = (random::literal(free, rng), random::literal(universal, rng));
        insert(case, [free, -universal], rng);
        insert(case, [-free, universal], rng);
    }
}

/// At either end it splits no block.
fn empty_block(case: &mut Case, rng: &mut Random) {
    let prefix = &mut case.problem.prefix;
    let place = rng.random_range(0..=prefix.len());
    let quantifier = match prefix.get(place.saturating_sub(1)).map(|block| block.quantifier) {
        Some(Quantifier::Exists) => Quantifier::Forall,
        _ => Quantifier::Exists,
    };
    prefix.insert(place, Block { quantifier, vars: Vec::new() });
}

fn split_block(case: &mut Case, rng: &mut Random) {
    let prefix = &mut case.problem.prefix;
    let wide = (0..prefix.len()).filter(|&index| prefix[index].vars.len() > 1);
    if let Some(&index) = some(wide, rng).first() {
        let block = &mut prefix[index];
        let vars = block.vars.split_off(rng.random_range(1..block.vars.len()));
        let quantifier = block.quantifier;
        prefix.insert(index + 1, Block { quantifier, vars });
    }
}

fn unused_block(case: &mut Case, rng: &mut Random) {
    if let Some(block) = some(case.problem.prefix.clone(), rng).first() {
        set_free(case, &block.vars);
    }
}

/// Forall-reduction leaves nothing of it.
fn universal_clause(case: &mut Case, rng: &mut Random) {
    let blocks = case.problem.prefix.iter().filter(|block| block.quantifier == Quantifier::Forall);
    let vars = some(blocks.flat_map(|block| block.vars.iter().copied()), rng);
    if !vars.is_empty() {
        insert(case, Vec::from_iter(vars.into_iter().map(|var| random::literal(var, rng))), rng);
    }
}

/// 1 or 0, from the solutions of the matrix.
pub(super) fn answer(problem: &Problem, rows: &[u32]) -> Number {
    let mut holds = vec![false; 1 << problem.vars];
    rows.iter().for_each(|&row| holds[row as usize] = true);
    for block in problem.prefix.iter().rev() {
        for bit in block.vars.iter().map(|var| 1 << (var - 1)) {
            for low in (0..holds.len()).filter(|row| row & bit == 0) {
                let bound = match block.quantifier {
                    Quantifier::Exists => holds[low] || holds[low | bit],
                    Quantifier::Forall => holds[low] && holds[low | bit],
                };
                (holds[low], holds[low | bit]) = (bound, bound);
            }
        }
    }
    int(u8::from(holds.contains(&true)))
}
