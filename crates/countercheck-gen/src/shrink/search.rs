//! The one delta-debugging routine: which places of which pass to try next.
//!
//! A pass tries all its places at once, then in chunks of half the size, and so on down to single
//! places. It goes from the last place to the first, so a success never moves those still to come.
//! Rounds of all passes repeat until one changes nothing.

use std::ops::Range;

use super::pass::Pass;
use super::{
    clauses, cosmetics, field, invocation, merge, prefix, projection, recipe, resolve, text,
    variables, weights,
};
use crate::Input;

/// From coarse to fine. No pass undoes what another does, unless it leaves fewer variables,
/// clauses or literals, so shrinking ends.
const PASSES: &[Pass] = &[
    invocation::DROP_EARLIER_CALLS,
    recipe::DROP_PARTS,
    recipe::DROP_DISGUISES,
    recipe::CUT_SIZES,
    invocation::DROP_QUIRKS,
    invocation::PLAIN_SEED,
    clauses::DROP_COPIES,
    clauses::DROP_CLAUSES,
    clauses::DROP_XORS,
    variables::SET_TRUE,
    variables::SET_FALSE,
    variables::ERASE,
    clauses::DROP_LITERALS,
    clauses::DROP_XOR_LITERALS,
    variables::DROP_UNUSED,
    variables::DROP_UNUSED_SHOWN,
    variables::DROP_UNUSED_HIDDEN,
    variables::DROP_UNUSED_MARKED,
    variables::KEEP_FEW_UNUSED,
    projection::DROP,
    projection::SHOW_ALL,
    projection::HIDE,
    projection::MOVE_TO_USED,
    field::DROP,
    weights::DROP,
    weights::DROP_HIDDEN,
    weights::BOTH_TO_ONE,
    weights::BOTH_TO_PLAIN,
    weights::TO_ONE,
    weights::TO_PLAIN,
    weights::TO_ONE_DIGIT,
    weights::HALVE_DIGITS,
    weights::DROP_DIGITS,
    weights::HALVE_EXPONENT,
    weights::LOWER_EXPONENT,
    field::TO_ONE_PART,
    field::LOWER_PRIME,
    resolve::ELIMINATE,
    merge::AS_OPPOSITES,
    merge::AS_EQUALS,
    prefix::DROP,
    prefix::ALL_EXISTENTIAL,
    prefix::MERGE_BLOCKS,
    prefix::MOVE_INWARDS,
    cosmetics::FLIP_VARIABLES,
    cosmetics::DROP_SIGNS,
    cosmetics::SORT,
];

/// It doubles each round; see [`Search::is_worth_going_on`].
const FIRST_PATIENCE: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Search {
    /// Past the last pass when the search is over.
    pass: usize,
    /// The size of a chunk, or 0 before the pass has begun.
    chunk: usize,
    /// The places from here on have been tried at this size.
    end: usize,
    /// The number of places in the best input, once counted.
    places: Option<usize>,
    misses: usize,
    allowance: usize,
    /// How many edits in a row gave nothing new.
    repeats: u32,
    /// Where the chunks that were just leapt over end.
    leapt_from: Option<usize>,
    /// Whether this round has changed something, or left something untried.
    unsettled: bool,
}

impl Search {
    pub(super) fn new() -> Self {
        Self::round(FIRST_PATIENCE)
    }

    fn round(allowance: usize) -> Self {
        Self {
            pass: 0,
            chunk: 0,
            end: 0,
            places: None,
            misses: 0,
            allowance,
            repeats: 0,
            leapt_from: None,
            unsettled: false,
        }
    }

    /// Records that the last edit gave the new best input.
    pub(super) fn succeeded(&mut self) {
        self.places = None;
        self.misses = 0;
        self.unsettled = true;
    }

    /// Records that the last edit gave nothing new. In a long run of equal clauses or literals
    /// every chunk gives the same candidate, so the search leaps through it ever faster.
    pub(super) fn repeated(&mut self) {
        self.repeats += 1;
        let leap = 2usize.saturating_pow(self.repeats) / 16;
        self.leapt_from = (leap > 0 && self.end > self.chunk).then_some(self.end);
        if self.leapt_from.is_some() {
            self.end = self.end.saturating_sub(leap.saturating_mul(self.chunk)).max(self.chunk);
        }
    }

    /// Records that the last edit gave something new, and says whether to offer it. If a leap led
    /// to it, the run may have ended sooner, and the search steps back instead.
    pub(super) fn accepts(&mut self) -> bool {
        self.repeats = 0;
        self.leapt_from.take().map(|end| self.end = end).is_none()
    }

    /// Whether to try another chunk of this size. The smaller the chunks, the fewer misses in a row
    /// are borne, down to none. So every pass makes its large cuts before any makes its small ones,
    /// which would use up the slack of a fault that needs a long search.
    fn is_worth_going_on(&self, places: usize) -> bool {
        let pieces = places as f64 / self.chunk as f64;
        (self.misses + 1) as f64 * pieces.sqrt() <= self.allowance as f64
    }

    /// The next edit to try on the best input.
    pub(super) fn next(&mut self, best: &Input) -> Option<(&'static Pass, Range<usize>)> {
        loop {
            let passes = if best.case.text.is_some() { text::PASSES } else { PASSES };
            // Options go only once nothing else can, as low thresholds let a formula shrink further.
            let is_last = self.pass == passes.len() && (!self.unsettled || self.chunk > 0);
            let Some(pass) = passes.get(self.pass).or(is_last.then_some(&invocation::DROP_OPTIONS))
            else {
                if !self.unsettled {
                    return None;
                }
                *self = Self::round(self.allowance.saturating_mul(2));
                continue;
            };
            let places = *self.places.get_or_insert_with(|| (pass.places)(best));
            self.end = self.end.min(places);
            if self.end > 0 && (!pass.chunked || self.is_worth_going_on(places)) {
                let chunk = self.end.saturating_sub(self.chunk)..self.end;
                self.end = chunk.start;
                self.misses += 1;
                return Some((pass, chunk));
            }
            self.unsettled |= self.end > 0;
            (self.end, self.misses, self.repeats, self.leapt_from) = (places, 0, 0, None);
            match self.chunk {
                0 if pass.chunked => self.chunk = places.next_power_of_two(),
                0 => self.chunk = 1,
                1 => (self.pass, self.chunk, self.end, self.places) = (self.pass + 1, 0, 0, None),
                _ => self.chunk = (self.chunk / 2).min(places.next_power_of_two()),
            }
        }
    }
}
