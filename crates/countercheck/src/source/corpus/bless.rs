//! Recording a file's right answer, where enough sources agree on it.

use std::fs;
use std::path::Path;

use anyhow::Result;
use countercheck_cnf::dimacs::Document;
use countercheck_cnf::{Case, Number, number};
use countercheck_oracle::{Budget, answer};
use insta::_cargo_insta_support::{SnapshotUpdate, ToolConfig, is_ci};

use super::snapshot::{self, FROM_ORACLE, Snapshot};
use super::{CorpusFile, Unread};
use crate::check::{Caller, Meter, Observer};
use crate::subject::{Lab, Standing};
use crate::{files, text};

#[derive(strum::Display)]
pub(crate) enum Blessed {
    #[strum(to_string = "skipped: {0}")]
    Skipped(String),
    #[strum(to_string = "not blessed, as they disagree: {0}")]
    Disputed(String),
    #[strum(to_string = "not blessed: the oracle gave up, and no two counters answered")]
    Unknown,
    #[strum(to_string = "unchanged")]
    Unchanged,
    #[strum(to_string = "{count}, from {source}{before}")]
    New { count: String, source: String, before: String, is_kept: bool },
}

/// What becomes of a snapshot that differs from the stored one. These are insta's modes.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Update {
    /// As `no` under CI, and else as `new`
    Auto,
    /// It waits for review
    New,
    /// It replaces the stored one
    #[value(aliases = ["1", "force"])]
    Always,
    /// It waits for review only if there is a stored one
    Unseen,
    /// Nothing is written, and the command fails
    No,
}

impl Update {
    /// The mode that is `asked` for, or else insta's in this project: by INSTA_UPDATE or insta.yaml.
    pub(crate) fn settle(asked: Option<Self>, project: &Path) -> Result<Self> {
        let instas = || {
            anyhow::Ok(match ToolConfig::from_workspace(project)?.snapshot_update() {
                SnapshotUpdate::Auto => Self::Auto,
                SnapshotUpdate::New => Self::New,
                SnapshotUpdate::Always | SnapshotUpdate::Force => Self::Always,
                SnapshotUpdate::Unseen => Self::Unseen,
                SnapshotUpdate::No => Self::No,
            })
        };
        Ok(match asked.map_or_else(instas, Ok)? {
            Self::Auto if is_ci() => Self::No,
            mode => mode,
        })
    }
}

pub(crate) fn bless(
    lab: &Lab,
    file: &CorpusFile,
    snapshots: &Path,
    update: Update,
) -> Result<Blessed> {
    let document = match file.read() {
        Err(Unread::Unsupported(why)) => return Ok(Blessed::Skipped(why)),
        read => read?.0,
    };
    files::warn(&file.path, &document);
    let case = Case::new(document.problem.clone(), document.goal);
    let path = snapshot::place_for(snapshots, file, &document);
    let stored = snapshot::find(snapshots, file, &document).ok().flatten();
    if update != Update::No {
        // What an earlier call left for review is superseded.
        fs::remove_file(snapshot::pending(&path)).ok();
    }
    let counted =
        opinions(lab, &case)?.into_iter().map(|(who, count)| (who, count * &document.factor));
    let opinions: Vec<_> = stated(&document).into_iter().chain(counted).collect();
    let Some((first, count)) = opinions.first() else { return Ok(Blessed::Unknown) };
    Ok(if opinions.iter().any(|(_, other)| other != count) {
        let says = |(who, value): &(String, Number)| format!("{who} says {}", text::number(value));
        Blessed::Disputed(text::list(opinions.iter().map(says)))
    } else if opinions.len() == 1 && first != FROM_ORACLE {
        Blessed::Unknown
    } else {
        let sources: Vec<_> = opinions.iter().map(|(who, _)| who.as_str()).collect();
        let source = text::one_line(&sources.join(" and "));
        let new = Snapshot::new(snapshots, file, &document, count.clone(), source.clone());
        if let Some((path, old)) = &stored
            && new.matches(path, old)?
        {
            return Ok(Blessed::Unchanged);
        }
        let is_kept = update == Update::Always || update == Update::Unseen && stored.is_none();
        if update != Update::No {
            new.save(&if is_kept { path } else { snapshot::pending(&path) })?;
        }
        let before = stored.map(|(_, old)| format!("; it was {}", text::number(&old.count)));
        Blessed::New {
            count: text::number(count),
            source,
            before: before.unwrap_or_default(),
            is_kept,
        }
    })
}

/// Each independent source's answer.
fn opinions(lab: &Lab, case: &Case) -> Result<Vec<(String, Number)>> {
    let mut opinions = Vec::new();
    if let Some(count) = answer(&case.problem, case.goal, Budget::millis(5000)) {
        opinions.push((FROM_ORACLE.into(), count));
    }
    let mut asked = Vec::new();
    for subject in lab.subjects.iter().filter(|subject| subject.standing != Standing::Oracle) {
        if asked.contains(&subject.runner.family()) || subject.profile().approximate.is_some() {
            continue;
        }
        let caller = Caller { lab, subject, meter: &Meter::default() };
        if let Some(count) = Observer::new(caller, caller.terms()).exact_answer(case.clone())? {
            asked.push(subject.runner.family());
            opinions.push((format!("{} ({})", subject.name, subject.runner.version), count));
        }
    }
    Ok(opinions)
}

/// The value in a file's line `c expected: VALUE; REASON`, with its reason.
fn stated(document: &Document) -> Option<(String, Number)> {
    let line = document.expected.as_ref()?;
    let (value, reason) = line.split_once(';').unwrap_or((line, "no reason given"));
    Some((format!("the file ({})", reason.trim()), number::parse_complex(value.trim()).ok()?))
}
