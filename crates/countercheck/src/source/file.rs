//! The trial of one corpus file, whose answer nobody may know.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use anyhow::Result;
use countercheck_cnf::dimacs::Document;
use countercheck_cnf::{Case, Goal, Number, Task};
use countercheck_gen::Input;
use countercheck_oracle::{self as oracle, Budget, Slicer};
use num_traits::Zero;
use once_cell::sync::OnceCell;
use rand::RngExt;

use super::batch::{Batch, Offer, Quota, Source, has_given_up, has_verdict};
use super::commented;
use super::random::randomise_invocation;
use crate::check::relations::{FAMILIES, LAYOUT, Relation};
use crate::check::{Check, Comments, Halt, Inconclusive, Outcome, Time};
use crate::source::corpus::snapshot::{self, FROM_ORACLE, Snapshot};
use crate::source::corpus::{self, CorpusFile, Unread};
use crate::state::Topic;
use crate::subject::{Lab, NamedSubject, Standing, Subject};
use crate::tuning;
use crate::{files, seed, text};

/// The folders of formulas that a run tests.
pub(crate) struct Corpora {
    pub(crate) folders: Vec<PathBuf>,
    /// Whether the user has named them, unlike the default corpus.
    pub(crate) are_named: bool,
    /// Whether the regression tests under `snapshots` are run too.
    pub(crate) has_regressions: bool,
    /// Whether each file is timed against a baseline however long that takes, as the user has set no time.
    pub(crate) are_all_timed: bool,
    pub(crate) snapshots: PathBuf,
}

/// Its first case is the whole formula. After that, relations on the whole take turns with slices:
/// the formula with most variables fixed to a solution, so that the oracle can count the rest.
pub(super) struct FileTrial {
    file: CorpusFile,
    /// For each subject, why the file is not for it, if it is not.
    ignored: BTreeMap<String, String>,
    /// A hash of its text, if it can be read.
    content: Option<String>,
    /// The formula, if it is small enough to stay in memory. Otherwise each batch reads it anew.
    resident: Option<Arc<Formula>>,
    snapshot: Option<(PathBuf, Snapshot)>,
    quota: Quota,
    is_named: bool,
    /// The oracle's answer, if it has one.
    truth: OnceCell<Option<Number>>,
    hardness: Mutex<BTreeMap<String, Hardness>>,
}

struct Formula {
    document: Document,
    text: String,
    /// How it is to be run, if it says so.
    comments: Option<Comments>,
    slicer: OnceCell<Option<Slicer>>,
}

/// The bytes of text that a corpus may keep in memory, in equal shares for its files.
const RESIDENT_BYTES: usize = 32 << 20;

impl Formula {
    fn read(file: &CorpusFile) -> Result<Arc<Self>, Unread> {
        let (mut document, text) = file.read()?;
        let comments = Comments::read(&file.path, &text);
        let comments = comments.map_err(|error| Unread::Damaged(format!("{error:#}")))?;
        document.goal = comments.as_ref().and_then(|it| it.task).map_or(document.goal, Goal::from);
        Ok(Arc::new(Self { document, text, comments, slicer: OnceCell::new() }))
    }

    fn slice(&self, case: &Case, subject: &Subject, seed: u64) -> Option<Input> {
        if case.goal != Goal::Count || subject.standing == Standing::Oracle {
            return None;
        }
        let slicer = self.slicer.get_or_init(|| {
            Slicer::new(&self.document.problem, 0, Budget::millis(tuning::ORACLE_BUDGET))
        });
        let (mut problem, count) = slicer.as_ref()?.slice(seed, Budget::millis(20))?;
        let is_as_read = problem.projection == case.problem.projection;
        problem.projection.clone_from(&case.problem.projection);
        Some(Input::new(case.with_problem(problem), is_as_read.then_some(count)))
    }
}

/// How hard the file is for one subject. Each limit is waited for only once.
#[derive(Clone, Copy, PartialEq)]
enum Hardness {
    /// The whole formula gets no verdict.
    Whole,
    /// Even a slice takes too long.
    Slices,
}

impl FileTrial {
    /// The trial of one of so many `files`.
    pub(super) fn new(
        file: CorpusFile,
        corpora: &Corpora,
        files: usize,
        subjects: &[NamedSubject],
    ) -> Result<Self> {
        let formula = Formula::read(&file);
        let why_not = |subject: &NamedSubject| match &formula {
            Err(Unread::Damaged(_)) => None,
            Err(Unread::Unsupported(why)) => Some(why.clone()),
            Ok(formula) => corpus::as_case(&formula.document, &subject.tasks)
                .map_or_else(Some, |case| {
                    subject.profile().unsupported_in(&case).map(|it| format!("it has {it}"))
                }),
        };
        let ignored =
            subjects.iter().filter_map(|it| Some((it.name.clone(), why_not(it)?))).collect();
        let document =
            formula.as_ref().ok().map(|it| &it.document).inspect(|it| files::warn(&file.path, it));
        let snapshot =
            document.map(|it| snapshot::find(&corpora.snapshots, &file, it)).transpose()?.flatten();
        // That is their share of the time together, where a generator gets 1.
        let share = if corpora.are_named { 10.0 } else { 1.0 } / files as f64;
        let is_named = corpora.are_named || file.is_regression;
        let quota = Quota { owed: is_named.into(), ..Quota::new(0, share) };
        let content = formula.as_ref().ok().map(|it| seed::fingerprint(&it.text));
        let resident = formula.ok().filter(|it| it.text.len() <= RESIDENT_BYTES / files);
        let (truth, hardness) = Default::default();
        Ok(Self { file, ignored, content, resident, snapshot, quota, is_named, truth, hardness })
    }

    /// The formula, and the whole of it as a case.
    fn load(&self, tasks: &[Task], subject: &Subject) -> Result<(Arc<Formula>, Input), String> {
        let formula = self
            .resident
            .clone()
            .map_or_else(|| Formula::read(&self.file), Ok)
            .map_err(|why| why.to_string())?;
        let case = corpus::as_case(&formula.document, tasks)?;
        let mut known = self.known(&formula.document, &case, subject)?;
        let is_as_read =
            (&case.problem, case.goal) == (&formula.document.problem, formula.document.goal);
        if let Some(stated) =
            formula.comments.as_ref().and_then(|it| it.answer.as_ref()).filter(|_| is_as_read)
        {
            if let Some(known) = known.as_ref().filter(|it| *it != stated) {
                let [stated, known] = [stated, known].map(text::number);
                let file = self.file.path.display();
                return Err(format!("{file} says that the answer is {stated}, but it is {known}"));
            }
            known = Some(stated.clone());
        }
        Ok((formula, Input::new(case, known)))
    }

    /// The outcome on the file as it is written: by its answer if one is known, else by witnesses.
    fn check_whole(
        &self,
        batch: &mut Batch,
        formula: &Formula,
        input: &Input,
    ) -> Result<Outcome, Halt> {
        corpus::check_support(&self.file.path, &formula.document);
        if self.is_named {
            (batch.is_named, batch.observer.terms) = (true, batch.caller.terms());
        }
        if let Some(comments) = &formula.comments {
            return commented::check(batch, &self.file, (comments, &formula.text), input);
        }
        let is_read = input.case.problem == formula.document.problem
            && batch.caller.subject.profile().reads(&formula.text, &input.case);
        let own =
            Case { text: is_read.then(|| formula.text.as_str().into()), ..input.case.clone() };
        let own = Input::new(own, input.known.clone());
        let seen = batch.observe(&Check::Answer, &own, None)?;
        batch.tally(batch.trial()).time = seen.noticed.reply.map(|it| Time::of(&it));
        match seen.outcome {
            Outcome::Inconclusive(Inconclusive::NoAnswerKnown) => {
                Ok(batch.observe(&Check::Witnesses, &own, None)?.outcome)
            }
            outcome => Ok(outcome),
        }
    }

    /// The whole formula's answer from a source that is independent of the subject.
    fn known(
        &self,
        document: &Document,
        case: &Case,
        subject: &Subject,
    ) -> Result<Option<Number>, String> {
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
}

impl Source for FileTrial {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let ignored = self.ignored.get(&subject.name).cloned();
        // A run for one task need not have a regression test of that.
        let is_due = self.is_named && !self.file.is_regression;
        let corpus = is_due.then(|| self.file.corpus.to_string_lossy().into_owned());
        vec![Offer {
            topic: Topic::File(self.file.name.clone()),
            ignored,
            corpus,
            content: self.content.clone(),
        }]
    }

    fn quota(&self, cases: u64, _: &Lab) -> Quota {
        Quota {
            batches: if self.content.is_some() && !self.file.is_regression { cases } else { 1 },
            ..self.quota
        }
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        let (trial, index, subject) = (batch.trial(), batch.spec.index, batch.caller.subject);
        let (formula, mut input) = match self.load(&batch.own_tasks(), subject) {
            Ok(loaded) => loaded,
            Err(error) => {
                batch.tally(trial).error = Some(error);
                return Ok(());
            }
        };
        let all = || self.hardness.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let (hardness, mut rng) =
            (all().get(&subject.name).copied(), seed::rng((batch.seed, &self.file.name, index)));
        let (outcome, is_of_whole) = if index == 0 {
            (self.check_whole(batch, &formula, &input)?, true)
        } else if hardness == Some(Hardness::Slices) {
            return Ok(());
        } else {
            randomise_invocation(&mut input.case, subject, &mut rng);
            let wants_slice = hardness.is_some() || index.is_multiple_of(2);
            match wants_slice.then(|| formula.slice(&input.case, subject, rng.random())).flatten() {
                Some(slice) => {
                    let patience = hardness.and(batch.spec.slow_call).map(|_| batch.spec.limit / 5);
                    (batch.observe(&Check::Answer, &slice, patience)?.outcome, false)
                }
                None if hardness.is_some() => return Ok(()),
                None => {
                    let family = FAMILIES[index as usize / 2 % FAMILIES.len()];
                    (check_family(batch, family, &input, rng.random())?, true)
                }
            }
        };
        let is_plain = input.case.options.is_empty();
        let is_unknown = matches!(outcome, Outcome::Inconclusive(Inconclusive::NoAnswerKnown));
        if index == 0 && !has_verdict(&outcome) && !is_unknown
            || is_of_whole && is_plain && has_given_up(&outcome)
        {
            all().insert(subject.name.clone(), Hardness::Whole);
        } else if hardness.is_some() && has_given_up(&outcome) {
            all().insert(subject.name.clone(), Hardness::Slices);
        }
        batch.record(trial, &input, outcome);
        Ok(())
    }
}

/// The outcome of a family's relations, or of the answer where none of them applies.
fn check_family(
    batch: &mut Batch,
    family: &[Relation],
    input: &Input,
    salt: u32,
) -> Result<Outcome, Halt> {
    let mut applied = false;
    // A file is not to fail for a layout that it does not have.
    for relation in family.iter().filter(|it| it.name != LAYOUT.name) {
        match batch.observe(&Check::relation(relation, salt), input, None)?.outcome {
            Outcome::Inconclusive(Inconclusive::Inapplicable) => {}
            Outcome::Passed => applied = true,
            outcome => return Ok(outcome),
        }
    }
    Ok(if applied { Outcome::Passed } else { batch.observe(&Check::Answer, input, None)?.outcome })
}
