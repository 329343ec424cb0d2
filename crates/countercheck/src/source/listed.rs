//! The sources whose cases are a fixed list.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::Result;
use countercheck_cnf::Task;
use countercheck_gen::Input;
use countercheck_subject::Limits;

use super::batch::{Batch, Offer, Source};
use crate::check::{self, Check, Effort, Inconclusive, Stop, forgiving_refusal, textbook};
use crate::finding::folder::Saved;
use crate::finding::known;
use crate::report::{FINDINGS, OutFolder};
use crate::state::Topic;
use crate::subject::NamedSubject;

/// The textbook formulas, and the cases on which an option failed while it was being learned.
pub(super) struct Textbook;

impl Source for Textbook {
    fn trials(&self, _: &NamedSubject) -> Vec<Offer> {
        vec![Offer::new(Topic::Textbook)]
    }

    fn run(&self, batch: &mut Batch) -> io::Result<()> {
        batch.insists = true;
        let failing =
            batch.caller.subject.options.failing.iter().map(|case| Input::new(case.clone(), None));
        for input in batch.own_tasks().into_iter().flat_map(textbook::cases).chain(failing) {
            let verdict = batch.check(&Check::Answer, &input);
            batch.record(batch.trial(), verdict)?;
        }
        Ok(())
    }
}

/// A finding of an earlier run, or one that was accepted.
struct Earlier {
    id: String,
    /// Whether the last run found it, so that a repair is news.
    is_recent: bool,
    profile: String,
    check: Check,
    input: Input,
}

#[derive(Default)]
pub(crate) struct EarlierFindings(Vec<Earlier>);

impl EarlierFindings {
    /// The known findings, and those that earlier runs saved in the output folder or in `others`.
    pub(crate) fn load(
        snapshots: &Path,
        out: &Path,
        others: &[PathBuf],
        resuming: bool,
    ) -> Result<Self> {
        let known =
            known::load(snapshots)?.into_iter().map(|it| ((it.id, false), it.profile, it.replay));
        let saved = |Saved { subject, finding, .. }| {
            let is_recent = !resuming && out.join(FINDINGS).join(&finding.id).exists();
            ((finding.id, is_recent), subject.profile, finding.evidence.replay)
        };
        let mut found = OutFolder::saved_findings(out, resuming)?;
        // A trial that runs beside this one may move its findings to `earlier/` while they are read.
        for other in others.iter().flat_map(|other| [other, other]) {
            found.extend(OutFolder::saved_findings(other, false).unwrap_or_default());
        }
        let all = known.chain(found.into_iter().map(saved));
        let mut earlier: Vec<Earlier> = Vec::new();
        // What a user's script found says nothing of a counter.
        for ((id, is_recent), profile, replay) in
            all.filter(|(.., replay)| replay.check != Check::Script)
        {
            let input = replay.input()?;
            if !earlier.iter().any(|it| it.profile == profile && it.input.case == input.case) {
                earlier.push(Earlier { id, is_recent, profile, check: replay.check, input });
            }
        }
        Ok(Self(earlier))
    }

    fn of<'a>(
        &'a self,
        profile: &'a str,
        tasks: &'a [Task],
        has_baseline: bool,
    ) -> impl Iterator<Item = &'a Earlier> {
        self.0
            .iter()
            .filter(move |it| has_baseline || !it.check.needs_baseline())
            .filter(move |it| it.profile == profile && tasks.contains(&it.input.case.task()))
    }
}

impl Source for EarlierFindings {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let first =
            self.of(&subject.profile().name, &subject.tasks, subject.baseline.is_some()).next();
        Vec::from_iter(first.map(|_| Offer::new(Topic::SavedFindings)))
    }

    fn run(&self, batch: &mut Batch) -> io::Result<()> {
        batch.insists = true;
        let subject = batch.caller.subject;
        for earlier in
            self.of(&subject.profile().name, &batch.own_tasks(), subject.baseline.is_some())
        {
            batch.caller.forget_responses();
            let verdict = match subject.would_be_given(&earlier.input.case.options)? {
                true => forgiving_refusal(batch.check(&earlier.check, &earlier.input)),
                false => Err(Inconclusive::ForeignOptions.into()),
            };
            if verdict.is_ok() {
                let effort =
                    Effort { must_finish: Some(batch.caller.lab.limits), ..batch.effort() };
                let before = batch
                    .caller
                    .on_baseline(|it| check::run(it, &earlier.check, &earlier.input, effort));
                let observed = &mut batch.caller.observed;
                match before {
                    Some(Err(Stop::Failed(_))) => {
                        observed.repaired.insert(earlier.id.clone());
                    }
                    _ => observed.fixed.extend(earlier.is_recent.then(|| earlier.id.clone())),
                }
            }
            batch.record(batch.trial(), verdict)?;
        }
        Ok(())
    }
}

/// One formula under each of some checks in turn, for `reduce` and `replay`.
pub(crate) struct UntilFailure {
    pub(crate) input: Input,
    pub(crate) checks: Vec<Check>,
    /// Whether the formula is that of an earlier finding.
    pub(crate) is_finding: bool,
    /// The limits under which that finding gave up.
    pub(crate) must_finish: Option<Limits>,
}

impl Source for UntilFailure {
    fn run(&self, batch: &mut Batch) -> io::Result<()> {
        batch.insists = true;
        let effort = Effort { must_finish: self.must_finish, ..batch.effort() };
        let mut rewritten = self.input.clone();
        rewritten.case.text.take_if(|_| !self.is_finding);
        // The user's own text goes first, and then every check has our rewrite.
        let own = (rewritten.case != self.input.case).then_some((&self.checks[0], &self.input));
        let own = own.filter(|(check, _)| !matches!(check, Check::Relation { .. }));
        for (check, input) in own.into_iter().chain(self.checks.iter().map(|it| (it, &rewritten))) {
            batch.caller.forget_responses();
            let verdict = check::run(&mut batch.caller, check, input, effort);
            let verdict = batch.followed_up(verdict);
            // Each further check of a formula that is too hard would wait for the same limit.
            let is_last = matches!(verdict, Err(Stop::Failed(_) | Stop::Excused(_)))
                || matches!(verdict, Err(Stop::Inconclusive(Inconclusive::Exceeded(_))))
                    && !self.checks.contains(&Check::Speed);
            match verdict {
                verdict if self.is_finding => {
                    batch.record(batch.trial(), forgiving_refusal(verdict))?;
                }
                Err(Stop::Inconclusive(Inconclusive::Inapplicable))
                    if batch.tally(batch.trial()).cases > 0 => {}
                verdict => drop(batch.record(batch.trial(), verdict)?),
            }
            if is_last {
                break;
            }
        }
        Ok(())
    }
}
