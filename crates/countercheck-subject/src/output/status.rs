//! Reading the `s` lines.

use crate::profile::{Pattern, Profile};
use crate::reply::Contradiction;

/// What the status lines say. Both `sat` and `unsat` are set when they contradict each other.
pub(super) struct Status {
    pub sat: bool,
    pub unsat: bool,
    pub unknown: bool,
}

impl Status {
    pub(super) fn read(profile: &Profile, stdout: &str) -> Self {
        let matches = |pattern: &Option<Pattern>| pattern.iter().any(|p| p.0.is_match(stdout));
        let mut status = Self {
            sat: matches(&profile.sat_pattern),
            unsat: matches(&profile.unsat_pattern),
            unknown: false,
        };
        for words in lines_starting(stdout, "s") {
            match words[..] {
                ["SATISFIABLE", ..] | ["cnf", "1", ..] => status.sat = true,
                ["UNSATISFIABLE", ..] | ["cnf", "0", ..] => status.unsat = true,
                ["UNKNOWN" | "INDETERMINATE", ..] | ["cnf", "-1", ..] => status.unknown = true,
                _ => {}
            }
        }
        status
    }

    pub(super) fn contradiction(&self) -> Option<Contradiction> {
        let words = "it says both satisfiable and unsatisfiable";
        (self.sat && self.unsat).then(|| Contradiction::Status(words.into()))
    }
}

/// The remaining words of each line that starts with the words of `prefix`.
pub(super) fn lines_starting<'a>(
    text: &'a str,
    prefix: &'a str,
) -> impl Iterator<Item = Vec<&'a str>> {
    text.lines().filter_map(move |line| {
        let mut words = line.split_ascii_whitespace();
        prefix.split(' ').all(|word| words.next() == Some(word)).then(|| words.collect())
    })
}
