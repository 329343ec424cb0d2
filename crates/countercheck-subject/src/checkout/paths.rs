//! Full paths in a build's command, variables, files and links. They would lead every build back to
//! the user's own folders, where one would read the other's sources or write its objects.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{env, io};

use regex::{Captures, Regex};
use walkdir::WalkDir;

use super::shell::is_only_read;
use crate::are_same;

/// A larger file is no makefile or script.
const MOST_BYTES: u64 = 1 << 20;

/// What a full path may follow. In `$(ROOT)/src` or `"$PWD"/src`, the `/src` is none.
const START: &str = r#"(?<start>(?:^|:-|[^\w./)}$*~+@"'-])["']*(?:-[A-Za-z]+["']*)?)"#;
/// The rest of a path.
const REST: &str = r#"(?<rest>[^\s'":;,)]*)"#;

/// The pattern of a full path that starts with one of these.
pub(super) fn starting_with<'a>(folders: impl Iterator<Item = &'a String>) -> Regex {
    let mut folders = Vec::from_iter(folders.map(|it| regex::escape(it)));
    folders.sort_by_key(|it| Reverse(it.len()));
    crate::pattern(&format!("{START}(?<folder>{}){REST}", folders.join("|")))
}

/// Leads the paths into a checkout, and into the folders beside it, to a tree's copies of those.
pub(super) struct Redirection {
    paths: Regex,
    /// The copy of each folder.
    copies: BTreeMap<String, PathBuf>,
    /// The folder that has the copies.
    above: PathBuf,
}

impl Redirection {
    /// From the root of a checkout to that of a tree, once the copies have been made.
    pub(super) fn new(from: &Path, to: &Path) -> io::Result<Self> {
        let (above, mut copies) = (to.with_file_name(""), BTreeMap::new());
        for copy in fs::read_dir(&above)?.flatten() {
            let spellings = spellings(from.with_file_name(copy.file_name()));
            copies.extend(spellings.map(|it| (it.display().to_string(), copy.path())));
        }
        Ok(Self { paths: starting_with(copies.keys()), copies, above })
    }

    /// The copy of a folder, if there is one.
    pub(super) fn copy_of(&self, folder: &Path) -> Option<&PathBuf> {
        self.copies.iter().find(|it| are_same(it.0.as_ref(), folder)).map(|it| it.1)
    }

    /// Whether a folder has one below it that has been copied.
    pub(super) fn is_above_a_copy(&self, folder: &Path) -> bool {
        self.copies.keys().flat_map(|it| Path::new(it).ancestors()).any(|it| are_same(it, folder))
    }

    /// A command, a file or a link with each path redirected.
    pub(super) fn in_text(&self, text: &str) -> String {
        self.replace(text, |_, _| true)
    }

    /// The same for a variable. One such as PATH may name tools which git ignores, as in `.venv/bin`,
    /// and both builds use those in the checkout.
    pub(super) fn in_variable(&self, name: &str, text: &str) -> String {
        self.replace(text, |old, new| !is_only_read(name) || has_content(new) || !has_content(old))
    }

    fn replace(&self, text: &str, is_wanted: impl Fn(&Path, &Path) -> bool) -> String {
        let replace = |it: &Captures| {
            let (folder, rest) = (&it["folder"], &it["rest"]);
            let old = format!("{folder}{rest}");
            let new = format!("{}{rest}", self.copies[folder].display());
            let is_within = !rest.starts_with(|c: char| c.is_alphanumeric() || "_.+-".contains(c));
            let path = if is_within && is_wanted(old.as_ref(), new.as_ref()) { new } else { old };
            format!("{}{path}", &it["start"])
        };
        self.paths.replace_all(text, replace).into()
    }

    /// The same for the text files and the links of the copies.
    pub(super) fn in_files(&self) -> io::Result<()> {
        let walk =
            WalkDir::new(&self.above).into_iter().filter_entry(|it| it.file_name() != ".git");
        for entry in walk {
            let path = entry?.into_path();
            let facts = path.symlink_metadata()?;
            let old = match path.read_link() {
                Ok(target) => target.into_os_string().into_string().ok(),
                Err(_) if facts.len() < MOST_BYTES => fs::read_to_string(&path).ok(),
                Err(_) => None,
            };
            let Some(old) = old.filter(|it| !it.contains('\0')) else { continue };
            let new = self.in_text(&old);
            // A socket or a pipe is a link to its original.
            if new == old || path == Path::new(&new) {
                continue;
            }
            fs::remove_file(&path)?;
            if facts.is_symlink() {
                symlink(new, &path)?;
            } else {
                fs::write(&path, new)?;
                File::open(&path)?.set_modified(facts.modified()?)?;
                fs::set_permissions(&path, facts.permissions())?;
            }
        }
        Ok(())
    }
}

/// A folder's path, and the one that the user's shell knows it by, which may lead through a link.
pub(super) fn spellings(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    let here = PathBuf::from(env::var_os("PWD").unwrap_or_default());
    let name = folder.file_name().unwrap_or_default();
    let near = here.ancestors().flat_map(|it| [it.to_owned(), it.join(name)]);
    let same = Vec::from_iter(near.filter(|it| it.is_absolute() && are_same(it, &folder)));
    same.into_iter().chain([folder])
}

/// An ignored folder may have a `.gitignore` that is tracked.
fn has_content(path: &Path) -> bool {
    let mut entries = fs::read_dir(path).into_iter().flatten().flatten();
    path.is_file() || entries.any(|it| !it.file_name().to_string_lossy().starts_with('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_full_path_into_the_folder_is_redirected() {
        let copies = BTreeMap::from([("/src".to_owned(), PathBuf::from("/copy"))]);
        let paths = Redirection { paths: starting_with(copies.keys()), copies, above: "/".into() };
        let full = r#"cc -I/src "/src/a.c" -I'/src' "-L/src" -Wl,-rpath,/src/lib:/src ${A:-/src}"#;
        assert_eq!(paths.in_text(full), full.replace("/src", "/copy"));
        let others = r#"$(ROOT)/src/b.c "$PWD"/src @top@/src lib-x/src /src2 /usr/src"#;
        assert_eq!(paths.in_text(others), others);
    }
}
