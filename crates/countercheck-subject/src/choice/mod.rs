//! From a subject's name or command to its runner.

mod baseline;
mod elsewhere;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use countercheck_cnf::Task;

use crate::backend::{Backend, Program, Workers, is_code};
use crate::checkout::Checkout;
use crate::coverage::Coverage;
use crate::process::{Limits, Sandbox};
use crate::profile::{Catalog, Profile, Words, is_function};
use crate::python::{Python, is_named_python};
use crate::{Runner, SetupError};

/// A profile and the program that it stands for, neither installed nor started.
#[derive(Clone)]
pub struct Choice {
    /// How it will be run and read.
    pub profile: Profile,
    /// The program, if it is on this machine; for a Python module, the user's own interpreter.
    program: Option<PathBuf>,
    /// Where the module of a Python function is looked for first.
    folder: PathBuf,
    /// An earlier build may lie in a checkout that has moved on since.
    is_baseline: bool,
    /// The folders that it has been built in, if we have built it.
    built_in: Vec<PathBuf>,
    /// What that build was made of, in words.
    built_from: Option<String>,
    /// The changed lines that its build counts, if it was built for that.
    coverage: Option<Arc<Coverage>>,
}

impl Choice {
    /// Reads `NAME`, `NAME=PROGRAM` or `NAME@VERSION`.
    pub fn named(spec: &str, catalog: &Catalog) -> Result<Self, SetupError> {
        if let Some((name, program)) = spec.split_once('=') {
            let program = Some(locate(program, Path::new(".")).ok_or_else(|| not_found(program))?);
            let (profile, folder) = (catalog.get(name)?, catalog.folder(name));
            let is_module = profile.package.as_ref().is_some_and(|it| it.adapter.is_some());
            let profile = match program.as_deref().filter(|it| is_module && !is_python(it)) {
                Some(path) => catalog.get(
                    profile.native.as_deref().ok_or_else(|| no_interpreter(&profile, path))?,
                )?,
                None => profile,
            };
            return Ok(Self::new(profile, program, folder));
        }
        let (name, version) = spec.split_once('@').map_or((spec, None), |(n, v)| (n, Some(v)));
        let (mut profile, folder) = (catalog.get(name)?, catalog.folder(name));
        let program = profile.program.as_ref().filter(|_| version.is_none());
        let program = program.and_then(|program| locate(program, folder));
        if let (Some(python), Some(_), None) = (&profile.program, &profile.function, &program) {
            return Err(not_found(python));
        }
        if program.is_none()
            && let Some(otherwise) = &profile.otherwise
        {
            profile = catalog.get(otherwise)?;
        }
        if let Some(version) = version {
            set_version(&mut profile, version)?;
        }
        Ok(Self::new(profile, program, folder))
    }

    /// Reads `PROGRAM ARGS {cnf}`: a program that follows the competitions' specifications.
    pub fn command(line: &str, tasks: &[Task]) -> Result<Self, SetupError> {
        let Words(mut words) =
            line.to_owned().try_into().map_err(|why| SetupError(format!("{line}: {why}")))?;
        if words.is_empty() {
            return Err(SetupError("the command is empty; write 'PROGRAM ARGS {cnf}'".into()));
        }
        let program = words.remove(0);
        let function = (is_function(&program) && !Path::new(&program).exists()).then_some(&program);
        let located = || locate(&program, Path::new(".")).ok_or_else(|| not_found(&program));
        let path = function.is_none().then(located).transpose()?;
        if !words.iter().any(|word| word.contains("{cnf}")) {
            words.push("{cnf}".into());
        }
        let mut profile = Profile {
            name: "custom".into(),
            args: Words(words),
            is_taken_at_its_word: true,
            ..Profile::default()
        };
        if let Some(function) = function {
            profile = profile.of_function(function);
        }
        if !tasks.is_empty() {
            profile.tasks = tasks.to_vec();
        }
        if tasks.contains(&Task::Modular) && !profile.uses("{prime}", Task::Modular) {
            return Err(SetupError(
                "the task modular needs {prime} in the command, where the modulus goes".into(),
            ));
        }
        if !profile.writes_only_to_count() {
            return Err(SetupError(
                "{circuit} and {reduced} go only with the tasks mc, pmc, wmc and pwmc".into(),
            ));
        }
        Ok(Self::new(profile, path, Path::new(".")))
    }

    /// Calls run in a scratch folder, so arguments that name a file under `folder` become absolute.
    fn new(mut profile: Profile, program: Option<PathBuf>, folder: &Path) -> Self {
        let is_interpreter = program.as_deref().is_some_and(is_interpreter);
        for (at, word) in command_lines(&mut profile).flat_map(|args| args.0.iter_mut().enumerate())
        {
            let start =
                if word.starts_with('-') { word.find('=').map(|at| at + 1) } else { Some(0) };
            let Some(start) = start else { continue };
            let path = folder.join(&word[start..]);
            // A bare word such as `count` may be a file's name by chance, unless it is a script.
            let looks_like_one = word.contains('.') || at == 0 && is_interpreter;
            if (looks_like_one && path.is_file() || word.contains('/') && path.exists())
                && let Ok(path) = std::path::absolute(path)
            {
                word.replace_range(start.., &path.to_string_lossy());
            }
        }
        Self {
            profile,
            program,
            folder: std::path::absolute(folder).unwrap_or_default(),
            is_baseline: false,
            built_in: Vec::new(),
            built_from: None,
            coverage: None,
        }
    }

    /// What would be run, in a few words.
    pub fn describe(&self) -> String {
        match (&self.program, &self.profile.package) {
            _ if self.profile.function.is_some() => {
                self.profile.function.clone().unwrap_or_default()
            }
            (Some(program), _) => program.display().to_string(),
            (None, Some(package)) if package.fork => {
                format!("the modified fork in {} {}, from pip", package.name, package.version)
            }
            (None, Some(package)) => format!("{} {}, from pip", package.name, package.version),
            (None, None) => format!("not found: {}", self.how_to_get()),
        }
    }

    fn how_to_get(&self) -> &str {
        if self.profile.get.is_empty() { "check its path" } else { &self.profile.get }
    }

    /// Installs the subject if need be, and finds out its version.
    pub fn open(self, offline: bool, sandbox: &Arc<Sandbox>) -> Result<Runner, SetupError> {
        let program = |path: &Path| {
            let (helpers, scripts) = (&self.profile.helpers, self.scripts());
            let own = self.script().unwrap_or(path.into());
            Box::new(Program::new(path, helpers, (own, scripts), self.coverage.clone(), sandbox))
        };
        let source = (&self.profile.package, &self.program);
        let (backend, version, place): (Box<dyn Backend>, _, _) = match source {
            (_, own) if self.profile.function.is_some() => {
                let function = self.profile.function.clone().unwrap_or_default();
                let python = Python::find(own.as_deref().and_then(Path::to_str), sandbox)?;
                let workers =
                    Workers::of_function(python.executable, &function, &self.folder, sandbox)?;
                let commit = self.commit_of(&self.folder.join("module"));
                let version = commit.map(|it| format!("{function}, {it}")).unwrap_or(function);
                (Box::new(workers), version, self.folder.clone())
            }
            (Some(package), own) if package.adapter.is_some() => {
                let (python, installed) = match own {
                    Some(own) => (Python::find(own.to_str(), sandbox)?, None),
                    None => Python::with(package, offline, sandbox)
                        .map(|(python, it)| (python, Some(it)))?,
                };
                let place = installed.as_ref().unwrap_or(&python.executable).clone();
                let workers = Workers::of_package(python.executable, package, installed, sandbox)?;
                let version = format!("{} {}", package.name, workers.version);
                (Box::new(workers), version, place)
            }
            (_, Some(path)) => {
                let own = self.scripts().into_iter().next().unwrap_or(path.clone());
                let version = self.version_of(path, sandbox)?.or_else(|| self.commit_of(&own));
                (program(path), version.unwrap_or("version unknown".into()), path.clone())
            }
            (Some(package), None) => {
                let (_, folder) = Python::with(package, offline, sandbox)?;
                let path = folder.join(package.program.as_deref().unwrap_or(&package.name));
                let what = if package.fork { "modified fork" } else { "build" };
                (
                    program(&path),
                    format!("the {what} in {} {}", package.name, package.version),
                    path,
                )
            }
            (None, None) => {
                let (name, program) = (&self.profile.name, self.profile.program.as_deref());
                return Err(SetupError(format!(
                    "{name}'s program `{}` was not found: {}, or name it with --counter {name}=PROGRAM.",
                    program.unwrap_or_default(),
                    self.how_to_get()
                )));
            }
        };
        backend.build().map_or(Ok(()), |it| it.ensure_libraries_are_from(&self.built_in))?;
        Ok(Runner { profile: self.profile, version, place: place.display().to_string(), backend })
    }

    /// The script that its program runs, if that is an interpreter.
    fn script(&self) -> Option<PathBuf> {
        let is_interpreted = self.program.as_deref().is_some_and(is_interpreter);
        self.scripts().into_iter().next().filter(|_| is_interpreted)
    }

    /// The files among its arguments that are code.
    fn scripts(&self) -> Vec<PathBuf> {
        let words = self.profile.all_args().filter_map(|word| word.rsplit('=').next());
        let files = words.map(PathBuf::from).filter(|it| it.is_absolute() && it.is_file());
        let is_interpreted = self.program.as_deref().is_some_and(is_interpreter);
        let mut scripts = Vec::new();
        for file in files {
            if !scripts.contains(&file) && (is_code(&file) || is_interpreted && scripts.is_empty())
            {
                scripts.push(file);
            }
        }
        scripts
    }

    /// The commit of the git checkout that a file lies in, if it lies in one.
    fn commit_of(&self, file: &Path) -> Option<String> {
        let file = file.canonicalize().unwrap_or(file.into());
        let folder = file.parent().filter(|_| !self.is_baseline)?;
        self.built_from.clone().or_else(|| Checkout::find(folder, None).ok()?.version())
    }

    fn version_of(&self, path: &Path, sandbox: &Arc<Sandbox>) -> io::Result<Option<String>> {
        let Some(args) = &self.profile.version_args else { return Ok(None) };
        let printed = sandbox.run(path, &args.0, Limits::seconds(5))?;
        let lines = printed.stdout.lines().chain(printed.stderr.lines());
        let lines =
            lines.filter(|it| printed.succeeded() && it.contains(|c: char| c.is_ascii_digit()));
        // The versions of its libraries may come before its own.
        let family = self.profile.family.as_deref().unwrap_or_default().to_lowercase();
        let line = lines.min_by_key(|line| !line.to_lowercase().contains(&family));
        let line = line.map(|line| line.trim_start_matches("c o ").trim_start_matches("c ").trim());
        Ok(line.map(|it| it.chars().take(80).collect()))
    }
}

fn command_lines(profile: &mut Profile) -> impl Iterator<Item = &mut Words> {
    let Profile { task_args, args, version_args, .. } = profile;
    task_args.values_mut().chain([args]).chain(version_args)
}

fn set_version(profile: &mut Profile, version: &str) -> Result<(), SetupError> {
    let (name, plain) = (&profile.name, |c: char| c.is_ascii_alphanumeric() || ".+!-".contains(c));
    match &mut profile.package {
        Some(package) if !version.is_empty() && version.chars().all(plain) => {
            package.version = version.to_owned();
            Ok(())
        }
        Some(_) => Err(SetupError(format!("`{version}` is not a version"))),
        None => Err(SetupError(format!(
            "{name} is no Python package, so it has no version to choose. Name your \
             build with --counter {name}=PROGRAM, and an earlier one with --baseline PROGRAM."
        ))),
    }
}

/// A program on PATH, or at a path that starts from `folder`.
fn locate(program: &str, folder: &Path) -> Option<PathBuf> {
    let folder = std::path::absolute(folder).ok()?;
    let found = which::which_in(program, std::env::var_os("PATH"), &folder);
    std::path::absolute(found.or_else(|_| which::which(folder.join(program))).ok()?).ok()
}

fn is_interpreter(program: &Path) -> bool {
    let name = program.file_name().unwrap_or_default().to_string_lossy();
    ["sh", "bash", "perl", "ruby", "node", "java"].contains(&&*name) || is_named_python(program)
}

/// Whether a program is a Python interpreter, whatever it is called.
fn is_python(program: &Path) -> bool {
    Sandbox::new().is_ok_and(|sandbox| Python::find(program.to_str(), &sandbox).is_ok())
}

fn not_found(program: &str) -> SetupError {
    SetupError(match Path::new(program).is_file() {
        true => {
            format!("`{program}` is not executable; run chmod +x on it, or name its interpreter")
        }
        false => {
            format!("the program `{program}` was not found; check its path, or build it first")
        }
    })
}

fn no_interpreter(profile: &Profile, path: &Path) -> SetupError {
    let (name, path) = (&profile.name, path.display());
    SetupError(format!(
        "{name} is a Python module, and {path} is no working Python. For a program of another \
         kind, `countercheck init {path}` writes a profile."
    ))
}
