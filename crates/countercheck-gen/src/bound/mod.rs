//! TestMC's bounded-exhaustive space: every small formula, under every prefix projection.

mod burnside;
mod formula;
mod subsets;
mod symmetry;

use std::ops::{Range, RangeInclusive};

use countercheck_cnf::Var;
use rand::SeedableRng;

use crate::Input;
use crate::random::Random;
use formula::MAX_VARS;
pub(crate) use formula::{Formula, clause_count};
use subsets::binomial;

/// The most formulas in a chunk.
const CHUNK: u32 = 256;

/// Every formula within a bound, in chunks that can be visited in any order.
///
/// A formula is a non-empty set of different clauses, none empty or tautological. It declares
/// variables up to the highest that it uses, n, and occurs once for each projection `1..=k` with k
/// from 1 to n. Formulas come by rising n, and then by rising number of clauses.
///
/// Two formulas are symmetric if they have the same n and k, and one becomes the other by flipping
/// signs and by renaming within the shown and within the hidden variables.
#[derive(Clone, Debug)]
pub struct Bound {
    strata: Vec<Stratum>,
    up_to_symmetry: bool,
}

/// Why there is no such bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BoundError {
    /// It holds no formula.
    #[error("a bound needs at least one variable and one clause")]
    Empty,
    /// Its chunks cannot be numbered in 64 bits.
    #[error("{max_vars} variables and {max_clauses} clauses give too many formulas to number")]
    TooLarge {
        /// The bound on variables.
        max_vars: u32,
        /// The bound on clauses.
        max_clauses: u32,
    },
}

/// The clause sets of one size whose highest variable is `vars`.
#[derive(Clone, Debug)]
struct Stratum {
    vars: Var,
    clauses: u32,
    /// Their ranks among all sets of that size.
    ranks: Range<u128>,
    chunks: Range<u64>,
}

impl Bound {
    /// The formulas of at most so many variables and clauses; up to symmetry, one of each class.
    pub fn new(max_vars: u32, max_clauses: u32, up_to_symmetry: bool) -> Result<Self, BoundError> {
        if max_vars == 0 || max_clauses == 0 {
            return Err(BoundError::Empty);
        }
        let strata = (max_vars <= MAX_VARS).then(|| strata(max_vars, max_clauses)).flatten();
        let strata = strata.ok_or(BoundError::TooLarge { max_vars, max_clauses })?;
        Ok(Self { strata, up_to_symmetry })
    }

    /// How many formulas the chunks hold in all. None is made to find out.
    pub fn formulas(&self) -> u128 {
        let held = |it: &Stratum| (it.ranks.end - it.ranks.start) * u128::from(it.vars);
        match self.strata.last() {
            Some(last) if self.up_to_symmetry => burnside::classes(last.vars, last.clauses),
            _ => self.strata.iter().map(held).sum(),
        }
    }

    /// How many chunks there are.
    pub fn chunks(&self) -> u64 {
        self.strata.last().map_or(0, |last| last.chunks.end)
    }

    /// The at most 256 formulas of a chunk, each with its count; none past the last chunk.
    ///
    /// Up to symmetry a chunk may be empty, and `seed` picks which member stands for each class.
    pub fn chunk(&self, index: u64, seed: u64) -> impl Iterator<Item = Input> + Send + use<> {
        let stratum = self.strata.iter().find(|stratum| stratum.chunks.contains(&index));
        let formulas = stratum.map_or_else(Vec::new, |stratum| {
            if self.up_to_symmetry {
                let mixed = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ index;
                stratum.classes(index, &mut Random::seed_from_u64(mixed))
            } else {
                let mut all = Vec::new();
                let vars = stratum.vars;
                stratum.visit(index, |codes| all.push((Formula::new(vars, codes), 1..=vars)));
                all
            }
        });
        formulas.into_iter().flat_map(|(formula, shown)| shown.map(move |k| formula.input(k)))
    }
}

fn strata(max_vars: Var, max_clauses: u32) -> Option<Vec<Stratum>> {
    let mut strata = Vec::new();
    let mut start = 0u64;
    for vars in 1..=max_vars {
        for clauses in (1..=max_clauses).take_while(|&m| u64::from(m) <= clause_count(vars)) {
            let ranks =
                binomial(clause_count(vars - 1), clauses)?..binomial(clause_count(vars), clauses)?;
            let chunks = (ranks.end - ranks.start).div_ceil(sets_per_chunk(vars));
            let end = start.checked_add(chunks.try_into().ok()?)?;
            strata.push(Stratum { vars, clauses, ranks, chunks: start..end });
            start = end;
        }
    }
    Some(strata)
}

fn sets_per_chunk(vars: Var) -> u128 {
    (CHUNK / vars).into()
}

impl Stratum {
    /// Calls `each` with the rising clause codes of every set in the chunk.
    fn visit(&self, chunk: u64, mut each: impl FnMut(&[u64])) {
        let step = sets_per_chunk(self.vars);
        let first = self.ranks.start + u128::from(chunk - self.chunks.start) * step;
        let mut codes = subsets::nth(first, self.clauses, clause_count(self.vars));
        for _ in first..self.ranks.end.min(first + step) {
            each(&codes);
            subsets::advance(&mut codes);
        }
    }

    /// A random member of each class whose greatest member is in the chunk, with its projection.
    fn classes(&self, chunk: u64, rng: &mut Random) -> Vec<(Formula, RangeInclusive<Var>)> {
        let vars = self.vars;
        let mut classes = Vec::new();
        // A set is the greatest of its class only if it still is without its least clause, and
        // runs of sets differ in nothing else. So most are ruled out together.
        let (mut upper, mut hopeful): (Vec<u64>, Vec<Var>) = (Vec::new(), (1..=vars).collect());
        self.visit(chunk, |codes| {
            if upper != codes[1..] {
                upper = codes[1..].to_vec();
                hopeful = (1..=vars).filter(|&k| symmetry::is_greatest(&upper, vars, k)).collect();
            }
            for &k in hopeful.iter().filter(|&&k| symmetry::is_greatest(codes, vars, k)) {
                classes.push((Formula::new(vars, &symmetry::variant(codes, vars, k, rng)), k..=k));
            }
        });
        classes
    }
}
