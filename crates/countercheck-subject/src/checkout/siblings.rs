//! The folders beside a checkout, from which a build may take its dependencies as `../NAME`.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::Checkout;
use super::copy::copy;
use super::git::{git, share_head};
use crate::{SetupError, pattern};

const NAMED: &str = r"\.\./[A-Za-z0-9_][A-Za-z0-9_.+-]*";

impl Checkout {
    /// Puts a copy of each beside `root`. One that is this checkout's build folder starts empty, or
    /// each build would take the other's objects for its own.
    pub(super) fn copy_siblings(&self, root: &Path) -> Result<(), SetupError> {
        for sibling in self.named_siblings(root) {
            let own = root.with_file_name(sibling.file_name().unwrap_or_default());
            match self.builds_in(&sibling) {
                true => fs::create_dir(own)?,
                false => mirror(&sibling, &own)?,
            }
        }
        Ok(())
    }

    /// Those that its files, its links or its build name, and those that they name in turn. The files
    /// of a `tree` count too, as a commit may need one that the change has dropped.
    pub(super) fn named_siblings(&self, tree: &Path) -> BTreeSet<PathBuf> {
        let above = self.root.with_file_name("").display().to_string();
        let build = self.build.iter().map(|it| it.replace(&above, "../"));
        let links = self
            .tracked()
            .into_iter()
            .flatten()
            .filter_map(|it| self.root.join(it).read_link().ok());
        let links = links.map(|it| it.display().to_string().replace(&above, "../"));
        let mut texts = Vec::from_iter(build.chain(links).chain([&self.root, tree].map(named_in)));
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

/// Each `../NAME` in the files of a repository, unless it leads to a file within that.
fn named_in(root: &Path) -> String {
    let found =
        git(root, &["grep", "-IzoE", "--no-line-number", "--no-column", NAMED]).unwrap_or_default();
    let is_within = |file: &str, name: &str| {
        let above = Path::new(file).ancestors().nth(2);
        above.is_some_and(|it| root.join(it).join(&name[3..]).exists())
    };
    let names = found.lines().filter_map(|it| it.split_once('\0'));
    Vec::from_iter(names.filter(|it| !is_within(it.0, it.1)).map(|it| it.1)).join("\n")
}

/// Makes a folder that reads as the user's does, and that a build can write to without changing that.
/// Formulas, archives and tables may be huge, and are links.
fn mirror(from: &Path, to: &Path) -> Result<(), SetupError> {
    const DATA: &str = "cnf qdimacs nnf gz xz bz2 zst zip csv";
    // CMake's own files know their path, and would lead a build back to the user's folder.
    const LEFT_OUT: [&str; 3] = [".git", "CMakeCache.txt", "CMakeFiles"];
    let (facts, name) = (from.metadata()?, from.file_name().unwrap_or_default().to_string_lossy());
    if !facts.is_dir() {
        let is_data = name.split('.').skip(1).any(|it| DATA.split(' ').any(|known| known == it));
        match facts.is_file() && !is_data {
            true => copy(from, to, facts.modified()?)?,
            false => symlink(from, to)?,
        }
        return Ok(());
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let (entry, name) = entry.map(|it| (it.path(), it.file_name()))?;
        match entry.read_link() {
            _ if LEFT_OUT.iter().any(|it| name == *it) => {}
            _ if name == "Makefile" && from.join("CMakeCache.txt").exists() => {}
            Ok(target) => symlink(target, to.join(name))?,
            Err(_) => mirror(&entry, &to.join(name))?,
        }
    }
    if from.join(".git").exists() {
        // Few builds ask git about a dependency, so one that it cannot read is no error.
        share_head(from, to).ok();
    }
    Ok(())
}
