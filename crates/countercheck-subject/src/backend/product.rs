//! Reading the file that a compiler or a preprocessor has written.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use countercheck_cnf::Case;
use countercheck_cnf::dimacs::{self, Content};

use super::invocation::{CIRCUIT_FILE, REDUCED_FILE};
use crate::profile::{Profile, Role};
use crate::reply::{Limit, Outcome, Product, Reply};

/// A larger file is not read in part: the call has then met the limit on output.
const MOST_BYTES: u64 = 256 << 20;
/// The most that is kept of a file for a report.
const KEPT_BYTES: usize = 1 << 16;

/// The reply with the file that the subject was to write in `folder`, which is then removed.
pub(super) fn collect(profile: &Profile, case: &Case, folder: &Path, reply: Reply) -> Reply {
    let role = profile.role(case.task());
    let path = match role {
        Role::Compiler => folder.join(CIRCUIT_FILE),
        Role::Preprocessor => folder.join(REDUCED_FILE),
        Role::Answerer => return reply,
    };
    let size = fs::metadata(&path).ok().filter(|it| it.is_file()).map_or(0, |it| it.len());
    let bytes = if (1..=MOST_BYTES).contains(&size) {
        fs::read(&path).unwrap_or_default()
    } else {
        Vec::new()
    };
    fs::remove_file(&path).ok();
    let printed = match &reply.outcome {
        Outcome::Answered(answer) => Some(answer.clone()),
        Outcome::NoAnswer => None,
        _ => return reply,
    };
    if size > MOST_BYTES {
        return Reply { outcome: Outcome::Exceeded(Limit::Output), ..reply };
    }
    let content = match role {
        Role::Compiler => dimacs::read_circuit(&bytes[..]).map(Content::Circuit),
        _ => dimacs::read_reduced(&bytes[..], &case.problem).map(Content::Formula),
    };
    // Without a file, a preprocessor may have solved the formula, and any program may have refused it.
    let is_absent = content.as_ref().is_err_and(|error| error.line.is_none());
    let has_solved = role == Role::Preprocessor && printed.is_some();
    if is_absent && printed.is_none() || content.is_err() && has_solved {
        return reply;
    }
    let printed = printed.filter(|_| role == Role::Compiler);
    let bytes = if bytes.len() <= KEPT_BYTES { bytes } else { Vec::new() };
    Reply { outcome: Outcome::Wrote(Arc::new(Product { content, bytes, printed })), ..reply }
}
