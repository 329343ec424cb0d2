//! Specimens with faults, as subjects.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use tempfile::NamedTempFile;

use super::{Bench, Lacks, Run};

/// The name of the subject in trials' names.
const NAME: &str = "faulty";

pub(crate) const SPECIES: [&str; 11] = [
    "count", "approx", "sample", "sat", "qbf", "compile", "reduce", "support", "complex",
    "modular", "xor",
];

/// A line of `specimen faults`.
#[derive(Clone)]
pub(crate) struct Fault {
    pub(crate) name: String,
    /// The specimen that has it: one of [`SPECIES`].
    pub(crate) species: String,
}

impl Bench<'_> {
    /// The faults of these specimens that `--only` lets through; under `--quick`, one of each.
    pub(crate) fn faults(&self, wanted: &[&str]) -> Result<Vec<Fault>> {
        let listing = duct::cmd!(self.binaries.join("specimen"), "faults").read()?;
        let parse = |line: &str| {
            let mut words = line.split_whitespace().map(String::from);
            Some(Fault { name: words.next()?, species: words.next()? })
        };
        let mut all: Vec<_> = listing.lines().filter_map(parse).collect();
        let only = &self.args.only;
        for name in only {
            let is_known = all.iter().any(|fault| fault.name == *name);
            ensure!(is_known, "there is no fault `{name}`; `specimen faults` lists them");
        }
        all.retain(|fault| only.is_empty() || only.contains(&fault.name));
        let most = if only.is_empty() && self.args.quick { 1 } else { usize::MAX };
        let of = |&species| all.iter().filter(move |fault| fault.species == species).take(most);
        let faults: Vec<_> = wanted.iter().flat_map(of).cloned().collect();
        if faults.is_empty() {
            bail!(Lacks("--only names none of its faults".into()));
        }
        Ok(faults)
    }

    /// Measures a countercheck command, with the specimen that has these faults as its subject.
    pub(crate) fn against(&self, faults: &[&Fault], command: &mut Command) -> Result<Run> {
        let config = self.name_subject(faults, command)?;
        Ok(Run { _config: Some(config), ..Run::measure(command)? })
    }

    /// Adds the flags for the specimen with these faults, and gives the file that they name.
    fn name_subject(&self, faults: &[&Fault], command: &mut Command) -> Result<NamedTempFile> {
        let config = NamedTempFile::new()?;
        fs::write(&config, self.config_with(faults)?)?;
        let counter = format!("{NAME}={}", self.binaries.join("specimen").display());
        command.arg("--config").arg(config.path()).args(["--counter", &counter]);
        Ok(config)
    }

    /// The specimens' profiles, and one more that switches the faults on.
    fn config_with(&self, faults: &[&Fault]) -> Result<String> {
        let text =
            fs::read_to_string(self.root.join("crates/countercheck-specimens/specimens.toml"))?;
        let base = match faults[0].species.as_str() {
            "count" => "specimen-learned".into(),
            other => format!("specimen-{other}"),
        };
        let config: toml::Table = text.parse()?;
        let args = || config.get("counter")?.get(&base)?.get("args")?.as_str();
        let args = args().with_context(|| format!("the profile {base} has no args"))?;
        let flags: String = faults.iter().map(|it| format!("--fault {} ", it.name)).collect();
        let args = args.replace("{cnf}", &(flags + "{cnf}"));
        Ok(format!("{text}\n[counter.{NAME}]\nextends = {base:?}\nargs = {args:?}\n"))
    }
}
