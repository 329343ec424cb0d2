//! Which tasks a program has under one candidate profile.

use anyhow::Result;
use countercheck_cnf::{Goal, Task};
use countercheck_subject::profile::Words;
use num_traits::Zero;

use super::candidate::Candidate;
use super::probe::{self, Attempt, Prober};
use crate::check::textbook;

/// How far a candidate suits a program.
#[derive(Default)]
pub(super) struct Fit {
    pub(super) candidate: Candidate,
    pub(super) tasks: Vec<Task>,
    /// What it got wrong in tasks that it has.
    pub(super) mistakes: Vec<(Task, String)>,
    /// The tasks that were tried in vain, and what it did.
    pub(super) left_out: Vec<(Task, String)>,
    /// The extensions that were tried in vain, in words.
    pub(super) not_taken: Vec<&'static str>,
    pub(super) version_args: Option<Words>,
}

impl Fit {
    pub(super) fn not_taking(mut self, extension: &'static str) -> Self {
        self.not_taken.push(extension);
        self
    }
}

pub(super) fn try_tasks(prober: &Prober, candidate: Candidate, tasks: &[Task]) -> Result<Fit> {
    let mut fit = Fit { candidate, ..Fit::default() };
    for &task in tasks {
        let (fits, mistake) = match fit.candidate.profile(&[]).approximate {
            Some(_) => try_estimates(prober, &fit.candidate, task)?,
            None => try_textbook(prober, &fit.candidate, task)?,
        };
        fit.tasks.extend(fits.then_some(task));
        let list = if fits { &mut fit.mistakes } else { &mut fit.left_out };
        list.extend(mistake.map(|mistake| (task, mistake)));
    }
    Ok(fit)
}

/// Whether an exact subject has this task, and its first mistake.
fn try_textbook(
    prober: &Prober,
    candidate: &Candidate,
    task: Task,
) -> Result<(bool, Option<String>)> {
    let mut attempts: Vec<Attempt> = Vec::new();
    for input in textbook::cases(task) {
        attempts.push(prober.attempt(candidate, input)?);
        // Beyond plain counting, the first formula tells whether the task is understood.
        if task != Task::Mc && !attempts[0].is_right() {
            break;
        }
    }
    let (right, wrong): (Vec<_>, Vec<_>) = attempts.iter().partition(|attempt| attempt.is_right());
    let fits = match Goal::from(task) {
        Goal::Count => right.iter().any(|attempt| !attempt.truth().is_zero()),
        goal => wrong.is_empty() && is_of_its_kind(goal, candidate, &attempts[0]),
    };
    Ok((fits, wrong.first().map(|attempt| attempt.mistake())))
}

/// The same for an approximate counter, which may now and then be out by any amount. With δ = 0.2,
/// fewer than one in 200 of those that have the task is near less often than is asked here.
fn try_estimates(
    prober: &Prober,
    candidate: &Candidate,
    task: Task,
) -> Result<(bool, Option<String>)> {
    const TRIES: u32 = 7;
    const NEEDED: u32 = 3;
    let (mut near, mut miss) = (0, None);
    for variant in 0..TRIES {
        let attempt = prober.attempt(candidate, probe::telltale(task, variant))?;
        match attempt.answer() {
            None => return Ok((false, Some(attempt.mistake()))),
            Some(answer) if probe::is_near(answer, attempt.truth()) => near += 1,
            Some(_) => miss = Some(attempt.mistake()),
        }
        if near == NEEDED {
            return Ok((true, None));
        }
    }
    Ok((false, miss))
}

/// Whether an answer for a satisfiable formula shows more than the status line that all tools print.
fn is_of_its_kind(goal: Goal, candidate: &Candidate, attempt: &Attempt) -> bool {
    let Some(answer) = attempt.answer() else { return false };
    let has_solver_code =
        answer.contradiction.is_none() && !candidate.profile(&[]).sat_exit_codes.contains(&0);
    match goal {
        Goal::Sample => answer.assignments.len() > 1,
        Goal::Sat => !answer.assignments.is_empty() || has_solver_code,
        Goal::Count | Goal::Qbf => true,
    }
}
