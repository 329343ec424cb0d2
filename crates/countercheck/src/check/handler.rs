//! Telling a program that leaves of its own accord from one that leaves by a signal's handler.
//! Both may print the same words, so each call is looked at by itself.

use std::collections::BTreeSet;

use countercheck_cnf::Case;
use countercheck_subject::{Cause, Limits, Outcome, Reply, Runner, Traced};

use super::{Caller, Failure, Halt, ending, textbook};
use crate::tuning;

/// Tells when an error has come again.
pub(crate) struct Recurrence {
    first: String,
    others: BTreeSet<String>,
}

impl Recurrence {
    fn of(first: String) -> Self {
        Self { first, others: BTreeSet::new() }
    }

    /// Words that differ each time, as with a temporary file's name, count as the same.
    fn is_in(&mut self, words: String) -> bool {
        words == self.first || self.others.insert(words) && self.others.len() > 1
    }

    /// Whether a later failure is that error, with a traced call to show its cause.
    pub(crate) fn is_explained_by(&mut self, later: &Failure) -> bool {
        !later.is_presumed && later.last_words.clone().is_some_and(|it| self.is_in(it))
    }
}

impl Failure {
    /// A watch for its error, if it is only presumed to be a crash.
    pub(crate) fn unexplained(&self) -> Option<Recurrence> {
        self.last_words.clone().filter(|_| self.is_presumed).map(Recurrence::of)
    }
}

impl<'a> Caller<'a> {
    /// A reply with its cause, if it seems to refuse or to give up. The call is made again and traced,
    /// until it ends in the same way or the `traces` are used up.
    pub(super) fn with_cause(
        self,
        runner: &Runner,
        case: &Case,
        reply: Reply,
        traces: u64,
    ) -> Result<Reply, Halt> {
        let (subject, excuse) = (self.subject, |it: &Reply| ending::excuse(self.subject, it));
        let Some(first) = excuse(&reply) else { return Ok(reply) };
        let with = |cause| Ok(Reply { cause: Some(cause), ..reply.clone() });
        // Giving up may depend on the clock, and so need not repeat.
        let has_given_up = matches!(reply.outcome, Outcome::GaveUp);
        let tries = if has_given_up { tuning::MOST_TRACED } else { traces };
        let limits = Limits { time: (reply.took + subject.short_limit()) * 10, ..self.lab.limits };
        let (mut recurrence, mut always_repeats) = (Recurrence::of(first.clone()), true);
        for done in 1..=tries {
            let Some(Traced { reply: again, signals }) = self.trace(runner, case, limits)? else {
                return with(Cause::Untraceable);
            };
            if let Some(words) = excuse(&again) {
                if let Some(signal) = self.fatal(&signals)? {
                    let shown = if words == first { reply } else { again };
                    return Ok(Reply { cause: Some(Cause::Caught(signal)), ..shown });
                }
                if recurrence.is_in(words) {
                    return with(Cause::OwnAccord);
                }
            }
            // Tracing itself may change how it ends.
            if always_repeats {
                let plain = self.ask(runner, case, limits, false)?;
                always_repeats = excuse(&plain).is_some();
                if ending::is_crash(subject, &plain) {
                    return Ok(plain);
                } else if always_repeats && done == tuning::MOST_TRACED {
                    return with(Cause::Untraceable);
                }
            }
        }
        if has_given_up { Ok(reply) } else { with(Cause::Chance) }
    }

    fn fatal(self, signals: &BTreeSet<i32>) -> Result<Option<i32>, Halt> {
        if signals.is_empty() {
            return Ok(None);
        }
        Ok(signals.difference(self.harmless_signals()?).next().copied())
    }

    /// The signals that it also gets on a formula that it answers, as a Java program does.
    fn harmless_signals(self) -> Result<&'a BTreeSet<i32>, Halt> {
        let subject = self.subject;
        if let Some(known) = subject.harmless_signals.get() {
            return Ok(known);
        }
        // Outside the cell, so that no thread waits for another's calls.
        let mut found = BTreeSet::new();
        for input in subject.profile().tasks.iter().copied().flat_map(textbook::cases) {
            if let Some(Traced { reply, signals }) =
                self.trace(&subject.runner, &input.case, self.lab.limits)?
                && let Outcome::Answered(_) | Outcome::Wrote(_) = reply.outcome
            {
                found = signals;
                break;
            }
        }
        Ok(subject.harmless_signals.get_or_init(|| found))
    }
}
