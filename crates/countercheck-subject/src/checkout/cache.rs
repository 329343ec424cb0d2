//! The folders in our cache that hold the builds of a checkout. Several runs may use them at once.

use std::cmp::Reverse;
use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::sync::Arc;
use std::{io, mem};

use super::{Checkout, Fetched, Tree, dependencies};
use crate::SetupError;

/// A finished build has this file, with hashes of what it was made of.
const STAMP: &str = "built";
/// A commit's build has this one too. Its time says when that was last used.
const FETCHED: &str = "fetched";
/// The folder with all builds of a checkout has this file, with the path of that.
const CHECKOUT: &str = "checkout";
/// Each run that uses a build holds a shared lock on this file.
const IN_USE: &str = "in-use";

impl Tree {
    /// The tree of this name. It has been built if it was `made_of` the same with the same
    /// dependencies, and `is_current`. Otherwise it is empty.
    pub(super) fn claim(
        checkout: &Checkout,
        name: &str,
        made_of: u64,
        is_current: impl Fn(&Self) -> bool,
    ) -> Result<Self, SetupError> {
        let all = checkout.home()?;
        fs::create_dir_all(&all)?;
        let all = all.canonicalize()?;
        let building = Arc::new(File::create(all.join("lock"))?);
        // Some cluster file systems have no locks.
        building.lock().ok();
        fs::write(all.join(CHECKOUT), checkout.root.to_string_lossy().as_bytes())?;
        remove_orphans(&all.with_file_name(""));
        let mut trees = (1..).map(|number| {
            let tree = Self::at(checkout, all.join(format!("{name}-{number}")), made_of, &building);
            let stamp = fs::read_to_string(tree.home.join(STAMP));
            (stamp.is_ok_and(|it| it == tree.stamp()) && is_current(&tree), tree)
        });
        let is_fit = |(is_kept, tree): &(bool, Self)| *is_kept || !is_in_use(&tree.home);
        let (is_kept, tree) = trees.find(is_fit).expect("there is no last number");
        if !is_kept && tree.home.exists() {
            fs::remove_dir_all(&tree.home)?;
        }
        fs::create_dir_all(&tree.root)?;
        let in_use = File::create(tree.home.join(IN_USE))?;
        in_use.lock_shared().ok();
        // Its program is called until this process ends.
        mem::forget(in_use);
        Ok(tree)
    }

    pub(super) fn is_built(&self) -> bool {
        self.home.join(STAMP).exists()
    }

    pub(super) fn note_built(&self) -> io::Result<()> {
        fs::write(self.home.join(STAMP), self.stamp())
    }

    fn stamp(&self) -> String {
        format!("{:016x} {}", self.made_of, dependencies::hash(self))
    }

    /// Whether the working tree's build had fetched just this when this one was last used.
    pub(super) fn was_built_beside(&self, fetched: &Fetched) -> bool {
        fs::read_to_string(self.home.join(FETCHED)).is_ok_and(|it| it == format!("{fetched:?}"))
    }

    pub(super) fn note_built_beside(&self, fetched: &Fetched) -> io::Result<()> {
        fs::write(self.home.join(FETCHED), format!("{fetched:?}"))
    }

    /// Of the trees whose names have this `prefix`, removes all but those that were used last.
    pub(super) fn prune(&self, prefix: &str, kept: usize) -> io::Result<()> {
        let all = fs::read_dir(self.home.with_file_name(""))?.flatten();
        let named = all.filter(|it| it.file_name().to_string_lossy().starts_with(prefix));
        let mut homes = Vec::from_iter(named.map(|it| it.path()));
        homes.sort_by_cached_key(|it| {
            Reverse(it.join(FETCHED).metadata().and_then(|it| it.modified()).ok())
        });
        homes.iter().skip(kept).filter(|it| !is_in_use(it)).try_for_each(fs::remove_dir_all)
    }
}

/// Removes the builds of checkouts that are gone. Another run may be doing the same.
fn remove_orphans(builds: &Path) {
    let within =
        |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path());
    for all in within(builds) {
        let checkout = fs::read_to_string(all.join(CHECKOUT));
        let is_gone = checkout.is_ok_and(|it| matches!(fs::exists(it), Ok(false)));
        if is_gone && !within(&all).any(|it| is_in_use(&it)) {
            fs::remove_dir_all(all).ok();
        }
    }
}

fn is_in_use(home: &Path) -> bool {
    let file = File::options().write(true).open(home.join(IN_USE));
    file.is_ok_and(|it| matches!(it.try_lock(), Err(TryLockError::WouldBlock)))
}
