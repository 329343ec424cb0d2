//! Right answers and witnesses for countercheck.
//!
//! Every answer is exact. A function that runs out of its [`Budget`] gives `None`, never a guess,
//! and none recurses on the size of its input.
//!
//! ```
//! use countercheck_cnf::{Goal, Problem, number};
//! use countercheck_oracle::{Budget, answer};
//!
//! let problem = Problem::new(3, [[1, 2], [-1, 3]]);
//! assert_eq!(answer(&problem, Goal::Count, Budget::millis(10)), Some(number::int(4)));
//! ```
//!
//! This crate starts no process and opens no file. It is internal: depend on `countercheck`.

mod budget;
pub mod circuit;
mod count;
mod formula;
mod gauss;
mod lists;
mod qbf;
mod sample;
mod sat;
mod slice;

use countercheck_cnf::{Goal, Number, Problem, number};

pub use budget::Budget;
use budget::Meter;
pub use count::{SECOND_OPINION_VARS, second_opinion};
pub use sample::{End, MAX_MUTATIONS, Sampler, SamplerStats};
pub use sat::{SolutionChecker, support_counterexample};
pub use slice::Slicer;

/// The exact answer: a count, or 1 for satisfiable or true and 0 for not.
pub fn answer(problem: &Problem, goal: Goal, budget: Budget) -> Option<Number> {
    let meter = &mut Meter::new(budget);
    let truth = match goal {
        Goal::Count => return count::count(problem, meter),
        Goal::Sat | Goal::Sample => sat::is_satisfiable(problem, meter)?,
        Goal::Qbf => qbf::is_true(problem, meter)?,
    };
    Some(number::int(u8::from(truth)))
}
