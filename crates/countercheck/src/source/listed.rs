//! The sources whose cases are a fixed list.

use std::path::{Path, PathBuf};

use anyhow::Result;
use countercheck_cnf::Task;
use countercheck_gen::Input;
use countercheck_subject::options::option_words;
use countercheck_subject::profile::Mode;

use super::batch::{Batch, Offer, Quota, Source, has_given_up};
use crate::check::{Check, Halt, Inconclusive, Outcome, textbook};
use crate::finding::folder::{FINDINGS, Saved};
use crate::finding::known;
use crate::report::OutFolder;
use crate::state::Topic;
use crate::subject::{Lab, NamedSubject};
use crate::{text, tuning};

/// The textbook formulas in each mode, and the cases on which an option failed while it was being learned.
pub(super) struct Textbook;

impl Source for Textbook {
    fn trials(&self, _: &NamedSubject) -> Vec<Offer> {
        vec![Offer::new(Topic::Textbook)]
    }

    fn quota(&self, _: u64, _: &Lab) -> Quota {
        Quota { owed: 1, ..Quota::new(1, 1.0) }
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        batch.is_named = true;
        let failing =
            batch.caller.subject.options.failing.iter().map(|case| Input::new(case.clone(), None));
        for input in batch.own_tasks().into_iter().flat_map(textbook::cases).chain(failing) {
            let seen = batch.observe(&Check::Answer, &input, None)?;
            batch.record(batch.trial(), &input, seen.outcome);
        }
        batch.caller.subject.profile().modes.iter().try_for_each(|mode| try_mode(batch, mode))
    }
}

/// Runs the textbook formulas in one mode, and notes it as untested if it cannot be run.
fn try_mode(batch: &mut Batch, mode: &Mode) -> Result<(), Halt> {
    let tasks = batch.own_tasks().into_iter().filter(|it| mode.tasks.contains(it));
    for mut input in tasks.flat_map(textbook::cases) {
        input.case.options.clone_from(&mode.options);
        let name = text::command_line(&option_words(&mode.options));
        if !batch.caller.subject.supports(&input.case) {
            batch.observed.note_untested(format!("the mode {name}, which its profile cannot pass"));
            continue;
        }
        let outcome = batch.observe(&Check::Answer, &input, None)?.outcome;
        if matches!(&outcome, Outcome::Failed(it) if it.refuses_options()) {
            batch.observed.note_untested(format!("the mode {name}, which it refuses"));
        }
        batch.record(batch.trial(), &input, outcome);
    }
    Ok(())
}

/// A finding of an earlier run, or one that was accepted.
struct Earlier {
    id: String,
    /// Whether it is accepted or the last run found it, so that a repair is news.
    is_watched: bool,
    /// One pass says nothing of such a finding.
    is_flaky: bool,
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
        let known = known::load(snapshots)?
            .into_iter()
            .map(|it| ((it.id, true, it.signature.flaky), it.profile, it.replay));
        let saved = |Saved { subject, finding, .. }| {
            let is_watched = !resuming && out.join(FINDINGS).join(&finding.id).exists();
            (
                (finding.id, is_watched, finding.evidence.signature.flaky),
                subject.profile,
                finding.evidence.replay,
            )
        };
        let mut found = OutFolder::saved_findings(out, resuming)?;
        // A trial that runs beside this one may move its findings to `earlier/` while they are read.
        for other in others.iter().flat_map(|other| [other, other]) {
            found.extend(OutFolder::saved_findings(other, false).unwrap_or_default());
        }
        let all = known.chain(found.into_iter().map(saved));
        let mut earlier: Vec<Earlier> = Vec::new();
        // What a user's script found says nothing of a counter.
        for ((id, is_watched, is_flaky), profile, replay) in
            all.filter(|(.., replay)| replay.check != Check::Script)
        {
            let input = replay.input()?;
            if !earlier.iter().any(|it| it.profile == profile && it.input.case == input.case) {
                earlier.push(Earlier {
                    id,
                    is_watched,
                    is_flaky,
                    profile,
                    check: replay.check,
                    input,
                });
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

    fn quota(&self, cases: u64, lab: &Lab) -> Quota {
        Textbook.quota(cases, lab)
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        batch.is_named = true;
        let (caller, subject) = (batch.caller, batch.caller.subject);
        for Earlier { id, is_watched, is_flaky, check, input, .. } in
            self.of(&subject.profile().name, &batch.own_tasks(), subject.baseline.is_some())
        {
            let mut outcome = match subject.would_be_given(&input.case.options)? {
                true => Outcome::Passed,
                false => Outcome::Inconclusive(Inconclusive::ForeignOptions),
            };
            let is_news = *is_watched && !is_flaky && *check != Check::Speed;
            for _ in 0..if is_news { tuning::PASSES_OF_A_FIX } else { 1 } {
                if matches!(outcome, Outcome::Passed) {
                    outcome = batch.observe(check, input, None)?.outcome;
                }
            }
            if matches!(outcome, Outcome::Passed) && !is_flaky {
                let terms = batch.observer.terms;
                let baseline = subject.baseline_for(&input.case).map(|it| caller.to(it));
                match baseline.map(|it| it.observe(check, input, terms)).transpose()? {
                    Some(Outcome::Failed(_)) => batch.observed.repaired.extend([id.clone()]),
                    _ => batch.observed.fixed.extend(is_watched.then(|| id.clone())),
                }
            }
            batch.record(batch.trial(), input, outcome);
        }
        Ok(())
    }
}

/// One formula under each of some checks in turn, for `reduce`.
pub(crate) struct UntilFailure {
    pub(crate) input: Input,
    pub(crate) checks: Vec<Check>,
}

impl Source for UntilFailure {
    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        batch.is_named = true;
        let mut rewritten = self.input.clone();
        // The user's own text goes first, and then every check has our rewrite.
        let own = rewritten.case.text.take().map(|_| (&self.checks[0], &self.input));
        let own = own.filter(|(check, _)| !matches!(check, Check::Relation { .. }));
        let mut is_hard = false;
        for (check, input) in own.into_iter().chain(self.checks.iter().map(|it| (it, &rewritten))) {
            // Each further check of a formula that is too hard would wait for the same limit.
            if is_hard && *check != Check::Speed {
                continue;
            }
            let outcome = batch.observe(check, input, None)?.outcome;
            is_hard |= has_given_up(&outcome);
            let is_last = matches!(&outcome, Outcome::Failed(it) if it.is_outright());
            let is_idle = matches!(outcome, Outcome::Inconclusive(Inconclusive::Inapplicable));
            if !is_idle || batch.tally(batch.trial()).cases == 0 {
                batch.record(batch.trial(), input, outcome);
            }
            if is_last {
                break;
            }
        }
        Ok(())
    }
}
