//! Randomness that depends on names alone, never on threads, order or time.

use std::hash::{Hash, Hasher};

use fnv::FnvHasher;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

pub(crate) type Rng = Xoshiro256PlusPlus;

/// A seed for whatever `key` names.
pub(crate) fn derive(key: impl Hash) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    key.hash(&mut hasher);
    scramble(hasher.finish())
}

pub(crate) fn rng(key: impl Hash) -> Rng {
    Rng::seed_from_u64(derive(key))
}

/// A seed that differs from run to run, short enough to type.
pub(crate) fn fresh() -> u64 {
    use std::hash::BuildHasher;
    std::hash::RandomState::new().hash_one(()) % 1_000_000_000
}

/// As [`derive`], but slower and the same in every release, for choices that stored findings repeat.
pub(crate) fn lasting(key: impl Hash) -> u64 {
    let mut hasher = FnvHasher::default();
    key.hash(&mut hasher);
    scramble(hasher.finish())
}

/// A text's hash, in hex. It is stored in users' files, so it must never change.
pub(crate) fn fingerprint(text: &str) -> String {
    let mut hasher = FnvHasher::default();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}

/// Both hashes are weak on their own.
fn scramble(hash: u64) -> u64 {
    rand::Rng::next_u64(&mut Rng::seed_from_u64(hash))
}
