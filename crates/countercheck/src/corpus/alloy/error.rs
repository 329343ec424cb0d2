//! Why an export cannot go on.

use std::io;
use std::path::{Path, PathBuf};

/// Why nothing more can be exported. A fault of one model is an `Event::Skipped` instead.
#[derive(Debug, thiserror::Error)]
pub enum AlloyError {
    /// There is no `java` to run.
    #[error("cannot run `java` ({0}): install a JDK of version 17 or later and put it on PATH")]
    NoJava(io::Error),
    /// Java started, but could not use the jar. It holds the start of what Java printed.
    #[error("the export needs an Alloy 6.1 jar and a full JDK of version 17 or later:\n{0}")]
    Unusable(String),
    /// No model was named, and the jar has none.
    #[error("the jar bundles no models: name the .als files to export")]
    NoModels,
    /// A file or folder could not be read or written.
    #[error("cannot use {path:?}: {cause}")]
    File {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl AlloyError {
    pub(super) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::File { path: path.to_owned(), cause }
    }
}
