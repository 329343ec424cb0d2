//! The scratch space of a run, and the janitor that clears it away.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::io::{self, PipeWriter, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fs, mem};

use rustix::fs::OFlags;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::{Child, End, Limits, Stdin, platform};
use crate::output::decode;

/// Every process that we start carries this variable, and hands it down to its own.
const MARK: &str = "COUNTERCHECK_SCRATCH";

/// The formula's file, which nearly every call has.
pub(crate) const CNF_FILE: &str = "case.cnf";

/// Waits until our end of its input closes, which even `kill -9` brings about. Then it kills what
/// carries the mark, such as daemons that left their process group, and removes the scratch space.
const JANITOR: &str = r#"
trap '' INT TERM HUP
read -r _
for round in 1 2 3 4 5; do
    marked=$(eval "$3")
    [ -n "$marked" ] || break
    kill -9 $marked
done
rm -rf -- "$2" || { chmod -R u+rwx -- "$2"; rm -rf -- "$2"; }
"#;

/// Where a run's processes work. Neither they nor their files outlive it.
pub struct Sandbox {
    root: PathBuf,
    folders_made: AtomicU64,
    /// Folders that cost less to use again than to make anew. They hold at most [`CNF_FILE`].
    spare: Mutex<Vec<PathBuf>>,
    janitor: duct::Handle,
    lifeline: Option<PipeWriter>,
}

/// A scratch folder that one call has to itself.
pub(crate) struct Folder {
    sandbox: Arc<Sandbox>,
    path: PathBuf,
    /// What is added to the environment of its programs.
    pub(crate) variables: Vec<(&'static str, String)>,
}

/// What a process left when it ended.
#[derive(Debug)]
pub struct Finished {
    /// How it ended.
    pub(crate) end: End,
    /// The end of its standard output.
    pub stdout: String,
    /// The end of its standard error.
    pub stderr: String,
    /// Its wall-clock time.
    pub(crate) took: Duration,
    /// Its CPU time, if that was measured.
    pub(crate) cpu: Option<Duration>,
}

impl Finished {
    /// Whether it exited with code 0.
    pub fn succeeded(&self) -> bool {
        self.end == End::Code(0)
    }
}

impl Sandbox {
    /// Makes the scratch space, in the system's temporary folder.
    pub fn new() -> io::Result<Arc<Self>> {
        // Thousands of crashes must not leave thousands of core files.
        setrlimit(Resource::Core, Rlimit { current: Some(0), ..getrlimit(Resource::Core) })?;
        let root = tempfile::Builder::new().prefix("countercheck-").tempdir()?;
        let (input, lifeline) = io::pipe()?;
        let janitor = duct::cmd!(
            "/bin/sh",
            "-c",
            JANITOR,
            "janitor",
            MARK,
            root.path(),
            platform::LIST_MARKED
        )
        .env("PATH", "/usr/bin:/bin")
        .stdin_file(input)
        .stdout_null()
        .stderr_null()
        .unchecked()
        .before_spawn(|command| {
            command.process_group(0);
            Ok(())
        })
        .start()?;
        Ok(Arc::new(Self {
            root: root.keep(),
            folders_made: AtomicU64::new(0),
            spare: Mutex::default(),
            janitor,
            lifeline: Some(lifeline),
        }))
    }

    pub(crate) fn folder(self: &Arc<Self>) -> io::Result<Folder> {
        let spare = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        let fresh = || {
            let path =
                self.root.join(self.folders_made.fetch_add(1, Ordering::Relaxed).to_string());
            fs::create_dir(&path).map(|()| path)
        };
        let path = spare.map_or_else(fresh, Ok)?;
        Ok(Folder { sandbox: self.clone(), path, variables: Vec::new() })
    }

    /// Runs a program to its end, in a scratch folder of its own.
    pub fn run(
        self: &Arc<Self>,
        program: &Path,
        args: &[impl AsRef<OsStr>],
        limits: Limits,
    ) -> io::Result<Finished> {
        self.folder()?.run(program, args, (Stdin::Nothing, None), limits)
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        self.lifeline = None;
        self.janitor.wait().ok();
    }
}

impl Folder {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn write(&self, name: &str, text: &str) -> io::Result<()> {
        let path = self.path.join(name);
        // Writing over a file costs far less than emptying it first, or than making a new one.
        let overwrite = || {
            let mut options = fs::File::options();
            options.write(true).create(true).custom_flags(OFlags::NOFOLLOW.bits() as i32);
            let mut file = options.open(&path)?;
            file.write_all(text.as_bytes())?;
            let length = text.len() as u64;
            if file.metadata()?.len() > length { file.set_len(length) } else { Ok(()) }
        };
        // The last call may have left a link or a read-only file in its place.
        let replace = |error| fs::remove_file(&path).or(Err(error)).and_then(|()| overwrite());
        overwrite().or_else(replace).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
        })
    }

    /// A program's call here, with its standard output in a file if one is named. Its path must be
    /// absolute, or the spawn becomes a full fork.
    fn command(
        &self,
        program: &Path,
        args: &[impl AsRef<OsStr>],
        stdout: Option<&Path>,
    ) -> duct::Expression {
        let command = duct::cmd(program, args.iter().map(AsRef::as_ref))
            .dir(&self.path)
            .env("TMPDIR", &self.path)
            .env(MARK, &self.sandbox.root);
        let command = self.variables.iter().fold(command, |it, (name, value)| it.env(name, value));
        stdout.map_or(command.clone(), |file| command.stdout_path(file))
    }

    pub(crate) fn start(
        &self,
        program: &Path,
        args: &[impl AsRef<OsStr>],
        (stdin, stdout): (Stdin, Option<&Path>),
    ) -> io::Result<Child> {
        Child::start(&self.command(program, args, stdout), stdin).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot start {}: {error}", program.display()))
        })
    }

    pub(crate) fn run(
        &self,
        program: &Path,
        args: &[impl AsRef<OsStr>],
        streams: (Stdin, Option<&Path>),
        limits: Limits,
    ) -> io::Result<Finished> {
        finish(self.start(program, args, streams)?, limits)
    }

    /// As [`Self::run`], with the fatal signals that the program gets, if the system shows them.
    pub(crate) fn trace(
        &self,
        program: &Path,
        args: &[impl AsRef<OsStr>],
        (stdin, stdout): (Stdin, Option<&Path>),
        limits: Limits,
    ) -> io::Result<Option<(Finished, BTreeSet<i32>)>> {
        // LeakSanitizer cannot work in a traced process.
        let command = self.command(program, args, stdout).env("LSAN_OPTIONS", "detect_leaks=0");
        let Some((child, signals)) = Child::start_traced(&command, stdin)? else { return Ok(None) };
        Ok(Some((finish(child, limits)?, signals.try_iter().collect())))
    }
}

fn finish(mut child: Child, limits: Limits) -> io::Result<Finished> {
    let end = child.watch(&[], limits, |_| false)?.expect("no output is ever enough");
    let (stdout, stderr) = (decode(&child.stdout.take()), decode(&child.stderr.take()));
    Ok(Finished { end, stdout, stderr, took: child.took, cpu: child.cpu })
}

impl Drop for Folder {
    fn drop(&mut self) {
        let clear = |entry: io::Result<fs::DirEntry>| match entry? {
            entry if entry.file_name() == CNF_FILE && entry.file_type()?.is_file() => Ok(()),
            entry => fs::remove_file(entry.path()),
        };
        let is_clear = fs::read_dir(&self.path).and_then(|mut all| all.try_for_each(clear)).is_ok();
        match self.sandbox.spare.lock() {
            Ok(mut spare) if is_clear => spare.push(mem::take(&mut self.path)),
            // What resists is left to the janitor.
            _ => drop(fs::remove_dir_all(&self.path)),
        }
    }
}
