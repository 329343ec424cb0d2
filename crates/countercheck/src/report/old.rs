//! The cases of failures that the baseline has too. They fail no run, but are bugs all the same.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::Report;
use crate::check::{Comments, Replay};
use crate::subject::SubjectInfo;
use crate::{seed, text};

pub(super) const OLD: &str = "old";

/// Whether a run has written this file.
pub(super) fn is_one(path: &Path) -> bool {
    let comments = || Comments::read(path, &fs::read_to_string(path).ok()?).ok()?;
    path.extension().is_some_and(|it| it == "cnf")
        && comments().is_some_and(|it| it.shrink.is_some())
}

/// The text of each file, by its path within the output folder.
pub(super) fn files(report: &Report) -> BTreeMap<PathBuf, String> {
    let subjects = report.state.plan.subjects.iter().zip(&report.state.observed);
    let all = subjects.flat_map(|(subject, observed)| {
        observed.old.values().flat_map(move |old| {
            let cases = old.smallest.values().flatten();
            cases.map(move |case| file(report, subject, old.kind(), case))
        })
    });
    all.collect()
}

fn file(
    report: &Report,
    subject: &SubjectInfo,
    kind: &str,
    (words, replay): &(String, Replay),
) -> (PathBuf, String) {
    let mut comments = Comments::new(replay, &subject.profile, words);
    let hash = &seed::fingerprint(&comments.above(&replay.case))[..6];
    let path = Path::new(OLD).join(text::slug(&format!("{}-{kind}-{hash}.cnf", subject.name)));
    comments.shrink = Some(report.reduce_command(&path, subject.flags_alone()));
    (path, comments.above(&replay.case))
}
