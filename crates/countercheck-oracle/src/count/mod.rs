//! Exact counting, by two engines that share no logic and so can judge each other.
//!
//! Both scale the weights until they are whole, and count in integers, which are Gaussian where the
//! weights are complex. A count modulo a prime is reduced at the end.

mod search;
mod table;

use countercheck_cnf::{Number, Problem};

use crate::budget::{Budget, Meter};
use crate::gauss;
use table::Columns;
pub use table::SECOND_OPINION_VARS;

/// The count, by the engine that is quicker on this problem.
pub(crate) fn count(problem: &Problem, meter: &mut Meter) -> Option<Number> {
    let problem = &*gauss::without_xors(problem, meter)?;
    let count = match small_table(problem) {
        Some(columns) => table::count(problem, columns, meter),
        None => search::count(problem, meter),
    };
    count.map(|count| problem.field.reduce(count))
}

/// The count by the engine that [`answer`](crate::answer) does not use for this problem.
///
/// `None` past the budget, or if the clauses use more than [`SECOND_OPINION_VARS`] variables.
pub fn second_opinion(problem: &Problem, budget: Budget) -> Option<Number> {
    let meter = &mut Meter::new(budget);
    // It must not share the elimination either.
    let has_table = small_table(&*gauss::without_xors(problem, meter)?).is_some();
    let problem = &problem.clone().without_xors();
    let count = match has_table {
        true => search::count(problem, meter),
        false => table::count(problem, Columns::new(problem, SECOND_OPINION_VARS)?, meter),
    };
    count.map(|count| problem.field.reduce(count))
}

/// The problem's columns, if they are so few that a table beats a search.
fn small_table(problem: &Problem) -> Option<Columns> {
    // Weights cost a big multiplication a row, where plain rows go 64 at a time.
    Columns::new(problem, if problem.weights.is_some() { 6 } else { 16 })
}
