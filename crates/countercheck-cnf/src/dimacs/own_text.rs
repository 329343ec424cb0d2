//! A file's own text, for a subject that reads its dialect.

use std::collections::BTreeMap;

use super::{Dialect, ReadError, decode, write};
use crate::{Layout, Problem};

/// The lines that mean something else, or nothing, in another dialect.
const DIRECTIVES: [&str; 14] = [
    "p cnf",
    "p pcnf",
    "p wcnf",
    "p wpcnf",
    "c p show",
    "c p optshow",
    "c p weight",
    "c ind",
    "c weights",
    "c must",
    "c count modulo",
    "c t",
    "vp",
    "w",
];

/// The text of a file, unpacked and in UTF-8.
pub fn read_text(mut input: impl std::io::Read) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    decode::for_each_piece(&mut input, &mut |piece| {
        bytes.extend(piece);
        Ok(())
    })?;
    // The line break that closes the last piece is not the file's.
    bytes.pop();
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

impl Dialect {
    /// Whether a program that reads this dialect must take the text for `problem`. It then has the
    /// kinds of line that we would write, and leaves no weight to a default on which tools differ.
    pub fn reads(&self, text: &str, problem: &Problem) -> bool {
        let has_old_breaks = text.lines().any(|line| line.contains(['\r', '\x1a']));
        let ours = write(problem, &Layout::new(), &Self { type_line: false, ..*self });
        let (Some(mut own), Some(mut ours)) = (directives(text), directives(&ours)) else {
            return false;
        };
        if !ours.contains_key("c t") || !self.type_line {
            own.remove("c t");
            ours.remove("c t");
        }
        let weights =
            |lines: &BTreeMap<&str, usize>| ["c p weight", "w"].map(|it| lines.get(it).copied());
        let needs_our_header = self.projection.is_in_header() && problem.projection.is_some();
        !has_old_breaks
            && !needs_our_header
            && own.keys().eq(ours.keys())
            && weights(&own) == weights(&ours)
    }
}

/// How many lines of each kind there are; `None` if one is in capitals, which few programs read.
fn directives(text: &str) -> Option<BTreeMap<&'static str, usize>> {
    let mut counts = BTreeMap::new();
    for line in text.lines().filter(|line| line.trim_start().starts_with(char::is_alphabetic)) {
        let start: String = line.split_whitespace().take(3).flat_map(|word| [word, " "]).collect();
        let starts_with = |start: &str, kind: &str| {
            start.strip_prefix(kind).is_some_and(|it| it.starts_with(' '))
        };
        match DIRECTIVES.into_iter().find(|kind| starts_with(&start.to_lowercase(), kind)) {
            Some(kind) if starts_with(&start, kind) => *counts.entry(kind).or_default() += 1,
            None if !start.starts_with(char::is_uppercase) => {}
            _ => return None,
        }
    }
    Some(counts)
}
