//! Counting the formula that a preprocessor wrote, which gives its answer.

use countercheck_cnf::dimacs::Document;
use countercheck_cnf::{Case, Goal, Number, Problem};
use countercheck_gen::Input;
use countercheck_oracle::support_counterexample;
use countercheck_subject::Reply;
use num_traits::{One, Zero};

use super::model::line;
use super::{Failure, Kind, Reference, Terms, Verdict};

/// The reduced formula's count times its factor. Where the oracle gives up, `trusted` is asked.
pub(super) fn count(
    reference: Reference,
    terms: Terms,
    (input, reply): (&Input, &Reply),
    reduced: &Document,
    trusted: impl FnOnce(Case) -> Verdict<Number>,
) -> Verdict<Number> {
    let (original, Document { problem, factor, .. }) = (&input.case.problem, reduced);
    if factor.is_zero() {
        return Ok(Number::zero());
    }
    let mut problem = problem;
    if factor.is_one() && only_narrows(problem, original) {
        match support_counterexample(problem, |var| original.is_shown(var), terms.oracle) {
            Some(Some(solutions)) => {
                let [one, other] = solutions.each_ref().map(|solution| line(solution));
                let description = format!(
                    "what it names is no independent support: the solutions {one} and {other} agree on it"
                );
                let mut failure = Failure::new(Kind::WrongCount, input, reply, description);
                failure.exhibits.witnesses = solutions.into();
                return Err(failure.into());
            }
            // A bare support says nothing of weights.
            Some(None) if reduced.declares_support => problem = original,
            _ => {}
        }
    }
    let known = input.known.clone().filter(|_| problem == original);
    let count = known.or_else(|| reference.solve(problem, Goal::Count));
    Ok(count.map_or_else(|| trusted(Case::new(problem.clone(), Goal::Count)), Ok)? * factor)
}

/// Whether it is the original with fewer of its variables shown, which must then determine the rest.
fn only_narrows(reduced: &Problem, original: &Problem) -> bool {
    (reduced.vars, &reduced.clauses, &reduced.xors)
        == (original.vars, &original.clauses, &original.xors)
        && reduced.weights == original.weights
        && reduced.shown().all(|var| original.is_shown(var))
}
