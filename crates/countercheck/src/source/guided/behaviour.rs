//! What one call shows of the work that the subject did.

use std::hash::Hasher;

use countercheck_subject::Reply;
use fnv::FnvHasher;
use serde::{Deserialize, Serialize};

use crate::tuning;

/// That a kind of line was printed, or that a number in it reached some magnitude. The high 24 bits
/// are a hash of the line's words, and the rest give the number's place and the magnitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Sign(u32);

impl Sign {
    /// The running time counts as a line that every call prints.
    pub(super) const CALL: Self = Self(0);

    /// The sign that its kind of line was printed.
    pub(super) fn line(self) -> Self {
        Self(self.0 & !0xff)
    }

    /// The signs of a number of this line: one for each magnitude up to its own, and none for 0.
    fn up_to(self, place: usize, magnitude: u32) -> impl Iterator<Item = Self> {
        (1..=magnitude.min(31)).map(move |reached| Self(self.0 | (place as u32) << 5 | reached))
    }
}

pub(super) fn signs(reply: &Reply) -> Vec<Sign> {
    let mut signs = vec![Sign::CALL];
    signs.extend(Sign::CALL.up_to(0, reply.took.as_millis().checked_ilog2().unwrap_or(0)));
    for stream in [&reply.stdout, &reply.stderr] {
        // A solver's model comes after its statistics.
        let lines = stream.lines().rev().filter(|line| !line.starts_with("v "));
        lines.take(tuning::STATISTICS_LINES).for_each(|line| add_line(line, &mut signs));
    }
    signs.sort_unstable();
    signs.dedup();
    signs
}

fn add_line(line: &str, signs: &mut Vec<Sign>) {
    let (mut words, mut numbers) = (FnvHasher::default(), Vec::new());
    let is_separator = |byte: &u8| !byte.is_ascii_alphanumeric() && !b".-".contains(byte);
    for word in line.as_bytes().split(is_separator).filter(|word| !word.is_empty()) {
        match word {
            // An echo of the options would make every case look new.
            [b'-', b'-', b'a'..=b'z', ..] | b"case.cnf" => return,
            _ if word.iter().all(u8::is_ascii_digit) => numbers.push(word),
            // Fractions are mostly timings, which differ from call to call.
            _ if word.iter().any(u8::is_ascii_digit) => {}
            _ => words.write(word),
        }
    }
    let hash = words.finish();
    let line = Sign((hash ^ hash >> 32) as u32).line();
    signs.push(line);
    for (place, digits) in numbers.into_iter().take(tuning::NUMBERS_IN_A_LINE).enumerate() {
        let value = str::from_utf8(digits).ok().and_then(|it| it.parse().ok()).unwrap_or(u16::MAX);
        signs.extend(line.up_to(place, value.checked_ilog(8).map_or(0, |log| log + 1)));
    }
}

#[cfg(test)]
pub(super) mod tests {
    use countercheck_subject::Outcome;

    use super::*;

    pub(crate) fn of(stdout: &str) -> Vec<Sign> {
        signs(&Reply { stdout: stdout.into(), ..Outcome::NoAnswer.into() })
    }

    #[test]
    fn new_lines_and_magnitudes_are_news_but_timings_and_echoes_are_not() {
        let usual = of("c called with --cache 0\nc conflicts: 100 T: 0.01\n");
        assert_eq!(usual, of("c called with --polar 2\nc conflicts:  101 T: 0.35\n"));
        assert_ne!(usual, of("c conflicts: 1000 T: 0.01\n"));
        assert_ne!(usual, of("c conflicts: 100 T: 0.01\nc restarting\n"));
        assert_ne!(of("c restarts 0"), of("c restarts 1"));
    }

    #[test]
    fn only_the_closing_lines_count_and_a_model_does_not_push_them_out() {
        let summary = "c conflicts 9\n".repeat(tuning::STATISTICS_LINES);
        assert_eq!(of(&format!("c eliminated 5\n{summary}")), of(&summary));
        assert_eq!(
            of(&(summary.clone() + &"v 1 -2 3\n".repeat(tuning::STATISTICS_LINES))),
            of(&summary)
        );
    }
}
