//! The mutations of one epoch, combined eagerly and without repeats.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::bits::Bits;

/// The most atomic mutations that one candidate combines.
pub const MAX_MUTATIONS: usize = 6;

/// An epoch ends at this many mutations, or sooner if they would take more than `MAX_BITS`.
const MAX_KNOWN: usize = 1 << 16;
const MAX_BITS: usize = 1 << 26;

/// Once so many combinations are checked, and while under a quarter of them are valid, only the
/// valid ones are built on.
const TRIAL: usize = 100;

/// A set of variables to flip.
pub(super) struct Mutation {
    pub(super) flips: Bits,
    /// How many atomic mutations it unites.
    pub(super) atoms: usize,
}

pub(super) struct Mutations {
    known: FxHashSet<Bits>,
    limit: usize,
    /// How many combinations proved invalid, and how many valid.
    verdicts: [usize; 2],
    /// The mutations that have room for one more atom.
    combinable: Vec<Mutation>,
    /// The newest atomic mutation, and those that it is yet to be combined with.
    newest: Bits,
    partners: Range<usize>,
}

impl Mutations {
    /// No mutations yet, for samples of `len` variables.
    pub(super) fn new(len: usize) -> Self {
        Self {
            known: FxHashSet::default(),
            limit: (MAX_BITS / len.max(1)).clamp(64, MAX_KNOWN),
            verdicts: [0; 2],
            combinable: Vec::new(),
            newest: Bits::zeros(len),
            partners: 0..0,
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.known.len() >= self.limit
    }

    /// Learns an atomic mutation, and says whether it is new. Its combinations follow from `next`.
    pub(super) fn learn(&mut self, flips: &Bits) -> bool {
        let is_new = self.known.insert(flips.clone());
        if is_new {
            self.newest = flips.clone();
            self.partners = 0..self.combinable.len();
            self.combinable.push(Mutation { flips: flips.clone(), atoms: 1 });
        }
        is_new
    }

    /// Takes back a checked combination, as a partner for later atomic mutations.
    pub(super) fn record(&mut self, mutation: Mutation, is_valid: bool) {
        self.verdicts[usize::from(is_valid)] += 1;
        let [invalid, valid] = self.verdicts;
        let is_picky = invalid + valid > TRIAL && invalid > 3 * valid;
        if mutation.atoms < MAX_MUTATIONS && (is_valid || !is_picky) {
            self.combinable.push(mutation);
        }
    }
}

impl Iterator for Mutations {
    type Item = Mutation;

    fn next(&mut self) -> Option<Mutation> {
        while !self.is_full() {
            let partner = &self.combinable[self.partners.next()?];
            let mutation =
                Mutation { flips: partner.flips.or(&self.newest), atoms: partner.atoms + 1 };
            if self.known.insert(mutation.flips.clone()) {
                return Some(mutation);
            }
        }
        None
    }
}
