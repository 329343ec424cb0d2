//! The three ways to reach a subject: a program, a Python worker, or a function in this process.

mod function;
mod invocation;
mod program;
mod smtlib;
mod worker;

use std::io;

use countercheck_cnf::{Case, Task};

pub(crate) use function::Function;
pub use invocation::samples_wanted;
pub(crate) use program::Program;
pub(crate) use worker::Workers;

use crate::output;
use crate::process::{End, Finished, Limits};
use crate::profile::Profile;
use crate::reply::{Outcome, Reply};

/// Something that answers cases.
pub(crate) trait Backend: Send + Sync {
    /// Asks once. With `fresh`, no earlier call can have left a trace in the subject.
    fn ask(&self, profile: &Profile, case: &Case, limits: Limits, fresh: bool)
    -> io::Result<Reply>;

    /// How anyone can make the same call without this tool, if they can.
    fn reproduction(&self, profile: &Profile, case: &Case) -> Option<Reproduction>;
}

/// A call to a subject that stands alone.
#[derive(Clone, Debug)]
pub struct Reproduction {
    /// The name and text of each file that the command needs in its working folder.
    pub files: Vec<(String, String)>,
    /// A command that installs the subject, if it is a Python package.
    pub install: Option<String>,
    /// The command, as words.
    pub command: Vec<String>,
}

fn reply(profile: &Profile, task: Task, finished: Finished) -> Reply {
    let succeeded = finished.succeeded();
    let Finished { end, stdout, stderr } = finished;
    let outcome = match end {
        End::Code(code) => output::read(profile, task, &stdout, code),
        End::Signal(signal) => Outcome::Signalled(signal),
        End::Exceeded(limit) => Outcome::Exceeded(limit),
    };
    Reply { outcome, succeeded, stdout, stderr }
}
