//! What a reader should know beside the verdicts: what went untested, or was inconclusive.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use countercheck_subject::profile::Promise;

use super::Report;
use super::old::OLD;
use crate::check::{Inconclusive, Observed, OldFailures, add};
use crate::finding::known::REGRESSIONS;
use crate::text::{self, plural};

/// How much is said.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Length {
    /// What bears on the verdict, for a terminal or a step summary.
    Brief,
    /// That, each old bug, and how the search went.
    Full,
}

impl Report {
    /// Plain sentences, each safe to print on one line, with what was left undone first.
    pub(crate) fn notes(&self) -> Vec<String> {
        self.undone.iter().map(|it| text::one_line(it)).chain(self.remarks(Length::Full)).collect()
    }

    pub(super) fn remarks(&self, length: Length) -> Vec<String> {
        let mut notes = Vec::from_iter(self.state.plan.notes.iter().map(|it| text::one_line(it)));
        let (plan, longest) = (&self.state.plan, self.state.longest_triage);
        let time = plan.time(plan.seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()));
        let over = time.map_or(0.0, |time| self.state.seconds - time.as_secs_f64());
        if over.min(longest) >= 1.0 {
            notes.push(format!(
                "the run went {over:.0} s over its time, as judging one case took {longest:.0} s"
            ));
        }
        let new = || self.findings.iter().filter(|it| !it.is_accepted).map(|it| &it.evidence);
        if new().any(|it| it.lacks_debugger) {
            notes.push("install gdb (or lldb) to have each crash's place in the source, and to tell crashes apart".into());
        }
        if new()
            .filter_map(|it| it.stack.as_ref())
            .any(|it| it.frames.iter().all(|it| it.line.is_none()))
        {
            notes.push("build with -g to have the file and line of each crash".into());
        }
        for (at, (subject, observed)) in
            self.state.plan.subjects.iter().zip(&self.state.observed).enumerate()
        {
            let mut note =
                |note: String| notes.push(text::one_line(&format!("{}: {note}", subject.name)));

            if let Some((epsilon, delta)) = subject.promise {
                note(format!("judged as approximate, with ε = {epsilon} and δ = {delta}"));
            } else if observed.called_approximate > 0 {
                let Promise { epsilon, delta } = Promise::COMPETITION;
                note(format!(
                    "{} said `c s approx`, and so only had to be approximate, with ε = {epsilon} and δ = {delta}; a profile is held to exact answers",
                    plural(observed.called_approximate, "answer")
                ));
            }
            let own = || self.trials.iter().filter(|trial| trial.subject == at);
            subject.change.iter().flat_map(|it| it.notes.clone()).for_each(&mut note);
            if subject.is_like_baseline {
                note(
                    "the two builds are identical, so the change has not touched the program"
                        .into(),
                );
            }
            if !subject.new_tasks.is_empty() {
                let tasks = text::list(&subject.new_tasks);
                note(format!(
                    "tested with no baseline, as that fails their textbook formulas: the tasks {tasks}"
                ));
            }
            let old_cases = observed.old.values().map(|it| it.cases).sum();
            if old_cases > 0 {
                let kinds = BTreeSet::from_iter(observed.old.values().map(OldFailures::kind));
                note(format!(
                    "old, as the baseline fails too: {} ({}). The report lists them, and {} has formulas to shrink",
                    plural(old_cases, "case"),
                    text::list(kinds),
                    self.out.join(OLD).display(),
                ));
            }
            for old in observed.old.values().filter(|_| length == Length::Full) {
                note(format!(
                    "old, as the baseline fails too ({}): {}",
                    plural(old.cases, "case"),
                    text::clip(&old.example, 200)
                ));
            }
            for id in &observed.repaired {
                note(format!("this change fixes {id}, which the baseline has"));
            }
            for id in &observed.fixed {
                let keep = self.how_to_keep(subject, id);
                let is_accepted = self.state.known_findings.iter().any(|it| it.id == *id);
                let test = format!("::{REGRESSIONS}/{id}");
                if !is_accepted && self.state.plan.trials.iter().any(|it| it.name.ends_with(&test))
                {
                    continue;
                }
                note(match (is_accepted, self.findings.iter().any(|finding| finding.id == *id)) {
                    (false, _) => format!("the last run's finding {id} no longer occurs; {keep}"),
                    (true, true) => format!(
                        "the case that was accepted as {id} now passes, but another fails in the same way"
                    ),
                    (true, false) => format!("the known finding {id} no longer occurs; {keep}"),
                });
            }
            if subject.options > 0 && length == Length::Full {
                note(format!(
                    "cases drew from {}; `countercheck options` shows what can be learned",
                    plural(subject.options as u64, "option")
                ));
            }
            subject.option_notes.iter().cloned().for_each(&mut note);
            let mut inconclusive = BTreeMap::new();
            for trial in own() {
                add(&mut inconclusive, trial.tally.inconclusive.clone());
            }
            if length == Length::Brief {
                inconclusive.remove(&Inconclusive::Stopped.to_string());
            }
            if !inconclusive.is_empty() {
                note(format!("inconclusive: {}", tallies(&inconclusive)));
            }
            if !subject.unsupported.is_empty() {
                note(format!(
                    "untested, as its profile does not support them: {}",
                    text::list(&subject.unsupported)
                ));
            }
            if !observed.untested.is_empty() {
                note(format!("untested: {}", tallies(&observed.untested)));
            }
            let sampling = &observed.sampling;
            if sampling.formulas > 0 {
                note(format!(
                    "on {} with known solutions it drew {:.1}% of them; a chi-squared test at the 1% level rejects uniformity on {}",
                    plural(sampling.formulas, "formula"),
                    100.0 * sampling.reached as f64 / sampling.solutions as f64,
                    text::grouped(sampling.rejected),
                ));
            }
        }
        notes
    }

    /// Its calls, by what they were for.
    pub(super) fn calls_by_purpose(&self) -> [(&'static str, u64); 5] {
        let sum = |calls: fn(&Observed) -> u64| self.state.observed.iter().map(calls).sum::<u64>();
        let (all, aside, timed) =
            (sum(|it| it.calls), sum(|it| it.calls_aside), sum(|it| it.calls_timed));
        [
            ("new cases", all.saturating_sub(aside + timed)),
            ("timing", timed),
            ("looking into failures", aside),
            ("shrinking", self.state.calls() - self.state.setup_calls - all),
            ("set-up", self.state.setup_calls),
        ]
    }

    /// The same in words.
    pub(super) fn spending(&self) -> String {
        let share = |(purpose, calls): (&str, u64)| {
            format!("{:.0}% on {purpose}", 100.0 * calls as f64 / self.state.calls() as f64)
        };
        format!(
            "Calls were spent: {}",
            text::list(self.calls_by_purpose().into_iter().filter(|it| it.1 > 0).map(share))
        )
    }

    /// The run's totals, in a line.
    pub(crate) fn totals(&self) -> String {
        let known = self.findings.iter().filter(|finding| finding.is_accepted).count();
        format!(
            "{} and {} in {:.0} s, with seed {}: {}{}",
            plural(self.state.cases(), "case"),
            plural(self.state.calls(), "call"),
            self.state.seconds,
            self.state.plan.seed,
            plural(self.findings.len() as u64, "finding"),
            if known > 0 { format!(" ({known} known)") } else { String::new() },
        )
    }
}

fn tallies(by_reason: &BTreeMap<String, u64>) -> String {
    text::list(
        by_reason.iter().map(|(reason, cases)| format!("{reason} ({})", plural(*cases, "case"))),
    )
}
