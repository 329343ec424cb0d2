//! The folders beside a checkout, from which a build may take its dependencies as `../NAME`.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::Checkout;
use super::copy::copy;
use super::git::{git, share_head};
use super::paths::starting_with;
use crate::{SetupError, pattern};

const NAMED: &str = r"\.\./[A-Za-z0-9_][A-Za-z0-9_.+-]*";

/// A folder with one of these has something to build.
const PROJECT: [&str; 4] = ["Makefile", "makefile", "CMakeLists.txt", "configure"];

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
        let links = self.tracked().into_iter().flatten();
        let links = links.filter_map(|it| self.root.join(it).read_link().ok());
        // A link's full path counts as `../NAME` does, unless all folders are beside the checkout.
        let above = self.root.parent().filter(|it| it.parent().is_some());
        let links = links.map(|link| match above.and_then(|it| link.strip_prefix(it).ok()) {
            Some(rest) => format!("../{}", rest.display()),
            None => link.display().to_string(),
        });
        let files = [&self.root, tree].map(|it| self.named_in(it));
        let mut texts = Vec::from_iter(self.build.clone().into_iter().chain(links).chain(files));
        let mut found = BTreeSet::from_iter(self.build_folder.clone());
        while let Some(text) = texts.pop() {
            for sibling in self.siblings_in(&text) {
                if sibling != self.root && sibling.exists() && found.insert(sibling.clone()) {
                    texts.push(self.named_in(&sibling));
                }
            }
        }
        found
    }

    /// Those that a text names. A full path may as well name `/usr` or a home's `miniconda3`, so it
    /// counts only for what can be built.
    fn siblings_in(&self, text: &str) -> Vec<PathBuf> {
        let can_be_built = |it: &PathBuf| PROJECT.iter().any(|name| it.join(name).exists());
        let beside = |name: &str| self.root.with_file_name(name);
        let (near, full) = (pattern(NAMED), starting_with([self.above()].iter()));
        let near = near.find_iter(text).map(|it| beside(&it.as_str()[3..]));
        let full = full
            .captures_iter(text)
            .map(|it| beside(it["rest"].split('/').next().unwrap_or_default()));
        near.chain(full.filter(|it| !self.root.starts_with(it) && can_be_built(it))).collect()
    }

    fn above(&self) -> String {
        self.root.with_file_name("").display().to_string()
    }

    /// Each `../NAME` in the files of a repository, unless it leads to a file within that, and each
    /// line of its makefiles with a full path that may lead beside it.
    fn named_in(&self, root: &Path) -> String {
        let grep = |words: &[&str]| {
            let words = [&["grep", "-I", "--no-line-number", "--no-column"], words].concat();
            git(root, &words).unwrap_or_default()
        };
        let is_within = |file: &str, name: &str| {
            let above = Path::new(file).ancestors().nth(2);
            above.is_some_and(|it| root.join(it).join(&name[3..]).exists())
        };
        let near = grep(&["-zoE", NAMED]);
        let full =
            grep(&["-hF", &self.above(), "--", "*akefile*", "*.mk", "*CMakeLists.txt", "*.cmake"]);
        let names = near.lines().filter_map(|it| it.split_once('\0'));
        let names = names.filter(|it| !is_within(it.0, it.1)).map(|it| it.1);
        Vec::from_iter(names.chain([&*full.replace("../", "")])).join("\n")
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
