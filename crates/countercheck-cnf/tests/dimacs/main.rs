//! The reader and the writer, from outside.

mod circuits;
mod dialects;
mod encodings;
mod fields;
mod fuzz;
mod real;
mod refusals;
mod writing;

use countercheck_cnf::dimacs::{self, Document, ReadError};
use countercheck_cnf::{Weight, number};

/// Reads a file in which ` / ` separates the lines.
fn read(lines: &str) -> Result<Document, ReadError> {
    dimacs::read(lines.replace(" / ", "\n").as_bytes())
}

fn weight(positive: &str, negative: &str) -> Weight {
    Weight::new(number::parse(positive).unwrap(), number::parse(negative).unwrap())
}
