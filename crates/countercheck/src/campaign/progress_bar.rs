//! A bar on a terminal, or an occasional plain line in a log.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::state::State;
use crate::text;

pub(super) struct Progress {
    is_on_terminal: bool,
    started: Instant,
    shown: Instant,
    /// The cases, and the share of the work, that were done before this process began.
    before: (u64, Option<f64>),
}

impl Progress {
    pub(super) fn new(state: &State) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let (is_on_terminal, now) = (io::stderr().is_terminal() && !is_dumb, Instant::now());
        Self { is_on_terminal, started: now, shown: now, before: (state.cases(), None) }
    }

    /// Replaces the terminal's last line. It neither wraps nor reaches the edge, so the `^C` that the
    /// terminal echoes stays on it, and is cleared with it.
    fn draw(&self, line: &str) {
        if self.is_on_terminal {
            write!(io::stderr(), "\r\x1b[2K\x1b[?7l{line}\x1b[?7h\r").ok();
        }
    }

    pub(super) fn show(&mut self, state: &State, done: f64) {
        let elapsed = self.started.elapsed();
        let done_before = *self.before.1.get_or_insert(done);
        let pause = match !self.is_on_terminal {
            true => (elapsed / 4).clamp(Duration::from_secs(20), Duration::from_secs(600)),
            false => Duration::from_millis(200),
        };
        if self.shown.elapsed() < pause {
            return;
        }
        self.shown = Instant::now();
        let left = elapsed.as_secs_f64() * (1.0 - done).max(0.0) / (done - done_before).max(1e-9);
        // Findings join as they shrink, so a count of those would go up and down.
        let new = state.buckets.iter().filter(|it| it.key.accepted.is_none());
        let failures = new.flat_map(|it| it.trials.values()).map(|it| it.cases).sum();
        let message = format!(
            "{}, {}/s, {} left, {}",
            text::plural(state.cases(), "case"),
            text::grouped(((state.cases() - self.before.0) as f64 / elapsed.as_secs_f64()) as u64),
            humantime::format_duration(Duration::from_secs(left as u64)),
            text::plural(failures, "new failing case"),
        );
        let done = done.clamp(0.0, 1.0);
        if self.is_on_terminal {
            let bar = "█".repeat((done * 16.0) as usize);
            self.draw(&format!("{bar:░<16} {:3.0}%  {message}", done * 100.0));
        } else {
            eprintln!("{:.0}%: {message}", done * 100.0);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.draw("");
    }
}
