//! The preprocessor: it writes a smaller formula and a factor, or only names an independent support.

mod print;
mod simplify;
mod support;

pub(crate) use support::report_support;

use countercheck_cnf::Problem;

use crate::fault::Faults;

/// The text of the reduced formula.
pub(crate) fn report(problem: &Problem, faults: Faults) -> String {
    match simplify::simplify(problem, faults) {
        Some(reduced) => print::formula(&reduced, problem, faults),
        None => "p cnf 0 1\n0\n".into(),
    }
}
