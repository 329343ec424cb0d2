//! A copy of the working tree, perhaps built with more compiler flags.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::Path;
use std::time::SystemTime;

use rustc_hash::FxBuildHasher;

use super::diff::is_source;
use super::{Checkout, Flags, Tree, git};
use crate::SetupError;

impl Checkout {
    /// Builds the files that git tracks outside the checkout, unless that has been done. After any
    /// edit it starts afresh, as no build system notices every one.
    pub fn build_copy(&self, flags: &Flags) -> Result<Tree, SetupError> {
        git::ensure_submodules_are_updated(&self.root)?;
        let files = self.hashes()?;
        let made_of = FxBuildHasher.hash_one((&files, git::links(&self.root)?, &flags.measured));
        let name = FxBuildHasher.hash_one((&flags.words, flags.measured.is_empty()));
        let mut tree = Tree::claim(self, &format!("copy-{name:016x}"), made_of, |_| true)?;
        tree.sources =
            FxBuildHasher.hash_one(Vec::from_iter(files.iter().filter(|it| is_source(it.0))));
        tree.version = self.version();
        git::share_head(&self.root, &tree.root)?;
        if !tree.is_built() {
            // `make` must find them in the checkout's order, and newer than any object beside it.
            let mut names = Vec::from_iter(files.keys());
            names.sort_by_cached_key(|it| {
                self.root.join(it).metadata().and_then(|it| it.modified()).ok()
            });
            for name in names {
                copy(&self.root.join(name), &tree.root.join(name), SystemTime::now())?;
            }
            tree.build("the working tree", flags)?;
        }
        Ok(tree)
    }

    /// A hash of the content and the mode of each file that git tracks.
    fn hashes(&self) -> Result<BTreeMap<String, u64>, SetupError> {
        let with_hash = |name: String| {
            let path = self.root.join(&name);
            let mode = path.symlink_metadata().ok()?.mode();
            let content = path.read_link().map(|it| it.into_os_string().into_encoded_bytes());
            Some((name, FxBuildHasher.hash_one((content.or_else(|_| fs::read(path)).ok()?, mode))))
        };
        Ok(self.tracked()?.into_iter().filter_map(with_hash).collect())
    }
}

impl Tree {
    /// The C and C++ of the checkout that a built copy lacks, as git does not track it.
    pub fn left_out(&self) -> Result<Vec<String>, SetupError> {
        let mut files = git::untracked(&self.checkout.root)?;
        // Those that the build has made are no part of the change.
        files.retain(|it| {
            is_source(it) && !it.contains("CMakeFiles/") && !self.root.join(it).exists()
        });
        Ok(files)
    }
}

pub(super) fn copy(from: &Path, to: &Path, time: SystemTime) -> io::Result<()> {
    fs::create_dir_all(to.with_file_name(""))?;
    match from.read_link() {
        Ok(target) => symlink(target, to),
        Err(_) => fs::copy(from, to).and_then(|_| File::open(to)?.set_modified(time)),
    }
}
