//! A formula, as a user's counter sees it.

use std::{fmt, io};

use countercheck_cnf::{Field, Goal, Problem, dimacs};
use num_rational::BigRational;

/// A formula in conjunctive normal form, with its projection and weights. It displays as DIMACS.
///
/// Clauses are as they were written: they may be empty, repeated or tautological.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula(pub(super) Problem);

impl Formula {
    /// Reads any DIMACS dialect, plain or compressed. An error names the line and the cause.
    pub fn read(input: impl io::Read) -> io::Result<Self> {
        let invalid = |cause: String| io::Error::new(io::ErrorKind::InvalidData, cause);
        let document = dimacs::read(input).map_err(|error| invalid(error.with_line()))?;
        match document.goal {
            Goal::Qbf => Err(invalid("the formula is quantified".into())),
            _ if !document.problem.xors.is_empty() => {
                Err(invalid("the formula has XOR clauses".into()))
            }
            _ if document.problem.field != Field::Rational => {
                Err(invalid("the formula is complex or modular".into()))
            }
            _ => Ok(Self(document.problem)),
        }
    }

    /// The number of variables. They are numbered from 1, and some may be in no clause.
    pub fn variables(&self) -> u32 {
        self.0.vars
    }

    /// The clauses. A literal is a variable's number, negative when it is negated.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[i32]> + Clone {
        self.0.clauses.iter()
    }

    /// The variables that are counted, in rising order, if the task is projected.
    pub fn projection(&self) -> Option<impl Iterator<Item = u32>> {
        self.0.projection.as_ref().map(|shown| shown.iter().copied())
    }

    /// Whether the task is weighted.
    pub fn is_weighted(&self) -> bool {
        self.0.weights.is_some()
    }

    /// A literal's weight: 1 unless it was given. A count ignores those of hidden variables.
    pub fn weight(&self, literal: i32) -> BigRational {
        let weight = self.0.weight(literal.unsigned_abs());
        if literal > 0 { weight.positive } else { weight.negative }.into_real()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&dimacs::plain(&self.0))
    }
}
