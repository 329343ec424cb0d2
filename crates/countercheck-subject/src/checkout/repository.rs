//! A checkout, and what git says of it.

use std::hash::BuildHasher;
use std::path::{self, Path, PathBuf};

use rustc_hash::FxBuildHasher;

use super::git::{self, git};
use crate::{SetupError, cache_folder};

/// A checkout, and how its program is built.
#[derive(Clone, Debug)]
pub struct Checkout {
    /// Its top folder.
    pub root: PathBuf,
    /// Where the build runs.
    pub(super) folder: PathBuf,
    /// The shell command that builds it. A script needs none.
    pub(crate) build: Option<String>,
    /// The folder beside it that its program is built in, if it is built in one.
    pub(crate) build_folder: Option<PathBuf>,
    /// The Python that the build installs into, if it may install a package.
    pub(crate) python: Option<PathBuf>,
}

impl Checkout {
    /// The checkout that `folder` lies in.
    pub fn find(folder: &Path, build: Option<String>) -> Result<Self, SetupError> {
        let folder = PathBuf::from_iter(path::absolute(folder)?.components());
        let way_up = git(&folder, &["rev-parse", "--show-cdup"])?;
        let root = folder.ancestors().nth(way_up.matches("..").count()).unwrap_or(&folder).into();
        Ok(Self { root, folder, build, build_folder: None, python: None })
    }

    /// The hash of the commit that a branch, a tag or the like stands for.
    pub fn commit(&self, name: &str) -> Result<String, SetupError> {
        let commit = format!("{name}^{{commit}}");
        git(&self.root, &["rev-parse", "--verify", "--end-of-options", &commit]).map_err(|_| {
            SetupError(format!(
                "this checkout has no commit `{name}`. Check the name, or fetch it: a shallow clone lacks earlier commits"
            ))
        })
    }

    /// The commit that it is at, in words, and whether it has been edited since.
    pub(crate) fn version(&self) -> Option<String> {
        let arguments =
            ["describe", "--always", "--exclude=*", "--abbrev=12", "--dirty= with changes"];
        git(&self.root, &arguments).ok().map(|it| format!("commit {it}"))
    }

    /// The branch that changes are merged into, as far as a clone knows.
    pub fn main_branch(&self) -> Option<String> {
        let branch = |name| git(&self.root, &["symbolic-ref", "--short", name]).ok();
        let remote = branch("refs/remotes/origin/HEAD").map(|it| it.replacen("origin/", "", 1));
        let usual = || ["main", "master"].into_iter().find(|it| self.commit(it).is_ok());
        remote.or_else(|| usual().map(String::from)).or_else(|| branch("HEAD"))
    }

    /// The files that git tracks, from the root.
    pub fn tracked(&self) -> Result<Vec<String>, SetupError> {
        git::list(&self.root, &["ls-files", "-z", "--recurse-submodules"])
    }

    /// The folder in our cache that has its other builds.
    pub(super) fn home(&self) -> Result<PathBuf, SetupError> {
        let key = FxBuildHasher.hash_one((&self.folder, &self.build));
        let name = self.root.file_name().unwrap_or_default().display();
        Ok(cache_folder()?.join("builds").join(format!("{name}-{key:016x}")))
    }
}
