//! A bar on a terminal, or an occasional plain line in a log.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::state::State;
use crate::{finding, text};

pub(super) struct Progress {
    bar: ProgressBar,
    started: Instant,
    shown: Instant,
    /// The cases, and the share of the work, that were done before this process began.
    before: (u64, Option<f64>),
}

impl Progress {
    pub(super) fn new(state: &State) -> Self {
        let style = ProgressStyle::with_template("{bar:16} {percent:>3}%  {wide_msg}");
        let bar = ProgressBar::new(1000).with_style(style.expect("the template is valid"));
        let (bar, now) = (bar.with_finish(ProgressFinish::AndClear), Instant::now());
        Self { bar, started: now, shown: now, before: (state.cases(), None) }
    }

    pub(super) fn show(&mut self, state: &State, done: f64) {
        let elapsed = self.started.elapsed();
        let done_before = *self.before.1.get_or_insert(done);
        let pause = match self.bar.is_hidden() {
            true => (elapsed / 4).clamp(Duration::from_secs(20), Duration::from_secs(600)),
            false => Duration::from_millis(200),
        };
        if self.shown.elapsed() < pause {
            return;
        }
        self.shown = Instant::now();
        let left = elapsed.as_secs_f64() * (1.0 - done).max(0.0) / (done - done_before).max(1e-9);
        let findings = finding::group(&state.buckets);
        let new = findings
            .iter()
            .filter(|it| state.known_as(&it.subject, &it.evidence).is_none())
            .count();
        let message = format!(
            "{}, {}/s, {:#} left, {}",
            text::plural(state.cases(), "case"),
            text::grouped(((state.cases() - self.before.0) as f64 / elapsed.as_secs_f64()) as u64),
            indicatif::HumanDuration(Duration::from_secs(left as u64)),
            text::plural(new as u64, "new finding"),
        );
        if self.bar.is_hidden() {
            eprintln!("{:.0}%: {message}", done * 100.0);
        } else {
            self.bar.set_message(message);
            self.bar.set_position((done * 1000.0) as u64);
        }
    }
}
