//! A baseline that runs the subject's own code fails wherever the subject does, and so would
//! excuse every bug.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::Build;
use crate::SetupError;
use crate::python::is_named_python;

impl Build {
    /// Fails if this baseline shares code with the subject that a change may have touched.
    /// `imports` are the modules that both have imported.
    pub(crate) fn ensure_separate_from(
        &self,
        subject: &Self,
        imports: &[PathBuf],
    ) -> Result<(), SetupError> {
        const HARM: &str = "so it would fail wherever your build does, and every bug would pass";
        const ADVICE: &str = "The earlier version needs a folder of its own, as git:REV gives it, and must not find its files by a full path, PYTHONPATH or RPATH that leads to yours";
        let is_shared = |file: &&PathBuf| subject.files().any(|it| is_same_file(it, file));
        let is_subjects = |file: &&PathBuf| subject.owns(file, &self.own);
        // Two wrappers may differ in how they call one program.
        let run = self.files().filter(|_| self.hash == subject.hash);
        let cause = if self.files().any(|it| is_same_file(it, &subject.own)) {
            format!("it runs the subject's own file, {}", subject.own.display())
        } else if let Some(file) =
            self.loaded.iter().chain(run).filter(is_shared).chain(imports).find(is_subjects)
        {
            format!("it loads {} from the subject's tree", file.display())
        } else {
            return Ok(());
        };
        Err(SetupError(format!("{cause}, {HARM}. {ADVICE}")))
    }

    /// Fails if it loads another build's copy of a library that these folders have.
    pub(crate) fn ensure_libraries_are_from(&self, folders: &[PathBuf]) -> Result<(), SetupError> {
        let name = |it: &Path| Some(it.file_name()?.to_str()?.split_once(".so")?.0.to_owned());
        // The build may have installed it beside them.
        let is_own = |it: &Path| folders.iter().any(|own| it.starts_with(own.with_file_name("")));
        for loaded in self.loaded.iter().filter(|it| name(it).is_some() && !is_own(it)) {
            let files = folders.iter().flat_map(WalkDir::new).flatten().map(DirEntry::into_path);
            let own = Vec::from_iter(files.filter(|it| name(it) == name(loaded)));
            if !own.is_empty() && !own.iter().any(|it| fs::read(it).ok() == fs::read(loaded).ok()) {
                return Err(SetupError(format!(
                    "the program loads {} in place of the library that has just been built, so your change would not be tested. Take that folder out of LD_LIBRARY_PATH, or the build's RPATH",
                    loaded.display()
                )));
            }
        }
        Ok(())
    }

    fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.stamps.iter().map(|it| &it.0)
    }

    /// Whether a file that it uses is its own code, and not a dependency that is installed. `other`
    /// is another build, which may have a copy of that file.
    fn owns(&self, file: &Path, other: &Path) -> bool {
        let [own, other] = [&*self.own, other].map(|it| it.canonicalize().unwrap_or_default());
        let is_top =
            |it: &&Path| ["CMakeCache.txt", ".git"].iter().any(|name| it.join(name).exists());
        let tree = own.ancestors().find(is_top).or(own.parent());
        let is_installed = file
            .ancestors()
            .any(|it| it.join("pyvenv.cfg").exists() || it.join("conda-meta").exists());
        let has_copy = own.ancestors().zip(other.ancestors()).take(3).any(|(own, other)| {
            let copy = file.strip_prefix(own).map(|it| other.join(it));
            copy.is_ok_and(|it| it.exists() && !is_same_file(&it, file))
        });
        let library = format!("lib{}.", own.file_stem().unwrap_or_default().display());
        tree.is_some_and(|it| file.starts_with(it)) && !is_installed
            || has_copy
            || file.file_name().is_some_and(|it| it.to_string_lossy().starts_with(&library))
    }
}

/// A hard link counts. Each environment of Python has a link to one interpreter, and yet modules of its own.
fn is_same_file(one: &Path, other: &Path) -> bool {
    let inode = |it: &Path| it.metadata().ok().map(|it| (it.dev(), it.ino()));
    one == other || !is_named_python(one) && inode(one).is_some() && inode(one) == inode(other)
}
