//! Timing a build against its baseline, on one formula.

use countercheck_gen::Input;

use super::compare::compare;
use super::verdict::{if_any, unless_failed};
use super::{
    Check, Failure, Inconclusive, Kind, Lapse, MEASURABLE, Observer, Race, Rigour, SLOWER, Stop,
    Time, Verdict, answer,
};

/// The subject is stopped at this many times the baseline's wall-clock time. What it has beyond
/// [`SLOWER`] allows for a machine that becomes busy.
const PATIENCE: u32 = 10;

/// Fails if the subject takes so much longer that renamings of the formula are worth a look.
pub(super) fn check(observer: &mut Observer, input: &Input) -> Verdict {
    let subject = observer.subject();
    let earlier = subject.baseline_for(&input.case).ok_or(Inconclusive::Inapplicable)?;
    let timed = |build, time| {
        let mut aside = observer.aside(build);
        aside.terms = aside.terms.within(time);
        aside.terms.rigour = Rigour::Ending;
        aside.ask(input)
    };
    let limit = observer.terms.limits.time.min(observer.terms.patience);
    let old = match timed(earlier, limit) {
        Err(Stop::Failed(it)) if it.gave_up().is_none() => Err(Inconclusive::BaselineFailed),
        old => if_any(old)?.ok_or(Inconclusive::BaselineGaveUp),
    }?;
    let baseline = Time::of(&old.reply);
    let (own, failure) = match timed(subject, old.reply.took.max(MEASURABLE) * PATIENCE) {
        Ok(new) => {
            // The formula is there anyway, and none that is generated for its answer is as large.
            if old.answer.value != new.answer.value && observer.terms.rigour >= Rigour::Proof {
                unless_failed(answer::check(&mut observer.aside(subject), input))?;
            }
            (Time::of(&new.reply), Failure::new(Kind::Slower, input, &new.reply, String::new()))
        }
        // It was stopped by the wall clock, so the ratio is that of the wall clock too.
        Err(Stop::Failed(stopped)) if stopped.symptom.kind == Kind::Hang => {
            let seconds = baseline.seconds.max(MEASURABLE.as_secs_f64()) * f64::from(PATIENCE);
            (Time { seconds, is_solved: false }, *stopped)
        }
        Err(stop) => return Err(stop),
    };
    let race = Race { baseline, own };
    observer.noticed.race = Some(race);
    // Heuristics are chaotic, so this formula may have been lucky, but hardly that lucky.
    if race.ratio() < SLOWER / 2.0 {
        return Ok(());
    }
    // A right answer may well take longer than a wrong one.
    if let Some(truth) = observer.reference().answer(input) {
        match compare(&mut observer.aside(earlier), input, &old, &truth) {
            Err(Stop::Failed(it)) if it.is_outright() => {
                return Err(Inconclusive::BaselineFailed.into());
            }
            verdict => if_any(verdict)?,
        };
    }
    let (own, baseline) = match own.is_solved {
        true => (format!("takes {:.2} s", own.seconds), baseline.seconds),
        false => {
            (format!("has no answer after {:.2?}", failure.took), old.reply.took.as_secs_f64())
        }
    };
    let description = format!("it {own}, where the baseline takes {baseline:.3} s");
    let mut failure =
        Failure { check: Check::Speed, lapse: Lapse::Slower(race), description, ..failure };
    failure.symptom.kind = Kind::Slower;
    Err(failure.into())
}
