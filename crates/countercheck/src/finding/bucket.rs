//! Failing cases that look alike before any is shrunk.

use std::collections::{BTreeMap, BTreeSet};

use countercheck_cnf::{Case, Feature};
use serde::{Deserialize, Serialize};

use super::{Evidence, Signature};
use crate::check::Failure;
use crate::check::ablation::REMOVABLE;
use crate::subject::{Needs, Subject};

/// Where a failure stands in the run: its batch, its source and its place in the batch.
pub(crate) type Place = (u64, usize, usize);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Bucket {
    pub(crate) key: Key,
    pub(crate) first: Place,
    pub(crate) trials: BTreeMap<String, Breakage>,
    /// What its first case has that a fault may need.
    #[serde(default)]
    pub(super) traits: BTreeSet<String>,
    /// What the first case shrank to.
    pub(crate) evidence: Evidence,
    /// Its first failure, while that waits to be shrunk.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) unshrunk: Option<Failure>,
    /// How far that had come, when its shrinking ran out of time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) half_shrunk: Option<Failure>,
    /// Whether shrinking has led to a crash in another place, so that each step must be debugged.
    #[serde(skip)]
    pub(crate) is_slippery: bool,
}

/// Finer than a symptom, so that one fault seldom hides another in its bucket. It takes no call.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Key {
    pub(crate) subject: String,
    pub(crate) signature: Signature,
    /// A few things that stand out in its cases.
    #[serde(default)]
    pub(crate) class: Vec<String>,
    /// The accepted finding that covers each of its cases.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) accepted: Option<String>,
}

/// How a fault broke one trial.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Breakage {
    pub(crate) cases: u64,
    /// The shortest statement of the broken relation among those cases.
    pub(crate) example: Option<String>,
}

impl Key {
    pub(crate) fn new(subject: &str, failure: &Failure, accepted: Option<String>) -> Self {
        let (case, signature) = (&failure.input.case, Signature::of(&failure.symptom));
        let mut class = Vec::new();
        // Giving up is too dear to prove more than once.
        if accepted.is_none() && failure.gave_up().is_none() && signature.can_be_probed() {
            // A finding is to say whether it happens with default options.
            class.extend((!case.options.is_empty()).then(|| Feature::Options.to_string()));
            if signature.is_told_by_its_needs() {
                let rarest =
                    REMOVABLE.into_iter().find(|it| Needs::is_narrow(*it) && it.is_in(case));
                class.extend(
                    case.layout
                        .iter()
                        .map(ToString::to_string)
                        .next_back()
                        .or(rarest.map(|it| it.to_string())),
                );
                class.extend(Feature::Weights.is_in(case).then(|| Feature::Weights.to_string()));
                class.extend(failure.is_too_high().then(|| "too high".into()));
            }
        }
        Self { subject: subject.into(), signature, class, accepted }
    }
}

impl Bucket {
    pub(crate) fn new(key: Key, first: Place, subject: &Subject, failure: Failure) -> Self {
        let (traits, evidence) =
            (traits(&failure.input.case), Evidence::new(subject, &failure, &failure));
        let unshrunk = key.accepted.is_none().then_some(failure);
        Self {
            key,
            first,
            trials: BTreeMap::new(),
            traits,
            evidence,
            unshrunk,
            half_shrunk: None,
            is_slippery: false,
        }
    }

    /// It waits no longer to be shrunk.
    pub(crate) fn close(&mut self) {
        (self.unshrunk, self.half_shrunk) = (None, None);
    }

    /// Whether it has been shrunk to a fault that `other` probably repeats.
    pub(crate) fn explains(&self, other: &Self, all: &[Self]) -> bool {
        let (own, theirs) = (&self.evidence, &other.evidence);
        // A case with default options would replace a larger one that needs others.
        let is_plainer = !theirs.has_options() && own.has_options() && !own.is_tiny();
        (&self.key.subject, &self.key.accepted) == (&other.key.subject, &None)
            && own.is_minimal()
            && own.signature.is_met_by(&theirs.signature, &other.traits)
            && !is_plainer
            && self.ties_to(other, all).is_some()
    }

    /// A crash that no debugger has seen may be at this one's place only if it has the needs that
    /// `all` crashes there have. Gives their number, which is 0 for any other pair.
    pub(super) fn ties_to(&self, other: &Self, all: &[Self]) -> Option<usize> {
        let own = &self.evidence.signature;
        if own.site.is_unknown() || !other.evidence.signature.site.is_unknown() {
            return Some(0);
        }
        let there = || all.iter().filter(|it| it.evidence.signature.site.is_same_as(&own.site));
        let mut needs = own.triggers();
        needs.retain(|need| there().all(|it| it.has(need)));
        needs.iter().all(|need| other.has(need)).then_some(needs.len())
    }

    fn has(&self, need: &String) -> bool {
        self.traits.contains(need) || self.evidence.signature.triggers().contains(need)
    }

    /// Whether it has been shrunk to a fault that needs what this case of the same symptom lacks.
    pub(crate) fn is_foreign_to(&self, case: &Case) -> bool {
        let (shrunk, seen, traits) = (&self.evidence.signature, &self.key.signature, traits(case));
        let lacks_need = || shrunk.triggers().iter().any(|need| !traits.contains(need));
        self.evidence.is_minimal()
            && (!shrunk.symptom().groups_with(&seen.symptom())
                || seen.is_told_by_its_needs() && lacks_need())
    }
}

/// The features, quirks and options of a case, in the words of [`Signature::triggers`].
fn traits(case: &Case) -> BTreeSet<String> {
    let features = REMOVABLE.iter().filter(|it| it.is_in(case)).map(ToString::to_string);
    let quirks = case.layout.iter().map(ToString::to_string);
    features.chain(quirks).chain(case.options.keys().cloned()).collect()
}

pub(crate) fn add_breakages(to: &mut BTreeMap<String, Breakage>, more: BTreeMap<String, Breakage>) {
    for (trial, breakage) in more {
        let sum = to.entry(trial).or_default();
        sum.cases += breakage.cases;
        let examples = sum.example.take().into_iter().chain(breakage.example);
        sum.example = examples.min_by_key(|words| (words.len(), words.clone()));
    }
}
