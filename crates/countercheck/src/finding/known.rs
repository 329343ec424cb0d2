//! Findings that the user knows of: small files under `snapshots/accepted/`, fit to commit.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Finding, Signature};
use crate::check::{Check, Comments, Replay, Symptom};
use crate::subject::{Needs, SubjectInfo};
use crate::triage::Accepted;
use crate::{files, text};

const FOLDER: &str = "accepted";
/// Beside it, the folder of the fixed bugs that are kept as tests.
pub(crate) const REGRESSIONS: &str = "regressions";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KnownFinding {
    pub(crate) id: String,
    /// The profile of the subject that has the fault.
    pub(crate) profile: String,
    /// The version that it was seen in, for the reader.
    pub(crate) seen_in: String,
    /// If we built that, the compiler flags that we added. The program in the checkout may then be
    /// from any earlier day.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) built_with: Option<String>,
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
            built_with: match subject.flags.iter().position(|it| it == "--build-with") {
                Some(at) => subject.flags.get(at + 1).cloned(),
                None => subject.flags.iter().any(|it| it == "--build").then(String::new),
            },
            description: finding.evidence.story(),
            signature: finding.evidence.signature.clone(),
            replay: finding.evidence.replay.clone(),
        }
    }

    /// Its case as one file, which runs as a trial in any corpus.
    pub(crate) fn as_formula(&self) -> String {
        let mut comments = Comments::new(&self.replay, &self.profile, &self.description);
        comments.kind = Some(self.signature.family);
        comments.tries = self.signature.flaky.then(|| self.signature.tries());
        comments.above(&self.replay.case)
    }

    /// Writes that file among the regression tests. Gives its path.
    pub(crate) fn keep(&self, snapshots: &Path) -> Result<PathBuf> {
        ensure!(
            !matches!(self.replay.check, Check::Speed | Check::Script),
            "a slowdown, or what a script has found, is no test of an answer; put its shrunk.cnf in a corpus"
        );
        let text = self.as_formula();
        for name in text::numberings(&self.id) {
            let path = snapshots.join(REGRESSIONS).join(text::slug(&name) + ".cnf");
            if files::create(&path, &text)? || fs::read_to_string(&path).is_ok_and(|it| it == text)
            {
                return Ok(path);
            }
        }
        unreachable!("the numbers never run out")
    }

    /// The accepted findings that may be this one, each with its file. One with another case would
    /// cover this by its fingerprint.
    pub(crate) fn acceptances(&self, snapshots: &Path) -> Result<Vec<(PathBuf, Self)>> {
        let (mut all, own) = (load_with_paths(snapshots)?, self.signature.symptom());
        all.retain(|(_, it)| {
            let is_twin = own.has_fingerprint() && own.is_like(&it.signature.symptom());
            it.profile == self.profile
                && (it.replay.case == self.replay.case || it.id == self.id || is_twin)
        });
        Ok(all)
    }

    /// The same as triage uses it.
    pub(crate) fn accepted(&self) -> Result<Accepted> {
        let (input, signature) = (self.replay.input()?, &self.signature);
        let is_whole = |it: &Needs| it.quirks.len() + it.options.len() == signature.settings.len();
        let needs = signature.has_narrow_need().then(|| signature.needs_of(&input.case));
        Ok(Accepted {
            id: self.id.clone(),
            symptom: Symptom {
                site: signature.site.clone().without_lines(),
                ..signature.symptom()
            },
            check: self.replay.check.clone(),
            needs: needs.filter(is_whole),
            input,
            is_flaky: signature.flaky,
            is_in_subject: false,
            is_in_baseline: false,
            says_now: None,
        })
    }

    /// What it covers, for whoever accepts it.
    fn cover_in_words(&self, has_baseline: bool) -> Result<String> {
        let Accepted { symptom, needs, .. } = self.accepted()?;
        let cover = match needs {
            _ if symptom.has_fingerprint() && !has_baseline => {
                let same = if symptom.site.is_unknown() { "with the same message" } else { "in the same place, where gdb or lldb is installed" };
                format!("It covers each failure {same}.")
            }
            Some(_) => format!(
                "It covers each such failure that has {}, and goes away without that.",
                text::list(self.signature.triggers())
            ),
            None if has_baseline => "It covers only its one case, as no option or unusual input sets the bug apart.".into(),
            None => "It covers only its one case, as no assertion, option or unusual input sets the bug apart. \
                Other cases of it will fail; to fail only on what a change makes worse, use --baseline.".into(),
        };
        let proviso = " With --baseline it counts only if the baseline has it too: on its formula, on a renaming of it, or with your new defaults.";
        Ok(text::one_line(&(cover + if has_baseline { proviso } else { "" })))
    }

    /// Writes its file, and says so. Where another finding has its id, it takes the next number.
    pub(crate) fn save(&mut self, snapshots: &Path, has_baseline: bool) -> Result<String> {
        const HEADING: &str = "# A known fault: runs show it, but pass. Once it is fixed, `countercheck replay ID --keep` makes it a test.\n";
        for id in text::numberings(&self.id.clone()) {
            let path = snapshots.join(FOLDER).join(text::slug(&id) + ".toml");
            self.id = id;
            let is_this = |other: Self| {
                (&other.profile, &other.replay.case) == (&self.profile, &self.replay.case)
            };
            if files::create(&path, &(HEADING.to_owned() + &files::to_toml(self)?))?
                || files::load(&path).is_ok_and(is_this)
            {
                let path = text::one_line(&path.to_string_lossy());
                return Ok(format!(
                    "accepted; commit {path}\n  {}",
                    self.cover_in_words(has_baseline)?
                ));
            }
        }
        unreachable!("the numbers never run out")
    }
}

pub(crate) fn load(snapshots: &Path) -> Result<Vec<KnownFinding>> {
    Ok(load_with_paths(snapshots)?.into_iter().map(|it| it.1).collect())
}

fn load_with_paths(snapshots: &Path) -> Result<Vec<(PathBuf, KnownFinding)>> {
    let paths = files::entries(&snapshots.join(FOLDER))?;
    let load = |path: &PathBuf| {
        let known: KnownFinding = files::load(path)?;
        known.replay.input().with_context(|| format!("cannot read {}", path.display()))?;
        Ok((path.clone(), known))
    };
    paths.iter().filter(|path| path.extension().is_some_and(|e| e == "toml")).map(load).collect()
}
