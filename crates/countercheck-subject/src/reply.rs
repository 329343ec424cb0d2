//! How a call to a subject ended, as data.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use countercheck_cnf::dimacs::{Content, ReadError};
use countercheck_cnf::{Case, Lit, Number};
use num_traits::Zero;

/// What came back from one call.
#[derive(Clone, Debug)]
pub struct Reply {
    /// How the call ended.
    pub outcome: Outcome,
    /// Whether it exited with code 0.
    pub succeeded: bool,
    /// The end of what it wrote to standard output, without terminal escapes.
    pub stdout: String,
    /// The end of what it wrote to standard error, likewise.
    pub stderr: String,
    /// The lines of standard output that hold its answer, if it has given one.
    pub results: String,
    /// The wall-clock time of the call.
    pub took: Duration,
    /// The CPU time of the program and its descendants, if that was measured.
    pub cpu: Option<Duration>,
    /// The calls that the same process had before.
    pub history: History,
    /// The changed lines that it ran, if it counted them.
    pub lines: Option<BTreeSet<u32>>,
    /// Why it has ended, if it seems to refuse or to give up and that has been looked into.
    pub cause: Option<Cause>,
}

/// What is behind an error message or `s UNKNOWN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The program has left of its own accord.
    OwnAccord,
    /// It has caught this fatal signal.
    Caught(i32),
    /// The error does not repeat, so it is no refusal.
    Chance,
    /// That cannot be told.
    Untraceable,
}

/// What came back from a call that was traced.
pub struct Traced {
    /// Its reply.
    pub reply: Reply,
    /// The fatal signals that it got, caught or not.
    pub signals: BTreeSet<i32>,
}

/// The calls that a long-lived process has had. A copy is cheap, and does not grow with the original.
#[derive(Clone, Debug, Default)]
pub struct History {
    log: Option<Arc<Mutex<Vec<Case>>>>,
    calls: usize,
    /// Their variables and literals together.
    pub(crate) size: usize,
}

impl History {
    pub(crate) fn push(&mut self, case: &Case) {
        let log = self.log.get_or_insert_default();
        log.lock().unwrap_or_else(PoisonError::into_inner).push(case.clone());
        self.calls += 1;
        self.size += case.problem.vars as usize + case.problem.clauses.literals().len();
    }

    /// How many there are.
    pub fn calls(&self) -> usize {
        self.calls
    }

    /// Their cases, in order.
    pub fn cases(&self) -> Arc<[Case]> {
        let log = self.log.as_ref().map(|it| it.lock().unwrap_or_else(PoisonError::into_inner));
        log.map(|it| it[..self.calls].into()).unwrap_or_default()
    }
}

/// How a call ended.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// With an answer.
    Answered(Answer),
    /// With a circuit or a reduced formula, which its answer has to be worked out from.
    Wrote(Arc<Product>),
    /// With the subject's own word that it does not know.
    GaveUp,
    /// Normally, but with nothing that reads as an answer.
    NoAnswer,
    /// With an exit code that the profile does not allow.
    Exited(i32),
    /// By a signal.
    Signalled(i32),
    /// At one of our limits.
    Exceeded(Limit),
}

/// The file that a compiler or a preprocessor wrote.
#[derive(Debug)]
pub struct Product {
    /// What it holds, or why that cannot be read.
    pub content: Result<Content, ReadError>,
    /// Its bytes, unless they are too many to keep for a report.
    pub bytes: Vec<u8>,
    /// The count that a compiler printed beside it.
    pub printed: Option<Answer>,
}

/// A limit on one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// Wall-clock time.
    Time,
    /// Resident memory.
    Memory,
    /// Bytes written.
    Output,
}

/// What a subject claims.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    /// The count; for other goals 1 for satisfiable or true, else 0.
    pub value: Number,
    /// How far rounding may have moved the value, if it is floating point.
    pub rounding: Option<Box<Rounding>>,
    /// Whether the subject called it approximate.
    pub approximate: bool,
    /// Whether the subject called it heuristic, which promises nothing.
    pub is_heuristic: bool,
    /// A solver's model, or a sampler's samples.
    pub assignments: Vec<Vec<Lit>>,
    /// How the output contradicts itself, if it does.
    pub contradiction: Option<Contradiction>,
}

/// Two parts of one output that disagree, in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Contradiction {
    /// The status line, and the count, the exit code or another status line.
    Status(String),
    /// The logarithm and the count.
    Logarithm(String),
    /// Two lines that each give the count.
    Counts(String),
    /// The line `c s type`, and the task.
    Type(String),
}

/// The error that an honest floating-point answer may carry.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounding {
    /// From printing few digits.
    pub absolute: Number,
    /// From computing, as a share of the count under absolute weights.
    pub relative: f64,
    /// Whether its numbers have a bounded range, which all but the competition's `arb` have.
    pub may_underflow: bool,
}

impl Answer {
    /// An exact value, and no more.
    pub fn exact(value: Number) -> Self {
        Self { value, ..Self::default() }
    }

    /// Whether the value says that there is a solution.
    pub fn is_positive(&self) -> bool {
        !self.value.is_zero()
    }
}

impl Reply {
    /// Whether it has crashed, though it seems to refuse or to give up.
    pub fn has_hidden_crash(&self) -> bool {
        matches!(self.cause, Some(Cause::Caught(_) | Cause::Chance))
    }

    /// The time that it worked for, which a busy machine hardly changes.
    pub fn work(&self) -> Duration {
        self.cpu.unwrap_or(self.took)
    }
}

impl From<Outcome> for Reply {
    fn from(outcome: Outcome) -> Self {
        Self {
            outcome,
            succeeded: false,
            stdout: String::new(),
            stderr: String::new(),
            results: String::new(),
            took: Duration::ZERO,
            cpu: None,
            history: History::default(),
            lines: None,
            cause: None,
        }
    }
}
