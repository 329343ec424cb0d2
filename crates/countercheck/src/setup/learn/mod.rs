//! Learning a program's options: its `--help` proposes values, and formulas with known answers show
//! which of them are sound. `docs/options.md` has the rules.

mod cache;
mod equip;
mod probe;

mod sieve;

pub(crate) use equip::{OptionSource, equip, nothing_to_learn};

pub(crate) use sieve::{Learned, Learning, learn};
