//! Checking a user's own file as it is written, and telling whether our rewrite of it fails too.

use countercheck_cnf::{Case, dimacs};
use countercheck_gen::Input;

use super::caller::Rerun;
use super::{Caller, Check, Effort, Failure, Stop, Verdict};
use crate::text;

/// The message of a failure that takes the file's own text starts with this.
const AS_WRITTEN: &str = "as written";

/// A failure keeps the text only if our rewrite does not fail in the same way.
pub(super) fn check(
    caller: &mut Caller,
    check: &Check,
    input: &Input,
    effort: Effort,
    judge: Rerun,
) -> Verdict {
    let failure = match judge(caller, check, input, effort) {
        Err(Stop::Failed(failure)) if failure.input.case.text.is_some() => *failure,
        verdict => return verdict,
    };
    let rewrite = Input::new(Case { text: None, ..input.case.clone() }, input.known.clone());
    // No program has to read every file, as long as it says so.
    if failure.is_clean {
        let verdict = judge(caller, check, &rewrite, effort);
        if verdict.is_ok() {
            caller.observed.note_untested(format!("a file's own text, as {}", failure.description));
        }
        return verdict;
    }
    match caller.aside(|it| judge(it, check, &rewrite, effort)) {
        Err(Stop::Failed(again)) if failure.is_akin_to(&again) => Err(Stop::Failed(again)),
        Err(halt @ Stop::Halted(_)) => Err(halt),
        _ => Err(as_written(failure).into()),
    }
}

fn as_written(failure: Failure) -> Failure {
    let own = failure.input.case.text.as_deref().unwrap_or_default();
    let warnings = dimacs::read(own.as_bytes()).map(|it| it.warnings).unwrap_or_default();
    let flaws =
        text::list(warnings.iter().map(|it| format!("line {}: {it}", it.line.unwrap_or(1))));
    let flaws = if flaws.is_empty() { flaws } else { format!(", which is malformed ({flaws})") };
    let description = format!("{}; that takes the file's own text{flaws}", failure.description);
    let message = if failure.names_its_fault() {
        failure.message
    } else {
        format!("{AS_WRITTEN} {}", failure.message)
    };
    Failure { description, message, ..failure }
}
