//! From the names that a user gives to subjects.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use countercheck_cnf::Task;
use countercheck_subject::checkout::Flags;
use countercheck_subject::profile::{Catalog, Profile};
use countercheck_subject::{Choice, Runner};

use super::built_in::{self, BUILT_IN_COUNTER, BUILT_IN_SAMPLER};
use super::{NamedSubject, Origin, Since};
use crate::text;

pub(crate) const CONFIG: &str = "countercheck.toml";
/// What a baseline starts with if it is a commit.
pub(crate) const GIT: &str = "git:";

/// The flags that name subjects. A finding stores them, so that `replay` can parse them again.
#[derive(clap::Parser, Clone, Default)]
#[command(about = None, long_about = None)]
pub(crate) struct Selection {
    /// A name from `countercheck counters`. NAME=PROGRAM runs your own build, and NAME@VERSION a
    /// version of its package; repeatable [default: those in countercheck.toml, else builtin, but not in CI]
    #[arg(long, visible_alias = "solver", value_name = "NAME")]
    pub(crate) counter: Vec<String>,
    /// Any program with the competition's input and output formats. {cnf} stands for the formula's
    /// file. No shell is used
    #[arg(long, value_name = "'PROGRAM ARGS {cnf}'")]
    pub(crate) command: Vec<String>,
    /// What to test, from mc,pmc,wmc,pwmc,complex,modular,sat,qbf,sample, where mc is model counting,
    /// p projected and w weighted [default: all that the counter supports; mc for --command]
    #[arg(long, value_delimiter = ',', value_parser = task)]
    pub(crate) task: Vec<Task>,
    /// The program in --command accepts XOR clauses
    #[arg(long, requires = "command")]
    pub(crate) xor: bool,
    /// Trust this counter on formulas that are too hard for the built-in one
    #[arg(long, value_name = "NAME")]
    pub(crate) against: Option<String>,
    /// Fail only on what got wrong or five times slower since git:REV, a commit that is then built
    /// beside your working tree; or since an earlier build of your program, or @VERSION of its package
    #[arg(long, value_name = "git:REV|PROGRAM")]
    pub(crate) baseline: Option<String>,
    /// Test a copy of the working tree that is built by the profile's `build` command, as
    /// --baseline git:REV does
    #[arg(long, conflicts_with = "command")]
    pub(crate) build: bool,
    /// The same with these compiler flags added, such as -fsanitize=address,undefined
    #[arg(long, value_name = "'FLAGS'", allow_hyphen_values = true, conflicts_with_all = ["command", "baseline", "build"])]
    pub(crate) build_with: Option<String>,
    /// The file that describes your programs [default: countercheck.toml, if it is there]
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// The path and text of a configuration to use in its place.
    #[arg(skip)]
    pub(crate) earlier_config: Option<(PathBuf, String)>,
}

pub(crate) fn task(name: &str) -> Result<Task, String> {
    let named = Task::ALL.iter().find(|task| task.to_string().eq_ignore_ascii_case(name));
    named.copied().ok_or_else(|| format!("the tasks are {}", text::list(Task::ALL)))
}

pub(crate) fn catalog(config: Option<&Path>) -> Result<Catalog> {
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

/// Nobody reads the log of a job that passes, so there a missing subject must not be made up for.
fn is_under_ci() -> bool {
    let is_set = |value: String| !["", "0", "false"].contains(&value.to_lowercase().as_str());
    ["CI", "GITHUB_ACTIONS"].into_iter().any(|name| std::env::var(name).is_ok_and(is_set))
}

impl Selection {
    pub(crate) fn names_none(&self) -> bool {
        self.counter.is_empty() && self.command.is_empty()
    }

    pub(crate) fn config_path(&self) -> &Path {
        self.config.as_deref().unwrap_or(Path::new(CONFIG))
    }

    /// Whether the configuration describes each subject that is named. It builds nothing.
    pub(crate) fn has_profiles(&self) -> bool {
        Self { baseline: None, build: false, build_with: None, ..self.clone() }.choose(None).is_ok()
    }

    /// The subjects named; else `own`; else the configuration's; else the built-in one.
    pub(crate) fn choose(&self, own: Option<Runner>) -> Result<Vec<NamedSubject>> {
        let catalog = match &self.earlier_config {
            Some((path, text)) => Catalog::with_config_from(path, text.as_bytes())?,
            None => catalog(self.config.as_deref())?,
        };
        let mut named: Vec<NamedSubject> = Vec::new();
        let mut add = |name: &str, flags: Vec<String>, origin: Origin| {
            let name = text::numbered(name, |name| named.iter().all(|it| it.name != *name));
            let tasks = self.tasks_of(origin.profile());
            ensure!(
                !tasks.is_empty(),
                "the profile `{name}` does not support {}; its `tasks` are {}",
                text::list(&self.task),
                text::list(&origin.profile().tasks)
            );
            let against = self.against.iter().flat_map(|spec| ["--against".into(), spec.clone()]);
            let flags =
                if flags.is_empty() { flags } else { flags.into_iter().chain(against).collect() };
            named.push(NamedSubject { name, flags, tasks, origin, baseline: None });
            Ok(())
        };
        let specs = match own {
            _ if !self.names_none() => self.counter.clone(),
            Some(own) => {
                add(&own.profile.name.clone(), vec![], Origin::InProcess(own))?;
                vec![]
            }
            None => self.default_specs(&catalog)?,
        };
        let only_one = format!(
            "--baseline goes with exactly one program, named by --counter, --command or {CONFIG}"
        );
        // This slip must not wait for the builds.
        ensure!(self.baseline.is_none() || specs.len() <= 1, only_one);
        let mut since = None;
        for spec in specs {
            let own = built_in::built_in_profiles().into_iter().find(|it| it.name == spec);
            let (origin, build) = match own {
                Some(profile) => (Origin::InProcess(built_in::built_in_runner(profile)), vec![]),
                None => {
                    let (choice, build, commit) = self.built(&spec, &catalog)?;
                    since = commit;
                    (Origin::Outside(choice), build)
                }
            };
            let name = text::slug(spec.split('=').next().unwrap_or_default());
            let config =
                self.config.iter().flat_map(|path| ["--config".into(), path.display().to_string()]);
            add(
                &name,
                ["--counter".into(), spec].into_iter().chain(config).chain(build).collect(),
                origin,
            )?;
        }
        for line in &self.command {
            let mut choice = Choice::command(line, &self.task)?;
            choice.profile.xor = self.xor;
            let tasks = text::list(&choice.profile.tasks).replace(' ', "");
            let mut flags = vec!["--command".into(), line.clone(), "--task".into(), tasks];
            flags.extend(self.xor.then(|| "--xor".into()));
            add(&choice.profile.name.clone(), flags, Origin::Outside(choice))?;
        }
        if let Some(spec) = &self.baseline {
            let [NamedSubject { origin: Origin::Outside(choice), flags, baseline, .. }] =
                &mut named[..]
            else {
                bail!(only_one);
            };
            let earlier = || match self.commit() {
                None => anyhow::Ok((spec.clone(), Origin::Outside(choice.baseline(spec)?))),
                Some(name) => {
                    let since = since.map_or_else(|| Since::new(choice, name), Ok)?;
                    // A branch may move on before the replay.
                    Ok((format!("{GIT}{}", since.commit), Origin::Commit(since.into())))
                }
            };
            let (spec, origin) = earlier().context("--baseline")?;
            *baseline = Some(origin);
            flags.extend(["--baseline".into(), spec]);
        }
        if let Some(task) =
            self.task.iter().find(|task| named.iter().all(|it| !it.tasks.contains(task)))
        {
            bail!(
                "no subject supports {task}; leave it out of --task, or add it to a profile's `tasks`"
            );
        }
        Ok(named)
    }

    fn commit(&self) -> Option<&str> {
        self.baseline.as_deref()?.strip_prefix(GIT)
    }

    /// The subject that `--counter` names. It is built if the flags ask for that, and the flags that
    /// would build it again come with it.
    fn built(&self, spec: &str, catalog: &Catalog) -> Result<(Choice, Vec<String>, Option<Since>)> {
        let name = spec.split(['=', '@']).next().unwrap_or_default();
        let has_build = catalog.get(name)?.build.is_some();
        ensure!(
            has_build || self.build_with.is_none(),
            "--build-with needs the key `build` in the profile of {name}"
        );
        if !has_build || !self.build && self.build_with.is_none() && self.commit().is_none() {
            return Ok((Choice::named(spec, catalog)?, Vec::new(), None));
        }
        let choice = Choice::unbuilt(spec, catalog)?;
        // A slip in the commit's name must not wait for the build.
        let mut since =
            self.commit().map(|it| Since::new(&choice, it)).transpose().context("--baseline")?;
        let flags = Flags::parse(self.build_with.as_deref().unwrap_or_default())?;
        let tree = choice.checkout()?.build_copy(&flags)?;
        let left_out = tree.left_out()?;
        if !left_out.is_empty() {
            let files = text::printable(&text::clip(&text::list(&left_out), 200));
            eprintln!(
                "note: the build left out {files}, which git does not track. To test a new file, run `git add -N FILE`"
            );
        }
        if let Some(since) = &mut since {
            (since.fetched, since.sources) = (tree.fetched()?, Some(tree.sources));
        }
        ensure!(
            self.build_with.is_none() || tree.has_used_flags(),
            "the build calls no gcc or clang from PATH, so --build-with has no effect"
        );
        let again = self
            .build_with
            .clone()
            .map_or(vec!["--build".into()], |it| vec!["--build-with".into(), it]);
        Ok((choice.within(&tree)?, again, since))
    }

    /// The counter that `--against` names. It has no trials of its own.
    pub(crate) fn trusted(&self) -> Result<Option<NamedSubject>> {
        let Some(spec) = &self.against else { return Ok(None) };
        let own = Self {
            counter: vec![spec.clone()],
            config: self.config.clone(),
            earlier_config: self.earlier_config.clone(),
            ..Self::default()
        };
        Ok(own.choose(None)?.pop())
    }

    /// What stands for `--counter` in a run that names no subject.
    fn default_specs(&self, catalog: &Catalog) -> Result<Vec<String>> {
        if !catalog.default_counters.is_empty() {
            return Ok(catalog.default_counters.clone());
        }
        let config = self.config_path();
        ensure!(
            !config.exists() || catalog.has_own_profiles(),
            "{} names no subject. Add `counters = [\"NAME\"]` or a profile to it, or pass --counter; \
             our own counter is `builtin`",
            config.display()
        );
        if let Some(above) = config_above() {
            let above = above.display();
            bail!("no subject is named, and {CONFIG} is not here but in {above}; run this there");
        }
        ensure!(
            !is_under_ci(),
            "no subject is named, and there is no {CONFIG} that names one. Commit the file that \
             `countercheck init` wrote, or pass --counter or --command; our own counter is `builtin`"
        );
        if self.task == [Task::Sample] {
            return Ok(vec![BUILT_IN_SAMPLER.into()]);
        }
        eprintln!(
            "no subject is named by --counter, --command or `counters` in {CONFIG}, so this is our own counter"
        );
        Ok(vec![BUILT_IN_COUNTER.into()])
    }

    /// The tasks that a subject supports and that the run asks for.
    pub(crate) fn tasks_of(&self, profile: &Profile) -> Vec<Task> {
        profile
            .tasks
            .iter()
            .copied()
            .filter(|task| self.task.is_empty() || self.task.contains(task))
            .collect()
    }
}
