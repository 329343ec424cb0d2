//! Checking a user's own file as it is written, and telling whether our rewrite of it fails too.

use countercheck_cnf::{Case, dimacs};
use countercheck_gen::Input;

use super::{Failure, Inconclusive, Kind, Lapse, Observer, Stop, Verdict};
use crate::text;

/// The message of a failure that takes the file's own text starts with this.
const AS_WRITTEN: &str = "as written";

/// A failure keeps the text only if our rewrite does not fail in the same way.
pub(super) fn check(
    observer: &mut Observer,
    input: &Input,
    judge: impl Fn(&mut Observer, &Input) -> Verdict,
) -> Verdict {
    let mut failure = match judge(observer, input) {
        Err(Stop::Failed(it)) if it.input.case.text.is_some() && it.symptom.kind != Kind::Hang => {
            *it
        }
        verdict => return verdict,
    };
    let rewrite = Input::new(Case { text: None, ..input.case.clone() }, input.known.clone());
    let mut aside = observer.aside(observer.subject());
    let on_rewrite = judge(&mut aside, &rewrite);
    observer.noticed.others.append(&mut aside.noticed.others);
    match (on_rewrite, &failure.lapse) {
        // No program has to read every file, as long as it says so.
        (Ok(()), Lapse::Error) => {
            let why = Inconclusive::RefusedText(failure.description.clone());
            (failure.lapse, failure.symptom.kind) = (Lapse::Excusable(why), Kind::Refused);
            Err(as_written(failure).into())
        }
        (Err(stop), Lapse::Error) | (Err(stop @ Stop::Halted(_)), _) => Err(stop),
        (Err(Stop::Failed(again)), _) if failure.is_akin_to(&again) => Err(Stop::Failed(again)),
        _ => Err(as_written(failure).into()),
    }
}

fn as_written(mut failure: Failure) -> Failure {
    let own = failure.input.case.text.as_deref().unwrap_or_default();
    let warnings = dimacs::read(own.as_bytes()).map(|it| it.warnings).unwrap_or_default();
    let flaws =
        text::list(warnings.iter().map(|it| format!("line {}: {it}", it.line.unwrap_or(1))));
    let flaws = if flaws.is_empty() { flaws } else { format!(", which is malformed ({flaws})") };
    failure.description += &format!("; that was seen only with the file's own text{flaws}");
    if !failure.symptom.has_fingerprint() {
        failure.symptom.message.insert_str(0, &format!("{AS_WRITTEN} "));
    }
    failure
}
