//! The folders beside a checkout, from which a build may take its dependencies as `../NAME`.

use std::collections::BTreeSet;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

use super::Checkout;
use super::git::git;
use crate::pattern;

impl Checkout {
    /// Puts a link to each beside `root`. One that the build writes to starts empty instead, or
    /// each build would take the other's objects for its own.
    pub(super) fn link_siblings(&self, root: &Path) -> io::Result<()> {
        let named = self.named_siblings();
        for entry in self.root.parent().map(fs::read_dir).into_iter().flatten().flatten() {
            let sibling = entry?.path();
            let link = root.with_file_name(sibling.file_name().unwrap_or_default());
            match link.symlink_metadata() {
                Ok(_) => {}
                _ if named.contains(&sibling) && self.builds_in(&sibling) => fs::create_dir(link)?,
                _ => symlink(sibling, link)?,
            }
        }
        Ok(())
    }

    /// Those that its files or its build name, and those that they name in turn.
    pub(super) fn named_siblings(&self) -> BTreeSet<PathBuf> {
        const NAMED: &str = r"\.\./[A-Za-z0-9_][A-Za-z0-9_.+-]*";
        let named_in = |folder: &Path| git(folder, &["grep", "-IhoE", NAMED]).unwrap_or_default();
        let above = self.root.with_file_name("").display().to_string();
        let build = self.build.iter().map(|it| it.replace(&above, "../"));
        let mut texts = Vec::from_iter(build.chain([named_in(&self.root)]));
        let mut found = BTreeSet::from_iter(self.build_folder.clone());
        while let Some(text) = texts.pop() {
            for name in pattern(NAMED).find_iter(&text) {
                let sibling = self.root.with_file_name(&name.as_str()[3..]);
                if sibling != self.root && sibling.exists() && found.insert(sibling.clone()) {
                    texts.push(named_in(&sibling));
                }
            }
        }
        found
    }

    /// Whether a folder is for this checkout's objects: it has the program, its CMake cache, or
    /// else no file but objects and what compilers write beside them.
    pub(super) fn builds_in(&self, folder: &Path) -> bool {
        let cache = fs::read_to_string(folder.join("CMakeCache.txt")).unwrap_or_default();
        let source = cache.lines().find_map(|it| it.strip_prefix("CMAKE_HOME_DIRECTORY:INTERNAL="));
        let files =
            || WalkDir::new(folder).into_iter().flatten().filter(|it| !it.file_type().is_dir());
        let has = |endings: &str| {
            files().any(|it| {
                it.path()
                    .extension()
                    .is_some_and(|it| endings.split(' ').any(|ending| it == ending))
            })
        };
        self.build_folder.as_deref() == Some(folder)
            || source.is_some_and(|it| Path::new(it).starts_with(&self.root))
            || files().next().is_none()
            || !has("h hh hpp c cc cpp") && has("o")
    }
}
