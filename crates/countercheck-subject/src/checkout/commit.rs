//! The build of an earlier commit, which is kept for later runs.

use std::cmp::Reverse;
use std::fs;

use super::{Checkout, Fetched, Flags, Tree, dependencies, git};
use crate::SetupError;

/// How many commits of a checkout keep their builds. One of Ganak takes a gigabyte.
const KEPT: usize = 3;
/// A finished build has this file, with a hash of the dependencies that it saw.
const STAMP: &str = "built";

impl Checkout {
    /// Builds a commit, unless that has been done and its dependencies are still the same.
    /// `fetched` is what the build of the working tree has fetched.
    pub fn build_commit(&self, commit: &str, fetched: &Fetched) -> Result<Tree, SetupError> {
        let tree = Tree::claim(self, commit)?;
        let (stamp, words) = (tree.home.join(STAMP), format!("{fetched:?}"));
        let earlier = fs::read_to_string(&stamp).unwrap_or_default();
        let is_kept = earlier.starts_with(&dependencies::hash(&tree))
            && (earlier.ends_with(&words) || tree.differences(fetched)?.is_empty());
        if !is_kept {
            tree.clear()?;
            git::export(&self.root, commit, &tree.root)?;
            tree.build(&format!("commit {}", &commit[..12]), &Flags::default())?;
        }
        // The build may have written into a dependency. The file's time says when it was last used.
        fs::write(stamp, dependencies::hash(&tree) + &words)?;
        let all = fs::read_dir(tree.home.with_file_name(""))?.flatten().map(|it| it.path());
        let mut commits = Vec::from_iter(
            all.filter(|it| it.file_name().is_some_and(|it| it.len() == commit.len())),
        );
        commits.sort_by_cached_key(|it| {
            Reverse(it.join(STAMP).metadata().and_then(|it| it.modified()).ok())
        });
        commits.iter().skip(KEPT).try_for_each(fs::remove_dir_all)?;
        Ok(tree)
    }
}
