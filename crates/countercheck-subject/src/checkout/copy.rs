//! A copy of the working tree, perhaps built with more compiler flags.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::Path;
use std::time::SystemTime;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::diff::is_source;
use super::{Checkout, Flags, Tree, dependencies, git};
use crate::SetupError;

/// What a build of a copy is made of.
#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Ingredients {
    /// A hash of each file's content and mode.
    files: BTreeMap<String, u64>,
    /// Those of them that git does not track.
    new: BTreeSet<String>,
    measured: BTreeSet<String>,
    dependencies: String,
}

impl Ingredients {
    /// Whether a `later` build has the same rules, sources and dependencies, and only edits to them.
    fn differs_by_edits_from(&self, later: &Self) -> bool {
        let outline = |it: &Self| {
            let files =
                it.files.iter().filter(|(name, _)| is_source(name) || !it.new.contains(*name));
            let with_rules = |(name, hash): (&String, &u64)| {
                (name.clone(), name.to_lowercase().contains("cmake").then_some(*hash))
            };
            Vec::from_iter(files.map(with_rules))
        };
        self.dependencies == later.dependencies && outline(self) == outline(later)
    }
}

impl Checkout {
    /// Builds the working tree outside the checkout, unless that has been done.
    pub fn build_copy(&self, flags: &Flags) -> Result<Tree, SetupError> {
        let name = format!("copy-{:016x}", FxBuildHasher.hash_one(&flags.words));
        let mut tree = Tree::claim(self, &name)?;
        let (mut now, record) =
            (self.ingredients(&tree, flags)?, tree.home.join("ingredients.json"));
        let sources = now.files.iter().filter(|it| is_source(it.0));
        tree.sources = FxBuildHasher.hash_one(Vec::from_iter(sources));
        let earlier = fs::read(&record).ok().and_then(|it| serde_json::from_slice(&it).ok());
        if earlier.as_ref() == Some(&now) {
            return Ok(tree);
        }
        fs::remove_file(&record).ok();
        let build = |earlier: &Ingredients| {
            self.update(&tree, earlier, &now)?;
            tree.build("the working tree", flags)
        };
        // CMake knows what each object depends on, so an edit need not start its build afresh.
        let earlier =
            earlier.filter(|it| tree.is_built_by_cmake() && it.differs_by_edits_from(&now));
        match earlier.map(|it| build(&it)) {
            Some(built) if built.is_ok() || crate::interrupted() => built?,
            // A command such as `mkdir build` works only once, so a failure is tried afresh too.
            _ => {
                tree.clear()?;
                build(&Ingredients::default())?;
            }
        }
        now.dependencies = dependencies::hash(&tree);
        fs::write(record, serde_json::to_vec(&now).map_err(io::Error::other)?)?;
        Ok(tree)
    }

    fn ingredients(&self, tree: &Tree, flags: &Flags) -> Result<Ingredients, SetupError> {
        let with_hash = |name: String| {
            let path = self.root.join(&name);
            let mode = path.symlink_metadata().ok()?.mode();
            let content = path.read_link().map(|it| it.into_os_string().into_encoded_bytes());
            Some((name, FxBuildHasher.hash_one((content.or_else(|_| fs::read(path)).ok()?, mode))))
        };
        let new = self.new_files()?;
        Ok(Ingredients {
            files: self.tracked()?.into_iter().chain(new.clone()).filter_map(with_hash).collect(),
            new: new.into_iter().collect(),
            measured: flags.measured.clone(),
            dependencies: dependencies::hash(tree),
        })
    }

    /// Copies the files that differ from an earlier build's.
    fn update(
        &self,
        tree: &Tree,
        earlier: &Ingredients,
        now: &Ingredients,
    ) -> Result<(), SetupError> {
        git::share_head(&self.root, &tree.root)?;
        let state = |it: &Ingredients, name: &str| {
            (it.files.get(name).copied(), it.measured.contains(name))
        };
        let all = BTreeSet::from_iter(earlier.files.keys().chain(now.files.keys()));
        let mut changed =
            Vec::from_iter(all.into_iter().filter(|it| state(earlier, it) != state(now, it)));
        // `make` must find them as much out of date as in the checkout. An untracked file may be
        // one that the build makes, which must not look up to date at all.
        changed.sort_by_cached_key(|name| {
            (
                !now.new.contains(*name),
                self.root.join(name).metadata().and_then(|it| it.modified()).ok(),
            )
        });
        for name in changed {
            fs::remove_file(tree.root.join(name)).ok();
            if now.files.contains_key(name) {
                copy(&self.root.join(name), &tree.root.join(name), SystemTime::now())?;
            }
        }
        Ok(())
    }

    /// The sources that have not been added yet. Where nothing is ignored, a build's own files are
    /// untracked too.
    pub(super) fn new_files(&self) -> Result<Vec<String>, SetupError> {
        let (mut files, tracked) = (git::untracked(&self.root)?, self.tracked()?);
        let is_for_a_build = |folder: &Path| {
            ["CMakeCache.txt", "pyvenv.cfg"]
                .iter()
                .any(|it| self.root.join(folder).join(it).exists())
                && !tracked.iter().any(|it| Path::new(it).starts_with(folder) && is_source(it))
        };
        files.retain(|name| {
            let path = self.root.join(name);
            let mut folders = Path::new(name).ancestors().filter(|it| it.parent().is_some());
            !["CMakeFiles/", "CMakeCache.txt"].iter().any(|it| name.contains(it))
                && !folders.any(is_for_a_build)
                && path.metadata().is_ok_and(|it| it.len() < 1 << 22)
                && fs::read(&path).is_ok_and(|it| !it.contains(&0))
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
