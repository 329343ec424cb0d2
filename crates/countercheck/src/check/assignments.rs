//! Checking a QBF solver's outermost assignment, and a sampler's samples.

use std::collections::{BTreeMap, HashSet};

use countercheck_cnf::{Goal, Lit, Quantifier};
use countercheck_gen::Input;
use countercheck_oracle::SolutionChecker;
use num_traits::{ToPrimitive, Zero};

use super::model::{line, malformed};
use super::observed::{Histogram, Sampling};
use super::response::Response;
use super::{Failure, Kind, Lapse, Observer, Reference, Stop, Verdict, statistics};
use crate::check::relations::prefix;

/// These checks need the oracle, so they are too dear for every call of a relation.
pub(super) fn check(observer: &mut Observer, input: &Input, response: &Response) -> Verdict {
    match input.case.goal {
        Goal::Qbf => check_outermost(observer.reference(), input, response),
        Goal::Sample if response.answer.is_positive() => check_samples(observer, input, response),
        _ => Ok(()),
    }
}

/// With the winner's outermost variables set as printed, the winner must still win.
fn check_outermost(reference: Reference, input: &Input, response: &Response) -> Verdict {
    let (problem, is_true) = (&input.case.problem, response.answer.is_positive());
    let Some(printed) = response.answer.assignments.first() else { return Ok(()) };
    if let Some(flaw) = malformed(problem, printed) {
        return Err(invalid(input, response, format!("its outermost assignment {flaw}")));
    }
    // A solver may drop outer blocks that no clause needs, so an inner variable of the winner's is let pass.
    let is_universal = |lit: &Lit| {
        problem
            .prefix
            .iter()
            .any(|it| it.quantifier == Quantifier::Forall && it.vars.contains(&lit.unsigned_abs()))
    };
    if let Some(lit) = printed.iter().find(|lit| is_universal(lit) == is_true) {
        let kind = if is_true { "universal" } else { "existential" };
        let description = format!(
            "its certificate for a {is_true} formula sets the {kind} variable {}, which QDIMACS does not allow",
            lit.abs()
        );
        let failure = Failure::new(Kind::InvalidModel, input, &response.reply, description);
        return Err(
            Failure { lapse: Lapse::Blemish, ..failure.saying("a variable of the loser") }.into()
        );
    }
    let (quantifier, outermost) = prefix::outermost(problem);
    if is_true != (quantifier == Quantifier::Exists) {
        return Ok(());
    }
    let mut literals = printed.clone();
    literals.retain(|lit| outermost.contains(&lit.unsigned_abs()));
    match reference.solve(&prefix::fixed(problem, &literals), Goal::Qbf) {
        Some(rest) if rest.is_zero() == is_true => {
            let description =
                format!("under its assignment {} the formula is {}", line(&literals), !is_true);
            Err(invalid(input, response, description))
        }
        _ => Ok(()),
    }
}

fn check_samples(observer: &mut Observer, input: &Input, response: &Response) -> Verdict {
    let (problem, samples) = (&input.case.problem, &response.answer.assignments);
    if samples.is_empty() {
        let description = "it says satisfiable, but prints no sample".into();
        return Err(Failure::new(Kind::NoAnswer, input, &response.reply, description).into());
    }
    let mut checker = SolutionChecker::new(problem);
    let mut checked = HashSet::new();
    let mut tallies = BTreeMap::<Vec<Lit>, u64>::new();
    for sample in samples {
        let mut shown = sample.clone();
        shown.retain(|lit| problem.is_shown(lit.unsigned_abs()));
        shown.sort_by_key(|lit| lit.unsigned_abs());
        shown.dedup();
        let flaw = || {
            let is_partial = shown.len() < problem.shown().count();
            let partial = is_partial.then(|| "leaves a variable out".to_owned());
            malformed(problem, sample).or(partial).or_else(|| {
                let extends = checker.extends(sample, observer.terms.oracle)?;
                (!extends).then(|| "is no solution".to_owned())
            })
        };
        if let Some(flaw) = checked.insert(sample).then(flaw).flatten() {
            return Err(invalid(input, response, format!("its sample {} {flaw}", line(sample))));
        }
        *tallies.entry(shown).or_default() += 1;
    }
    check_spread(observer, input, response, tallies.into_values().collect())
}

fn check_spread(
    observer: &mut Observer,
    input: &Input,
    response: &Response,
    mut tallies: Vec<u64>,
) -> Verdict {
    /// The chi-squared test needs five expected draws of each solution.
    const DRAWS_PER_SOLUTION: usize = 5;
    let drawn = response.answer.assignments.len();
    let most = countercheck_subject::samples_wanted(&input.case.problem) / DRAWS_PER_SOLUTION;
    let solutions =
        observer.reference().solve(&input.case.problem, Goal::Count).and_then(|n| n.to_usize());
    let Some(solutions) = solutions.filter(|n| (2..=most).contains(n)) else { return Ok(()) };
    let reached = tallies.len() as u64;
    tallies.resize(solutions, 0);
    tallies.sort_by(|a, b| b.cmp(a));
    let tolerance = observer.subject().profile().uniform_within;
    let implausible = tolerance.and_then(|within| statistics::implausible_tally(&tallies, within));
    let p_value = statistics::chi_squared(&tallies);
    observer.noticed.for_report.sampling.absorb(Sampling {
        formulas: 1,
        solutions: solutions as u64,
        reached,
        rejected: u64::from(p_value < 0.01),
        largest: Some(Histogram { tallies, p_value }),
    });
    let Some(tally) = implausible else { return Ok(()) };
    let description = format!(
        "it drew one of {solutions} solutions {tally} times in {drawn}, where it promises to be \
             within a factor {} of uniform (chi-squared p = {p_value:.1e})",
        1.0 + tolerance.unwrap_or_default()
    );
    Err(Failure::new(Kind::NotUniform, input, &response.reply, description).into())
}

fn invalid(input: &Input, response: &Response, description: String) -> Stop {
    Failure::new(Kind::InvalidModel, input, &response.reply, description).into()
}
