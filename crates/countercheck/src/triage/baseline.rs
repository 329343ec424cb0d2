//! What the baseline makes of a case that the subject fails.

use std::time::Duration;

use countercheck_cnf::{Case, Options, Task};
use countercheck_gen::Input;
use num_traits::Zero;

use crate::check::{
    Caller, Check, Failure, Halt, Inconclusive, Kind, Lapse, Meter, Observer, Outcome, Terms,
    textbook,
};
use crate::subject::options::needed;
use crate::subject::{Lab, Lacks};

pub(super) enum OnBaseline {
    FailsAsBadly(Box<Failure>),
    /// It refuses these of the case's options.
    Refuses(Options),
    DoesBetter {
        /// What it does, in words, if it does not pass.
        lesser: Option<String>,
        took: Duration,
    },
}

pub(super) fn ask(
    on_baseline: Caller,
    failure: &Failure,
    patience: Duration,
) -> Result<OnBaseline, Halt> {
    // A failure that came just in time must not be new because the baseline's comes a little later.
    let patient = on_baseline.lab.limits.time.max(failure.took * 3);
    let is_of_time = failure.symptom.kind == Kind::Hang;
    let time = failure.gave_up().filter(|_| is_of_time).unwrap_or(patient);
    let mut observer =
        Observer::new(on_baseline, Terms { patience, ..on_baseline.terms().within(time) });
    let seen = observer.observe(&failure.check, &failure.input)?;
    let mut took = seen.noticed.reply.map(|it| it.took).unwrap_or_default();
    let words = match seen.outcome {
        // Only repeats can show that a flaky error is a crash, and so excuses one.
        Outcome::Failed(old) if old.is_presumed && matches!(failure.lapse, Lapse::Crash) => {
            format!("The baseline has failed once: {}", old.description)
        }
        Outcome::Failed(old) if is_as_bad(&old, failure) => {
            return Ok(OnBaseline::FailsAsBadly(old));
        }
        Outcome::Failed(old) => {
            let refused = match old.refuses_options() {
                true => refused_options(on_baseline, &failure.input.case)?,
                false => Options::new(),
            };
            if !refused.is_empty() {
                return Ok(OnBaseline::Refuses(refused));
            }
            took = took.min(failure.took);
            format!("The baseline does not fail as badly: {}", old.description)
        }
        Outcome::Passed | Outcome::Inconclusive(Inconclusive::NoAnswerKnown) => {
            return Ok(OnBaseline::DoesBetter { lesser: None, took });
        }
        Outcome::Inconclusive(why) => format!("The baseline does not fail on this case: {why}"),
    };
    Ok(OnBaseline::DoesBetter { lesser: Some(words), took })
}

/// A wrong answer is worse than a crash, and a crash is worse than refusing or giving up.
pub(super) fn is_as_bad(old: &Failure, new: &Failure) -> bool {
    let badness = |it: &Failure| match it.lapse {
        Lapse::Wrong(_) => 2,
        Lapse::Crash | Lapse::Blemish => 1,
        Lapse::Error | Lapse::Excusable(_) | Lapse::GaveUp { .. } | Lapse::Slower(_) => 0,
    };
    match old.lapse {
        // It has answered. A leak on every formula must not excuse all else that can go wrong.
        Lapse::Blemish => {
            let flaws = Vec::from_iter(old.symptom.flaws());
            matches!(new.lapse, Lapse::Blemish) && new.symptom.flaws().all(|it| flaws.contains(&it))
        }
        _ => badness(old) >= badness(new),
    }
}

/// Some of the case's options that the baseline refuses together.
fn refused_options(on_baseline: Caller, case: &Case) -> Result<Options, Halt> {
    needed(&case.options, |options| {
        let input = textbook::with_options(case.task(), options);
        let outcome = on_baseline.observe(&Check::Answer, &input, on_baseline.terms())?;
        Ok(outcome.failure().as_ref().is_some_and(Failure::refuses_options))
    })
}

/// Finds the options and the tasks that each baseline lacks. It lacks a task if it fails those of
/// its textbook formulas that have solutions, unless the subject fails them in just the same way.
pub(crate) fn meet_baseline(lab: &mut Lab, tasks: &[Task], meter: &Meter) -> Result<(), Halt> {
    for at in 0..lab.subjects.len() {
        let subject = &lab.subjects[at];
        let Some(baseline) = subject.baseline.as_deref() else { continue };
        let (caller, mut lacks) = (Caller { lab, subject, meter }, Lacks::default());
        let failure = |build, input: &Input| {
            Ok::<_, Halt>(
                caller.to(build).observe(&Check::Answer, input, caller.terms())?.failure(),
            )
        };
        'tasks: for &task in tasks {
            let mut is_same = true;
            for input in
                textbook::cases(task).iter().filter(|it| !it.known.iter().any(Zero::is_zero))
            {
                let old =
                    failure(baseline, input)?.filter(|it| !matches!(it.lapse, Lapse::Blemish));
                let Some(old) = old else { continue 'tasks };
                is_same &= failure(subject, input)?.is_some_and(|new| new.is_same_as(&old));
            }
            lacks.tasks.extend((!is_same).then_some(task));
        }
        if tasks.iter().any(|&task| subject.profile().takes_options(task)) {
            lacks.options = &subject.proposal()?.described - &baseline.proposal()?.described;
        }
        lab.subjects[at].baseline_lacks = lacks;
    }
    Ok(())
}
