//! Whether a failure is one that the user has accepted. The evidence is always about that very case.

use countercheck_cnf::{Feature, Quirk};
use countercheck_gen::Input;

use super::ablation::{Ablated, REMOVABLE};
use super::{Caller, Effort, Excuse, Failure, Inconclusive, Stop, Verdict};
use crate::lab::{Accepted, Cover, Needs};

/// Judges a case again, after something has been taken out of it.
pub(super) type Rerun = fn(&mut Caller, &super::Check, &Input, Effort) -> Verdict;

/// What to make of a failure. If the case still fails without what an accepted finding needs, that
/// is another fault, and its failure is the one that comes back.
pub(super) fn weigh(caller: &mut Caller, failure: Failure, effort: Effort, rerun: Rerun) -> Stop {
    let (subject, symptom) = (caller.subject, failure.symptom());
    let alike = || subject.accepted.iter().filter(|it| it.symptom == symptom);
    let excused = |accepted: &Accepted| {
        let mut options = failure.input.case.options.clone();
        options.retain(|name, _| accepted.case.options.contains_key(name));
        subject.options.note_failure(options, &failure.message);
        let excuse = Some(Excuse::Accepted(accepted.id.clone()));
        Stop::Excused(Box::new(Failure { excuse, ..failure.clone() }))
    };
    let is_plainly_it =
        |it: &&Accepted| it.cover == Cover::Message || it.case == failure.input.case;
    if let Some(accepted) = alike().find(is_plainly_it) {
        return excused(accepted);
    }
    // A failure that has been seen must get its verdict, even as the run's time ends.
    let effort = Effort { deadline: None, slow_after: None, ..effort };
    for accepted in alike() {
        let Cover::Needs(needs) = &accepted.cover else { continue };
        let Some(rest) = without(caller, &failure, needs) else { continue };
        match caller.aside(|it| rerun(it, &failure.check, &rest, effort)) {
            Ok(()) | Err(Stop::Excused(_)) => return excused(accepted),
            Err(Stop::Inconclusive(Inconclusive::NoAnswerKnown))
                if !failure.kind.is_wrong_answer() =>
            {
                return excused(accepted);
            }
            Err(Stop::Inconclusive(_)) => {}
            Err(stop) => return stop,
        }
    }
    failure.into()
}

/// The failing case with the needs taken out, if it has them all.
fn without(caller: &Caller, failure: &Failure, needs: &Needs) -> Option<Input> {
    let Input { case, known, .. } = &failure.input;
    // However a fraction gets into the file, it is the same thing to a parser.
    let spelt_fraction =
        needs.features.contains(&Feature::FractionWeight).then_some(Quirk::FractionWeights);
    let has = |feature: &Feature| {
        feature.is_in(case)
            || *feature == Feature::FractionWeight && case.layout.contains(&Quirk::FractionWeights)
    };
    let has_option = |(name, value): (&String, &String)| {
        case.options.get(name).is_some_and(|own| caller.subject.options.act_alike(name, own, value))
    };
    if !(needs.features.iter().all(has)
        && needs.quirks.is_subset(&case.layout)
        && needs.options.iter().all(has_option))
    {
        return None;
    }
    let mut case = case.clone();
    case.options.retain(|name, _| !needs.options.contains_key(name));
    case.layout.retain(|quirk| !needs.quirks.contains(quirk) && Some(*quirk) != spelt_fraction);
    let rest = Ablated::new(Input::new(case, known.clone().or(failure.right.clone())));
    let narrow =
        REMOVABLE.into_iter().filter(|it| needs.features.contains(it) && Needs::is_narrow(*it));
    Some(narrow.fold(rest, Ablated::without).input)
}
