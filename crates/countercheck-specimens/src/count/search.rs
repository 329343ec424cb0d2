//! Counts by deciding a variable, splitting the rest into components and multiplying.

use std::cmp::Reverse;
use std::hash::{BuildHasher, RandomState};

use countercheck_cnf::Lit;

use super::cache::Cache;
use super::components::{Component, Splitter};
use super::formula::{Formula, free_factor};
use super::integer::Integer;
use super::order;
use super::trail::Trail;
use crate::fault::{Faults, Slip};
use crate::literal::literal;
use crate::{Options, Tuning};

pub(super) struct Search<'a> {
    formula: &'a Formula,
    faults: Faults,
    tuning: Tuning,
    pub(super) trail: Trail<'a>,
    splitter: Splitter<'a>,
    cache: Cache,
    levels: Vec<u32>,
    /// The value that a decision tries first.
    polarity: bool,
    depth: usize,
    decisions: u64,
    restarts: u64,
    next_restart: u64,
    loses_race: bool,
}

/// The search gives up its decisions and keeps its cache.
struct Restart;

impl<'a> Search<'a> {
    pub(super) fn new(formula: &'a Formula, faults: Faults, options: Options) -> Self {
        Self {
            formula,
            faults,
            tuning: options.tuning,
            trail: Trail::new(formula),
            splitter: Splitter::new(formula, faults),
            cache: Cache::new(options.cache, options.tuning, faults),
            levels: order::levels(formula),
            polarity: options.tuning.polarity.unwrap_or(!options.seed.is_multiple_of(4)),
            depth: 0,
            decisions: 0,
            restarts: 0,
            next_restart: if options.restarts {
                options.tuning.restart_first.max(1)
            } else {
                u64::MAX
            },
            // The system's randomness stands in for the timing of threads.
            loses_race: faults.has(Slip::FlakyProduct)
                && RandomState::new().hash_one(()).is_multiple_of(3),
        }
    }

    /// The weight of all solutions. The unit clauses stay assigned.
    pub(super) fn count(&mut self) -> Integer {
        if !self.trail.assume_units() {
            return Integer::ZERO;
        }
        let all: Vec<u32> = (1..=self.formula.vars() as u32).collect();
        self.with_restarts(|search| search.rest(&all, 0))
    }

    /// The weight of the component's solutions that hold `lit`.
    pub(super) fn count_with(&mut self, component: &Component, lit: Lit) -> Integer {
        self.with_restarts(|search| search.branch(component, lit))
    }

    pub(super) fn split(&mut self, scope: &[u32]) -> Vec<Component> {
        self.splitter.split(scope, &self.trail)
    }

    /// The best of `vars` to decide: shown, then early in the order, then in many short clauses.
    pub(super) fn choose(&self, vars: impl Iterator<Item = u32>) -> Option<usize> {
        vars.map(|var| var as usize).min_by_key(|&var| {
            let waits = !self.is_shown(var) && !self.faults.has(Slip::HiddenDecidedEarly);
            (
                waits,
                self.levels[var],
                self.tuning.occurrences.then(|| Reverse(self.splitter.scores[var])),
            )
        })
    }

    pub(super) fn statistics(&self) -> String {
        let (decisions, restarts, evictions) =
            (self.decisions, self.restarts, self.cache.evictions);
        format!("c o decisions {decisions}, restarts {restarts}, evictions {evictions}\n")
    }

    fn conflicts(&mut self, lit: Lit) -> bool {
        let before = self.trail.literals().len();
        let consistent = self.trail.assume(lit);
        self.trail.undo(before);
        !consistent
    }

    fn is_shown(&self, var: usize) -> bool {
        self.formula.variables[var].shown
    }

    fn with_restarts(&mut self, run: impl Fn(&mut Self) -> Result<Integer, Restart>) -> Integer {
        loop {
            match run(self) {
                Ok(count) => return count,
                Err(Restart) => {
                    (self.restarts, self.next_restart) =
                        (self.restarts + 1, self.next_restart.saturating_mul(4))
                }
            }
        }
    }

    fn branch(&mut self, component: &Component, lit: Lit) -> Result<Integer, Restart> {
        let before = self.trail.literals().len();
        self.depth += 1;
        let consistent = self.trail.assume(lit);
        let count = if consistent { self.rest(&component.vars, before) } else { Ok(Integer::ZERO) };
        self.depth -= 1;
        self.trail.undo(before);
        count
    }

    /// The weight of the trail from `start` on, times the count of what is open in `scope`.
    fn rest(&mut self, scope: &[u32], start: usize) -> Result<Integer, Restart> {
        let (formula, faults) = (self.formula, self.faults);
        let mut components = self.split(scope);
        let free = self.splitter.free.iter().map(|&var| &formula.variables[var as usize]);
        let mut product = free_factor(free, faults);
        let mut assigned = &self.trail.literals()[start..];
        if faults.has(Slip::ImpliedWeightLost) && self.depth > 0 {
            assigned = &assigned[..1];
        }
        for weight in assigned.iter().filter_map(|&lit| formula.weight(lit)) {
            product = product.times(weight, faults);
        }
        if self.tuning.largest_first {
            components.sort_by_key(|component| Reverse(component.vars.len()));
            if faults.has(Slip::SortAfterRestartsLosesOne)
                && self.restarts >= 4
                && components.len() > 2
            {
                components.pop();
            }
        }
        if self.loses_race && components.len() > 1 {
            components.pop();
        }
        for component in &components {
            let negative = faults.has(Slip::NegativeTakenForZero) && product.is_negative();
            if product.is_zero() || negative {
                return Ok(Integer::ZERO);
            }
            product = product.times(&self.component(component)?, faults);
        }
        Ok(product)
    }

    fn component(&mut self, component: &Component) -> Result<Integer, Restart> {
        let key = self.cache.key(component);
        if let Some(count) = key.as_ref().and_then(|key| self.cache.get(key)) {
            return Ok(count.clone());
        }
        let mut sum = Integer::ZERO;
        let outcome = self.decide(component, &mut sum);
        let half_done = self.faults.has(Slip::RestartCachesHalf) && !sum.is_zero();
        if let Some(key) = key.filter(|_| outcome.is_ok() || half_done) {
            self.cache.put(key, &sum);
        }
        outcome.map(|()| sum)
    }

    /// Puts the count of one branch in `sum`, then adds that of the other.
    fn decide(&mut self, component: &Component, sum: &mut Integer) -> Result<(), Restart> {
        let faults = self.faults;
        self.decisions += 1;
        if self.decisions > self.next_restart {
            return Err(Restart);
        }
        let Some(var) = self.choose(component.vars.iter().copied()) else { return Ok(()) };
        let hidden = !self.is_shown(var);
        if faults.has(Slip::HiddenAssumedSatisfiable) && hidden {
            *sum = Integer::ONE;
            return Ok(());
        }
        let polarity = self.polarity ^ (self.decisions / self.tuning.flip_every % 2 == 1);
        let is_forced = self.tuning.lookahead && self.conflicts(literal(var, !polarity));
        let has_flipped = polarity != self.polarity;
        if faults.has(Slip::LookaheadMissesFlip) && is_forced && has_flipped && self.depth >= 8 {
            return Ok(());
        }
        *sum = self.branch(component, literal(var, polarity))?;
        // Only hidden variables are left, so one solution is as good as many.
        if hidden && !sum.is_zero() && !faults.has(Slip::HiddenSolutionsAdded) {
            return Ok(());
        }
        if faults.has(Slip::BranchFlags16Bits) && self.depth >= 16 || is_forced {
            return Ok(());
        }
        let other = !polarity && !faults.has(Slip::SeedRepeatsBranch);
        *sum = self.branch(component, literal(var, other))?.plus(sum, faults);
        Ok(())
    }
}
