//! CMake's package registry, in `~/.cmake`, where each build folder makes itself known to all others.
//! Through it a build would find the checkout's stale libraries, and the user's builds would find ours.

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use walkdir::WalkDir;

use super::paths::Redirection;
use super::{Checkout, Tree};

const CMAKE: &str = ".cmake";

impl Checkout {
    /// The entries for other projects, each with the build folder that it names.
    pub(super) fn registered(&self) -> Vec<(PathBuf, PathBuf)> {
        let Some(home) = env::home_dir() else { return Vec::new() };
        let entries = WalkDir::new(home.join(CMAKE)).sort_by_file_name().into_iter().flatten();
        let with_folder = |entry: walkdir::DirEntry| {
            let folder = PathBuf::from(fs::read_to_string(entry.path()).ok()?.trim_end());
            let is_own = |it: &Path| it == self.root || self.builds_in(it);
            let name = entry.path().strip_prefix(&home).ok()?;
            (folder.is_dir() && !folder.ancestors().any(is_own)).then(|| (name.into(), folder))
        };
        entries.filter_map(with_folder).collect()
    }
}

impl Tree {
    /// A home folder for its build. It has links to all that the user's has, and a registry of its own.
    pub(super) fn make_user_home(&self, paths: &Redirection) -> io::Result<PathBuf> {
        let own = self.home.join("home");
        fs::create_dir(&own)?;
        env::home_dir().map_or(Ok(()), |it| link_entries(&it, &own, paths))?;
        for (name, folder) in self.checkout.registered() {
            fs::create_dir_all(own.join(&name).with_file_name(""))?;
            fs::write(own.join(name), folder.as_os_str().as_encoded_bytes())?;
        }
        Ok(own)
    }
}

/// Gives `own` a link for each entry of a folder. `~/NAME` leads to a copy, where there is one.
fn link_entries(folder: &Path, own: &Path, paths: &Redirection) -> io::Result<()> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    for entry in entries.filter(|it| it.file_name() != CMAKE) {
        let (path, link) = (entry.path(), own.join(entry.file_name()));
        match paths.copy_of(&path) {
            Some(copy) => symlink(copy, link)?,
            None if paths.is_above_a_copy(&path) && !leads_up(&path) => {
                fs::create_dir(&link)?;
                link_entries(&path, &link, paths)?;
            }
            None => symlink(path, link)?,
        }
    }
    Ok(())
}

/// Whether it is a link to a folder that it lies in, which would never end.
fn leads_up(path: &Path) -> bool {
    let real = |it: &Path| it.canonicalize().ok();
    path.ancestors().skip(1).any(|it| real(it) == real(path))
}
