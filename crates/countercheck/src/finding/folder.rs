//! A finding's folder, `findings/ID/`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::Finding;
use super::known::KnownFinding;
use crate::files;
use crate::subject::SubjectInfo;

/// The folder of all findings, within the output folder.
pub(crate) const FINDINGS: &str = "findings";
const MANIFEST: &str = "finding.json";
const ORIGINAL: &str = "original.cnf";
const REPRODUCE: &str = "reproduce";
pub(crate) const SHRUNK: &str = "shrunk.cnf";
pub(crate) const WITH_DEFAULTS: &str = "with-defaults.cnf";

/// What `replay` reads. The other files in the folder are for people.
#[derive(Serialize, Deserialize)]
pub(crate) struct Saved {
    pub(crate) subject: SubjectInfo,
    /// The working folder of the run, which the subject's flags may be relative to.
    pub(crate) working_folder: PathBuf,
    pub(crate) finding: Finding,
}

impl Saved {
    /// Reads a finding, given its folder or any file in it.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let folder = if path.is_file() { path.parent().unwrap_or(path) } else { path };
        let saved: Self = files::load(&folder.join(MANIFEST))?;
        saved
            .finding
            .evidence
            .replay
            .input()
            .with_context(|| format!("cannot read {}", folder.display()))?;
        Ok(saved)
    }

    /// Whether a finding has been saved in this folder, if only in part.
    pub(crate) fn is_in(folder: &Path) -> bool {
        [MANIFEST, ORIGINAL].iter().any(|name| folder.join(name).is_file())
    }

    /// Removes what was saved in a folder, if it is the finding's own. What else lies there stays.
    pub(crate) fn remove(folder: &Path) {
        let Ok(saved) = Self::load(folder) else { return };
        if folder.ends_with(crate::text::slug(&saved.finding.id)) {
            let given = saved.finding.evidence.files.keys();
            let given = given.map(|name| Path::new(REPRODUCE).join(crate::text::slug(name)));
            let own = saved.texts("").map(|(name, _)| name.into());
            for file in given.chain(own).chain([MANIFEST.into()]) {
                fs::remove_file(folder.join(file)).ok();
            }
            fs::remove_dir(folder.join(REPRODUCE)).ok();
            fs::remove_dir(folder).ok();
        }
    }

    /// The findings in a run's `findings/` folder. One whose writing was cut short is left out.
    pub(crate) fn load_all(findings: &Path) -> Result<Vec<Self>> {
        let folders = files::entries(findings)?;
        folders
            .iter()
            .filter(|folder| folder.join(MANIFEST).is_file())
            .map(|f| Self::load(f))
            .collect()
    }

    /// Each file for people, with its text if this finding has it.
    fn texts(&self, markdown: &str) -> [(&'static str, Option<String>); 7] {
        let evidence = &self.finding.evidence;
        let witnesses = Some(evidence.witnesses.clone()).filter(|lines| !lines.is_empty());
        [
            (ORIGINAL, Some(evidence.original.laid_out())),
            (SHRUNK, Some(KnownFinding::new(&self.finding, &self.subject).as_formula())),
            ("passing.cnf", evidence.passing.as_ref().map(|case| case.laid_out())),
            (WITH_DEFAULTS, self.finding.with_defaults.as_ref().map(|case| case.laid_out())),
            ("witnesses.txt", witnesses),
            ("written.txt", evidence.written.as_ref().map(|it| it.text.clone())),
            ("report.md", Some(markdown.to_owned())),
        ]
    }

    pub(crate) fn save(&self, folder: &Path, markdown: &str) -> Result<()> {
        for (name, text) in self.texts(markdown) {
            match text {
                Some(text) => files::write(&folder.join(name), &text)?,
                // It may be there from a larger case of the same finding.
                None => drop(fs::remove_file(folder.join(name))),
            }
        }
        for (name, text) in &self.finding.evidence.files {
            files::write(&folder.join(REPRODUCE).join(crate::text::slug(name)), text)?;
        }
        files::write(&folder.join(MANIFEST), &files::to_json(self)?)
    }
}
