//! Running a corpus file as its comments say, such as a fixed bug that is kept as a test.

use countercheck_cnf::Case;
use countercheck_gen::Input;
use countercheck_subject::options::option_words;

use super::batch::Batch;
use super::corpus::CorpusFile;
use crate::check::{Check, Comments, Halt, Inconclusive, Lapse, Outcome, Time};
use crate::text;

/// The outcome on a file with these comments and this text. `plain` is its formula with its answer.
pub(super) fn check(
    batch: &mut Batch,
    file: &CorpusFile,
    (comments, text): (&Comments, &str),
    plain: &Input,
) -> Result<Outcome, Halt> {
    let (subject, trial) = (batch.caller.subject, batch.trial());
    let (profile, task) = (subject.profile(), plain.case.task());
    let mut case = comments.case(plain.case.clone(), text);
    let is_own = comments.counter.as_ref().is_none_or(|it| *it == profile.name);
    // A file is data: it passes no option that the profile would not.
    let are_allowed = case.options.is_empty()
        || profile.takes_options(task) && subject.would_be_given(&case.options)?;
    if !are_allowed {
        let options = text::command_line(&option_words(&std::mem::take(&mut case.options)));
        if file.is_regression && is_own {
            batch.tally(trial).error = Some(format!(
                "{} has options that the profile of {} would not pass: {options}. List them under `options` in the profile, or take them out of the file",
                file.path.display(),
                subject.name,
            ));
            return Ok(Outcome::Inconclusive(Inconclusive::ForeignOptions));
        }
        let untested = "the options in a file's comments, which this profile would not pass";
        batch.observed.note_untested(untested.into());
    }
    if !subject.supports(&case)
        || case.text.as_ref().is_some_and(|it| !is_own && !profile.reads(it, &case))
    {
        case = Case { options: case.options, seed: case.seed, ..plain.case.clone() };
    }
    let input = Input::new(case, plain.known.clone());
    let applies = |it: &Check| !it.needs_baseline() || subject.baseline_for(&input.case).is_some();
    let check = comments.check.clone().filter(|it| applies(it) && *it != Check::Answer);
    let is_compared = check.is_none() || comments.answer.is_some();
    let checks = Vec::from_iter(is_compared.then_some(Check::Answer).into_iter().chain(check));
    let mut outcome = Outcome::Passed;
    for check in checks.iter().cycle().take(checks.len() * comments.tries.unwrap_or(1)) {
        let seen = batch.observe(check, &input, None)?;
        (batch.tally(trial).time, outcome) =
            (seen.noticed.reply.map(|it| Time::of(&it)), seen.outcome);
        if !matches!(outcome, Outcome::Passed) {
            break;
        }
    }
    if let Outcome::Failed(failure) = &mut outcome {
        failure.was_fixed = file.is_regression;
        // What is forgiven in general is not on a case that this program has been fixed for.
        let is_its_bug = is_own && comments.kind == Some(failure.symptom.kind.family());
        if is_its_bug && matches!(failure.lapse, Lapse::Excusable(_)) {
            failure.lapse = Lapse::Error;
        }
    }
    Ok(outcome)
}
