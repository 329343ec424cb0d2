//! The trials, for a counter that is a Rust function.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use countercheck_cnf::{Case, Task};
use countercheck_subject::Runner;
use countercheck_subject::profile::Profile;

use super::{Count, Formula};
use crate::cli::{self, Host};
use crate::{files, text};

/// Runs countercheck's trials on a function, as the `main` of a test with `harness = false`.
///
/// The test takes the flags of `countercheck test`, and works under `cargo test` and cargo-nextest.
/// The function is called from several threads. A panic is a finding. No limit can stop a function,
/// so test a counter that may hang, abort or overflow its stack as a program, with `--command`.
#[must_use = "nothing is tested until `run` is called"]
pub struct Harness {
    runner: Runner,
    cases: u64,
}

impl Harness {
    /// The trials for `count`, with names that start with `name`. It is given the task `mc`.
    pub fn new<C: Into<Count>>(
        name: &str,
        count: impl Fn(&Formula) -> C + Send + Sync + 'static,
    ) -> Self {
        let profile = Profile { name: text::slug(name), ..Profile::in_process() };
        let answer = move |case: &Case| count(&Formula(case.problem.clone())).into().0;
        Self { runner: Runner::function(profile, "a Rust function".into(), answer), cases: 200 }
    }

    /// The counting tasks that the function supports. Tasks that are not counting are left out.
    pub fn tasks(mut self, tasks: impl IntoIterator<Item = Task>) -> Self {
        self.runner.profile.tasks =
            tasks.into_iter().filter(|task| Task::COUNTING.contains(task)).collect();
        self
    }

    /// The most variables in a generated formula. Relations and shrinking may go up to twice that.
    pub fn max_variables(mut self, most: u32) -> Self {
        self.runner.profile.max_variables = Some(most);
        self
    }

    /// The most cases for each trial, unless `--cases` or `--time` is given. The default is 200.
    pub fn cases(mut self, cases: u64) -> Self {
        self.cases = cases.max(1);
        self
    }

    /// Runs the trials that the process's arguments choose. Return the result from `main`.
    pub fn run(self) -> ExitCode {
        self.run_with(env::args_os().skip(1))
    }

    /// Runs the trials with these arguments of `countercheck test`.
    pub fn run_with(self, args: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
        let (host, args) = self.host(args);
        cli::parse_and_run(host, args, cli::test::run)
    }

    /// Runs every formula within a bound, with these arguments of `countercheck sweep`.
    pub fn sweep_with(self, args: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
        let (host, args) = self.host(args);
        cli::parse_and_run(host, args, cli::sweep::run)
    }

    fn host(self, args: impl IntoIterator<Item = impl Into<OsString>>) -> (Host, Vec<OsString>) {
        let args: Vec<OsString> = args.into_iter().map(Into::into).collect();
        // A test program lies in target/PROFILE/deps, so its results go under target.
        let beside_test =
            || Some(env::current_exe().ok()?.parent()?.parent()?.join("countercheck-out"));
        let mut out: PathBuf =
            beside_test().unwrap_or("countercheck-out".into()).join(&self.runner.profile.name);
        // nextest starts a process for each trial, several at once.
        let mut other_outs = Vec::new();
        if env::var_os("NEXTEST").is_some() {
            other_outs = files::entries(&out).unwrap_or_default();
            other_outs.push(out.clone());
            out.extend(
                args.iter()
                    .filter_map(|arg| arg.to_str())
                    .find(|arg| arg.contains("::"))
                    .map(text::slug),
            );
        }
        let host = Host {
            out,
            other_outs,
            subject: Some(self.runner),
            cases: self.cases,
            ..Host::new("countercheck", &args)
        };
        (host, args)
    }
}
