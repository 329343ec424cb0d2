//! The three ways to reach a subject: a program, a Python worker, or a function in this process.

mod build;
mod function;
mod invocation;
mod product;
mod program;
mod separate;
mod smtlib;
mod worker;

use std::io;
use std::path::PathBuf;

use countercheck_cnf::{Case, Task};

pub use build::Build;
pub(crate) use build::is_code;
pub(crate) use function::Function;
pub use invocation::samples_wanted;
pub(crate) use program::Program;
pub(crate) use worker::Workers;

use crate::debugger::Debugged;
use crate::output;
use crate::process::{End, Finished, Limits};
use crate::profile::{Profile, Role};
use crate::reply::{Outcome, Reply, Traced};

/// Something that answers cases.
pub trait Backend: Send + Sync {
    /// Asks once. With `fresh`, no earlier call can have left a trace in the subject.
    fn ask(&self, profile: &Profile, case: &Case, limits: Limits, fresh: bool)
    -> io::Result<Reply>;

    /// Makes the call and sees which fatal signals it gets, if that can be done.
    fn trace(&self, _: &Profile, _: &Case, _: Limits) -> io::Result<Option<Traced>> {
        Ok(None)
    }

    /// Makes the call under a debugger, and gives its stack if it gets a signal.
    fn debug(&self, _: &Profile, _: &Case, _: Limits) -> io::Result<Debugged> {
        Ok(Debugged::default())
    }

    /// How anyone can make the same call without this tool, if they can.
    fn reproduction(&self, _: &Profile, _: &Case) -> Option<Reproduction> {
        None
    }

    /// The files that it is made of, if it is the user's.
    fn build(&self) -> Option<&Build> {
        None
    }

    /// The user's modules that a call imports, if it starts Python.
    fn imports(&self, _: &Profile) -> io::Result<Vec<PathBuf>> {
        Ok(Vec::new())
    }

    /// What it says of its options, if it is a program.
    fn help(&self, _: &Profile) -> io::Result<Option<String>> {
        Ok(None)
    }
}

/// A call to a subject that stands alone.
#[derive(Clone, Debug)]
pub struct Reproduction {
    /// The name and text of each file that the command needs in its working folder.
    pub files: Vec<(String, String)>,
    /// Shell commands that come first, such as one that installs a Python package.
    pub set_up: Vec<String>,
    /// The command, as words.
    pub command: Vec<String>,
    /// The file on its standard input, if there is one.
    pub input: Option<String>,
    /// The file that its standard output goes to, if there is one.
    pub output: Option<String>,
}

fn reply(profile: &Profile, task: Task, finished: Finished) -> Reply {
    let succeeded = finished.succeeded();
    let Finished { end, stdout, stderr, took, cpu } = finished;
    let outcome = match end {
        // A sanitizer replaces the exit code, and its report must not hide a wrong answer.
        End::Code(code) if output::sanitizer_reports([&stderr, &stdout]).next().is_some() => {
            let outcomes = [code, 0, 10, 20].map(|code| output::read(profile, task, &stdout, code));
            let is_sound = |it: &_| match it {
                Outcome::Answered(answer) => answer.contradiction.is_none(),
                Outcome::NoAnswer => profile.role(task) != Role::Answerer,
                _ => false,
            };
            outcomes.into_iter().find(is_sound).unwrap_or(Outcome::Exited(code))
        }
        End::Code(code) => output::read(profile, task, &stdout, code),
        End::Signal(signal) => Outcome::Signalled(signal),
        End::Exceeded(limit) => Outcome::Exceeded(limit),
    };
    let is_answered = matches!(outcome, Outcome::Answered(_));
    let results = if is_answered { output::result_lines(profile, &stdout) } else { String::new() };
    Reply { succeeded, stdout, stderr, results, took, cpu, ..outcome.into() }
}
