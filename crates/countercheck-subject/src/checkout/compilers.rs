//! Adding flags to a build with no edit to it: for each compiler, a script of that name comes
//! first on PATH.

use std::collections::{BTreeMap, BTreeSet};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::{SetupError, pattern};

const FOLDER: &str = "compilers";

/// What is added to each call of gcc or clang.
#[derive(Default)]
pub struct Flags {
    pub(super) words: Vec<String>,
    /// The files whose lines are counted.
    pub(super) measured: BTreeSet<String>,
}

impl Flags {
    /// The user's own, as a shell would split them.
    pub fn parse(line: &str) -> Result<Self, SetupError> {
        let words = shell_words::split(line).map_err(|why| SetupError(format!("{line}: {why}")))?;
        Ok(Self { words, measured: BTreeSet::new() })
    }

    /// Those that make a program count the lines that run in these files.
    pub fn coverage(measured: BTreeSet<String>) -> Self {
        Self { words: vec!["--coverage".into()], measured }
    }

    /// The command with these flags and this `path`. The scripts go into `home`. Debug information names the
    /// `checkout` for the build's own `root`, so that a stack points into that.
    pub(super) fn inject(
        &self,
        mut command: duct::Expression,
        path: &str,
        home: &Path,
        [root, checkout]: [&Path; 2],
    ) -> Result<duct::Expression, SetupError> {
        let (folder, mut compilers) = (home.join(FOLDER), on_path(path));
        fs::create_dir_all(&folder)?;
        for variable in ["CC", "CXX"] {
            let named = env::var_os(variable)
                .map(PathBuf::from)
                .filter(|it| it.is_absolute() && it.is_file());
            if let Some((named, name)) = named.as_ref().and_then(|it| Some((it, it.file_name()?))) {
                command = command.env(variable, folder.join(name));
                compilers.insert(name.into(), named.clone());
            }
        }
        let names = Vec::from_iter(self.measured.iter().filter_map(|it| it.rsplit('/').next()));
        let mut words = self.words.clone();
        if names.is_empty() {
            let [own, original] = [root, checkout].map(|it| it.with_file_name(""));
            words.push(format!("-fdebug-prefix-map={}={}", own.display(), original.display()));
        } else {
            let patterns =
                names.iter().map(|it| it.replace(|c: char| !c.is_ascii_alphanumeric(), ".+") + "$");
            // Threads must not lose counts, and no warning at -O0 may stop the build.
            words.extend(["-fprofile-update=atomic", "-w"].map(String::from));
            words.push(format!("-fprofile-filter-files={}", Vec::from_iter(patterns).join(";")));
        }
        for (name, compiler) in compilers {
            let values = [
                ("PATH", path.to_owned()),
                ("compiler", compiler.display().to_string()),
                ("cache", which::which("ccache").map_or(String::new(), |_| "ccache".into())),
                ("flags", shell_words::join(&words)),
                ("root", root.display().to_string()),
                ("checkout", checkout.canonicalize()?.display().to_string()),
                ("measured", names.join("\n")),
            ];
            let head =
                values.map(|(name, value)| format!("{name}={}\n", shell_words::quote(&value)));
            fs::write(
                folder.join(&name),
                format!("#!/bin/sh\n{}{}", head.concat(), include_str!("compiler.sh")),
            )?;
            fs::set_permissions(folder.join(name), fs::Permissions::from_mode(0o755))?;
        }
        Ok(command.env("PATH", format!("{}:{path}", folder.display())))
    }
}

pub(super) fn were_used(home: &Path) -> bool {
    let mut files = fs::read_dir(home.join(FOLDER)).into_iter().flatten().flatten();
    files.any(|it| it.path().extension().is_some_and(|it| it == "used"))
}

/// The first program on PATH for each name such as `c++`, `clang-18` or `x86_64-linux-gnu-gcc`.
fn on_path(path: &str) -> BTreeMap<PathBuf, PathBuf> {
    let is_compiler = pattern(r"^([\w.]+-)*(cc|c\+\+|gcc|g\+\+|clang|clang\+\+)(-[\d.]+)?$");
    let folders = Vec::from_iter(env::split_paths(path));
    let files = folders.iter().rev().flat_map(fs::read_dir).flatten().flatten();
    let compilers = files.filter(|it| is_compiler.is_match(&it.file_name().to_string_lossy()));
    compilers.map(|it| (it.file_name().into(), it.path())).collect()
}
