//! What a reader should know beside the verdicts: what went untested, or was inconclusive.

use std::collections::BTreeMap;
use std::time::Duration;

use countercheck_subject::profile::Promise;

use super::Report;
use crate::check::{Observed, add};
use crate::finding::known;
use crate::text::{self, plural};

impl Report {
    /// Plain sentences, each safe to print on one line, with what was left undone first.
    pub(crate) fn notes(&self) -> Vec<String> {
        self.undone.iter().map(|it| text::one_line(it)).chain(self.remarks()).collect()
    }

    pub(super) fn remarks(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(self.state.plan.notes.iter().map(|it| text::one_line(it)));
        let (plan, longest) = (&self.state.plan, self.state.longest_triage);
        let time = plan.time(plan.seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()));
        let over = time.map_or(0.0, |time| self.state.seconds - time.as_secs_f64());
        if over.min(longest) >= 1.0 {
            notes.push(format!(
                "the run went {over:.0} s over its time, as judging one case took {longest:.0} s"
            ));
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
            if !subject.new_tasks.is_empty() {
                let tasks = text::list(&subject.new_tasks);
                note(format!(
                    "tested with no baseline, as that fails their textbook formulas: the tasks {tasks}"
                ));
            }
            for old in observed.old.values() {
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
                let file = known::path(&self.state.snapshots, id);
                let is_accepted = self.state.known_findings.iter().any(|it| it.id == *id);
                note(match (is_accepted, self.findings.iter().any(|finding| finding.id == *id)) {
                    (false, _) => format!("the last run's finding {id} no longer occurs"),
                    (true, true) => format!(
                        "the case that was accepted as {id} now passes, but another fails in the same way"
                    ),
                    (true, false) => format!(
                        "the known finding {id} no longer occurs; delete {}",
                        file.display()
                    ),
                });
            }
            if subject.options > 0 {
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
