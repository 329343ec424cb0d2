//! The build of an earlier commit, which is kept for later runs.

use super::{Checkout, Fetched, Flags, Tree, git};
use crate::SetupError;

/// How many commits of a checkout keep their builds. One of Ganak takes a gigabyte.
const KEPT: usize = 3;
const PREFIX: &str = "commit-";

impl Checkout {
    /// Builds a commit, unless that has been done and its dependencies are still the same.
    /// `fetched` is what the build of the working tree has fetched.
    pub fn build_commit(&self, commit: &str, fetched: &Fetched) -> Result<Tree, SetupError> {
        // If the change asks for other versions, a second build would only fetch the same again.
        let is_current = |it: &Tree| {
            it.was_built_beside(fetched) || it.differences(fetched).is_ok_and(|it| it.is_empty())
        };
        let mut tree = Tree::claim(self, &format!("{PREFIX}{commit}"), 0, is_current)?;
        let version = format!("commit {}", &commit[..12]);
        if !tree.is_built() {
            git::export(&self.root, commit, &tree.root)?;
            tree.build(&version, &Flags::default())?;
        }
        tree.note_built_beside(fetched)?;
        tree.prune(PREFIX, KEPT)?;
        tree.version = Some(version);
        Ok(tree)
    }
}
