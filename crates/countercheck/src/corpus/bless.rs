//! Recording a file's right answer, where enough sources agree on it.

use std::path::Path;
use std::{env, fs};

use anyhow::Result;
use countercheck_cnf::dimacs::Document;
use countercheck_cnf::{Case, Number, number};
use countercheck_gen::Input;
use countercheck_oracle::{Budget, answer};

use super::snapshot::{self, FROM_ORACLE, Snapshot};
use super::{CorpusFile, Unread};
use crate::check::{Caller, Effort, Stop};
use crate::lab::{Lab, Standing};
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
    #[strum(to_string = "{count}, from {source}")]
    New { count: String, source: String },
}

/// Unless the user `accepts` it now, a new snapshot waits for review.
pub(crate) fn bless(
    lab: &Lab,
    file: &CorpusFile,
    snapshots: &Path,
    accepts: bool,
) -> Result<Blessed> {
    let document = match file.read() {
        Err(Unread::Unsupported(why)) => return Ok(Blessed::Skipped(why)),
        read => read?.0,
    };
    files::warn(&file.path, &document);
    let case = Case::new(document.problem.clone(), document.goal);
    let path = snapshot::place_for(snapshots, file, &document);
    let stored = snapshot::find(snapshots, file, &document).ok().flatten();
    let stored = stored.map(|(_, it)| it).filter(|it| it.is_of(&document, || None));
    // What an earlier call left for review is superseded.
    fs::remove_file(snapshot::pending(&path)).ok();
    let counted =
        opinions(lab, &case)?.into_iter().map(|(who, count)| (who, count * &document.factor));
    let opinions: Vec<_> = stated(&document).into_iter().chain(counted).collect();
    let Some((first, count)) = opinions.first() else { return Ok(Blessed::Unknown) };
    Ok(if opinions.iter().any(|(_, other)| other != count) {
        let says = |(who, value): &(String, Number)| format!("{who} says {}", text::number(value));
        Blessed::Disputed(text::list(opinions.iter().map(says)))
    } else if opinions.len() == 1 && first != FROM_ORACLE {
        Blessed::Unknown
    } else if stored.is_some_and(|stored| stored.count == *count) {
        Blessed::Unchanged
    } else {
        let sources: Vec<_> = opinions.iter().map(|(who, _)| who.as_str()).collect();
        let source = text::one_line(&sources.join(" and "));
        let path = if accepts { path } else { snapshot::pending(&path) };
        Snapshot::new(snapshots, file, &document, count.clone(), source.clone()).save(&path)?;
        Blessed::New { count: text::number(count), source }
    })
}

/// insta takes these settings from the environment alone.
#[allow(unsafe_code)]
pub(crate) fn configure_insta() -> Result<()> {
    let root = env::current_dir()?;
    // SAFETY: only the command line gets here, and it has started no thread yet.
    unsafe {
        env::set_var("INSTA_UPDATE", "always");
        env::set_var("INSTA_OUTPUT", "none");
        // Without this it would run `cargo metadata`, in a folder that need not be a crate.
        env::set_var("INSTA_WORKSPACE_ROOT", root);
    }
    Ok(())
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
        match Caller::new(lab, subject).ask(&Input::new(case.clone(), None), Effort::until(None)) {
            Ok(response) if response.answer.rounding.is_none() && response.promise.is_none() => {
                asked.push(subject.runner.family());
                opinions.push((
                    format!("{} ({})", subject.name, subject.runner.version),
                    response.answer.value,
                ));
            }
            Err(Stop::Halted(error)) => return Err(error.into()),
            _ => {}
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
