//! Reading a circuit in d4's or c2d's format. A file is at most 2 GB, so `u32` can number its parts.

mod c2d;
mod d4;

use super::ReadError;
use super::message::quote;
use super::words::{Words, natural};
use crate::Circuit;

/// All that has been read so far.
#[derive(Default)]
pub(super) struct Parser {
    line: usize,
    format: Option<Format>,
}

enum Format {
    C2d(c2d::Reader),
    D4(d4::Reader),
}

/// Whether the first line that is no comment starts a circuit.
pub(super) fn starts_circuit(mut words: Words) -> bool {
    matches!(words.next(), Some(b"nnf" | b"o" | b"a" | b"t" | b"f"))
}

impl Parser {
    /// Reads whole lines.
    pub(super) fn feed(&mut self, text: &[u8]) -> Result<(), ReadError> {
        for rest in super::words::lines(text) {
            self.line += 1;
            let mut words = Words { line: self.line, rest };
            match &mut self.format {
                _ if words.is_comment() => {}
                Some(Format::C2d(reader)) => reader.line(words)?,
                Some(Format::D4(reader)) => reader.line(words)?,
                None if words.eat("nnf") => {
                    self.format = Some(Format::C2d(c2d::Reader::new(words)?))
                }
                None if starts_circuit(words) => {
                    let mut reader = d4::Reader::default();
                    reader.line(words)?;
                    self.format = Some(Format::D4(reader));
                }
                None => {
                    return Err(words.error(format!(
                        "{} starts no circuit; c2d's format starts with `nnf`, and d4's with a node such as `o 1 0`",
                        quote(rest)
                    )));
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Circuit, ReadError> {
        match self.format {
            Some(Format::C2d(reader)) => reader.finish(),
            Some(Format::D4(reader)) => reader.finish(),
            None => Err(ReadError::of_file("the file has no node")),
        }
    }
}

/// The next word, which is `what`: a whole number that is not negative.
fn number(words: &mut Words, what: &str) -> Result<u32, ReadError> {
    let Some(word) = words.next() else {
        return Err(words.error(format!("the line ends before {what}; the file may be cut short")));
    };
    match natural(word).map(u32::try_from) {
        Some(Ok(number)) => Ok(number),
        Some(Err(_)) => Err(words.error(format!(
            "{} is past the limit of {} for {what}",
            quote(word),
            u32::MAX
        ))),
        None => Err(words.error(format!("{} stands where {what} should", quote(word)))),
    }
}
