//! What a run shows while it works: a bar on a terminal or plain lines in a log, and each new finding.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::finding;
use crate::state::State;
use crate::text;

/// Shows that work of unknown length goes on, until it is dropped.
pub(crate) fn spinner(what: &'static str) -> ProgressBar {
    let spinner =
        ProgressBar::new_spinner().with_message(what).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(200));
    spinner
}

pub(super) struct Progress {
    bar: ProgressBar,
    /// When a log gets its next line.
    next_line: Duration,
    /// For each subject and symptom that has been announced, the lines of its shrunk findings.
    announced: BTreeMap<(String, String), BTreeSet<String>>,
}

impl Progress {
    const STEPS: u64 = 1000;

    pub(super) fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:16} {percent:>3}%  {wide_msg}");
        let bar = ProgressBar::new(Self::STEPS).with_style(style.expect("the template is valid"));
        Self {
            bar: bar.with_finish(ProgressFinish::AndClear),
            next_line: Duration::from_secs(1),
            announced: BTreeMap::new(),
        }
    }

    /// Shows the state, when this share of the work is `done`.
    pub(super) fn show(&mut self, state: &State, calls: u64, doing: &str, done: f64) {
        // Findings join as they shrink, so a count of those would go up and down.
        let new = state.buckets.iter().filter(|it| it.key.accepted.is_none());
        let failures = new.flat_map(|it| it.trials.values()).map(|it| it.cases).sum();
        let (cases, done) = (text::plural(state.cases(), "case"), done.clamp(0.0, 1.0));
        let message = format!(
            "{cases}, {}, {}",
            text::plural(calls, "call"),
            text::plural(failures, "new failing case")
        );
        let elapsed = self.bar.elapsed();
        if self.bar.is_hidden() && elapsed >= self.next_line {
            eprintln!("{:.0}%: {message}{doing}", done * 100.0);
            self.next_line =
                elapsed + (elapsed / 4).clamp(Duration::from_secs(10), Duration::from_secs(600));
        }
        self.bar.set_position((done * Self::STEPS as f64) as u64);
        self.bar.set_message(format!(
            "{message}, {:#} left{doing}",
            indicatif::HumanDuration(self.bar.eta())
        ));
    }

    /// Names the first failure of each kind at once, and a later one when shrinking has set it apart.
    pub(super) fn announce(&mut self, state: &State) {
        for finding in finding::group(&state.buckets).iter().filter(|it| !it.is_accepted) {
            let key = (finding.subject.clone(), finding.evidence.signature.symptom().key());
            let is_first = !self.announced.contains_key(&key);
            let shrunk = self.announced.entry(key).or_default();
            let line = format!("found in {}: {}", finding.subject, finding.headline());
            let is_another =
                finding.evidence.is_minimal() && shrunk.insert(line.clone()) && shrunk.len() > 1;
            if is_first || is_another {
                self.bar.suspend(|| eprintln!("{}", text::one_line(&text::clip(&line, 200))));
            }
        }
    }
}
