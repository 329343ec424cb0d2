//! The oracle, held against naive evaluation, decision diagrams, closed forms and real files.

mod circuit;
mod count;
mod fields;
mod formulas;
mod naive;
mod qbf;
mod real;
mod sample;
mod sat;
mod slice;

use countercheck_oracle::Budget;

/// More than any test needs that expects an answer.
const AMPLE: Budget = Budget::millis(10_000);
