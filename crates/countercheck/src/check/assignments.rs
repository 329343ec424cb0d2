//! Checking a solver's model, a QBF solver's outermost assignment, and a sampler's samples.

use std::collections::{BTreeMap, HashSet};

use countercheck_cnf::{Goal, Lit, Problem, Quantifier};
use countercheck_gen::Draw;
use countercheck_oracle::SolutionChecker;
use num_traits::{ToPrimitive, Zero};

use super::judge::Said;
use super::observed::{Histogram, Sampling};
use super::relations::prefix;
use super::{Failure, Judge, Judged, Kind, statistics};
use crate::text;

impl Judge<'_> {
    /// Checks the model that a SAT solver gave with "satisfiable". A partial one is legal.
    pub(super) fn check_model(&mut self, draw: &Draw, said: &Said) -> Judged<()> {
        if draw.case.goal != Goal::Sat || !said.answer.is_positive() {
            return Ok(());
        }
        let Some(model) = said.answer.assignments.first() else {
            self.observed.note_untested("the model, where it printed none".into());
            return Ok(());
        };
        let problem = &draw.case.problem;
        let holds: HashSet<Lit> = model.iter().copied().collect();
        let satisfied = |clause: &[Lit]| {
            clause.iter().any(|lit| holds.contains(lit))
                || clause.iter().any(|l| clause.contains(&-l))
        };
        let falsified = || {
            let clause = problem.clauses.iter().find(|clause| !satisfied(clause))?;
            Some(format!("does not satisfy the clause {}", line(clause)))
        };
        let Some(flaw) = malformed(problem, model).or_else(falsified) else { return Ok(()) };
        if let Some(truth) = self.truth(draw) {
            self.compare(draw, said, &truth)?;
        }
        Err(invalid(draw, said, format!("its model {flaw}")))
    }

    /// The checks that need the oracle, which are too dear for every call of a relation.
    pub(super) fn check_assignments(&mut self, draw: &Draw, said: &Said) -> Judged<()> {
        match draw.case.goal {
            Goal::Qbf => self.check_outermost(draw, said),
            Goal::Sample if said.answer.is_positive() => self.check_samples(draw, said),
            _ => Ok(()),
        }
    }

    /// With the winner's outermost variables set as printed, the winner must still win.
    fn check_outermost(&self, draw: &Draw, said: &Said) -> Judged<()> {
        let (problem, is_true) = (&draw.case.problem, said.answer.is_positive());
        let Some(printed) = said.answer.assignments.first() else { return Ok(()) };
        if let Some(flaw) = malformed(problem, printed) {
            return Err(invalid(draw, said, format!("its outermost assignment {flaw}")));
        }
        let (quantifier, outermost) = prefix::outermost(problem);
        if is_true != (quantifier == Quantifier::Exists) {
            return Ok(());
        }
        let mut literals = printed.clone();
        literals.retain(|lit| outermost.contains(&lit.unsigned_abs()));
        match self.oracle(&prefix::fixed(problem, &literals), Goal::Qbf) {
            Some(rest) if rest.is_zero() == is_true => {
                let story =
                    format!("under its assignment {} the formula is {}", line(&literals), !is_true);
                Err(invalid(draw, said, story))
            }
            _ => Ok(()),
        }
    }

    fn check_samples(&mut self, draw: &Draw, said: &Said) -> Judged<()> {
        let (problem, samples) = (&draw.case.problem, &said.answer.assignments);
        if samples.is_empty() {
            let story = "it says satisfiable, but prints no sample".into();
            return Err(Failure::new(Kind::NoAnswer, draw, &said.reply, story).into());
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
                    let extends = checker.extends(sample, self.oracle_budget)?;
                    (!extends).then(|| "is no solution".to_owned())
                })
            };
            if let Some(flaw) = checked.insert(sample).then(flaw).flatten() {
                return Err(invalid(draw, said, format!("its sample {} {flaw}", line(sample))));
            }
            *tallies.entry(shown).or_default() += 1;
        }
        self.check_spread(draw, said, tallies.into_values().collect())
    }

    fn check_spread(&mut self, draw: &Draw, said: &Said, mut tallies: Vec<u64>) -> Judged<()> {
        /// The chi-squared test needs five expected draws of each solution.
        const DRAWS_PER_SOLUTION: usize = 5;
        let draws = said.answer.assignments.len();
        let most = countercheck_subject::samples_wanted(&draw.case.problem) / DRAWS_PER_SOLUTION;
        let solutions = self.oracle(&draw.case.problem, Goal::Count).and_then(|n| n.to_usize());
        let Some(solutions) = solutions.filter(|n| (2..=most).contains(n)) else { return Ok(()) };
        let reached = tallies.len() as u64;
        tallies.resize(solutions, 0);
        tallies.sort_by(|a, b| b.cmp(a));
        let tolerance = self.subject.profile().uniform_within;
        let implausible =
            tolerance.and_then(|within| statistics::implausible_tally(&tallies, within));
        let p_value = statistics::chi_squared(&tallies);
        self.observed.sampling.absorb(Sampling {
            formulas: 1,
            solutions: solutions as u64,
            reached,
            rejected: u64::from(p_value < 0.01),
            largest: Some(Histogram { tallies, p_value }),
        });
        let Some(tally) = implausible else { return Ok(()) };
        let story = format!(
            "it drew one of {solutions} solutions {tally} times in {draws}, where it promises to be \
             within a factor {} of uniform (chi-squared p = {p_value:.1e})",
            1.0 + tolerance.unwrap_or_default()
        );
        Err(Failure::new(Kind::NotUniform, draw, &said.reply, story).into())
    }
}

/// Why these literals are no assignment to the problem's variables, if they are not.
fn malformed(problem: &Problem, literals: &[Lit]) -> Option<String> {
    let mut seen = HashSet::new();
    literals.iter().find_map(|&lit| {
        let var = lit.unsigned_abs();
        if var > problem.vars {
            return Some(format!("sets variable {var}, which is not declared"));
        }
        seen.insert(lit);
        seen.contains(&-lit).then(|| format!("sets variable {var} both ways"))
    })
}

fn invalid(draw: &Draw, said: &Said, story: String) -> super::Stop {
    Failure::new(Kind::InvalidModel, draw, &said.reply, story).into()
}

fn line(literals: &[Lit]) -> String {
    format!("`{}`", text::clip(&text::literals(literals), 100))
}
