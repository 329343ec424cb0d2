//! The trial that compares the subject's speed with its baseline's.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use countercheck_gen::Input;
use countercheck_gen::scaled::{FAMILIES, Family};

use super::batch::{Batch, Offer, Quota, Source};
use crate::check::{Check, Halt, MEASURABLE, Outcome, Race};
use crate::seed;
use crate::source::corpus::{self, CorpusFile};
use crate::state::Topic;
use crate::subject::{Lab, NamedSubject, StartUp};
use crate::tuning;

/// The name under which the times of corpus files are shown.
const CORPUS: &str = "corpus";

/// Each case is a file of the user's, or one family's formulas up to a size that takes a while.
pub(super) struct Timed {
    files: Vec<CorpusFile>,
    /// For each family, the step at which its last case ended. There is none if it is not to be run.
    tops: Vec<AtomicU32>,
    /// Whether each file is timed even if the time is up.
    are_owed: bool,
}

impl Timed {
    pub(super) fn new(files: Vec<CorpusFile>, has_families: bool, are_owed: bool) -> Self {
        let tops = FAMILIES.iter().filter(|_| has_families).map(|_| AtomicU32::new(0)).collect();
        Self { files, tops, are_owed }
    }

    /// Files and families take turns, so that many of the one cannot keep the other waiting.
    fn turns(&self) -> u64 {
        1 + u64::from(!self.tops.is_empty())
    }

    fn file_batches(&self) -> u64 {
        self.files.len() as u64 * self.turns()
    }

    /// Times both builds, and gives the race if the baseline has answered.
    fn race(
        batch: &mut Batch,
        name: &str,
        input: &Input,
        patience: Option<Duration>,
    ) -> Result<(Outcome, Option<Race>), Halt> {
        let seen = batch.observe(&Check::Speed, input, patience)?;
        batch.observed.calls_timed = batch.caller.meter.calls();
        batch.observed.races.entry(name.into()).or_default().extend(seen.noticed.race);
        Ok((seen.outcome, seen.noticed.race))
    }

    /// Times larger and larger formulas, until the baseline takes well over what it needs to start.
    fn climb(
        batch: &mut Batch,
        family: &Family,
        top: &AtomicU32,
        round: u64,
    ) -> Result<Option<(Input, Outcome)>, Halt> {
        let (subject, tasks) = (batch.caller.subject, batch.own_tasks());
        // Every other round has the plainest task, which most users run.
        let task =
            tasks[if round.is_multiple_of(2) { 0 } else { (round / 2 + 1) as usize % tasks.len() }];
        let most = subject
            .profile()
            .max_variables
            .unwrap_or(tuning::MOST_TIMED_VARIABLES)
            .min(tuning::MOST_TIMED_VARIABLES);
        let StartUp { took, work } = subject.start_up();
        let enough = work * 2 + MEASURABLE * 2;
        // The wall clock stops the baseline, so a busy machine must not make it look too slow.
        let patience = (enough * 10).max(took * 10);
        let (first, mut last) = (top.load(Ordering::Relaxed).saturating_sub(2), None);
        for step in first.. {
            let vars = family.variables(step).min(most);
            let case =
                family.case(vars, task, seed::derive((batch.seed, family.name, round, step)));
            top.store(step, Ordering::Relaxed);
            if !subject.supports(&case) {
                break;
            }
            let input = Input::new(case, None);
            let (outcome, race) = Self::race(batch, family.name, &input, Some(patience))?;
            let goes_on = matches!(outcome, Outcome::Passed)
                && vars < most
                && race.is_some_and(|it| it.baseline.seconds < enough.as_secs_f64());
            // A formula that is too large leaves the verdict on the one before.
            if last.is_none() || !matches!(outcome, Outcome::Inconclusive(_)) {
                last = Some((input, outcome));
            }
            if !goes_on {
                break;
            }
        }
        Ok(last)
    }
}

impl Source for Timed {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let has_cases = !self.files.is_empty() || !self.tops.is_empty();
        Vec::from_iter((has_cases && subject.baseline.is_some()).then(|| Offer::new(Topic::Speed)))
    }

    /// It gets about a quarter of the time.
    fn quota(&self, cases: u64, lab: &Lab) -> Quota {
        let has_options = lab.subjects.iter().any(|it| !it.options.values.is_empty());
        let families = self.tops.len() as u64;
        let batches = self.file_batches() + cases.clamp(families, families * tuning::TIMED_ROUNDS);
        let owed = if self.are_owed { self.file_batches() } else { 0 };
        Quota { owed, ..Quota::new(batches, if has_options { 15.0 } else { 6.0 }) }
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        let (index, turns) = (batch.spec.index, self.turns());
        let timed = if index < self.file_batches() && index % turns == 0 {
            batch.observer.terms = batch.caller.terms();
            // The file's own trial says why it cannot be used.
            let document = self.files[(index / turns) as usize].read().ok();
            let case = document.and_then(|it| corpus::as_case(&it.0, &batch.own_tasks()).ok());
            let input =
                case.filter(|it| batch.caller.subject.supports(it)).map(|it| Input::new(it, None));
            input
                .map(|it| Self::race(batch, CORPUS, &it, None).map(|(outcome, _)| (it, outcome)))
                .transpose()?
        } else {
            let number = index - index.div_ceil(turns).min(self.files.len() as u64);
            let (round, at) = (number / self.tops.len() as u64, number as usize % self.tops.len());
            Self::climb(batch, &FAMILIES[at], &self.tops[at], round)?
        };
        match timed {
            Some((input, outcome)) => drop(batch.record(batch.trial(), &input, outcome)),
            None => batch.tally(batch.trial()).undrawn += 1,
        }
        Ok(())
    }
}
