//! The one reader and writer of DIMACS files, in all their dialects, and the reader of circuits.
//!
//! Reading tidies nothing, and guesses nothing in silence: where a file has two readings, it is
//! refused or a [`Warning`] says which was taken. `docs/formats.md` lists the choices.
//!
//! ```
//! use countercheck_cnf::{Problem, dimacs};
//!
//! let problem = Problem::new(3, [[1, -2]]).projected([1, 3]);
//! let text = dimacs::plain(&problem);
//! assert_eq!(text, "p cnf 3 1\nc t pmc\nc p show 1 3 0\n1 -2 0\n");
//! assert_eq!(dimacs::read(text.as_bytes()).unwrap().problem, problem);
//! ```

mod decode;
mod factor;
mod header;
mod limits;
mod message;
mod nnf;
mod own_text;
mod parser;
mod projection;
mod spelling;
mod weights;
mod words;
mod writer;

use crate::Circuit;
pub use limits::*;
pub use message::{ReadError, Warning};
pub use own_text::read_text;
pub use parser::Document;
pub use writer::{Dialect, ProjectionStyle, WeightStyle, plain, write};

/// Reads a file in any dialect, encoding and compression that is supported.
///
/// The input needs no buffering. It is streamed, so only the problem is held in memory.
pub fn read(mut input: impl std::io::Read) -> Result<Document, ReadError> {
    let mut parser = parser::Parser::default();
    decode::for_each_piece(&mut input, &mut |lines| parser.feed(lines))?;
    parser.finish()
}

/// Reads a circuit in d4's or c2d's format, in the same encodings and compressions.
pub fn read_circuit(mut input: impl std::io::Read) -> Result<Circuit, ReadError> {
    let mut parser = nnf::Parser::default();
    decode::for_each_piece(&mut input, &mut |lines| parser.feed(lines))?;
    parser.finish()
}

/// What a file turns out to hold.
#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Content {
    /// A formula.
    Formula(Document),
    /// A circuit.
    Circuit(Circuit),
}

/// Reads a formula or a circuit, whichever the first line that is no comment starts.
pub fn read_either(mut input: impl std::io::Read) -> Result<Content, ReadError> {
    let (mut formula, mut circuit) = (parser::Parser::default(), nnf::Parser::default());
    let mut is_circuit = None;
    decode::for_each_piece(&mut input, &mut |text| {
        let mut lines = words::lines(text).map(|rest| words::Words { line: 0, rest });
        is_circuit =
            is_circuit.or_else(|| lines.find(|it| !it.is_comment()).map(nnf::starts_circuit));
        match is_circuit {
            Some(true) => circuit.feed(text),
            Some(false) => formula.feed(text),
            None => circuit.feed(text).and(formula.feed(text)),
        }
    })?;
    match is_circuit {
        Some(true) => circuit.finish().map(Content::Circuit),
        _ => formula.finish().map(Content::Formula),
    }
}

/// Reads what a preprocessor writes. With only `c p show` or `c ind` lines and no header, it stands
/// for the clauses and weights of `original`, projected on those variables.
pub fn read_reduced(
    mut input: impl std::io::Read,
    original: &crate::Problem,
) -> Result<Document, ReadError> {
    let mut parser = parser::Parser::default();
    decode::for_each_piece(&mut input, &mut |lines| parser.feed(lines))?;
    parser.finish_beside(original)
}
