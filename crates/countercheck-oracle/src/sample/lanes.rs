//! Checking many candidates at once, by unit propagation with a bit for each.

use std::array;
use std::collections::VecDeque;
use std::ops::{BitAnd, BitOr, Not};

use super::bits::Bits;
use super::space::Space;
use crate::formula::{Code, code};
use crate::lists::Lists;

const WORDS: usize = 8;

/// The most candidates in one batch.
pub(super) const LANES: usize = 64 * WORDS;

/// A set of candidates.
#[derive(Clone, Copy, PartialEq)]
struct Lanes([u64; WORDS]);

impl Lanes {
    const NONE: Self = Self([0; WORDS]);
    const ALL: Self = Self([u64::MAX; WORDS]);

    fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    fn toggle(&mut self, lane: usize) {
        self.0[lane / 64] ^= 1 << (lane % 64);
    }

    #[inline]
    fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(array::from_fn(|word| !self.0[word]))
    }
}

pub(super) struct BatchChecker {
    occurrences: Lists,
    /// For each literal, the candidates in which it is true.
    truths: Vec<Lanes>,
    /// The clauses that may force a literal.
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    /// All clauses, in the order in which the last batch was done with them. That follows a
    /// circuit from its inputs, so the next batch seldom visits a clause twice.
    schedule: Vec<u32>,
}

impl BatchChecker {
    pub(super) fn new(space: &Space) -> Self {
        let formula = &space.formula;
        Self {
            occurrences: formula.occurrences(),
            truths: vec![Lanes::NONE; 2 * formula.vars()],
            queue: VecDeque::new(),
            queued: vec![false; formula.clauses.len()],
            schedule: (0..formula.clauses.len() as u32).collect(),
        }
    }

    /// For each mutation of the solution `model`, whether the result extends to a solution, or
    /// `None` if that takes a search.
    pub(super) fn check<'a>(
        &mut self,
        space: &Space,
        model: &[bool],
        mutations: impl Iterator<Item = &'a Bits>,
    ) -> impl Fn(usize) -> Option<bool> + 'static {
        self.truths.fill(Lanes::NONE);
        let shown = (0..model.len()).filter(|&var| space.shown[var]);
        for (lane, mutation) in mutations.enumerate() {
            for var in mutation.ones().filter_map(|place| space.var(place)) {
                self.truths[code(var, !model[var]) as usize].toggle(lane);
            }
        }
        shown.for_each(|var| self.default_to(code(var, model[var])));
        let refuted = self.propagate(&space.formula.clauses);

        // Where hidden variables are left open, the base solution's values are a good guess.
        (0..model.len()).for_each(|var| self.default_to(code(var, model[var])));
        let satisfied = space.formula.clauses.iter().fold(!refuted, |all, clause| {
            all & clause.iter().fold(Lanes::NONE, |any, &lit| any | self.truths[lit as usize])
        });
        move |lane| (refuted.has(lane) || satisfied.has(lane)).then(|| satisfied.has(lane))
    }

    /// Makes the literal true wherever it is not false.
    fn default_to(&mut self, lit: Code) {
        self.truths[lit as usize] = !self.truths[lit as usize ^ 1];
    }

    /// Propagates to a fixed point, and gives the candidates that falsify a clause.
    fn propagate(&mut self, clauses: &Lists) -> Lanes {
        let mut refuted = Lanes::NONE;
        let mut last_visits = vec![0; clauses.len()];
        self.queue.extend(&self.schedule);
        self.queued.fill(true);
        let mut time = 0u64;
        while let Some(clause) = self.queue.pop_front() {
            self.queued[clause as usize] = false;
            time += 1;
            last_visits[clause as usize] = time;
            // The candidates in which no literal so far is true, all are false, and all but one are.
            let (mut none_true, mut all_false, mut all_but_one) =
                (!refuted, Lanes::ALL, Lanes::ALL);
            for &lit in &clauses[clause] {
                let is_false = self.truths[lit as usize ^ 1];
                none_true = none_true & !self.truths[lit as usize];
                all_but_one = all_false | (all_but_one & is_false);
                all_false = all_false & is_false;
            }
            refuted = refuted | all_false;
            let unit = none_true & all_but_one & !all_false;
            if unit.is_empty() {
                continue;
            }
            for &lit in &clauses[clause] {
                let forced = unit & !self.truths[lit as usize ^ 1];
                if forced.is_empty() {
                    continue;
                }
                self.truths[lit as usize] = self.truths[lit as usize] | forced;
                for &shortened in &self.occurrences[lit ^ 1] {
                    if !std::mem::replace(&mut self.queued[shortened as usize], true) {
                        self.queue.push_back(shortened);
                    }
                }
            }
        }
        self.schedule.sort_by_key(|&clause| last_visits[clause as usize]);
        refuted
    }
}
