//! A tree of sources in our cache, which is built as the checkout is.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::Checkout;
use super::shell::{first_on_path, run, shell};
use crate::SetupError;

const ENVIRONMENT: &str = include_str!("../../workers/environment.py");

/// A commit or a copy of a checkout, outside it.
pub struct Tree {
    pub(crate) checkout: Checkout,
    /// What stands for the checkout's root.
    pub(crate) root: PathBuf,
    /// The folder with that, and with all else that belongs to this build.
    pub(super) home: PathBuf,
    /// Another run waits until this one has built.
    _lock: File,
}

impl Tree {
    /// The tree of this name.
    pub(super) fn claim(checkout: &Checkout, name: &str) -> Result<Self, SetupError> {
        let home = checkout.home()?;
        fs::create_dir_all(&home)?;
        let home = home.canonicalize()?;
        let lock = File::create(home.join("lock"))?;
        // Some cluster file systems have no locks.
        lock.lock().ok();
        let home = home.join(name);
        let root = home.join("tree").join(checkout.root.file_name().unwrap_or("root".as_ref()));
        Ok(Self { checkout: checkout.clone(), root, home, _lock: lock })
    }

    /// What stands here for a file of the checkout.
    pub(crate) fn place_of(&self, path: &Path) -> Option<PathBuf> {
        Some(self.root.join(path.strip_prefix(&self.checkout.root).ok()?))
    }

    /// The programs of its own Python environment, if it has one.
    pub(crate) fn installed(&self) -> Option<PathBuf> {
        self.checkout.python.as_ref().map(|_| self.home.join("python/bin"))
    }

    pub(super) fn clear(&self) -> io::Result<()> {
        if self.home.exists() { fs::remove_dir_all(&self.home) } else { Ok(()) }
    }

    /// Runs the build, after `prepare` has had its say.
    pub(super) fn build(
        &self,
        what: &str,
        prepare: impl FnOnce(duct::Expression) -> Result<duct::Expression, SetupError>,
    ) -> Result<(), SetupError> {
        self.link_siblings()?;
        let Some(build) = &self.checkout.build else { return Ok(()) };
        // A command that names the checkout in full must not lead back to it.
        let own = crate::pattern(&format!(
            r#"{}(?<end>[/\s'"]|$)"#,
            regex::escape(&self.checkout.root.to_string_lossy())
        ));
        let build = own.replace_all(build, |it: &regex::Captures| {
            format!("{}{}", self.root.display(), &it["end"])
        });
        let mut command = shell(&build, &self.place_of(&self.checkout.folder).unwrap_or_default());
        if let Some((python, programs)) = self.checkout.python.as_ref().zip(self.installed()) {
            let folder = programs.with_file_name("");
            run("a Python environment", &duct::cmd!(python, "-c", ENVIRONMENT, &folder))?;
            command = first_on_path(command, &programs).env("VIRTUAL_ENV", folder);
        }
        run(what, &prepare(command)?)
    }

    /// Builds take their dependencies from `../NAME`, so the same folders lie beside this tree.
    fn link_siblings(&self) -> io::Result<()> {
        for entry in self.checkout.root.parent().map(fs::read_dir).into_iter().flatten().flatten() {
            let sibling = entry?.path();
            let link = self.root.with_file_name(sibling.file_name().unwrap_or_default());
            if self.checkout.build_folder.as_ref() != Some(&sibling)
                && !link.is_symlink()
                && !link.exists()
            {
                symlink(sibling, link)?;
            }
        }
        Ok(())
    }
}
