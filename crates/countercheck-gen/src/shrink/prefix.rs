//! Simpler quantifier prefixes: fewer blocks, and more variables in the innermost.

use std::ops::Range;

use countercheck_cnf::{Block, Problem, Quantifier, Var};

use super::pass::{Pass, within};
use super::variables::marks;
use crate::Input;
use crate::transform::{map_prefix, push_block};

pub(super) const DROP: Pass =
    Pass::once(|input, _| Some(input.edited(|problem| problem.prefix.clear())));

/// As dropping the prefix, but it leaves no variable free.
pub(super) const ALL_EXISTENTIAL: Pass = Pass::once(|input, _| {
    let prefix = &input.problem().prefix;
    let vars = prefix.iter().flat_map(|block| block.vars.iter().copied()).collect();
    let block = Block { quantifier: Quantifier::Exists, vars };
    (!prefix.is_empty()).then(|| input.edited(|problem| problem.prefix = vec![block]))
});

pub(super) const MERGE_BLOCKS: Pass =
    Pass::in_chunks(|input| input.problem().prefix.len(), merge_blocks);

pub(super) const MOVE_INWARDS: Pass =
    Pass::in_chunks(|input| outer(input.problem()).count(), move_inwards);

/// Gives the variables of some blocks to the block before them, or else to the one after.
fn merge_blocks(input: &Input, places: Range<usize>) -> Option<Input> {
    let old = &input.problem().prefix;
    let host = places.start.checked_sub(1).unwrap_or(places.end);
    let quantifier = old.get(host)?.quantifier;
    let mut prefix = Vec::new();
    for (index, mut block) in old.iter().cloned().enumerate() {
        if places.contains(&index) {
            block.quantifier = quantifier;
        }
        push_block(&mut prefix, block, (places.start..=places.end).contains(&index));
    }
    Some(input.edited(|problem| problem.prefix = prefix))
}

/// The variables of all blocks but the innermost.
fn outer(problem: &Problem) -> impl Iterator<Item = Var> {
    problem.prefix.iter().rev().skip(1).rev().flat_map(|block| block.vars.iter().copied())
}

fn move_inwards(input: &Input, places: Range<usize>) -> Option<Input> {
    let problem = input.problem();
    let vars: Vec<Var> = within(outer(problem), places).collect();
    let moved = marks(problem, vars.iter().copied());
    let mut prefix = map_prefix(&problem.prefix, |var| (!moved[var as usize]).then_some(var));
    prefix.last_mut()?.vars.extend(vars);
    Some(input.edited(|problem| problem.prefix = prefix))
}
