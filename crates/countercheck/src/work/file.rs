//! The trial of one corpus file, whose answer nobody may know.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::Result;
use countercheck_cnf::dimacs::Document;
use countercheck_cnf::{Case, Goal, Number, Task};
use countercheck_gen::Draw;
use countercheck_oracle::{self as oracle, Budget, Slicer};
use once_cell::sync::OnceCell;
use rand::RngExt;

use super::draw::hand_over;
use super::{Context, Offer, Source};
use crate::campaign::{Batch, Lane, Topic};
use crate::check::relations::{FAMILIES, Relation};
use crate::check::{Check, Doubt, Judge, Judged, ORACLE_BUDGET, Stop};
use crate::corpus::snapshot::{self, FROM_ORACLE, Snapshot};
use crate::corpus::{self, CorpusFile};
use crate::lab::{NamedSubject, Standing};
use crate::{seed, text};

/// Its first case is the whole formula. After that, relations on the whole take turns with slices:
/// the formula with most variables fixed to a solution, so that the oracle can count the rest.
pub(super) struct FileTrial {
    file: CorpusFile,
    /// The formula, or why we do not support it.
    document: Result<Document, String>,
    snapshot: Option<(PathBuf, Snapshot)>,
    share: f64,
    /// The oracle's answer, if it has one.
    truth: OnceCell<Option<Number>>,
    slicer: OnceCell<Option<Slicer>>,
    hardness: Mutex<BTreeMap<String, Arc<Hardness>>>,
}

/// How hard the file is for one subject. Each limit is waited for only once.
#[derive(Default)]
struct Hardness {
    /// Why the whole formula was too hard, if it was.
    whole: OnceCell<Option<Doubt>>,
    /// Whether even a slice was.
    slices: AtomicBool,
}

impl FileTrial {
    pub(super) fn new(file: CorpusFile, snapshots: &Path, share: f64) -> Result<Self> {
        let document = file.read()?;
        let path = snapshot::path(snapshots, &file.name);
        let snapshot = Snapshot::load(&path)?.filter(|snapshot| {
            let is_current = document.as_ref().is_ok_and(|document| snapshot.is_of(&document.problem));
            if !is_current {
                eprintln!("warning: {} is of another formula, and is not used; `countercheck bless` renews it", path.display());
            }
            is_current
        });
        let (truth, slicer, hardness) = Default::default();
        Ok(Self {
            file,
            document,
            snapshot: snapshot.map(|s| (path, s)),
            share,
            truth,
            slicer,
            hardness,
        })
    }

    fn case(&self, tasks: &[Task]) -> Result<Case, String> {
        corpus::as_case(self.document.as_ref().map_err(String::clone)?, tasks)
    }

    /// The whole formula's answer from a source that is independent of the subject.
    fn known(&self, case: &Case, judge: &Judge) -> Result<Option<Number>, String> {
        let Some(document) = self
            .document
            .as_ref()
            .ok()
            .filter(|d| d.goal == case.goal && d.problem == case.problem)
        else {
            return Ok(None);
        };
        let truth = self
            .truth
            .get_or_init(|| oracle::answer(&document.problem, document.goal, Budget::millis(1500)));
        let is_oracle = judge.subject.standing == Standing::Oracle;
        match (&self.snapshot, truth) {
            (Some((path, snapshot)), Some(truth)) if snapshot.count != *truth => Err(format!(
                "{} says {}, but the oracle counts {}; `countercheck bless` renews a snapshot",
                path.display(),
                text::number(&snapshot.count),
                text::number(truth),
            )),
            (Some((_, snapshot)), _)
                if !(is_oracle && snapshot.source.starts_with(FROM_ORACLE)) =>
            {
                Ok(Some(snapshot.count.clone()))
            }
            _ => Ok(truth.clone().filter(|_| !is_oracle)),
        }
    }

    /// The verdict on the whole formula: by its answer if one is known, else by witnesses.
    fn judge_whole(judge: &mut Judge, draw: &Draw) -> Judged<()> {
        match judge.run(&Check::Answer, draw) {
            Err(Stop::Inconclusive(Doubt::NoAnswerKnown)) => judge.run(&Check::Witnesses, draw),
            verdict => verdict,
        }
    }

    /// The verdict of a family's relations, or on the answer where none of them applies.
    fn judge_relations(
        judge: &mut Judge,
        family: &[Relation],
        draw: &Draw,
        salt: u32,
    ) -> Judged<()> {
        let mut applied = false;
        for relation in family {
            if let Some(laws) = relation.laws_for(judge.subject, &draw.case, salt) {
                judge.check_laws(relation, &laws, draw, salt)?;
                applied = true;
            }
        }
        if applied { Ok(()) } else { judge.run(&Check::Answer, draw) }
    }

    fn slice(&self, case: &Case, judge: &Judge, seed: u64) -> Option<Draw> {
        if case.goal != Goal::Count || judge.subject.standing == Standing::Oracle {
            return None;
        }
        let document = self.document.as_ref().ok()?;
        let slicer = self
            .slicer
            .get_or_init(|| Slicer::new(&document.problem, 0, Budget::millis(ORACLE_BUDGET)));
        let (mut problem, count) = slicer.as_ref()?.slice(seed, Budget::millis(20))?;
        let is_as_read = problem.projection == case.problem.projection;
        problem.projection.clone_from(&case.problem.projection);
        Some(Draw::new(case.with_problem(problem), is_as_read.then_some(count)))
    }
}

impl Source for FileTrial {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let unsupported =
            |case: Case| subject.profile().unsupported_in(&case).map(|f| format!("it has {f}"));
        let ignored = self.case(&subject.tasks).map_or_else(Some, unsupported);
        vec![Offer { topic: Topic::File(self.file.name.clone()), ignored }]
    }

    fn lane(&self, cases: u64) -> Lane {
        Lane { units: cases, share: self.share }
    }

    fn run(&self, context: &Context, judge: &mut Judge, batch: &mut Batch) -> io::Result<()> {
        let (trial, index) = (context.trial(), context.unit.index);
        let Ok(case) = self.case(&context.tasks_of(judge.subject).collect::<Vec<_>>()) else {
            return Ok(());
        };
        let mut draw = match self.known(&case, judge) {
            Ok(known) => Draw::new(case, known),
            Err(error) => {
                batch.trial(trial).error = Some(error);
                return Ok(());
            }
        };
        let hardness = self
            .hardness
            .lock()
            .map_err(|_| io::ErrorKind::Other)?
            .entry(judge.subject.name.clone())
            .or_default()
            .clone();
        let mut whole = None;
        let too_hard = hardness.whole.get_or_try_init(|| {
            self.document
                .iter()
                .for_each(|document| corpus::check_support(&self.file.path, document));
            // Whichever unit gets here first asks, but only the first unit counts the calls.
            let mut asker = judge.twin();
            let verdict = Self::judge_whole(&mut asker, &draw);
            let reason = match &verdict {
                Err(Stop::Halted(error)) => {
                    return Err(io::Error::new(error.kind(), error.to_string()));
                }
                Err(Stop::Inconclusive(doubt)) if *doubt != Doubt::NoAnswerKnown => {
                    Some(doubt.clone())
                }
                _ => None,
            };
            whole = Some((verdict, asker.observed));
            Ok(reason)
        })?;
        if index == 0 {
            let verdict = match (too_hard, whole) {
                (Some(reason), _) => {
                    judge.observed.calls += 1;
                    batch.trial(trial).too_hard = Some(format!("{reason} on the whole formula"));
                    Err(Stop::Inconclusive(reason.clone()))
                }
                (None, Some((verdict, observed))) => {
                    judge.observed.absorb(observed);
                    verdict
                }
                (None, None) => Self::judge_whole(judge, &draw),
            };
            return batch.record(trial, judge, verdict);
        }
        if hardness.slices.load(Ordering::Relaxed) {
            return Ok(());
        }
        let mut rng = seed::rng((context.seed, &self.file.name, index));
        hand_over(&mut draw.case, judge.subject, &mut rng);
        let wants_slice = too_hard.is_some() || index.is_multiple_of(2);
        let slice = wants_slice.then(|| self.slice(&draw.case, judge, rng.random())).flatten();
        let verdict = match (slice, too_hard) {
            (Some(slice), Some(_)) if !judge.answers_within(judge.time_limit() / 5, &slice) => {
                hardness.slices.store(true, Ordering::Relaxed);
                return Ok(());
            }
            (Some(slice), _) => judge.check_answer(&slice),
            (None, Some(_)) => return Ok(()),
            (None, None) => {
                let family = FAMILIES[index as usize / 2 % FAMILIES.len()];
                Self::judge_relations(judge, family, &draw, rng.random())
            }
        };
        batch.record(trial, judge, verdict)
    }
}
