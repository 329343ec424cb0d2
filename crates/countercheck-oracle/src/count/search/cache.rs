//! The counts of components met before.

use std::hash::BuildHasher;
use std::mem;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::int::Int;

/// Keys are kept whole: a hash collision must not become a wrong count.
///
/// When the young generation fills half the memory, the old one is forgotten.
pub(super) struct Cache {
    young: Generation,
    old: Generation,
    memory: usize,
}

#[derive(Default)]
struct Generation {
    /// For each entry, its hash and its place in `entries`.
    table: HashTable<(u32, u32)>,
    entries: Vec<Entry>,
    keys: Vec<u8>,
    bytes: usize,
}

struct Entry {
    key: [u32; 2],
    count: Int,
}

impl Cache {
    pub(super) fn new(memory: usize) -> Self {
        Self { young: Generation::default(), old: Generation::default(), memory }
    }

    pub(super) fn get(&self, key: &[u8]) -> Option<&Int> {
        let hash = hash(key);
        self.young.get(hash, key).or_else(|| self.old.get(hash, key))
    }

    pub(super) fn insert(&mut self, key: &[u8], count: Int) {
        if self.young.bytes > self.memory / 2 {
            self.old = mem::take(&mut self.young);
        }
        let Generation { table, entries, keys, bytes } = &mut self.young;
        *bytes += key.len() + size_of::<Entry>() + 16 + 8 * count.words();
        let hash = hash(key);
        table.insert_unique(widen(hash), (hash, entries.len() as u32), |slot| widen(slot.0));
        entries
            .push(Entry { key: [keys.len(), keys.len() + key.len()].map(|at| at as u32), count });
        keys.extend_from_slice(key);
    }
}

impl Generation {
    fn get(&self, hash: u32, key: &[u8]) -> Option<&Int> {
        let &(_, place) = self.table.find(widen(hash), |&(other, place)| {
            other == hash && {
                let [start, end] = self.entries[place as usize].key;
                &self.keys[start as usize..end as usize] == key
            }
        })?;
        Some(&self.entries[place as usize].count)
    }
}

fn hash(key: &[u8]) -> u32 {
    FxBuildHasher.hash_one(key) as u32
}

/// The table reads both ends of a 64-bit hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Appends a rising list to a key, as gaps of seven bits a byte and then a zero.
pub(super) fn encode(key: &mut Vec<u8>, rising: impl Iterator<Item = u32>) {
    let mut before = 0;
    for item in rising {
        let mut gap = item + 1 - before;
        before = item + 1;
        while gap >= 0x80 {
            key.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        key.push(gap as u8);
    }
    key.push(0);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_forgets_its_oldest_entries_and_confuses_none() {
        let key = |number: u32| {
            let mut key = Vec::new();
            encode(&mut key, [number / 200, 200 + number].into_iter());
            key
        };
        let mut cache = Cache::new(100_000);
        (0..20_000).for_each(|number| cache.insert(&key(number), Int::Small(number.into())));
        let kept: Vec<u32> = (0..20_000).filter(|&n| cache.get(&key(n)).is_some()).collect();
        assert!((500..2_000).contains(&kept.len()) && kept[0] as usize == 20_000 - kept.len());
        for number in kept {
            assert!(matches!(cache.get(&key(number)), Some(&Int::Small(n)) if n == number.into()));
        }
    }
}
