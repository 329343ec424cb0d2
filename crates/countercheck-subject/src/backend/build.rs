//! The files that a program is made of: itself, the scripts that it runs and its own libraries.

use std::hash::BuildHasher;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use rustc_hash::FxBuildHasher;

use crate::pattern::pattern;
use crate::process::{Limits, Sandbox};

/// The system's own files differ between the machines of one run, and are not under test.
const SYSTEM: [&str; 6] = ["/bin", "/lib", "/lib64", "/usr/bin", "/usr/lib", "/usr/lib64"];

/// The files that a program is made of.
pub struct Build {
    /// The program's hash and, after a `+`, that of its other files.
    pub(crate) hash: String,
    /// Whether a part was built with a sanitizer that keeps shadow memory.
    pub(super) is_sanitized: bool,
    /// Whether a part is a script that may start Python.
    pub(super) has_python: bool,
    /// The file that stands for it: the program, or the script or module that an interpreter runs.
    pub(super) own: PathBuf,
    /// Its shared libraries; for a function, its modules.
    pub(super) loaded: Vec<PathBuf>,
    pub(super) stamps: Vec<(PathBuf, Stamp)>,
}

/// A file's inode, size and time of change.
pub(super) type Stamp = Option<(u64, u64, i64, i64)>;

impl Build {
    /// `files` are the program, its helpers, and the code that its arguments name.
    pub(super) fn of(own: PathBuf, mut files: Vec<PathBuf>, sandbox: &Arc<Sandbox>) -> Self {
        let runtime = regex::bytes::Regex::new("__[amt]san_init").expect("the pattern is valid");
        let (mut hashes, mut loaded) = (Vec::new(), Vec::new());
        let (mut stamps, mut is_sanitized, mut has_python) = (Vec::new(), false, false);
        while let Some(file) = files.get(hashes.len()).cloned() {
            stamps.push((file.clone(), stamp(&file)));
            // One may be allowed to run a program, but not to read it.
            let bytes = fs::read(&file).unwrap_or_default();
            hashes.push(FxBuildHasher.hash_one(&bytes));
            is_sanitized |= runtime.is_match(&bytes);
            let [run, linked] = match str::from_utf8(&bytes) {
                Ok(script) => {
                    has_python |=
                        script.contains("python") || file.extension().is_some_and(|it| it == "py");
                    [programs_named_in(script, &file), Vec::new()]
                }
                Err(_) => [Vec::new(), libraries(&file, sandbox)],
            }
            .map(|parts| {
                let real = parts.iter().filter_map(|part| part.canonicalize().ok());
                Vec::from_iter(real.filter(|part| !SYSTEM.iter().any(|it| part.starts_with(it))))
            });
            loaded.extend(linked.clone());
            for part in run.into_iter().chain(linked) {
                if !files.contains(&part) {
                    files.push(part);
                }
            }
        }
        let rest = (hashes.len() > 1).then(|| FxBuildHasher.hash_one(&hashes[1..]));
        let parts = [hashes[0]].into_iter().chain(rest).map(|it| format!("{:08x}", it as u32));
        Self {
            hash: Vec::from_iter(parts).join("+"),
            is_sanitized,
            has_python,
            own,
            loaded,
            stamps,
        }
    }

    /// Results from two builds must not pass for those of one.
    pub(super) fn ensure_unchanged(&self) -> io::Result<()> {
        match self.stamps.iter().find(|(file, before)| stamp(file) != *before) {
            None => Ok(()),
            Some((file, _)) => Err(io::Error::other(format!(
                "{} changed during the run; test a copy if you build meanwhile",
                file.display()
            ))),
        }
    }
}

fn stamp(file: &Path) -> Stamp {
    fs::metadata(file).ok().map(|it| (it.ino(), it.size(), it.mtime(), it.mtime_nsec()))
}

/// Whether a file is run, unlike a log or other data that a command names.
pub(crate) fn is_code(file: &Path) -> bool {
    const SCRIPTS: [&str; 7] = ["sh", "py", "pl", "rb", "js", "jar", "so"];
    let is_script = file.extension().is_some_and(|it| SCRIPTS.iter().any(|known| it == *known));
    fs::metadata(file).is_ok_and(|it| it.is_file() && (is_script || it.mode() & 0o111 != 0))
}

/// What a wrapper runs, as in `/opt/mc` or `$(dirname "$0")/mc`.
fn programs_named_in(script: &str, file: &Path) -> Vec<PathBuf> {
    let paths = pattern(r#"["']/[^"'$\n]+|[\w.+-]*(?:/[\w.+-]+)+"#);
    let paths = paths.find_iter(script).map(|it| it.as_str().trim_start_matches(['"', '\'']));
    let beside = |path: &str| file.with_file_name(path.split_once('/').map_or(path, |it| it.1));
    let places = paths.flat_map(|path| [file.with_file_name(path), beside(path)]);
    places.filter(|place| is_code(place)).collect()
}

/// The shared libraries that the loader gives a program, on a system that has `ldd`.
fn libraries(program: &Path, sandbox: &Arc<Sandbox>) -> Vec<PathBuf> {
    let is_library = program.to_string_lossy().contains(".so");
    let ldd = which::which("ldd").ok().filter(|_| !is_library);
    let listed = ldd.and_then(|ldd| sandbox.run(&ldd, &[program], Limits::seconds(10)).ok());
    let lines = listed.iter().flat_map(|listed| listed.stdout.lines());
    lines.filter_map(|line| Some(line.split_once(" => ")?.1.rsplit_once(" (")?.0.into())).collect()
}
