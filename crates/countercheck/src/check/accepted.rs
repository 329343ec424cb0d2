//! Whether a failure is one that the user has accepted. The evidence is always about that very case.

use countercheck_cnf::{Feature, Quirk};
use countercheck_gen::Input;

use super::ablation::{Ablated, REMOVABLE};
use super::caller::Rerun;
use super::{Caller, Effort, Excuse, Failure, Inconclusive, Stop};
use crate::subject::{Accepted, Cover, Needs, Subject};

/// The accepted finding that covers a failure with no call needed to show it, if one does.
pub(super) fn at_sight(caller: &Caller, failure: &Failure) -> Option<Stop> {
    let is_it = |it: &&Accepted| it.cover == Cover::Message || it.case == failure.input.case;
    alike(caller.subject, failure).find(is_it).map(|accepted| excused(caller, failure, accepted))
}

/// What to make of a failure. If the case still fails without what an accepted finding needs, that
/// is another fault, and its failure is the one that comes back.
pub(super) fn weigh(caller: &mut Caller, failure: Failure, effort: Effort, rerun: Rerun) -> Stop {
    for accepted in alike(caller.subject, &failure) {
        let Cover::Needs(needs) = &accepted.cover else { continue };
        if !needs.are_in(&failure.input.case, &caller.subject.options) {
            continue;
        }
        match caller.aside(|it| rerun(it, &failure.check, &without(&failure, needs), effort)) {
            Ok(()) | Err(Stop::Excused(_)) => return excused(caller, &failure, accepted),
            Err(Stop::Inconclusive(Inconclusive::NoAnswerKnown))
                if !failure.kind.is_wrong_answer() =>
            {
                return excused(caller, &failure, accepted);
            }
            Err(Stop::Inconclusive(_)) => {}
            Err(stop) => return stop,
        }
    }
    failure.into()
}

fn alike<'a>(
    subject: &'a Subject,
    failure: &Failure,
) -> impl Iterator<Item = &'a Accepted> + use<'a> {
    let symptom = failure.symptom();
    subject.accepted.iter().filter(move |it| it.symptom == symptom)
}

fn excused(caller: &Caller, failure: &Failure, accepted: &Accepted) -> Stop {
    let mut options = failure.input.case.options.clone();
    options.retain(|name, _| accepted.case.options.contains_key(name));
    caller.subject.options.note_failure(options, &failure.message);
    Stop::Excused(failure.clone().excused(Excuse::Accepted(accepted.id.clone())))
}

fn without(failure: &Failure, needs: &Needs) -> Input {
    let Input { mut case, known, .. } = failure.solved_input();
    let fractions =
        needs.features.contains(&Feature::FractionWeight).then_some(Quirk::FractionWeights);
    case.options.retain(|name, _| !needs.options.contains_key(name));
    case.layout.retain(|quirk| !needs.quirks.contains(quirk) && Some(*quirk) != fractions);
    let narrow =
        REMOVABLE.into_iter().filter(|it| needs.features.contains(it) && Needs::is_narrow(*it));
    narrow.fold(Ablated::new(Input::new(case, known)), Ablated::without).input
}
