//! The counts of components met before.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::components::Component;
use super::integer::Integer;
use crate::fault::{Faults, Slip};

const FIRST_EVICTION: usize = 1024;
/// An entry with a key this short is quicker to count again than to keep.
const CHEAP_KEY: usize = 4;
/// About 256 MB of keys.
const MAX_KEY_WORDS: usize = 1 << 26;

pub(super) type Key = Vec<u32>;

pub(super) struct Cache {
    enabled: bool,
    faults: Faults,
    slots: FxHashMap<Key, usize>,
    /// Each slot's count, and whether it is worth keeping.
    entries: Vec<(Integer, bool)>,
    next_eviction: usize,
    key_words: usize,
}

impl Cache {
    pub(super) fn new(enabled: bool, faults: Faults) -> Self {
        let (slots, entries) = Default::default();
        Self { enabled, faults, slots, entries, next_eviction: FIRST_EVICTION, key_words: 0 }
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
            *self = Self::new(self.enabled, self.faults);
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
        self.entries.push((count, key.len() > CHEAP_KEY));
        self.slots.insert(key, self.entries.len() - 1);
    }

    fn evict_cheap_entries(&mut self) {
        self.next_eviction *= 4;
        let mut kept = 0;
        let renumber = |&(_, keep): &(Integer, bool)| {
            kept += usize::from(keep);
            keep.then(|| kept - 1)
        };
        let moved: Vec<Option<usize>> = self.entries.iter().map(renumber).collect();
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
