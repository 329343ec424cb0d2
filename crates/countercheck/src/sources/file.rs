//! The trial of one corpus file, whose answer nobody may know.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use countercheck_cnf::dimacs::Document;
use countercheck_cnf::{Case, Goal, Number, Task};
use countercheck_gen::Input;
use countercheck_oracle::{self as oracle, Budget, Slicer};
use num_traits::Zero;
use once_cell::sync::OnceCell;
use rand::RngExt;

use super::random::randomise_invocation;
use super::source::{Batch, Offer, Quota, Source};
use crate::check::{
    self, Caller, Check, Effort, Failure, Inconclusive, ORACLE_BUDGET, Observed, Stop, Time,
    Verdict,
};
use crate::corpus::snapshot::{self, FROM_ORACLE, Snapshot};
use crate::corpus::{self, CorpusFile, Unread};
use crate::lab::{Lab, NamedSubject, Standing, Subject};
use crate::relations::{FAMILIES, Relation};
use crate::state::Topic;
use crate::{seed, text};

/// The folders of formulas that a run tests.
pub(crate) struct Corpora {
    pub(crate) folders: Vec<PathBuf>,
    /// Whether the user has named them, unlike the default corpus.
    pub(crate) are_named: bool,
    /// Whether each file gets its call even if the time is up, as the user has set none.
    pub(crate) are_owed: bool,
    pub(crate) snapshots: PathBuf,
}

/// Its first case is the whole formula. After that, relations on the whole take turns with slices:
/// the formula with most variables fixed to a solution, so that the oracle can count the rest.
pub(super) struct FileTrial {
    file: CorpusFile,
    /// The formula, or why there is none.
    document: Result<Document, Unread>,
    snapshot: Option<(PathBuf, Snapshot)>,
    quota: Quota,
    is_named: bool,
    /// The oracle's answer, if it has one.
    truth: OnceCell<Option<Number>>,
    slicer: OnceCell<Option<Slicer>>,
    hardness: Mutex<BTreeMap<String, Arc<Hardness>>>,
}

/// How hard the file is for one subject. Each limit is waited for only once.
#[derive(Default)]
struct Hardness {
    whole: OnceCell<Whole>,
    /// Whether even a slice was too hard.
    slices: AtomicBool,
}

/// How the call on the whole formula went.
struct Whole {
    verdict: Verdict,
    observed: Observed,
    stopped: Option<Failure>,
    time: Option<Time>,
}

impl FileTrial {
    /// The trial of one of so many `files`.
    pub(super) fn new(file: CorpusFile, corpora: &Corpora, files: usize) -> Result<Self> {
        let document = file.read();
        let snapshot =
            document.as_ref().ok().map(|it| snapshot::find(&corpora.snapshots, &file, it));
        // That is their share of the time together, where a generator gets 1.
        let share = if corpora.are_named { 10.0 } else { 1.0 } / files as f64;
        let quota = Quota { owed: corpora.are_owed.into(), ..Quota::new(0, share) };
        let (snapshot, is_named) = (snapshot.transpose()?.flatten(), corpora.are_named);
        let (truth, slicer, hardness) = Default::default();
        Ok(Self { file, document, snapshot, quota, is_named, truth, slicer, hardness })
    }

    fn case(&self, tasks: &[Task]) -> Result<Case, String> {
        corpus::as_case(self.document.as_ref().map_err(ToString::to_string)?, tasks)
    }

    /// The whole formula's answer from a source that is independent of the subject.
    fn known(&self, case: &Case, subject: &Subject) -> Result<Option<Number>, String> {
        let Ok(document) = &self.document else { return Ok(None) };
        let truth = || {
            self.truth.get_or_init(|| {
                oracle::answer(&document.problem, document.goal, Budget::millis(1500))
            })
        };
        if let Some((path, snapshot)) = &self.snapshot
            && !snapshot.is_of(document, || truth().clone())
        {
            return Err(format!(
                "{} is of another formula; if the change is meant, `countercheck bless` renews it",
                path.display()
            ));
        }
        if document.goal != case.goal || document.problem != case.problem {
            return Ok(None);
        }
        let truth = truth();
        let is_oracle = subject.standing == Standing::Oracle;
        // A snapshot has the file's count, and subjects get the formula without the file's factor.
        let factor = &document.factor;
        match (&self.snapshot, truth.as_ref().map(|truth| truth * factor)) {
            (Some((path, snapshot)), Some(truth)) if snapshot.count != truth => Err(format!(
                "{} says {}, but the oracle counts {}; `countercheck bless` renews a snapshot",
                path.display(),
                text::number(&snapshot.count),
                text::number(&truth),
            )),
            (Some((_, snapshot)), _)
                if !(factor.is_zero() || is_oracle && snapshot.source.starts_with(FROM_ORACLE)) =>
            {
                Ok(Some(&snapshot.count / factor))
            }
            _ => Ok(truth.clone().filter(|_| !is_oracle)),
        }
    }

    fn slice(&self, case: &Case, subject: &Subject, seed: u64) -> Option<Input> {
        if case.goal != Goal::Count || subject.standing == Standing::Oracle {
            return None;
        }
        let document = self.document.as_ref().ok()?;
        let slicer = self
            .slicer
            .get_or_init(|| Slicer::new(&document.problem, 0, Budget::millis(ORACLE_BUDGET)));
        let (mut problem, count) = slicer.as_ref()?.slice(seed, Budget::millis(20))?;
        let is_as_read = problem.projection == case.problem.projection;
        problem.projection.clone_from(&case.problem.projection);
        Some(Input::new(case.with_problem(problem), is_as_read.then_some(count)))
    }
}

impl Source for FileTrial {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let unsupported =
            |case: Case| subject.profile().unsupported_in(&case).map(|f| format!("it has {f}"));
        let ignored = self.case(&subject.tasks).map_or_else(Some, unsupported);
        let ignored = ignored.filter(|_| !matches!(self.document, Err(Unread::Damaged(_))));
        let corpus = self.is_named.then(|| self.file.corpus.to_string_lossy().into_owned());
        vec![Offer { topic: Topic::File(self.file.name.clone()), ignored, corpus }]
    }

    fn quota(&self, cases: u64, _: &Lab) -> Quota {
        Quota { batches: if self.document.is_ok() { cases } else { 1 }, ..self.quota }
    }

    fn run(&self, batch: &mut Batch) -> io::Result<()> {
        let (trial, index, effort) = (batch.trial(), batch.spec.index, batch.effort());
        let Caller { lab, subject, .. } = batch.caller;
        let input = self.case(&batch.own_tasks()).and_then(|case| {
            let known = self.known(&case, subject)?;
            Ok(Input::new(case, known))
        });
        let mut input = match input {
            Ok(input) => input,
            Err(error) => {
                batch.tally(trial).error = Some(error);
                return Ok(());
            }
        };
        let all = self.hardness.lock().map_err(|_| io::ErrorKind::Other);
        let hardness = all?.entry(subject.name.clone()).or_default().clone();
        // Whichever batch gets here first asks, but it is the first batch that counts the case.
        let Whole { verdict: whole, observed, stopped, time } =
            hardness.whole.get_or_try_init(|| {
                self.document.iter().for_each(|it| corpus::check_support(&self.file.path, it));
                let mut caller = Caller::new(lab, subject);
                match check_whole(&mut caller, &input, effort) {
                    Err(Stop::Halted(error)) => Err(error),
                    verdict => Ok(Whole {
                        verdict,
                        observed: caller.observed,
                        stopped: caller.stopped,
                        time: caller.first_time,
                    }),
                }
            })?;
        let too_hard = match whole {
            Err(Stop::Inconclusive(why)) if *why != Inconclusive::NoAnswerKnown => Some(why),
            _ => None,
        };
        if index == 0 {
            batch.tally(trial).time = *time;
            batch.caller.observed.absorb(observed.clone());
            (batch.caller.stopped, batch.caller.latest_task) =
                (stopped.clone(), Some(input.case.task()));
            if !batch.record(trial, whole.clone())? {
                batch.tally(trial).too_hard =
                    too_hard.map(|why| format!("{why} on the whole formula"));
            }
            return Ok(());
        }
        if hardness.slices.load(Ordering::Relaxed) {
            return Ok(());
        }
        let mut rng = seed::rng((batch.seed, &self.file.name, index));
        randomise_invocation(&mut input.case, subject, &mut rng);
        let wants_slice = too_hard.is_some() || index.is_multiple_of(2);
        let slice = wants_slice.then(|| self.slice(&input.case, subject, rng.random())).flatten();
        let verdict = match (slice, too_hard) {
            (Some(slice), _) => {
                batch.check_within(too_hard.map(|_| lab.limits.time / 5), &Check::Answer, &slice)
            }
            (None, Some(_)) => return Ok(()),
            (None, None) => check_family(
                batch,
                FAMILIES[index as usize / 2 % FAMILIES.len()],
                &input,
                rng.random(),
            ),
        };
        let verdict = batch.followed_up(verdict);
        if let Err(Stop::Inconclusive(Inconclusive::Slow)) = verdict {
            hardness.slices.store(true, Ordering::Relaxed);
            return Ok(());
        }
        batch.record(trial, verdict).map(drop)
    }
}

/// The verdict on the whole formula: by its answer if one is known, else by witnesses.
fn check_whole(caller: &mut Caller, input: &Input, effort: Effort) -> Verdict {
    match check::run(caller, &Check::Answer, input, effort) {
        Err(Stop::Inconclusive(Inconclusive::NoAnswerKnown)) => {
            check::run(caller, &Check::Witnesses, input, effort)
        }
        verdict => verdict,
    }
}

/// The verdict of a family's relations, or on the answer where none of them applies.
fn check_family(batch: &mut Batch, family: &[Relation], input: &Input, salt: u32) -> Verdict {
    let mut applied = false;
    for relation in family {
        match batch.check(&Check::relation(relation, salt), input) {
            Err(Stop::Inconclusive(Inconclusive::Inapplicable)) => {}
            verdict => applied = verdict.map(|()| true)?,
        }
    }
    if applied { Ok(()) } else { batch.check(&Check::Answer, input) }
}
