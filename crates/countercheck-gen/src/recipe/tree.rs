//! Chains and trees of variables, where each clause joins a variable to its nearest ancestors.
//!
//! They are counted from the leaves up. A variable and its nearest ancestors form a window, whose
//! assignments are rows, the variable itself in the lowest bit. Each assignment to the shown
//! variables below leaves a set of rows possible, and a tally sums their weights by that set.

use std::collections::BTreeMap;

use countercheck_cnf::{Clauses, Lit, Var};
use num_bigint::BigInt;
use num_traits::One;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Part, Solved};
use crate::mode::{Mode, Role};
use crate::random::{self, Plant, Random};

/// For each bit of a row, the set of rows that have it.
const ROWS_WITH: [u16; 4] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

/// So few shown variables are quick to count however the hidden ones connect them.
const FEW_SHOWN: usize = 8;

type Tally = BTreeMap<u16, BigInt>;

/// A chain, a tree or a star, with windows of 2 to 4 variables.
pub(crate) fn tree(part: &Part, mode: Mode) -> Solved {
    let rng = &mut part.rng();
    let window = rng.random_range(2..=4);
    let mut roles = part.roles(mode, part.size);
    let parents = grow(&mut roles, window, rng);
    let plant = Plant::new(part.size, rng);
    let every_row = u16::MAX >> (16 - (1 << window));
    let mut clauses = Clauses::default();
    let mut allowed = vec![every_row; parents.len()];
    for (node, allowed) in allowed.iter_mut().enumerate().skip(1) {
        let line = std::iter::successors(Some(node), |&node| parents[node]).take(window);
        let line: Vec<Var> = line.map(|node| node as Var + 1).collect();
        for _ in 0..rng.random_range(1..window) {
            let ancestors = random::variables(line.len() as Var - 1, rng.random_range(1..=4), rng);
            let bits = [&ancestors[..], &[0]].concat();
            let vars: Vec<Var> = bits.iter().map(|&bit| line[bit as usize]).collect();
            let clause = plant.clause(&vars, rng);
            let rows = bits.iter().zip(&clause).map(|(&bit, &lit)| rows_of(bit, lit));
            let rows = rows.fold(0, |all, rows| all | rows);
            if *allowed & !rows != 0 {
                *allowed &= rows;
                clauses.push(clause);
            }
        }
    }
    Solved { total: count(&parents, &allowed, &roles, window), clauses, roles }
}

fn rows_of(bit: u32, lit: Lit) -> u16 {
    if lit > 0 { ROWS_WITH[bit as usize] } else { !ROWS_WITH[bit as usize] }
}

/// Each node's parent. The tree is made of short paths, each hung on the end of an earlier one.
/// The ends are shown, so that a counter can cut the formula there.
fn grow(roles: &mut [Role], window: usize, rng: &mut Random) -> Vec<Option<usize>> {
    let needs_cuts = roles.iter().filter(|role| role.shown).count() > FEW_SHOWN;
    let form = rng.random_range(0..5);
    let mut parents = Vec::new();
    let mut ends: Vec<usize> = Vec::new();
    while parents.len() < roles.len() {
        let start = parents.len();
        parents.push(match form {
            0 => ends.first().copied(),
            1 | 2 => ends.last().copied(),
            _ => ends.choose(rng).copied(),
        });
        let end = start + window - 2 + rng.random_range(0..6);
        parents.extend((start..end).map(Some));
        for role in roles.iter_mut().take(end + 1).skip(end + 2 - window) {
            role.shown |= needs_cuts;
        }
        ends.push(end);
    }
    parents.truncate(roles.len());
    parents
}

fn count(parents: &[Option<usize>], allowed: &[u16], roles: &[Role], window: usize) -> BigInt {
    let mut tallies: Vec<Option<Tally>> = vec![None; parents.len()];
    let mut upward = Tally::new();
    for node in (0..parents.len()).rev() {
        let below = tallies[node].take().unwrap_or_else(|| [(u16::MAX, BigInt::one())].into());
        let [no, yes] = roles[node].weight;
        let branches: &[_] = match roles[node].shown {
            true => &[(!ROWS_WITH[0], no), (ROWS_WITH[0], yes)],
            false => &[(u16::MAX, 1)],
        };
        for (rows, total) in &below {
            for &(branch, weight) in branches {
                let rows = rows & allowed[node] & branch;
                if rows != 0 {
                    *upward.entry(parent_rows(rows, window)).or_default() += total * weight;
                }
            }
        }
        if let Some(parent) = parents[node] {
            let tally = std::mem::take(&mut upward);
            tallies[parent] = Some(match &tallies[parent] {
                Some(siblings) => meet(siblings, &tally),
                None => tally,
            });
        }
    }
    upward.into_values().sum()
}

/// The rows of the parent's window that agree with one of these.
fn parent_rows(rows: u16, window: usize) -> u16 {
    let half = 1 << (window - 1);
    let lower: u16 = (0..half).filter(|row| rows >> (2 * row) & 3 != 0).map(|row| 1 << row).sum();
    lower | lower << half
}

fn meet(first: &Tally, second: &Tally) -> Tally {
    let mut both = Tally::new();
    for (rows, total) in first {
        for (others, other_total) in second.iter().filter(|(others, _)| rows & *others != 0) {
            *both.entry(rows & others).or_default() += total * other_total;
        }
    }
    both
}
