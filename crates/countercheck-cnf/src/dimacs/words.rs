//! The words of one line.

use super::ReadError;
use super::limits::MAX_VARIABLES;
use super::message::quote;
use crate::{Lit, Var};

pub(super) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Spaces, tabs, page breaks, and the mark with which DOS ends a file.
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

/// The lines of a text that ends in a line break, without their breaks.
pub(super) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (line, rest) = text.split_at(text.iter().position(|&byte| is_break(byte))?);
        text = &rest[if rest.starts_with(b"\r\n") { 2 } else { 1 }..];
        Some(line)
    })
}

/// Whether a word is this keyword, in either case.
pub(super) fn is(word: &[u8], keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword.as_bytes())
}

/// A run of digits. It saturates, so that a number of any length meets its limit.
pub(super) fn natural(word: &[u8]) -> Option<u64> {
    let digit = |value: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    word.iter().try_fold(0, digit).filter(|_| !word.is_empty())
}

/// What is left of a line, with its number.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub(super) line: usize,
    pub(super) rest: &'a [u8],
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let text = &self.rest[self.rest.iter().position(|&byte| !is_blank(byte))?..];
        let length = text.iter().position(|&byte| is_blank(byte)).unwrap_or(text.len());
        let word;
        (word, self.rest) = text.split_at(length);
        Some(word)
    }
}

impl<'a> Words<'a> {
    pub(super) fn peek(mut self) -> Option<&'a [u8]> {
        self.next()
    }

    /// Whether the line is blank or a comment.
    pub(super) fn is_comment(self) -> bool {
        self.peek().is_none_or(|word| word.starts_with(b"c"))
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(self.line, cause)
    }

    /// Passes the next word if it is this keyword.
    pub(super) fn eat(&mut self, keyword: &str) -> bool {
        self.peek().is_some_and(|word| is(word, keyword)) && self.next().is_some()
    }

    /// Whether a number follows, which tells a directive from prose that starts like one.
    pub(super) fn at_number(&self) -> bool {
        matches!(self.peek(), Some([b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..]))
    }

    /// A word as a literal, or 0.
    pub(super) fn literal(&self, word: &[u8]) -> Result<Lit, ReadError> {
        let (sign, digits) = word.strip_prefix(b"-").map_or((1, word), |digits| (-1, digits));
        match natural(digits) {
            Some(var) if var > MAX_VARIABLES.into() => Err(self
                .error(format!("{} is past the limit of {MAX_VARIABLES} variables", quote(word)))),
            Some(var) if var > 0 || sign > 0 => Ok(sign * var as Lit),
            _ => Err(self.error(format!("{} is not a literal such as 3 or -3", quote(word)))),
        }
    }

    /// The variables up to the end of the line, and whether a 0 closed them.
    pub(super) fn variables(mut self) -> Result<(Vec<Var>, bool), ReadError> {
        let mut vars = Vec::new();
        while let Some(word) = self.next() {
            match self.literal(word)? {
                0 => return self.end("the closing 0").map(|()| (vars, true)),
                lit @ ..0 => return Err(self.error(format!("{lit} is negative: list variables"))),
                var => vars.push(var.unsigned_abs()),
            }
        }
        Ok((vars, false))
    }

    /// Fails if anything follows `what`.
    pub(super) fn end(self, what: &str) -> Result<(), ReadError> {
        self.peek().map_or(Ok(()), |word| {
            Err(self.error(format!("{} follows {what}, where the line should end", quote(word))))
        })
    }
}
