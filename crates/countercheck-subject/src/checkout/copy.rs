//! A copy of the working tree, built with more compiler flags.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::time::SystemTime;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::{Checkout, Flags, Tree, git};
use crate::SetupError;

/// What the last build of a copy was made of.
#[derive(Default, Serialize, Deserialize)]
struct Earlier {
    files: BTreeSet<String>,
    measured: BTreeSet<String>,
}

impl Checkout {
    /// Builds the working tree outside the checkout, with these flags on each call of a compiler.
    pub fn build_copy(&self, flags: &Flags) -> Result<Tree, SetupError> {
        let name = format!("copy-{:016x}", FxBuildHasher.hash_one(&flags.words));
        let tree = Tree::claim(self, &name)?;
        let record = tree.home.join("files.json");
        let earlier = fs::read(&record).ok().and_then(|it| serde_json::from_slice(&it).ok());
        if earlier.is_none() {
            tree.clear()?;
        }
        let earlier: Earlier = earlier.unwrap_or_default();
        fs::remove_file(&record).ok();
        git::share(&self.root, &tree.root)?;
        if let Ok(commit) = self.commit("HEAD") {
            git::git(&tree.root, &["update-ref", "--no-deref", "HEAD", &commit])?;
        }
        let mut files = BTreeSet::from_iter(self.tracked()?.into_iter().chain(self.new_files()?));
        files.retain(|it| self.root.join(it).symlink_metadata().is_ok_and(|it| !it.is_dir()));
        earlier.files.difference(&files).for_each(|it| drop(fs::remove_file(tree.root.join(it))));
        files.iter().try_for_each(|it| update(&self.root.join(it), &tree.root.join(it)))?;
        for file in earlier.measured.symmetric_difference(&flags.measured) {
            File::open(tree.root.join(file)).and_then(|it| it.set_modified(SystemTime::now())).ok();
        }
        tree.build(&format!("the working tree with {}", flags.words.join(" ")), |it| {
            flags.inject(it, &tree.home)
        })?;
        // CMake knows what each object depends on. Any other build starts afresh, as a stale
        // object would be tested in the place of the change.
        let mut built = WalkDir::new(tree.root.with_file_name("")).into_iter().flatten();
        if built.any(|it| it.file_name() == "CMakeCache.txt") {
            let now = Earlier { files, measured: flags.measured.clone() };
            fs::write(record, serde_json::to_vec(&now).map_err(io::Error::other)?)?;
        }
        Ok(tree)
    }

    /// The sources that have not been added yet. Where nothing is ignored, a build's own files are
    /// untracked too.
    pub(super) fn new_files(&self) -> Result<Vec<String>, SetupError> {
        let mut files =
            git::list(&self.root, &["ls-files", "-z", "--others", "--exclude-standard"])?;
        files.retain(|name| {
            let (path, is_of_cmake) = (
                self.root.join(name),
                ["CMakeFiles/", "CMakeCache.txt"].iter().any(|it| name.contains(it)),
            );
            let mut folders = path.ancestors().take_while(|it| *it != self.root);
            !is_of_cmake
                && !folders.any(|it| it.join("CMakeCache.txt").exists())
                && path.metadata().is_ok_and(|it| it.len() < 1 << 22)
                && fs::read(&path).is_ok_and(|it| !it.contains(&0))
        });
        Ok(files)
    }
}

/// Copies a file if it differs, so that the build sees only what has changed.
fn update(from: &Path, to: &Path) -> io::Result<()> {
    let target = from.read_link().ok();
    if to.read_link().ok() == target
        && (target.is_some() || fs::read(to).ok() == Some(fs::read(from)?))
    {
        return Ok(());
    }
    fs::create_dir_all(to.with_file_name(""))?;
    fs::remove_file(to).ok();
    match target {
        Some(target) => symlink(target, to),
        None => fs::copy(from, to).and_then(|_| File::open(to)?.set_modified(SystemTime::now())),
    }
}
