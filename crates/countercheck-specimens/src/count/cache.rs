//! The counts of components met before.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::components::Component;
use super::integer::Integer;
use crate::Tuning;
use crate::crash::assertion;
use crate::fault::{Faults, Slip};

/// About 256 MB of keys.
const MAX_KEY_WORDS: usize = 1 << 26;

pub(super) type Key = Vec<u32>;

pub(super) struct Cache {
    enabled: bool,
    tuning: Tuning,
    faults: Faults,
    slots: FxHashMap<Key, usize>,
    /// Each slot's count, and whether it is worth keeping.
    entries: Vec<(Integer, bool)>,
    next_eviction: usize,
    key_words: usize,
    pub(super) evictions: u64,
}

impl Cache {
    pub(super) fn new(enabled: bool, tuning: Tuning, faults: Faults) -> Self {
        let (slots, entries) = Default::default();
        let next_eviction = tuning.eviction_first.max(1);
        Self { enabled, tuning, faults, slots, entries, next_eviction, key_words: 0, evictions: 0 }
    }

    /// `None` when the cache is off.
    pub(super) fn key(&self, component: &Component) -> Option<Key> {
        if !self.enabled {
            return self.faults.has(Slip::CacheOffStillRead).then(Key::new);
        }
        if self.faults.has(Slip::CacheKeyOmitsClauses) {
            return Some(component.vars.clone());
        }
        // No variable is 0, so it parts the lists.
        let key = [&component.vars[..], &[0], &component.shortened].concat();
        if self.faults.has(Slip::CacheKey16BitHash) {
            return Some(vec![FxBuildHasher.hash_one(key) as u32 & 0xffff]);
        }
        Some(key)
    }

    pub(super) fn get(&self, key: &Key) -> Option<&Integer> {
        self.entries.get(*self.slots.get(key)?).map(|(count, _)| count)
    }

    pub(super) fn put(&mut self, key: Key, count: &Integer) {
        if self.key_words > MAX_KEY_WORDS {
            *self = Self::new(self.enabled, self.tuning, self.faults);
        } else if self.entries.len() == self.next_eviction {
            self.evict_cheap_entries();
        }
        let count = match *count {
            Integer::Word(word @ 0..) if self.faults.has(Slip::CacheCounts32Bits) => {
                Integer::Word(word & 0xffff_ffff)
            }
            _ => count.clone(),
        };
        self.key_words += key.len();
        self.entries.push((count, key.len() > self.tuning.cheap_key));
        self.slots.insert(key, self.entries.len() - 1);
    }

    fn evict_cheap_entries(&mut self) {
        self.next_eviction *= 4;
        self.evictions += 1;
        let mut kept = 0;
        let renumber = |&(_, keep): &(Integer, bool)| {
            kept += usize::from(keep);
            keep.then(|| kept - 1)
        };
        let moved: Vec<Option<usize>> = self.entries.iter().map(renumber).collect();
        if self.faults.has(Slip::AbortEvictionFreesNothing)
            && self.evictions == 4
            && kept == moved.len()
        {
            assertion("evict", "freed > 0");
        }
        self.entries.retain(|&(_, keep)| keep);
        self.slots.retain(|_, slot| {
            let Some(&Some(new)) = moved.get(*slot) else { return false };
            if !self.faults.has(Slip::EvictionKeepsSlots) {
                *slot = new;
            }
            true
        });
    }
}
