//! One part of a run that is split over machines.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Part `K` of `N`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) part: u64,
    pub(crate) of: u64,
}

impl Shard {
    /// The first batch of a source, from `index` on, that is this shard's. Sources are staggered, so
    /// that shards get alike shares of the sources that have few batches.
    pub(crate) fn next_own(self, source: usize, index: u64) -> u64 {
        let owner = (index % self.of + source as u64 % self.of) % self.of;
        index.saturating_add((self.part - 1 + self.of - owner) % self.of)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(k, n)| Some((k.parse().ok()?, n.parse::<u32>().ok()?)));
        match numbers.map(|(part, of)| Self { part, of: of.into() }) {
            Some(shard) if (1..=shard.of).contains(&shard.part) => Ok(shard),
            _ => Err("write K/N with K from 1 to N, as in 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.part, self.of)
    }
}
