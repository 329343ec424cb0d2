//! The folders beside a checkout, from which a build may take its dependencies as `../NAME`.

use std::collections::BTreeSet;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Checkout;
use super::copy::copy;
use super::git::git;
use crate::pattern;

impl Checkout {
    /// Puts each beside `root`. One that is this checkout's build folder starts empty, or each
    /// build would take the other's objects for its own.
    pub(super) fn link_siblings(&self, root: &Path) -> io::Result<()> {
        let named = self.named_siblings();
        for entry in self.root.parent().map(fs::read_dir).into_iter().flatten().flatten() {
            let sibling = entry?.path();
            let own = root.with_file_name(sibling.file_name().unwrap_or_default());
            match own.symlink_metadata() {
                Ok(_) => {}
                _ if !named.contains(&sibling) => symlink(sibling, own)?,
                _ if self.builds_in(&sibling) => fs::create_dir(own)?,
                _ => mirror(&sibling, &own)?,
            }
        }
        Ok(())
    }

    /// Those that its files, its links or its build name, and those that they name in turn.
    pub(super) fn named_siblings(&self) -> BTreeSet<PathBuf> {
        const NAMED: &str = r"\.\./[A-Za-z0-9_][A-Za-z0-9_.+-]*";
        let named_in = |folder: &Path| git(folder, &["grep", "-IhoE", NAMED]).unwrap_or_default();
        let above = self.root.with_file_name("").display().to_string();
        let build = self.build.iter().map(|it| it.replace(&above, "../"));
        let links = self
            .tracked()
            .into_iter()
            .flatten()
            .filter_map(|it| self.root.join(it).read_link().ok());
        let links = links.map(|it| it.display().to_string().replace(&above, "../"));
        let mut texts = Vec::from_iter(build.chain(links).chain([named_in(&self.root)]));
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

    /// Whether a folder is for this checkout's objects: it has the program, or its CMake cache.
    pub(super) fn builds_in(&self, folder: &Path) -> bool {
        let cache = fs::read_to_string(folder.join("CMakeCache.txt")).unwrap_or_default();
        let source = cache.lines().find_map(|it| it.strip_prefix("CMAKE_HOME_DIRECTORY:INTERNAL="));
        self.build_folder.as_deref() == Some(folder)
            || source.is_some_and(|it| Path::new(it).starts_with(&self.root))
    }
}

/// Makes a folder that reads as the user's does, and that a build can write to without changing that.
/// Its files are copies with their times. Formulas, and large files that are no libraries, are links.
fn mirror(from: &Path, to: &Path) -> io::Result<()> {
    const LARGE: u64 = 1 << 20;
    let name = from.file_name().unwrap_or_default().to_string_lossy();
    let is_library = name.contains(".so") || name.ends_with(".a");
    let is_copied = |size| is_library || size < LARGE && !name.contains(".cnf");
    match from.metadata() {
        // CMake's folders know their own path.
        Ok(it)
            if it.is_dir() && !from.ends_with(".git") && !from.join("CMakeCache.txt").exists() =>
        {
            fs::create_dir(to)?;
            for entry in fs::read_dir(from)? {
                let (entry, name) = entry.map(|it| (it.path(), it.file_name()))?;
                match entry.read_link() {
                    Ok(target) => symlink(target, to.join(name))?,
                    Err(_) => mirror(&entry, &to.join(name))?,
                }
            }
            Ok(())
        }
        Ok(it) if it.is_file() && is_copied(it.len()) => copy(from, to, it.modified()?),
        _ => symlink(from, to),
    }
}
