//! The exact counter: search with components and a cache, over whole numbers.
//!
//! A problem goes through `load`, `preprocess` (with `eliminate`), `order` and `search` (with
//! `trail`, `components` and `cache`), and comes out through `print`. `sample` draws solutions by
//! walking the same search.

mod cache;
mod components;
mod eliminate;
mod formula;
mod integer;
mod load;
mod order;
mod preprocess;
mod print;
mod sample;
mod search;
mod trail;

use countercheck_cnf::{Number, Problem};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, ToPrimitive, Zero};

pub(crate) use print::{heading, report};
pub(crate) use sample::report_samples;

use crate::crash::with_stack;
use crate::fault::{Faults, Slip};
use crate::{Error, Options, Species};
use formula::{Formula, Refuted};
use search::Search;

/// The exact counter without its parser and printer.
#[derive(Clone, Debug)]
pub struct Counter {
    pub(crate) faults: Faults,
    pub(crate) options: Options,
}

impl Counter {
    /// The counter with the named faults and the default options.
    pub fn new(fault_names: &[&str]) -> Result<Self, Error> {
        let faults = Faults::named(Species::Count, fault_names)?;
        Ok(Self { faults, options: Options::default() })
    }

    /// The same counter with other options.
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Counts under the problem's projection and weights.
    ///
    /// # Panics
    ///
    /// Where a fault crashes the program: with the assertion's text or [`SEGFAULT`](crate::SEGFAULT).
    pub fn count(&self, problem: &Problem) -> Number {
        self.count_and_describe(problem, &mut String::new())
    }

    /// Counts, and adds the search's statistics to `log`.
    fn count_and_describe(&self, problem: &Problem, log: &mut String) -> Number {
        let faults = self.faults;
        let formula = match self.prepare(problem) {
            Ok(formula) => formula,
            Err(Refuted::OppositeUnits) if faults.has(Slip::OppositeUnitsCountOne) => {
                return Number::one();
            }
            Err(_) => return Number::zero(),
        };
        let searched = with_stack(formula.vars(), || {
            let mut search = Search::new(&formula, faults, self.options);
            let count = search.count();
            log.extend(self.options.tuning.statistics.then(|| search.statistics()));
            count
        });
        let mut count = BigInt::from(searched.times(&formula.factor, faults));
        if faults.has(Slip::CountThroughDouble) {
            count = count.to_f64().and_then(BigInt::from_f64).unwrap_or(count);
        }
        if self.options.tuning.modulo > 0 {
            count %= self.options.tuning.modulo;
        }
        match formula.denominator {
            Some(denominator) => Number::new(count, denominator),
            None => Number::new(count, BigInt::one()),
        }
    }

    fn prepare(&self, problem: &Problem) -> Result<Formula, Refuted> {
        let mut formula = load::load(problem, self.faults)?;
        if self.options.preprocess {
            preprocess::simplify(&mut formula, self.options.tuning.eliminate, self.faults)?;
        } else if self.faults.has(Slip::UnitsNeedPreprocessing) {
            formula.clauses = formula.clauses.iter().filter(|clause| clause.len() > 1).collect();
        }
        formula.replace_wide_clauses();
        Ok(formula)
    }
}
