//! Picks formulas that have few enough solutions for a sampler's histogram to fill.

use std::ops::RangeInclusive;

use countercheck_cnf::Problem;

use crate::{Input, solutions};

const SOLUTIONS: RangeInclusive<u32> = 2..=60;
const TRIES: usize = 8;

/// The first of a few inputs that suits a sampler, or else the last.
pub(crate) fn pick(mut next: impl FnMut() -> Input) -> Input {
    let suitable = (1..TRIES).map(|_| next()).find(|input| suits(&input.case.problem));
    suitable.unwrap_or_else(next)
}

fn suits(problem: &Problem) -> bool {
    // Only a user's parameters lead past this size, and they are taken as they are.
    problem.vars > 40 || {
        let clauses: Vec<_> = problem.clauses.iter().map(solutions::masks).collect();
        let shown = problem.shown().map(|var| 1 << (var - 1)).sum();
        SOLUTIONS.contains(&count(&clauses, shown, [0, 0], SOLUTIONS.end() + 1))
    }
}

/// The solutions over `shown` that extend the false and true variables in `set`, up to `limit`.
fn count(clauses: &[[u64; 2]], shown: u64, mut set: [u64; 2], limit: u32) -> u32 {
    let open = loop {
        let (before, mut open) = (set, 0);
        for &[negative, positive] in clauses {
            if negative & set[0] | positive & set[1] | negative & positive == 0 {
                let left = (negative | positive) & !(set[0] | set[1]);
                match left.count_ones() {
                    0 => return 0,
                    1 => set[usize::from(left & positive != 0)] |= left,
                    _ => open |= left,
                }
            }
        }
        if set == before {
            break open;
        }
    };
    let undecided = shown & !(set[0] | set[1]);
    let (choices, limit) = if undecided == 0 { (open, 1) } else { (undecided, limit) };
    if choices == 0 {
        return 1;
    }
    let var = 1 << choices.trailing_zeros();
    match count(clauses, shown, [set[0] | var, set[1]], limit) {
        low if low == limit => low,
        low => low + count(clauses, shown, [set[0], set[1] | var], limit - low),
    }
}
