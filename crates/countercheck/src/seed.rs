//! Randomness that depends on names alone, never on threads, order or time.

use std::hash::{Hash, Hasher};

use countercheck_cnf::{Lit, Quirk};
use fnv::FnvHasher;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

pub(crate) type Rng = Xoshiro256PlusPlus;

/// A seed for whatever `key` names. It may differ between releases.
pub(crate) fn derive(key: impl Hash) -> u64 {
    let mut hasher = FnvHasher::default();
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

/// As [`derive`], but the same in every release and on every machine, for choices that stored
/// findings repeat.
pub(crate) fn stable(salt: u32, purpose: &str, key: impl StableKey) -> u64 {
    let mut hasher = FnvHasher::default();
    hasher.write(&[salt.encoded(), purpose.encoded(), key.encoded()].concat());
    scramble(hasher.finish())
}

/// A value whose bytes we define. Those that `Hash` feeds a hasher may change with the compiler.
pub(crate) trait StableKey: Copy {
    fn encoded(self) -> Vec<u8>;
}

macro_rules! stable_keys {
    ($($key:ty => |$it:pat_param| $bytes:expr,)*) => {$(
        impl StableKey for $key {
            fn encoded(self) -> Vec<u8> {
                let $it = self;
                $bytes.into_iter().collect()
            }
        }
    )*};
}

stable_keys! {
    () => |()| [],
    u32 => |it| it.to_le_bytes(),
    i32 => |it| it.to_le_bytes(),
    usize => |it| (it as u64).to_le_bytes(),
    Quirk => |it| (it as u64).to_le_bytes(),
    &str => |it| it.bytes().chain([0xff]),
    &[Lit] => |it| it.len().encoded().into_iter().chain(it.iter().flat_map(|lit| lit.to_le_bytes())),
}

/// A text's hash, in hex. It is stored in users' files, so it must never change.
pub(crate) fn fingerprint(text: &str) -> String {
    let mut hasher = FnvHasher::default();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}

/// FNV alone mixes its last bytes poorly.
fn scramble(hash: u64) -> u64 {
    rand::Rng::next_u64(&mut Rng::seed_from_u64(hash))
}
