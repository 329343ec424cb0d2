//! Findings that the user knows of: small files under `snapshots/accepted/`, fit to commit.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::{Finding, Replay, Signature};
use crate::campaign::SubjectInfo;
use crate::check::{Judge, Stop, forgiving_refusal};
use crate::files;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Accepted {
    pub(crate) id: String,
    /// The profile of the subject that has the fault.
    pub(crate) profile: String,
    /// The version that it was seen in, for the reader.
    pub(crate) seen_in: String,
    pub(crate) story: String,
    pub(crate) signature: Signature,
    pub(crate) replay: Replay,
}

impl Accepted {
    pub(crate) fn new(finding: &Finding, subject: &SubjectInfo) -> Self {
        Self {
            id: finding.id.clone(),
            profile: subject.profile.clone(),
            seen_in: subject.version.clone(),
            story: finding.evidence.story.clone(),
            signature: finding.evidence.signature.clone(),
            replay: finding.evidence.replay.clone(),
        }
    }

    /// Whether the judge's target has this finding's profile, but passes its case.
    pub(crate) fn is_mended_in(&self, judge: &mut Judge) -> Result<bool> {
        let draw = self.replay.draw()?;
        let can_tell =
            judge.target.profile().name == self.profile && judge.target.supports(&draw.case);
        if !can_tell || self.signature.flaky {
            return Ok(false);
        }
        Ok(match forgiving_refusal(judge.run(&self.replay.check, &draw)) {
            Ok(()) => true,
            Err(Stop::Failed(failure)) => {
                let Signature { family, ending, message, .. } = &self.signature;
                (failure.kind.family(), &failure.ending, &failure.message)
                    != (*family, ending, message)
            }
            Err(Stop::Inconclusive(_)) => false,
            Err(Stop::Halted(error)) => return Err(error.into()),
        })
    }

    /// Writes its file, and gives the path.
    pub(crate) fn save(&self, snapshots: &Path) -> Result<PathBuf> {
        const HEADING: &str =
            "# A known fault: runs show it, but pass. Delete this file once it is fixed.\n";
        let path = snapshots.join("accepted").join(format!("{}.toml", crate::text::slug(&self.id)));
        if self.signature.message.is_empty() && self.signature.triggers().is_empty() {
            eprintln!(
                "warning: {} has no trigger, so accepting it may hide other faults of its kind",
                self.id
            );
        }
        files::write(&path, &(HEADING.to_owned() + &files::to_toml(self)?))?;
        Ok(path)
    }
}

pub(crate) fn load(snapshots: &Path) -> Result<Vec<Accepted>> {
    let paths = files::entries(&snapshots.join("accepted"))?;
    let load = |path: &PathBuf| {
        let accepted: Accepted = files::load(path)?;
        accepted.replay.draw().with_context(|| format!("cannot read {}", path.display()))?;
        Ok(accepted)
    };
    paths.iter().filter(|path| path.extension().is_some_and(|e| e == "toml")).map(load).collect()
}
