//! The trial that compares the subject's speed with its baseline's.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Duration;

use countercheck_gen::Input;
use countercheck_gen::scaled::{FAMILIES, Family};

use super::batch::{Batch, Offer, Quota, Source};
use crate::check::{self, Check, Effort, Kind, MEASURABLE, Stop, Verdict};
use crate::seed;
use crate::source::corpus::{self, CorpusFile};
use crate::state::Topic;
use crate::subject::{Lab, NamedSubject};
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
    /// Once one formula has been shown to be slower, the others are only timed.
    has_failed: AtomicBool,
}

impl Timed {
    pub(super) fn new(files: Vec<CorpusFile>, has_families: bool, are_owed: bool) -> Self {
        let tops = FAMILIES.iter().filter(|_| has_families).map(|_| AtomicU32::new(0)).collect();
        Self { files, tops, are_owed, has_failed: AtomicBool::new(false) }
    }

    /// Files and families take turns, so that many of the one cannot keep the other waiting.
    fn turns(&self) -> u64 {
        1 + u64::from(!self.tops.is_empty())
    }

    fn file_batches(&self) -> u64 {
        self.files.len() as u64 * self.turns()
    }

    fn race(
        &self,
        batch: &mut Batch,
        name: &str,
        input: &Input,
        slow_after: Option<Duration>,
    ) -> Verdict {
        let has_failed = self.has_failed.load(Ordering::Relaxed);
        let effort = Effort { slow_after, is_quick: has_failed, ..batch.effort() };
        let caller = &mut batch.caller;
        let before = caller.observed.calls - caller.observed.calls_aside;
        caller.latest_race = None;
        let verdict = check::run(caller, &Check::Speed, input, effort);
        caller.observed.calls_timed += caller.observed.calls - caller.observed.calls_aside - before;
        caller.observed.races.entry(name.into()).or_default().extend(caller.latest_race);
        match verdict {
            Err(Stop::Failed(failure)) if failure.kind == Kind::Slower && has_failed => Ok(()),
            Err(Stop::Failed(failure)) => {
                self.has_failed.fetch_or(failure.kind == Kind::Slower, Ordering::Relaxed);
                Err(Stop::Failed(failure))
            }
            verdict => verdict,
        }
    }

    /// Times larger and larger formulas, until the baseline takes well over what it needs to start.
    fn climb(&self, batch: &mut Batch, family: &Family, top: &AtomicU32, round: u64) -> Verdict {
        let (subject, tasks) = (batch.caller.subject, batch.own_tasks());
        // Every other round has the plainest task, which most users run.
        let task =
            tasks[if round.is_multiple_of(2) { 0 } else { (round / 2 + 1) as usize % tasks.len() }];
        let most = subject
            .profile()
            .max_variables
            .unwrap_or(tuning::MOST_TIMED_VARIABLES)
            .min(tuning::MOST_TIMED_VARIABLES);
        let start_up = subject.start_up.get().copied().unwrap_or_default();
        let enough = start_up * 2 + MEASURABLE * 2;
        let (first, mut verdict) = (top.load(Ordering::Relaxed).saturating_sub(2), None);
        for step in first.. {
            let vars = family.variables(step).min(most);
            let case =
                family.case(vars, task, seed::derive((batch.seed, family.name, round, step)));
            top.store(step, Ordering::Relaxed);
            if !subject.supports(&case) {
                break;
            }
            let latest = self.race(batch, family.name, &Input::new(case, None), Some(enough * 5));
            let race = batch.caller.latest_race.filter(|_| latest.is_ok() && vars < most);
            // A formula that is too large leaves the verdict on the one before.
            if verdict.is_none() || !matches!(latest, Err(Stop::Inconclusive(_))) {
                verdict = Some(latest);
            }
            if race
                .is_none_or(|it| it.baseline.seconds >= enough.as_secs_f64() || !it.own.is_solved)
            {
                break;
            }
        }
        verdict.unwrap_or(Err(check::Inconclusive::Inapplicable.into()))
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

    fn run(&self, batch: &mut Batch) -> io::Result<()> {
        let (index, turns) = (batch.spec.index, self.turns());
        let verdict = if index < self.file_batches() && index % turns == 0 {
            // The file's own trial says why it cannot be used.
            let document = self.files[(index / turns) as usize].read().ok();
            let case = document.and_then(|it| corpus::as_case(&it.0, &batch.own_tasks()).ok());
            let Some(case) = case.filter(|it| batch.caller.subject.supports(it)) else {
                batch.tally(batch.trial()).undrawn += 1;
                return Ok(());
            };
            self.race(batch, CORPUS, &Input::new(case, None), None)
        } else {
            let number = index - index.div_ceil(turns).min(self.files.len() as u64);
            let (round, at) = (number / self.tops.len() as u64, number as usize % self.tops.len());
            self.climb(batch, &FAMILIES[at], &self.tops[at], round)
        };
        batch.record(batch.trial(), verdict).map(drop)
    }
}
