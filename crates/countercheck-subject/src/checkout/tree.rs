//! A tree of sources in our cache, which is built as the checkout is.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Checkout;
use super::compilers::{self, Flags};
use super::paths::Redirection;
use super::shell::{environment, run, shell};
use crate::SetupError;

const ENVIRONMENT: &str = include_str!("../../workers/environment.py");
const LACKS: &str = "It ran in a copy with only the files that git tracks, and the folders beside the checkout that the build names. A tool or library that git ignores is found only through PATH, CMAKE_PREFIX_PATH, CXXFLAGS or a like variable. A copy of the working tree has its edits, also those that an earlier build has made, as in a submodule. For a new file, run `git add -N FILE`";

/// A commit or a copy of a checkout, outside it.
pub struct Tree {
    pub(crate) checkout: Checkout,
    /// What stands for the checkout's root.
    pub(crate) root: PathBuf,
    /// The folder with that, and with all else that belongs to this build.
    pub(super) home: PathBuf,
    /// A hash of the files that it is to be built from.
    pub(super) made_of: u64,
    /// For a copy, a hash of the C and C++ among those.
    pub sources: u64,
    /// The commit that it is made of, in words, and whether that has been edited.
    pub(crate) version: Option<String>,
    /// A lock for which another run waits until this one has built.
    _building: Arc<File>,
}

impl Tree {
    pub(super) fn at(checkout: &Checkout, home: PathBuf, made_of: u64, lock: &Arc<File>) -> Self {
        let root = home.join("tree").join(checkout.root.file_name().unwrap_or("root".as_ref()));
        let (checkout, _building) = (checkout.clone(), lock.clone());
        Self { checkout, root, home, made_of, sources: 0, version: None, _building }
    }

    /// What stands here for a file of the checkout.
    pub(crate) fn place_of(&self, path: &Path) -> Option<PathBuf> {
        Some(self.root.join(path.strip_prefix(&self.checkout.root).ok()?))
    }

    /// The folders with what its build makes of the checkout's own sources.
    pub(crate) fn own_folders(&self) -> Vec<PathBuf> {
        let beside = self.checkout.build_folder.iter().flat_map(|it| it.file_name());
        beside.map(|it| self.root.with_file_name(it)).chain([self.root.clone()]).collect()
    }

    /// The programs of its own Python environment, if it has one.
    pub(crate) fn installed(&self) -> Option<PathBuf> {
        self.checkout.python.as_ref().map(|_| self.home.join("python/bin"))
    }

    /// Runs the build. `what` is this tree in words.
    pub(super) fn build(&self, what: &str, flags: &Flags) -> Result<(), SetupError> {
        self.checkout.copy_siblings(&self.root)?;
        let paths = Redirection::new(&self.checkout.root, &self.root)?;
        paths.in_files()?;
        if let Some(build) = &self.checkout.build {
            self.run(build, &paths, what, flags)
                .map_err(|SetupError(why)| SetupError(format!("{why}\n{LACKS}")))?;
        }
        // The stamp is taken now, as the build may have written into a dependency.
        Ok(self.note_built()?)
    }

    fn run(
        &self,
        build: &str,
        paths: &Redirection,
        what: &str,
        flags: &Flags,
    ) -> Result<(), SetupError> {
        let build = paths.in_text(build);
        let folder = self.place_of(&self.checkout.folder).unwrap_or_default();
        // The commit may be from before the configuration's folder.
        fs::create_dir_all(&folder)?;
        // ccache's direct mode misses a new header that shadows another.
        let home = self.make_user_home(paths)?;
        let mut command = shell(&build, &folder).env("CCACHE_NODIRECT", "1").env("HOME", home);
        // What is set first counts, and PATH is set last.
        let mut path = String::new();
        for (name, value) in environment() {
            match paths.in_variable(&name, &value) {
                own if name == "PATH" => path = own,
                own if own != value => command = command.env(name, own),
                _ => {}
            }
        }
        if let Some((python, programs)) = self.checkout.python.as_ref().zip(self.installed()) {
            let folder = programs.with_file_name("");
            run("a Python environment", &duct::cmd!(python, "-c", ENVIRONMENT, &folder))?;
            command = command.env("VIRTUAL_ENV", folder);
            path = format!("{}:{path}", programs.display());
        }
        let with = if flags.words.is_empty() { "" } else { " with " };
        run(
            &format!("{what}{with}{}", flags.words.join(" ")),
            &flags.inject(command, &path, &self.home, [&self.root, &self.checkout.root])?,
        )
    }

    /// Whether its build has called a compiler through one of our scripts.
    pub fn has_used_flags(&self) -> bool {
        compilers::were_used(&self.home)
    }
}
