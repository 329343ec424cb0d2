//! Telling a program that leaves of its own accord from one that leaves by a signal's handler.
//! Both may print the same words, so each call is looked at by itself.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Task};
use countercheck_subject::{Limits, Outcome, Reply, Runner, Traced};

use super::{Caller, Halt, ending, textbook};
use crate::tuning;

impl<'a> Caller<'a> {
    /// Whether a call that seems to refuse or to give up has crashed: made again and traced, it gets a
    /// fatal signal before it ends in the same way. An error that never repeats is no refusal either.
    pub(super) fn has_crashed(
        self,
        runner: &Runner,
        case: &Case,
        reply: &Reply,
    ) -> Result<bool, Halt> {
        let excuse = |reply: &Reply| ending::excuse(self.subject, reply);
        let Some(first) = excuse(reply) else { return Ok(false) };
        // On a busy machine, the first call may have ended only just in time.
        let limits = Limits { time: self.lab.limits.time.max(reply.took * 10), ..self.lab.limits };
        // Giving up may hang on the clock, and so need not repeat.
        let must_repeat = !matches!(reply.outcome, Outcome::GaveUp);
        let mut others = BTreeSet::new();
        for _ in 0..if must_repeat { tuning::MOST_REPEATS } else { 1 } {
            let Some(Traced { reply, signals }) = self.trace(runner, case, limits)? else {
                return Ok(false);
            };
            // Words that differ each time, as with a temporary file's name, count as the same.
            if excuse(&reply).is_some_and(|it| it == first || others.insert(it) && others.len() > 1)
            {
                return Ok(!signals.is_empty() && !signals.is_subset(self.harmless(case.task())?));
            }
        }
        Ok(must_repeat)
    }

    /// The signals that it also gets on a formula that it answers, as a Java program does.
    fn harmless(self, task: Task) -> Result<&'a BTreeSet<i32>, Halt> {
        if let Some(known) = self.subject.harmless_signals.get() {
            return Ok(known);
        }
        // Outside the cell, so that no thread waits for another's call.
        let easy = textbook::cases(task).swap_remove(0).case;
        let traced = self.trace(&self.subject.runner, &easy, self.lab.limits)?;
        let answered = traced
            .filter(|it| matches!(it.reply.outcome, Outcome::Answered(_) | Outcome::Wrote(_)));
        let signals = answered.map(|it| it.signals).unwrap_or_default();
        Ok(self.subject.harmless_signals.get_or_init(|| signals))
    }
}
