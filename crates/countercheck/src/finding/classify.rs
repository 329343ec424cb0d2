//! Finding out what a failure needs.

use std::collections::BTreeSet;
use std::io;

use countercheck_cnf::{Feature, Options, Quirk};
use countercheck_gen::Input;

use super::options;
use super::signature::{Key, Signature};
use crate::check::ablation::{Ablated, Ablation, REMOVABLE};
use crate::check::{self, Caller, Effort, Excuse, Failure, failure_in};

/// A failure, with the features that it does not need taken out.
pub(crate) struct Classified {
    pub(crate) failure: Failure,
    pub(crate) signature: Signature,
    /// The ablations for the features that the shrinker must keep out, lest it slip to another fault.
    pub(crate) unneeded: Vec<Ablation>,
    /// The failure after each ablation that it survived.
    pub(crate) stripped: Failure,
}

impl Classified {
    /// A failure as it stands, with no call made to find out what it needs.
    pub(crate) fn unprobed(failure: Failure) -> Self {
        let signature = Signature {
            family: failure.kind.family(),
            ending: failure.ending.clone(),
            message: failure.message.clone(),
            needs: BTreeSet::new(),
            settings: BTreeSet::new(),
            shape: None,
            flaky: false,

            cures: None,
        };
        Self { stripped: failure.clone(), failure, signature, unneeded: Vec::new() }
    }

    /// A failure that a trial has met. Where time is the bound, this is brief: what is left unclear,
    /// the shrinker settles on a smaller formula.
    pub(crate) fn new(caller: &mut Caller, effort: Effort, failure: Failure) -> io::Result<Self> {
        let effort = options::impatient(effort.quick(), caller.subject, &failure);
        let time = caller.lab.limits.time / 2;
        let brief = || if effort.slow_after.is_some() { effort.within(time) } else { effort };
        let as_found = Self::unprobed(failure);
        if !as_found.signature.can_be_probed() {
            caller.subject.options.note_failure(as_found.failure.input.case.options.clone(), "");
            return Ok(as_found);
        }
        let (failure, necessary) = match options::as_before(caller, brief(), &as_found.failure)? {
            Some(necessary) => (as_found.failure, necessary),
            None => options::fewest(caller, brief(), as_found.failure)?,
        };
        Self::ablate(caller, brief(), failure, &necessary)
    }

    /// A failure that has been shrunk, with every option and feature looked at.
    pub(crate) fn in_full(
        caller: &mut Caller,
        effort: Effort,
        failure: Failure,
    ) -> io::Result<Self> {
        let (failure, necessary) = options::fewest(caller, effort, failure)?;
        Self::ablate(caller, effort, failure, &necessary)
    }

    /// Removes one feature after another, and keeps each ablation that the failure survives.
    fn ablate(
        caller: &mut Caller,
        effort: Effort,
        failure: Failure,
        necessary: &Options,
    ) -> io::Result<Self> {
        let Self { failure, mut signature, mut unneeded, .. } = Self::unprobed(failure);
        signature.add_options(necessary);
        let (mut ablated, mut stripped) = (Ablated::new(failure.input.clone()), failure.clone());
        let mut survives = |input: &Input| match failure_in(
            caller.aside(|it| check::run(it, &failure.check, input, effort)),
        ) {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(None),
            again => again.map(|again| again.filter(|again| failure.is_akin_to(again))),
        };
        let is_rewritten = failure.input.case.text.is_none();
        let features =
            if signature.is_told_by_its_needs() && is_rewritten { &REMOVABLE[..] } else { &[] };
        'features: for &feature in features {
            if !feature.is_in(&ablated.input.case) {
                unneeded.push(Ablation::Usual(feature));
                continue;
            }
            let mut tried = None;
            for ablation in Ablation::all_for(feature) {
                let trial = ablated.clone().apply(ablation);
                let is_new =
                    tried.replace(trial.input.case.clone()).is_none_or(|it| it != trial.input.case);
                if is_new && let Some(again) = survives(&trial.input)? {
                    (ablated, stripped) = (trial, again);
                    unneeded.push(ablation);
                    continue 'features;
                }
            }
            signature.needs.insert(feature);
            let quirks = ablated.input.case.layout.clone().into_iter();
            for quirk in quirks.filter(|_| feature == Feature::Layout) {
                let trial = ablated.clone().apply(Ablation::Quirk(quirk));
                match survives(&trial.input)? {
                    Some(again) => {
                        (ablated, stripped) = (trial, again);
                        unneeded.push(Ablation::Quirk(quirk));
                    }
                    None => drop(signature.settings.insert(quirk.to_string())),
                }
            }
        }
        // However a fraction gets into the file, it is the same thing to a parser.
        if signature.settings.remove(&Quirk::FractionWeights.to_string()) {
            signature.needs.insert(Feature::FractionWeight);
            signature
                .needs
                .retain(|&need| need != Feature::Layout || !signature.settings.is_empty());
        }
        Ok(Self { failure, signature, unneeded, stripped })
    }

    pub(crate) fn bucket(&self, subject: &str) -> Key {
        let accepted = match &self.failure.excuse {
            Some(Excuse::Accepted(id)) => Some(id.clone()),
            _ => None,
        };
        let is_fine = self.signature.is_told_by_its_needs() && accepted.is_none();
        let size_class =
            [4, 24, 200].iter().filter(|&&most| self.failure.input.case.problem.vars > most);
        Key {
            subject: subject.to_owned(),
            signature: self.signature.clone(),
            size_class: match is_fine {
                true => size_class.count() as u8,
                // A finding is to say whether it happens with default options.
                false => u8::from(accepted.is_none() && self.failure.input.case.options.is_empty()),
            },
            too_high: self.failure.too_high && accepted.is_none(),
            accepted,
        }
    }
}
