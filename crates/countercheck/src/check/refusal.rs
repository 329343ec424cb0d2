//! Finding the cause of an error message, by taking one thing after another out of the case.

use countercheck_cnf::{Feature, Goal, Quirk};
use countercheck_gen::Input;

use super::ablation::Ablated;
use super::{Failure, Inconclusive, Kind, Lapse, Symptom, Verdict};

/// Something in a case that a subject may have refused.
#[derive(Clone, Copy)]
enum Suspect {
    Feature(Feature),
    Quirk(Quirk),
}

/// Degenerate formulas, and layouts that no specification promises. These may be refused.
const EXCUSED: [Suspect; 20] = [
    Suspect::Quirk(Quirk::RepeatedDirectives),
    Suspect::Quirk(Quirk::SplitClauses),
    Suspect::Quirk(Quirk::JoinedClauses),
    Suspect::Quirk(Quirk::BlankLines),
    Suspect::Quirk(Quirk::ExtraSpaces),
    Suspect::Feature(Feature::BeyondDoubles),
    Suspect::Feature(Feature::ZeroWeight),
    Suspect::Feature(Feature::NegativeWeight),
    Suspect::Feature(Feature::HiddenWeight),
    Suspect::Feature(Feature::EmptyProjection),
    Suspect::Feature(Feature::EmptyXor),
    Suspect::Feature(Feature::RepeatInXor),
    Suspect::Feature(Feature::EmptyClause),
    Suspect::Feature(Feature::NoVariables),
    Suspect::Feature(Feature::NoClauses),
    Suspect::Feature(Feature::EmptyBlock),
    Suspect::Feature(Feature::SplitBlock),
    Suspect::Feature(Feature::LongWeight),
    Suspect::Feature(Feature::LargeWeight),
    Suspect::Feature(Feature::UnnormalisedWeight),
];

/// What the competitions' formats promise, with words for each.
const PROMISED: [(Suspect, &str); 11] = [
    (Suspect::Quirk(Quirk::ShuffledDirectives), "shown variables or weights in no order"),
    (Suspect::Quirk(Quirk::Comments), "comment lines among the clauses"),
    (Suspect::Quirk(Quirk::DirectivesLast), "`c p` lines after the clauses"),
    (Suspect::Quirk(Quirk::SplitProjection), "a projection on several lines"),
    (Suspect::Quirk(Quirk::ReversedDirectives), "shown variables or weights in falling order"),
    (Suspect::Quirk(Quirk::FractionWeights), "a weight that is spelt as a fraction"),
    (Suspect::Quirk(Quirk::ScientificWeights), "a weight with an exponent"),
    (Suspect::Quirk(Quirk::PaddedWeights), "a weight with trailing zeros"),
    (Suspect::Feature(Feature::FractionWeight), "a weight that is spelt as a fraction"),
    (Suspect::Feature(Feature::MissingWeight), "a variable without weights"),
    (Suspect::Feature(Feature::FreeVariable), "a variable in no quantifier block"),
];

/// Whether the competitions' formats promise a layout.
pub(crate) fn is_promised(quirk: Quirk, goal: Goal) -> bool {
    let is_it =
        |(suspect, _): &(Suspect, &str)| matches!(suspect, Suspect::Quirk(it) if *it == quirk);
    PROMISED.iter().any(is_it) && (goal == Goal::Count || quirk != Quirk::Comments)
}

/// Names the cause of `error`, a call that ended with a message and a plain exit. `ask` gives the
/// error on another case, or `None` if that case is answered.
pub(super) fn explain(
    mut error: Failure,
    mut ask: impl FnMut(&Input) -> Verdict<Option<Failure>>,
) -> Verdict<Failure> {
    let mut case = Ablated::new(error.input.clone());
    // The solvers' formats have comments only before the header.
    let comments =
        (error.input.case.goal != Goal::Count).then_some(Suspect::Quirk(Quirk::Comments));
    let excused = EXCUSED.into_iter().chain(comments).map(|suspect| (suspect, None));
    for (suspect, promise) in excused.chain(PROMISED.map(|(it, words)| (it, Some(words)))) {
        let name = match suspect {
            Suspect::Feature(feature) if feature.is_in(&case.input.case) => {
                case = case.without(feature);
                feature.to_string()
            }
            Suspect::Quirk(quirk) if case.input.case.layout.remove(&quirk) => match quirk {
                Quirk::FractionWeights => Feature::FractionWeight.to_string(),
                _ => quirk.to_string(),
            },
            _ => continue,
        };
        if let Some(again) = ask(&case.input)? {
            error = again;
            continue;
        }
        let what = promise.map_or(format!("a case with {name}"), |words| {
            format!("{words} ({name}), which the format allows")
        });
        error.description = format!("it refuses {what}; {}", error.description);
        if promise.is_none() {
            error.lapse = Lapse::Excusable(Inconclusive::Refused(name.clone()));
        }
        error.symptom = Symptom::of(Kind::Refused, String::new(), name);
        break;
    }
    Ok(error)
}
