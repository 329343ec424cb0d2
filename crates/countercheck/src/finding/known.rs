//! Findings that the user knows of: small files under `snapshots/accepted/`, fit to commit.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use countercheck_gen::Input;
use once_cell::sync::OnceCell;
use serde::{Deserialize, Serialize};

use super::identity::Sighting;
use super::scale::Scale;
use super::{Finding, Replay, Signature};
use crate::check::{self, Caller, Effort, Stop, forgiving_refusal};
use crate::lab::SubjectInfo;
use crate::{files, text};

const FOLDER: &str = "accepted";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KnownFinding {
    pub(crate) id: String,
    /// The profile of the subject that has the fault.
    pub(crate) profile: String,
    /// The version that it was seen in, for the reader.
    pub(crate) seen_in: String,
    #[serde(rename = "story")]
    pub(crate) description: String,
    pub(crate) signature: Signature,
    pub(crate) replay: Replay,
    /// The variables and the scale of its case, which take a parse to find.
    #[serde(skip)]
    size: OnceCell<(u32, Scale)>,
}

impl KnownFinding {
    pub(crate) fn new(finding: &Finding, subject: &SubjectInfo) -> Self {
        Self {
            id: finding.id.clone(),
            profile: subject.profile.clone(),
            seen_in: subject.version.clone(),
            description: finding.evidence.description.clone(),
            signature: finding.evidence.signature.clone(),
            replay: finding.evidence.replay.clone(),
            size: OnceCell::new(),
        }
    }

    pub(crate) fn sighting(&self) -> Sighting<'_> {
        // A damaged case has been refused when its file was read.
        let size = |Input { case, known, .. }| {
            (case.problem.vars, Scale::of(&case.problem, known.as_ref()))
        };
        let (variables, scale) =
            *self.size.get_or_init(|| self.replay.input().map(size).unwrap_or_default());
        Sighting::new(&self.signature, &self.replay, variables, scale)
    }

    /// Whether the caller's subject has this finding's profile, but passes its case.
    pub(crate) fn is_fixed_in(&self, caller: &mut Caller) -> Result<bool> {
        let input = self.replay.input()?;
        let can_tell =
            caller.subject.profile().name == self.profile && caller.subject.supports(&input.case);
        if !can_tell || self.signature.flaky {
            return Ok(false);
        }
        Ok(
            match forgiving_refusal(check::run(
                caller,
                &self.replay.check,
                &input,
                Effort { hang_after: self.replay.timeout_of_hang(), ..Effort::until(None) },
            )) {
                Ok(()) => true,
                Err(Stop::Failed(failure)) => {
                    let Signature { family, ending, message, .. } = &self.signature;
                    (failure.kind.family(), &failure.ending) != (*family, ending)
                        || !check::is_same_message(&failure.message, message)
                }
                Err(Stop::Inconclusive(_)) => false,
                Err(Stop::Halted(error)) => return Err(error.into()),
            },
        )
    }

    /// Writes its file, and gives the path.
    pub(crate) fn save(&self, snapshots: &Path) -> Result<PathBuf> {
        const HEADING: &str =
            "# A known fault: runs show it, but pass. Delete this file once it is fixed.\n";
        let path = path(snapshots, &self.id);
        if self.signature.is_vague() {
            eprintln!(
                "warning: only its size sets {} apart, so other faults of its kind may now pass as known",
                self.id
            );
        }
        files::write(&path, &(HEADING.to_owned() + &files::to_toml(self)?))?;
        Ok(path)
    }
}

/// Where the known finding with this id is kept.
pub(crate) fn path(snapshots: &Path, id: &str) -> PathBuf {
    snapshots.join(FOLDER).join(format!("{}.toml", text::slug(id)))
}

pub(crate) fn load(snapshots: &Path) -> Result<Vec<KnownFinding>> {
    let paths = files::entries(&snapshots.join(FOLDER))?;
    let load = |path: &PathBuf| {
        let known: KnownFinding = files::load(path)?;
        known.replay.input().with_context(|| format!("cannot read {}", path.display()))?;
        Ok(known)
    };
    paths.iter().filter(|path| path.extension().is_some_and(|e| e == "toml")).map(load).collect()
}
