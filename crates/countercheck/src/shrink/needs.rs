//! What a failure needs: each option and feature is taken out in turn, where possible without
//! changing the solutions.

use std::collections::HashSet;

use countercheck_cnf::{Feature, Quirk};
use countercheck_gen::Input;

use super::options;
use crate::check::ablation::{Ablated, Ablation, REMOVABLE};
use crate::check::{Caller, Failure, Halt, Inconclusive, Kind, Lapse, Terms};
use crate::finding::Signature;

/// The signature of a failure, with what it needs. `plain` is its case, or one that fails as it does
/// with fewer features.
pub(super) fn of(
    caller: Caller,
    failure: &Failure,
    mut plain: Ablated,
    terms: Terms,
) -> Result<Signature, Halt> {
    let mut signature = Signature::of(&failure.symptom);
    for name in failure.input.case.options.keys() {
        let mut rest = failure.input.clone();
        rest.case.options.remove(name);
        // An option that only makes the case quick enough to fail is no need.
        let is_slow = |it: &Failure| it.symptom.kind == Kind::Hang;
        let again = caller.look_for((&failure.check, &rest, &failure.symptom), terms)?.failure();
        if !again.is_some_and(|it| failure.is_akin_to(&it) || is_slow(&it)) {
            signature.needs.insert(Feature::Options);
            signature.settings.insert(name.clone());
        }
    }
    // Takes something out, if the failure survives that.
    let mut tried = HashSet::new();
    let mut survives = |plain: &mut Ablated, ablation| {
        let trial = plain.clone().apply(ablation);
        if !tried.insert(trial.input.case.clone()) {
            return Ok(false);
        }
        let again = caller.again(failure, &trial.input, terms)?;
        Ok::<_, Halt>(again.map(|_| *plain = trial).is_some())
    };
    'features: for feature in REMOVABLE.into_iter().filter(|_| failure.input.case.text.is_none()) {
        for ablation in Ablation::all_for(feature) {
            if !feature.is_in(&plain.input.case) || survives(&mut plain, ablation)? {
                continue 'features;
            }
        }
        signature.needs.insert(feature);
        for quirk in
            plain.input.case.layout.clone().into_iter().filter(|_| feature == Feature::Layout)
        {
            if !survives(&mut plain, Ablation::Quirk(quirk))? {
                signature.settings.insert(quirk.to_string());
            }
        }
    }
    // However a fraction gets into the file, it is the same thing to a parser.
    if signature.settings.remove(&Quirk::FractionWeights.to_string()) {
        signature.needs.insert(Feature::FractionWeight);
        signature
            .needs
            .retain(|&need| need != Feature::Layout || plain.input.case.layout.len() > 1);
    }
    Ok(signature)
}

/// Finds what triggers a failure that is no news, so that the search can draw less of that.
pub(crate) fn study(caller: Caller, mut failure: Failure) -> Result<(), Halt> {
    let (subject, terms) = (caller.subject, caller.terms_for_variants(&failure));
    let again = |failure: &Failure, variant: &Input| caller.again(failure, variant, terms);
    options::drop_unneeded(&again, &mut failure)?;
    let case = &failure.input.case;
    if let Lapse::Excusable(Inconclusive::RefusedOptions) = failure.lapse {
        subject.options.note_refusal(case.options.clone());
        return Ok(());
    }
    let signature = of(caller, &failure, Ablated::new(failure.input.clone()), terms)?;
    subject.shunned.add(failure.symptom.key(), signature.needs_of(case), &subject.options);
    Ok(())
}
