//! A subject that is started anew for each case.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use countercheck_cnf::{Case, Problem};

use super::build::Build;
use super::{Backend, Reproduction, invocation, product, reply};
use crate::coverage::Coverage;
use crate::debugger::{self, Debugged};
use crate::output::decode;
use crate::process::{Finished, Folder, Limits, Sandbox, Stdin};
use crate::profile::Profile;
use crate::reply::{Reply, Traced};
use crate::{options, pattern};

/// The most that is read of a file that the subject wrote.
const RESULT_BYTES: u64 = 16 << 20;

pub(crate) struct Program {
    path: PathBuf,
    sandbox: Arc<Sandbox>,
    helpers: Vec<PathBuf>,
    build: Build,
    coverage: Option<Arc<Coverage>>,
}

/// A call that is ready to be made.
struct Call {
    folder: Folder,
    arguments: Vec<String>,
    /// The files that take the place of its standard streams.
    input: Option<String>,
    output: Option<String>,
}

impl Call {
    fn streams(&self) -> (Stdin<'_>, Option<&Path>) {
        let stdin = self.input.as_ref().map_or(Stdin::Nothing, |file| Stdin::File(file.as_ref()));
        (stdin, self.output.as_ref().map(Path::new))
    }
}

impl Program {
    /// `scripts` are the files among its arguments that it runs, and `own` the file that stands for it.
    pub(crate) fn new(
        path: &Path,
        helpers: &[String],
        (own, scripts): (PathBuf, Vec<PathBuf>),
        coverage: Option<Arc<Coverage>>,
        sandbox: &Arc<Sandbox>,
    ) -> Self {
        let real = path.canonicalize().unwrap_or_default();
        let helpers = helpers.iter().map(|name| real.with_file_name(name));
        let helpers: Vec<_> = helpers.filter(|helper| helper.exists()).collect();
        let build = Build::of(own, [vec![path.into()], scripts, helpers.clone()].concat(), sandbox);
        Self { path: path.into(), sandbox: sandbox.clone(), helpers, build, coverage }
    }

    /// A call in a folder with the files of its case, and the program's helpers.
    fn prepare(&self, profile: &Profile, case: &Case) -> io::Result<Call> {
        let mut folder = self.sandbox.folder()?;
        folder.variables =
            self.coverage.iter().flat_map(|it| it.variables(folder.path())).collect();
        for helper in &self.helpers {
            symlink(helper, folder.path().join(helper.file_name().unwrap_or_default()))?;
        }
        for (name, text) in invocation::files(profile, case) {
            folder.write(&name, &text)?;
        }
        let (arguments, [input, output]) = invocation::arguments(profile, case, folder.path());
        Ok(Call { folder, arguments, input, output })
    }

    /// The reply of a call that has ended.
    fn read(
        &self,
        profile: &Profile,
        case: &Case,
        Call { folder, output, .. }: &Call,
        mut finished: Finished,
    ) -> io::Result<Reply> {
        if let Some(file) = output {
            finished.stdout = end_of(file.as_ref()).unwrap_or_default();
        }
        if profile.uses("{result-file}", case.task())
            && let Ok(file) = File::open(folder.path().join(invocation::RESULT_FILE))
        {
            let mut result = b"\n".to_vec();
            file.take(RESULT_BYTES).read_to_end(&mut result)?;
            finished.stdout += &decode(&result);
        }
        let reply =
            product::collect(profile, case, folder.path(), reply(profile, case.task(), finished));
        Ok(Reply { lines: self.coverage.as_ref().and_then(|it| it.read(folder.path())), ..reply })
    }

    /// A sanitizer multiplies a program's memory, and holds freed blocks back as well.
    fn allowance(&self, limits: Limits) -> Limits {
        let memory = limits.memory.saturating_mul(3).saturating_add(1 << 30);
        if self.build.is_sanitized { Limits { memory, ..limits } } else { limits }
    }
}

impl Backend for Program {
    fn ask(&self, profile: &Profile, case: &Case, limits: Limits, _: bool) -> io::Result<Reply> {
        let (call, limits) = (self.prepare(profile, case)?, self.allowance(limits));
        let finished = call.folder.run(&self.path, &call.arguments, call.streams(), limits);
        self.build.ensure_unchanged()?;
        self.read(profile, case, &call, finished?)
    }

    fn trace(&self, profile: &Profile, case: &Case, limits: Limits) -> io::Result<Option<Traced>> {
        let (call, limits) = (self.prepare(profile, case)?, self.allowance(limits));
        let traced = call.folder.trace(&self.path, &call.arguments, call.streams(), limits)?;
        let Some((finished, signals)) = traced else { return Ok(None) };
        Ok(Some(Traced { reply: self.read(profile, case, &call, finished)?, signals }))
    }

    fn debug(&self, profile: &Profile, case: &Case, limits: Limits) -> io::Result<Debugged> {
        let Call { folder, arguments, input, .. } = self.prepare(profile, case)?;
        debugger::stack(&folder, &self.path, &arguments, input.as_deref(), self.allowance(limits))
    }

    fn reproduction(&self, profile: &Profile, case: &Case) -> Option<Reproduction> {
        let (mut command, [input, output]) = invocation::arguments(profile, case, Path::new("."));
        command.insert(0, self.path.display().to_string());
        let link =
            |helper: &PathBuf| shell_words::join(["ln", "-sf", &helper.to_string_lossy(), "."]);
        let set_up = self.helpers.iter().map(link).collect();
        Some(Reproduction {
            files: invocation::files(profile, case),
            set_up,
            command,
            input,
            output,
        })
    }

    fn build(&self) -> Option<&Build> {
        Some(&self.build)
    }

    fn imports(&self, profile: &Profile) -> io::Result<Vec<PathBuf>> {
        if !self.build.has_python {
            return Ok(Vec::new());
        }
        let case = Case::new(Problem::new(2, [[1, 2]]), profile.tasks[0].into());
        let mut call = self.prepare(profile, &case)?;
        call.folder.variables.push(("PYTHONVERBOSE", "1".into()));
        let log = call
            .folder
            .run(&self.path, &call.arguments, call.streams(), Limits::seconds(10))?
            .stderr;
        let (read, installed) = (
            pattern(r"(?m)^# (?:.* matches|code object from) (/.*\.py)$"),
            pattern(r"/lib(64)?/python"),
        );
        let files = read.captures_iter(&log).filter(|it| !installed.is_match(&it[1]));
        Ok(files.filter_map(|it| Path::new(&it[1]).canonicalize().ok()).collect())
    }

    fn help(&self, profile: &Profile) -> io::Result<Option<String>> {
        let ask = |flag| {
            let folder = self.sandbox.folder()?;
            let arguments = invocation::help_arguments(profile, flag, folder.path());
            let Finished { stdout, stderr, .. } =
                folder.run(&self.path, &arguments, (Stdin::Nothing, None), Limits::seconds(5))?;
            io::Result::Ok(stdout + "\n" + &stderr)
        };
        let mut text = ask(Some("--help"))?;
        // Some programs know only `-h`, and some show their usage only when given nothing.
        for flag in [Some("-h"), None] {
            if !options::describe(&text).is_empty() {
                break;
            }
            text = ask(flag)? + &text;
        }
        if let Some(flag) = options::flag_for_more(&text) {
            text = ask(Some(flag))? + &text;
        }
        Ok(Some(text))
    }
}

/// The last lines of a file that took the place of standard output, for any error message in them.
fn end_of(path: &Path) -> io::Result<String> {
    const BYTES: u64 = 4096;
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(BYTES)))?;
    file.take(BYTES).read_to_end(&mut bytes)?;
    Ok(decode(&bytes))
}
