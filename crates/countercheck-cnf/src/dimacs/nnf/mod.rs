//! Reading a circuit in d4's or c2d's format. A file is at most 2 GB, so `u32` can number its parts.

mod c2d;
mod d4;
mod number;

use super::ReadError;
use super::message::quote;
use super::words::Words;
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
