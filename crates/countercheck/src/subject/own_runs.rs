//! What this user has run before, kept in their cache folder.
//!
//! A finding or saved progress may come from a stranger, so the command in it is run again only if
//! it stands here too.

use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use countercheck_cnf::Options;
use countercheck_subject::cache_folder;
use serde::{Deserialize, Serialize};

use super::Lab;
use crate::{files, seed};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct OwnRun {
    folder: PathBuf,
    /// A whole command line, or the flags that name one subject.
    words: Vec<String>,
    /// The configuration's path and text, for a checkout that no longer has it.
    pub(crate) config: Option<(PathBuf, String)>,
    /// The values that the user has given with `--with-options`.
    pub(crate) options: BTreeMap<String, Vec<String>>,
}

fn path(folder: &Path, words: &[String]) -> Option<PathBuf> {
    let name = seed::fingerprint(&format!("{folder:?} {words:?}"));
    Some(cache_folder().ok()?.join("runs").join(name + ".json"))
}

/// The user's run of these words in this folder, if there has been one.
pub(crate) fn find(folder: &Path, words: &[String]) -> Option<OwnRun> {
    let run: OwnRun = files::load(&path(folder, words)?).ok()?;
    (run.folder == folder && run.words == words).then_some(run)
}

/// Records a run. Where the cache cannot be written, `replay` and `--resume` ask for the flags.
pub(crate) fn record(invocation: &[String], lab: &Lab, config: &Path, options: &Options) {
    let Ok(folder) = env::current_dir() else { return };
    let text = fs::read(config).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let config = path::absolute(config).ok().zip(text.ok());
    let flags = lab.subjects.iter().map(|subject| (&subject.flags[..], config.clone()));
    for (words, config) in flags.chain([(invocation, None)]).filter(|it| !it.0.is_empty()) {
        let earlier = find(&folder, words).unwrap_or_default();
        let mut run = OwnRun { folder: folder.clone(), words: words.to_vec(), config, ..earlier };
        for (name, value) in options {
            let values = run.options.entry(name.clone()).or_default();
            values.extend((!values.contains(value)).then(|| value.clone()));
        }
        if let (Some(path), Ok(text)) = (path(&folder, words), files::to_json(&run)) {
            files::write(&path, &text).ok();
        }
    }
}
