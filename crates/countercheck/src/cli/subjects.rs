//! The flags that name subjects, and getting those subjects ready.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use countercheck_cnf::Task;
use countercheck_subject::profile::{Catalog, Profile};
use countercheck_subject::{Choice, Limits, Sandbox, Subject};
use once_cell::unsync::OnceCell;

use super::units;
use crate::lab::{self, BUILT_IN_COUNTER, BUILT_IN_SAMPLER, Lab, Target};
use crate::text;
use crate::work::Listed;

pub(super) const CONFIG: &str = "countercheck.toml";

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Subjects", about = None, long_about = None)]
pub(super) struct SubjectArgs {
    /// A profile, as NAME, NAME=PROGRAM or NAME@VERSION; repeatable [default: the config's, else builtin]
    #[arg(long, visible_alias = "solver", value_name = "NAME")]
    pub(super) counter: Vec<String>,
    /// Any program that speaks the competition formats; split into words, never given to a shell
    #[arg(long, value_name = "'PROGRAM ARGS {cnf}'")]
    pub(super) command: Vec<String>,
    /// Tasks, from mc,pmc,wmc,pwmc,sat,qbf,sample [default: all of the profile's; mc for --command]
    #[arg(long, value_delimiter = ',', value_parser = task)]
    pub(super) task: Vec<Task>,
    /// The time limit on one call [default: 10s, or less in a short run]
    #[arg(long, value_name = "TIME", value_parser = units::duration)]
    pub(super) timeout: Option<Duration>,
    /// The memory limit on one call [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = units::bytes)]
    pub(super) memory: Option<u64>,
    /// The file of profiles [default: countercheck.toml, if it is there]
    #[arg(long, value_name = "FILE")]
    pub(super) config: Option<PathBuf>,
    /// Never install anything
    #[arg(long)]
    pub(super) offline: bool,
}

pub(super) fn task(name: &str) -> Result<Task, String> {
    let all = <Task as strum::VariantArray>::VARIANTS;
    name.to_lowercase().parse().map_err(|_| format!("the tasks are {}", text::list(all)))
}

/// A subject that has been named. Nothing has been installed or started yet.
pub(super) struct Chosen {
    pub(super) name: String,
    flags: Vec<String>,
    origin: Origin,
}

enum Origin {
    Outside(Choice),
    InProcess(Subject),
}

impl Chosen {
    pub(super) fn profile(&self) -> &Profile {
        match &self.origin {
            Origin::Outside(choice) => &choice.profile,
            Origin::InProcess(subject) => &subject.profile,
        }
    }
}

pub(super) fn catalog(config: Option<&Path>) -> Result<Catalog> {
    Ok(match config.or(Some(Path::new(CONFIG)).filter(|default| default.exists())) {
        Some(path) => Catalog::with_config(path)?,
        None => Catalog::built_in(),
    })
}

/// A folder above this one that has a configuration. Testing the built-in counter in its place
/// would look like a pass of the user's own.
fn config_above() -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    here.ancestors().skip(1).find(|folder| folder.join(CONFIG).exists()).map(Path::to_owned)
}

impl SubjectArgs {
    pub(super) fn names_none(&self) -> bool {
        self.counter.is_empty() && self.command.is_empty()
    }

    /// The subjects named; else `own`; else the configuration's; else the built-in one.
    pub(super) fn choose(&self, own: Option<Subject>) -> Result<Vec<Chosen>> {
        let catalog = catalog(self.config.as_deref())?;
        let mut chosen = Vec::new();
        let mut specs = self.counter.clone();
        match own.filter(|_| self.names_none()) {
            Some(own) => {
                chosen.push(Chosen {
                    name: own.profile.name.clone(),
                    flags: vec![],
                    origin: Origin::InProcess(own),
                });
            }
            None if !self.names_none() => {}
            None if !catalog.default_counters.is_empty() => {
                specs.clone_from(&catalog.default_counters)
            }
            None if config_above().is_some() => {
                let above = config_above().unwrap_or_default();
                bail!(
                    "no subject is named, and {CONFIG} is not here but in {}; run this there",
                    above.display()
                );
            }
            None if self.task == [Task::Sample] => specs.push(BUILT_IN_SAMPLER.into()),
            None => {
                eprintln!(
                    "no subject is named by --counter, --command or `counters` in {CONFIG}, so this is our own counter"
                );
                specs.push(BUILT_IN_COUNTER.into());
            }
        }
        for spec in specs {
            let origin =
                match lab::built_in_profiles().into_iter().find(|profile| profile.name == spec) {
                    Some(profile) => Origin::InProcess(lab::built_in_subject(profile)),
                    None => Origin::Outside(Choice::named(&spec, &catalog)?),
                };
            let name = text::slug(spec.split('=').next().unwrap_or_default());
            let config =
                self.config.iter().flat_map(|path| ["--config".into(), path.display().to_string()]);
            chosen.push(Chosen {
                name,
                flags: ["--counter".into(), spec].into_iter().chain(config).collect(),
                origin,
            });
        }
        for line in &self.command {
            let choice = Choice::command(line, &self.task)?;
            let tasks = text::list(&choice.profile.tasks).replace(' ', "");
            let flags = vec!["--command".into(), line.clone(), "--task".into(), tasks];
            chosen.push(Chosen {
                name: choice.profile.name.clone(),
                flags,
                origin: Origin::Outside(choice),
            });
        }
        for at in 0..chosen.len() {
            let is_free = |name: &String| chosen[..at].iter().all(|earlier| earlier.name != *name);
            chosen[at].name = text::numbered(&chosen[at].name, is_free);
            let profile = chosen[at].profile();
            let (name, supported) = (&chosen[at].name, text::list(&profile.tasks));
            ensure!(
                !self.tasks_of(profile).is_empty(),
                "the profile `{name}` supports the tasks {supported}, and none of --task {}",
                text::list(&self.task)
            );
        }
        Ok(chosen)
    }

    /// The tasks that a subject supports and that the run asks for.
    pub(super) fn tasks_of(&self, profile: &Profile) -> Vec<Task> {
        profile
            .tasks
            .iter()
            .copied()
            .filter(|task| self.task.is_empty() || self.task.contains(task))
            .collect()
    }

    pub(super) fn listed<'a>(&self, chosen: &'a Chosen) -> Listed<'a> {
        Listed {
            name: &chosen.name,
            profile: chosen.profile(),
            tasks: self.tasks_of(chosen.profile()),
        }
    }

    /// Installs and starts the subjects. From here on, Ctrl-C ends calls and not the process.
    pub(super) fn open(&self, chosen: Vec<Chosen>) -> Result<Lab> {
        countercheck_subject::catch_signals()?;
        let sandbox = OnceCell::new();
        let mut targets = Vec::new();
        for Chosen { name, flags, origin } in chosen {
            let subject = match origin {
                Origin::InProcess(subject) => subject,
                Origin::Outside(choice) => {
                    let sandbox = sandbox.get_or_try_init(Sandbox::new);
                    choice.open(
                        self.offline,
                        sandbox.context("cannot make a scratch folder; check TMPDIR")?,
                    )?
                }
            };
            targets.push(Target::new(name, flags, subject));
        }
        let time = self.timeout.unwrap_or(Duration::from_secs(10));
        Ok(Lab { targets, limits: Limits { time, memory: self.memory.unwrap_or(4 << 30) } })
    }
}

/// Which program and version each subject is, a line each.
pub(super) fn introduce(lab: &Lab) -> String {
    let line = |target: &Target| {
        let Subject { version, place, .. } = &target.subject;
        text::one_line(&format!("testing {}: {version} ({place})", target.name)) + "\n"
    };
    lab.targets.iter().map(line).collect()
}
