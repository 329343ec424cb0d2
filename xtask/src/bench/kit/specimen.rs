//! Specimens with one fault, as subjects.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, bail};
use countercheck_specimens::{FAULTS, Fault, Subject};
use tempfile::NamedTempFile;

use super::{Bench, Lacks, Run};

/// The name of the subject in trials' names.
const NAME: &str = "faulty";

impl Bench<'_> {
    /// The faults of these specimens that `--only` lets through; under `--quick`, one of each.
    pub(crate) fn faults(&self, subjects: &[Subject]) -> Result<Vec<&'static Fault>> {
        let only = &self.args.only;
        let is_chosen = |fault: &Fault| only.is_empty() || only.iter().any(|it| it == fault.name);
        let most = if only.is_empty() { self.size(usize::MAX, 1) } else { usize::MAX };
        let of = |&subject| {
            FAULTS.iter().filter(move |it| it.subject == subject && is_chosen(it)).take(most)
        };
        let faults: Vec<_> = subjects.iter().flat_map(of).collect();
        if faults.is_empty() {
            bail!(Lacks("--only names none of its faults".into()));
        }
        Ok(faults)
    }

    /// Measures a countercheck command, with the specimen that has this fault as its subject.
    pub(crate) fn against(&self, fault: &Fault, command: &mut Command) -> Result<Run> {
        let config = NamedTempFile::new()?;
        fs::write(&config, self.config_with(fault)?)?;
        let counter = format!("{NAME}={}", self.binaries.join("specimen").display());
        Run::measure(command.arg("--config").arg(config.path()).args(["--counter", &counter]))
    }

    /// The specimens' profiles, and one more that switches the fault on.
    fn config_with(&self, fault: &Fault) -> Result<String> {
        let text =
            fs::read_to_string(self.root.join("crates/countercheck-specimens/specimens.toml"))?;
        let base = match fault.subject {
            Subject::Count => "specimen".into(),
            other => format!("specimen-{other}"),
        };
        let config: toml::Table = text.parse()?;
        let args = || config.get("counter")?.get(&base)?.get("args")?.as_str();
        let args = args().with_context(|| format!("the profile {base} has no args"))?;
        let args = args.replace("{cnf}", &format!("--fault {} {{cnf}}", fault.name));
        Ok(format!("{text}\n[counter.{NAME}]\nextends = {base:?}\nargs = {args:?}\n"))
    }
}
