//! The subjects of a run, and the limits that they run under.

use std::sync::atomic::AtomicBool;

use countercheck_cnf::{Case, Goal, Task, number};
use countercheck_gen::Draw;
use countercheck_oracle::{self as oracle, Budget, End, Sampler};
use countercheck_subject::profile::{Checked, Profile};
use countercheck_subject::{Answer, Choice, Limits, Runner, samples_wanted};
use once_cell::sync::OnceCell;

pub(crate) const BUILT_IN_COUNTER: &str = "builtin";
pub(crate) const BUILT_IN_SAMPLER: &str = "quicksampler";

/// Everything that a check needs beside its case.
pub(crate) struct Lab {
    pub(crate) subjects: Vec<Subject>,
    pub(crate) limits: Limits,
}

/// A subject that the user has named. Nothing has been installed or started yet.
pub(crate) struct NamedSubject {
    pub(crate) name: String,
    pub(crate) flags: Vec<String>,
    /// The tasks that it supports and that the run asks for.
    pub(crate) tasks: Vec<Task>,
    pub(crate) origin: Origin,
}

pub(crate) enum Origin {
    Outside(Choice),
    InProcess(Runner),
}

/// A counter, solver or sampler under test, ready to be asked.
pub(crate) struct Subject {
    pub(crate) name: String,
    /// The flags that name it again, for a replay. A library's subject has none.
    pub(crate) flags: Vec<String>,
    pub(crate) runner: Runner,
    pub(crate) standing: Standing,
    /// What it writes to standard error on a formula that it answers.
    pub(crate) banner: OnceCell<String>,
    /// Whether it has been seen to hang twice on one tiny formula, so that once is now enough.
    pub(crate) hangs: AtomicBool,
}

/// What a subject's word is worth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It is under test.
    Tested,
    /// It is under test and is the oracle's own code, so the oracle cannot judge it.
    Oracle,
    /// The user vouches for it, where the oracle gives up.
    Trusted,
}

impl Origin {
    pub(crate) fn profile(&self) -> &Profile {
        match self {
            Self::Outside(choice) => &choice.profile,
            Self::InProcess(runner) => &runner.profile,
        }
    }
}

impl NamedSubject {
    pub(crate) fn profile(&self) -> &Profile {
        self.origin.profile()
    }
}

impl Subject {
    pub(crate) fn new(name: String, flags: Vec<String>, runner: Runner) -> Self {
        let standing = match runner.profile.name == BUILT_IN_COUNTER {
            true => Standing::Oracle,
            false => Standing::Tested,
        };
        Self {
            name,
            flags,
            runner,
            standing,
            banner: OnceCell::new(),
            hangs: AtomicBool::new(false),
        }
    }

    pub(crate) fn profile(&self) -> &Profile {
        &self.runner.profile
    }

    /// Whether the case may be given to the subject.
    pub(crate) fn supports(&self, case: &Case) -> bool {
        self.profile().tasks.contains(&case.task()) && self.profile().unsupported_in(case).is_none()
    }

    /// Whether a known answer that is independent of the subject is likely to be had.
    pub(crate) fn can_be_judged_on(&self, draw: &Draw) -> bool {
        self.standing != Standing::Oracle
            || draw.known.is_some()
            || draw.case.problem.vars <= oracle::SECOND_OPINION_VARS as u32
    }
}

/// The profiles of the subjects that are part of this program.
pub(crate) fn built_in_profiles() -> [Profile; 2] {
    let profile = |name: &str, about: &str, tasks: &[Task]| Profile {
        name: name.into(),
        about: about.into(),
        checked: Checked::Real,
        tasks: tasks.to_vec(),
        ..Profile::in_process()
    };
    [
        profile(BUILT_IN_COUNTER, "our own exact counter", &Task::COUNTING),
        profile(BUILT_IN_SAMPLER, "our own sampler", &[Task::Sample]),
    ]
}

/// What a built-in subject gives as its version.
pub(crate) fn own_version(tool_version: &str) -> String {
    format!("countercheck {tool_version}")
}

pub(crate) fn built_in_runner(profile: Profile) -> Runner {
    let budget = Budget::millis(1000);
    let version = own_version(env!("CARGO_PKG_VERSION"));
    Runner::function(profile, version, move |case| {
        if case.goal != Goal::Sample {
            return oracle::answer(&case.problem, case.goal, budget).map(Answer::exact);
        }
        let mut sampler = Sampler::new(&case.problem, case.seed.into()).with_budget(budget);
        let assignments: Vec<_> = sampler.by_ref().take(samples_wanted(&case.problem)).collect();
        let satisfiable = !assignments.is_empty();
        (satisfiable || sampler.end() == Some(End::Exhausted))
            .then(|| Answer { assignments, ..Answer::exact(number::int(u8::from(satisfiable))) })
    })
}
