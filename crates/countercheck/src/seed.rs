//! Randomness that depends on names alone, never on threads, order or time.

use std::hash::{Hash, Hasher};

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

pub(crate) type Rng = Xoshiro256PlusPlus;

/// A seed for whatever `key` names.
pub(crate) fn derive(key: impl Hash) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    key.hash(&mut hasher);
    // Seeding scrambles the hash, which is weak on its own.
    rand::Rng::next_u64(&mut Rng::seed_from_u64(hasher.finish()))
}

pub(crate) fn rng(key: impl Hash) -> Rng {
    Rng::seed_from_u64(derive(key))
}

/// A seed that differs from run to run, short enough to type.
pub(crate) fn fresh() -> u64 {
    use std::hash::BuildHasher;
    std::hash::RandomState::new().hash_one(()) % 1_000_000_000
}

/// The 64-bit FNV-1a hash, in hex. It is stored in users' files, so it must never change.
pub(crate) fn fingerprint(text: &str) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    format!("{:016x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, step))
}
