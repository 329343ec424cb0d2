//! Findings that the user knows of: small files under `snapshots/accepted/`, fit to commit.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use countercheck_cnf::Case;
use serde::{Deserialize, Serialize};

use super::{Finding, Replay, Signature};
use crate::check::{self, Caller, Effort, Stop, forgiving_refusal};
use crate::subject::{Accepted, Cover, SubjectInfo};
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
        }
    }

    /// What it lets pass.
    pub(crate) fn accepted(&self) -> Result<Accepted> {
        let case = self.replay.case.load()?;
        Ok(Accepted {
            id: self.id.clone(),
            symptom: self.signature.symptom(),
            cover: self.cover(&case),
            case,
        })
    }

    fn cover(&self, case: &Case) -> Cover {
        let needs = self.signature.needs_of(case);
        let is_whole = needs.quirks.len() + needs.options.len() == self.signature.settings.len();
        if self.signature.names_its_fault() {
            Cover::Message
        } else if !self.signature.covers_one_case() && is_whole {
            Cover::Needs(needs)
        } else {
            Cover::OwnCase
        }
    }

    /// The same in words, for whoever accepts it.
    pub(crate) fn cover_in_words(&self) -> Result<String> {
        Ok(text::one_line(&match self.accepted()?.cover {
            Cover::Message => "It covers each failure with the same message.".into(),
            Cover::Needs(_) => format!(
                "It covers each such failure that has {}, and goes away without that.",
                text::list(self.signature.triggers())
            ),
            Cover::OwnCase => "It covers only its one case, as no assertion, option or unusual input sets the bug apart. \
                Other cases of it will fail; to fail only on what a change makes worse, use --baseline.".into(),
        }))
    }

    /// Whether the caller's subject has this finding's profile, but passes its case.
    pub(crate) fn is_fixed_in(&self, caller: &mut Caller) -> Result<bool> {
        let input = self.replay.input()?;
        let can_tell =
            caller.subject.profile().name == self.profile && caller.subject.supports(&input.case);
        if !can_tell
            || self.signature.flaky
            || !caller.subject.would_be_given(&input.case.options)?
        {
            return Ok(false);
        }
        let must_finish = self.replay.must_finish(self.signature.family, caller.lab.limits);
        let effort = Effort { must_finish, ..Effort::until(None).without_excuses() };
        match forgiving_refusal(check::run(caller, &self.replay.check, &input, effort)) {
            Ok(()) => Ok(true),
            Err(Stop::Failed(failure) | Stop::Excused(failure)) => {
                Ok(failure.symptom() != self.signature.symptom())
            }
            Err(Stop::Inconclusive(_)) => Ok(false),
            Err(Stop::Halted(error)) => Err(error.into()),
        }
    }

    /// Writes its file, and says so. Where another finding has its id, it takes the next number.
    pub(crate) fn save(&mut self, snapshots: &Path) -> Result<String> {
        const HEADING: &str =
            "# A known fault: runs show it, but pass. Delete this file once it is fixed.\n";
        let name = self.id.clone();
        for number in 2.. {
            let path = path(snapshots, &self.id);
            let is_this = |other: Self| {
                (&other.profile, &other.replay.case) == (&self.profile, &self.replay.case)
            };
            if files::create(&path, &(HEADING.to_owned() + &files::to_toml(self)?))?
                || files::load(&path).is_ok_and(is_this)
            {
                let path = text::one_line(&path.to_string_lossy());
                return Ok(format!("accepted; commit {path}\n  {}", self.cover_in_words()?));
            }
            self.id = format!("{name}-{number}");
        }
        unreachable!("the numbers never run out")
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
