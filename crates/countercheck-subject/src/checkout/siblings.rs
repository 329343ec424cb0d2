//! The folders beside a checkout, from which a build may take its dependencies as `../NAME`.

use std::collections::BTreeSet;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use super::Checkout;
use super::copy::copy;
use super::data::{Data, is_data};
use super::diff::is_source;
use super::git::{git, share_head};
use super::paths::{spellings, starting_with};
use crate::{SetupError, are_same, pattern};

const NAMED: &str = r"(\.\./)+[A-Za-z0-9_][A-Za-z0-9_.+-]*";

/// A folder with one of these has something to build.
const PROJECT: [&str; 4] = ["Makefile", "makefile", "CMakeLists.txt", "configure"];
/// The files in which a path counts wherever they are, as patterns for git.
const BUILD_FILES: [&str; 5] = ["*akefile*", "*.mk", "*CMakeLists.txt", "*.cmake", "*.sh"];

impl Checkout {
    /// Puts a copy of each beside `root`. One that is this checkout's build folder starts empty, or
    /// each build would take the other's objects for its own.
    pub(super) fn copy_siblings(&self, root: &Path) -> Result<(), SetupError> {
        for sibling in self.named_siblings(root) {
            let own = root.with_file_name(sibling.file_name().unwrap_or_default());
            match self.linked_by(&sibling) {
                Some(within) => symlink(root.join(within), own)?,
                None if self.builds_in(&sibling) => fs::create_dir(own)?,
                None => mirror(&sibling, &own)?,
            }
        }
        Ok(())
    }

    /// Those that its files, its links or its build name, and those that they name in turn. The files
    /// of a `tree` count too, as a commit may need one that the change has dropped.
    pub(super) fn named_siblings(&self, tree: &Path) -> BTreeSet<PathBuf> {
        let links = self.links().into_iter().map(|it| it.display().to_string());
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

    /// Where the links lead that git tracks.
    pub(super) fn links(&self) -> Vec<PathBuf> {
        let files = self.tracked().into_iter().flatten();
        files.filter_map(|it| self.root.join(it).read_link().ok()).collect()
    }

    /// The part of the checkout that a folder beside it is a link to, if it is one.
    pub(super) fn linked_by(&self, sibling: &Path) -> Option<PathBuf> {
        let root = self.root.canonicalize().ok()?;
        Some(sibling.canonicalize().ok()?.strip_prefix(root).ok()?.into())
    }

    /// Those that a text names. A full path may as well name `/usr` or a home's `miniconda3`, so it
    /// counts only for what can be built.
    fn siblings_in(&self, text: &str) -> Vec<PathBuf> {
        let can_be_built = |it: &PathBuf| PROJECT.iter().any(|name| it.join(name).exists());
        let beside = |name: &str| self.root.with_file_name(name);
        let (near, full) = (pattern(NAMED), starting_with(self.above().iter()));
        let near = near.find_iter(text).map(|it| beside(it.as_str().trim_start_matches("../")));
        let full = full
            .captures_iter(text)
            .map(|it| beside(it["rest"].split('/').next().unwrap_or_default()));
        near.chain(full.filter(|it| !self.root.starts_with(it) && can_be_built(it))).collect()
    }

    /// Each way to write the folder that the checkout is in.
    fn above(&self) -> Vec<String> {
        const HOME: [&str; 5] = ["~", "$HOME", "$(HOME)", "${HOME}", "$ENV{HOME}"];
        let above = self.root.parent().unwrap_or(&self.root);
        let is_home = env::home_dir().is_some_and(|it| are_same(&it, above));
        let home = HOME.into_iter().filter(|_| is_home).map(PathBuf::from);
        spellings(above.into()).chain(home).map(|it| it.join("").display().to_string()).collect()
    }

    /// Each `../NAME` in the files of a folder, unless it leads to a file within that, and each
    /// line of its makefiles and scripts with a full path that may lead beside it.
    fn named_in(&self, root: &Path) -> String {
        // A folder that is no repository may hold gigabytes of formulas.
        let (source, files): (_, &[&str]) = match root.join(".git").exists() {
            true => ("--index", &[]),
            false => ("--no-index", &BUILD_FILES),
        };
        let grep = |words: &[&str], files: &[&str]| {
            let start = ["grep", source, "-I", "--no-line-number", "--no-column"];
            git(root, &[&start, words, &["--"], files].concat()).unwrap_or_default()
        };
        let is_within = |file: &str, path: &str| {
            let above = Path::new(file).ancestors().nth(1 + path.matches("../").count());
            above.is_some_and(|it| root.join(it).join(path.trim_start_matches("../")).exists())
        };
        let near = grep(&["-zoE", NAMED], files);
        let full = grep(&["-hF", &self.above().join("\n")], &BUILD_FILES);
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
fn mirror(from: &Path, to: &Path) -> Result<(), SetupError> {
    let mut data = Data::default();
    // A copy of a link would lead to the user's file, or nowhere.
    mirror_all_but_data(&from.canonicalize()?, to, &mut data)?;
    Ok(data.copy()?)
}

fn mirror_all_but_data(from: &Path, to: &Path, data: &mut Data) -> Result<(), SetupError> {
    // CMake's own files know their path, and would lead a build back to the user's folder.
    const LEFT_OUT: [&str; 3] = [".git", "CMakeCache.txt", "CMakeFiles"];
    let (facts, name) = (from.metadata()?, to.file_name().unwrap_or_default().to_string_lossy());
    if !facts.is_dir() {
        match facts.is_file() {
            true if is_data(to) => data.add(from, to, facts.len()),
            // Its objects may have been made with the checkout's headers, so `make` must make them again.
            true if is_source(&name) => copy(from, to, SystemTime::now())?,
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
            Err(_) => mirror_all_but_data(&entry, &to.join(name), data)?,
        }
    }
    if from.join(".git").exists() {
        // Few builds ask git about a dependency, so one that it cannot read is no error.
        share_head(from, to).ok();
    }
    Ok(())
}
