//! The means to ask a subject.

use std::io;
use std::path::Path;

use countercheck_cnf::Case;

use crate::SetupError;
use crate::backend::{Backend, Function, Reproduction};
use crate::debugger::Debugged;
use crate::process::{Limits, interrupted};
use crate::profile::Profile;
use crate::reply::{Answer, Reply, Traced};

/// Runs one subject, which is installed and ready.
pub struct Runner {
    /// How it is run and read.
    pub profile: Profile,
    /// Which version it is.
    pub version: String,
    /// Where it is.
    pub place: String,
    /// The way to reach it.
    pub backend: Box<dyn Backend>,
}

impl Runner {
    /// A subject that is a function in this process; `None` from it means that it gave up.
    pub fn function(
        profile: Profile,
        version: String,
        answer: impl Fn(&Case) -> Option<Answer> + Send + Sync + 'static,
    ) -> Self {
        Self {
            profile,
            version,
            place: "in this process".into(),
            backend: Box::new(Function::new(answer)),
        }
    }

    /// Asks once. With `fresh`, no earlier call can have left a trace in the subject.
    ///
    /// An error is ours or the machine's, such as a full disk or Ctrl-C, and never the subject's.
    pub fn ask(&self, case: &Case, limits: Limits, fresh: bool) -> io::Result<Reply> {
        if interrupted() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.backend.ask(&self.profile, case, limits, fresh)
    }

    /// Asks, and sees which fatal signals it gets, if that can be done.
    pub fn trace(&self, case: &Case, limits: Limits) -> io::Result<Option<Traced>> {
        self.backend.trace(&self.profile, case, limits)
    }

    /// Asks under a debugger, for the stack at a signal.
    pub fn debug(&self, case: &Case, limits: Limits) -> io::Result<Debugged> {
        self.backend.debug(&self.profile, case, limits)
    }

    /// A hash of its program, its scripts and its own libraries, which tells builds of one version apart.
    pub fn build(&self) -> Option<String> {
        self.backend.build().map(|it| it.hash.clone())
    }

    /// Whether all that both are made of has the same bytes. A script's modules are not hashed.
    pub fn is_identical_to(&self, other: &Self) -> bool {
        let builds = self.backend.build().zip(other.backend.build());
        builds.is_some_and(|(own, other)| own.hash == other.hash)
            && self.backend.imports(&self.profile).is_ok_and(|it| it.is_empty())
    }

    /// Fails if this baseline would run the subject's own code.
    pub fn ensure_separate_from(&self, subject: &Self) -> Result<(), SetupError> {
        match self.backend.build().zip(subject.backend.build()) {
            Some((own, theirs)) => {
                let (mut imports, new) = (
                    self.backend.imports(&self.profile)?,
                    subject.backend.imports(&subject.profile)?,
                );
                imports.retain(|it| new.contains(it));
                own.ensure_separate_from(theirs, &imports)
            }
            None if self.place == subject.place && Path::new(&self.place).exists() => {
                Err(SetupError(format!("it is the subject itself, {}", self.version)))
            }
            None => Ok(()),
        }
    }

    /// What all builds and versions of one counter have in common.
    pub fn family(&self) -> String {
        // With no profile, only the same program with the same arguments is known to be the same.
        let command = || format!("{:?} {:?}", self.build(), self.profile.args.0);
        self.profile.family.clone().unwrap_or_else(command)
    }

    /// What it says of its options, if it is a program.
    pub fn help(&self) -> io::Result<Option<String>> {
        self.backend.help(&self.profile)
    }

    /// How anyone can make the same call without this tool, if they can.
    pub fn reproduction(&self, case: &Case) -> Option<Reproduction> {
        self.backend.reproduction(&self.profile, case)
    }
}
