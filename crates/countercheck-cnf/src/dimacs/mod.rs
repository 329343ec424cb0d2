//! The one reader and writer of DIMACS files, in all their dialects.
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
mod parser;
mod projection;
mod spelling;
mod weights;
mod words;
mod writer;

pub use limits::*;
pub use message::{ReadError, Warning};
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
