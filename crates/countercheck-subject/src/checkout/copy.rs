//! A copy of the working tree, perhaps built with more compiler flags.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::time::{Duration, SystemTime};

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::{Checkout, Flags, Tree, dependencies, git};
use crate::SetupError;

/// What the last build of a copy was made of.
#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Ingredients {
    /// A hash of each file.
    files: BTreeMap<String, u64>,
    measured: BTreeSet<String>,
    dependencies: String,
}

impl Checkout {
    /// Builds the working tree outside the checkout, unless that has been done.
    pub fn build_copy(&self, flags: &Flags) -> Result<Tree, SetupError> {
        let name = format!("copy-{:016x}", FxBuildHasher.hash_one(&flags.words));
        let (tree, new) = (Tree::claim(self, &name)?, self.new_files()?);
        let with_hash = |name: String| {
            let path = self.root.join(&name);
            let content = path.read_link().map(|it| it.into_os_string().into_encoded_bytes());
            Some((name, FxBuildHasher.hash_one(content.or_else(|_| fs::read(path)).ok()?)))
        };
        let files = self.tracked()?.into_iter().chain(new.clone()).filter_map(with_hash).collect();
        let (measured, record) = (flags.measured.clone(), tree.home.join("ingredients.json"));
        let mut now = Ingredients { files, measured, dependencies: dependencies::hash(&tree) };
        let earlier = fs::read(&record).ok().and_then(|it| serde_json::from_slice(&it).ok());
        if earlier.as_ref() == Some(&now) {
            return Ok(tree);
        }
        // CMake knows what each object depends on. Any other build starts afresh.
        let built = WalkDir::new(tree.root.with_file_name("")).into_iter().flatten();
        let caches = Vec::from_iter(built.filter(|it| it.file_name() == "CMakeCache.txt"));
        let earlier: Ingredients = earlier.filter(|_| !caches.is_empty()).unwrap_or_default();
        if earlier.files.is_empty() {
            tree.clear()?;
        }
        fs::remove_file(&record).ok();
        git::share(&self.root, &tree.root)?;
        if let Ok(commit) = self.commit("HEAD") {
            git::git(&tree.root, &["update-ref", "--no-deref", "HEAD", &commit])?;
            git::git(&tree.root, &["read-tree", "HEAD"])?;
        }
        for name in BTreeSet::from_iter(earlier.files.keys().chain(now.files.keys())) {
            let state =
                |it: &Ingredients| (it.files.get(name).copied(), it.measured.contains(name));
            if state(&earlier) == state(&now) {
                continue;
            }
            // A cache would keep an option whose default has changed.
            if name.to_lowercase().contains("cmake") {
                caches.iter().for_each(|it| drop(fs::remove_file(it.path())));
            }
            // An untracked file may be one that the build makes, which must not look up to date.
            let is_old = earlier.files.is_empty() && new.contains(name);
            let time = SystemTime::now() - Duration::from_secs(if is_old { 60 } else { 0 });
            fs::remove_file(tree.root.join(name)).ok();
            if now.files.contains_key(name) {
                copy(&self.root.join(name), &tree.root.join(name), time)?;
            }
        }
        tree.build("the working tree", flags)?;
        now.dependencies = dependencies::hash(&tree);
        fs::write(record, serde_json::to_vec(&now).map_err(io::Error::other)?)?;
        Ok(tree)
    }

    /// The sources that have not been added yet. Where nothing is ignored, a build's own files are
    /// untracked too.
    pub(super) fn new_files(&self) -> Result<Vec<String>, SetupError> {
        let mut files = git::untracked(&self.root)?;
        files.retain(|name| {
            let path = self.root.join(name);
            let mut folders = path.ancestors().take_while(|it| *it != self.root);
            !["CMakeFiles/", "CMakeCache.txt"].iter().any(|it| name.contains(it))
                && !folders.any(|it| {
                    ["CMakeCache.txt", "pyvenv.cfg"].iter().any(|name| it.join(name).exists())
                })
                && path.metadata().is_ok_and(|it| it.len() < 1 << 22)
                && fs::read(&path).is_ok_and(|it| !it.contains(&0))
        });
        Ok(files)
    }
}

fn copy(from: &Path, to: &Path, time: SystemTime) -> io::Result<()> {
    fs::create_dir_all(to.with_file_name(""))?;
    match from.read_link() {
        Ok(target) => symlink(target, to),
        Err(_) => fs::copy(from, to).and_then(|_| File::open(to)?.set_modified(time)),
    }
}
