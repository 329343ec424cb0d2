//! Whether a failure is old, because the baseline fails on that very case in the same way.

use countercheck_cnf::{Case, Options};
use countercheck_gen::Input;
use countercheck_subject::Limits;

use super::caller::Rerun;
use super::{
    Caller, Effort, Excuse, Failure, Inconclusive, Kind, OnBaseline, Stop, Verdict, textbook,
};
use crate::subject::options::needed;
use crate::text;

/// What to make of a failure, given what the baseline does.
pub(super) fn weigh(
    caller: &mut Caller,
    failure: Failure,
    effort: Effort,
    rerun: Rerun,
) -> Verdict<Failure> {
    if caller.subject.baseline.is_none() || failure.check.needs_baseline() {
        return Ok(failure);
    }
    let (input, new_options) =
        (failure.solved_input(), caller.subject.new_options_in(&failure.input.case)?);
    if !new_options.is_empty() {
        return without_options(caller, failure, &new_options, effort, rerun);
    }
    // A failure that came just in time must not be new because the baseline's comes a little later.
    let patient =
        Limits { time: caller.lab.limits.time.max(failure.took * 3), ..caller.lab.limits };
    let must_finish = Some(failure.gave_up.unwrap_or(patient));
    let on_baseline = |it: &mut Caller| {
        let verdict = rerun(it, &failure.check, &input, Effort { must_finish, ..effort });
        (verdict, it.latest.as_ref().map(|reply| reply.took).unwrap_or_default())
    };
    let Some((verdict, took)) = caller.aside(|it| it.on_baseline(on_baseline)) else {
        return Ok(failure);
    };
    let on_baseline = match verdict {
        Err(Stop::Failed(old) | Stop::Excused(old)) if ends_alike(&failure, &old) => {
            let excuse = if answers_alike(&failure, &old) { Excuse::Old } else { Excuse::OldOrNot };
            return Err(Stop::Excused(failure.excused(excuse)));
        }
        Err(Stop::Failed(old) | Stop::Excused(old)) => OnBaseline::Otherwise(old.description),
        Err(Stop::Inconclusive(Inconclusive::RefusedOptions)) => {
            let refused = caller.aside(|it| refused_options(it, &input.case, effort))?;
            return without_options(caller, failure, &refused, effort, rerun);
        }
        Ok(()) | Err(Stop::Inconclusive(Inconclusive::NoAnswerKnown)) => OnBaseline::Passes(took),
        Err(Stop::Inconclusive(why)) => OnBaseline::Otherwise(why.to_string()),
        Err(halt @ Stop::Halted(_)) => return Err(halt),
    };
    Ok(Failure { on_baseline: Some(on_baseline), ..failure })
}

pub(crate) fn ends_alike(new: &Failure, old: &Failure) -> bool {
    new.gave_up.is_some() && old.gave_up.is_some()
        || new.symptom_in_any_build() == old.symptom_in_any_build()
}

fn answers_alike(new: &Failure, old: &Failure) -> bool {
    match (&new.got, &old.got) {
        (Some(new), Some(old)) => new.meets(old),
        _ => {
            !new.kind.is_wrong_answer()
                || new.kind == Kind::NotUniform
                || new.description == old.description
        }
    }
}

/// A failure that needs options which the baseline lacks is new. Otherwise the case without them
/// takes its place, as both builds can be given that.
fn without_options(
    caller: &mut Caller,
    failure: Failure,
    lacked: &Options,
    effort: Effort,
    rerun: Rerun,
) -> Verdict<Failure> {
    let mut rest = failure.solved_input();
    rest.case.options.retain(|name, _| !lacked.contains_key(name));
    let effort = Effort { must_finish: failure.gave_up, ..effort };
    if !lacked.is_empty() {
        match caller.aside(|it| rerun(it, &failure.check, &rest, effort)) {
            Err(Stop::Failed(again) | Stop::Excused(again)) if !failure.is_akin_to(&again) => {}
            Ok(()) | Err(Stop::Inconclusive(_)) => {}
            Err(stop) => return Err(stop),
        }
    }
    Ok(Failure { on_baseline: Some(OnBaseline::Lacks(text::list(lacked.keys()))), ..failure })
}

/// Some of the case's options that the baseline refuses together.
fn refused_options(caller: &mut Caller, case: &Case, effort: Effort) -> Verdict<Options> {
    let easy = textbook::cases(case.task()).swap_remove(0).case;
    needed(&case.options, |options| {
        let input = Input::new(Case { options: options.clone(), ..easy.clone() }, None);
        match caller.on_baseline(|it| it.ask(&input, effort)) {
            Some(Err(halt @ Stop::Halted(_))) => Err(halt),
            reply => {
                Ok(matches!(reply, Some(Err(Stop::Inconclusive(Inconclusive::RefusedOptions)))))
            }
        }
    })
}
