//! What tells one fault from another: how it shows, and what in a case it needs.

use std::collections::BTreeSet;
use std::io;

use countercheck_cnf::{Case, Feature, Problem, Quirk};
use countercheck_gen::Draw;
use serde::{Deserialize, Serialize};

use super::BucketKey;
use super::cure::{CURABLE, Cure, Patient};
use crate::check::{Failure, Judge, Kind, failure_in};

/// Features so common that a fault may seem to need one only because curing it disturbed the search.
const COMMON: [Feature; 5] = [
    Feature::Projection,
    Feature::HiddenVariable,
    Feature::Weights,
    Feature::UnitClause,
    Feature::UnusedVariable,
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) family: Kind,
    /// The signal or exit code.
    pub(crate) ending: String,
    /// The assertion. A fault that has one needs nothing else to tell it apart.
    pub(crate) message: String,
    /// The features without which the failure goes away.
    pub(crate) needs: BTreeSet<Feature>,
    /// The options and layout quirks without which it goes away.
    pub(crate) settings: BTreeSet<String>,
    /// What the shrunk case is like, once there is one.
    pub(crate) shape: Option<Shape>,
    pub(crate) flaky: bool,
}

/// What keeps a shrunk case from being smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Shape {
    Tiny,
    /// It takes a structure of some size. One fault has many such smallest cases.
    Intricate,
    ManyVariables,
    WideClause,
}

impl Shape {
    pub(super) fn of(problem: &Problem) -> Self {
        const MANY: usize = 24;
        if problem.clauses.iter().any(|clause| clause.len() > MANY) {
            Self::WideClause
        } else if problem.vars as usize > MANY.max(4 * problem.clauses.len()) {
            Self::ManyVariables
        } else if problem.vars > 4 {
            Self::Intricate
        } else {
            Self::Tiny
        }
    }
}

/// A failure, with the features that it does not need taken out.
pub(crate) struct Classified {
    pub(crate) failure: Failure,
    pub(crate) signature: Signature,
    /// The case as it was found.
    pub(crate) original: Case,
    /// The cures for the features that the shrinker must keep out, lest it slip to another fault.
    pub(super) unneeded: Vec<Cure>,
    /// The failure after each cure that it survived.
    pub(super) cured: Failure,
}

impl Classified {
    /// Cures one feature after another, and keeps each cure that the failure survives.
    pub(crate) fn new(judge: &mut Judge, failure: Failure) -> io::Result<Self> {
        let mut signature = Signature {
            family: failure.kind.family(),
            ending: failure.ending.clone(),
            message: failure.message.clone(),
            needs: BTreeSet::new(),
            settings: BTreeSet::new(),
            shape: None,
            flaky: false,
        };
        let (mut cured, mut unneeded) = (failure.clone(), Vec::new());
        let mut patient = Patient::new(failure.draw.clone());
        let mut survives = |draw: &Draw| match failure_in(judge.run(&failure.check, draw)) {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(None),
            again => again.map(|again| again.filter(|again| failure.is_akin_to(again))),
        };
        let features = if signature.is_told_by_its_needs() { &CURABLE[..] } else { &[] };
        'features: for &feature in features {
            if !feature.is_in(&patient.draw.case) {
                unneeded.push(Cure::Usual(feature));
                continue;
            }
            let mut tried = None;
            for cure in Cure::all_for(feature) {
                let trial = patient.clone().treated(cure);
                let is_new =
                    tried.replace(trial.draw.case.clone()).is_none_or(|it| it != trial.draw.case);
                if is_new && let Some(again) = survives(&trial.draw)? {
                    (patient, cured) = (trial, again);
                    unneeded.push(cure);
                    continue 'features;
                }
            }
            signature.needs.insert(feature);
            for setting in settings(&patient.draw.case, feature) {
                let mut trial = patient.clone();
                trial.draw.case.options.remove(&setting);
                trial.draw.case.layout.retain(|quirk| quirk.to_string() != setting);
                match survives(&trial.draw)? {
                    Some(again) => (patient, cured) = (trial, again),
                    None => drop(signature.settings.insert(setting)),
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
        Ok(Self { original: failure.draw.case.clone(), failure, signature, unneeded, cured })
    }

    pub(crate) fn bucket(&self, subject: &str) -> BucketKey {
        let is_fine = self.signature.is_told_by_its_needs();
        let size_class = [4, 24, 200].iter().filter(|&&most| self.original.problem.vars > most);
        BucketKey {
            subject: subject.to_owned(),
            signature: self.signature.clone(),
            size_class: if is_fine { size_class.count() as u8 } else { 0 },
            too_high: self.failure.too_high,
        }
    }
}

/// The names of the options, or of the layout's quirks.
fn settings(case: &Case, feature: Feature) -> Vec<String> {
    match feature {
        Feature::Options => case.options.keys().cloned().collect(),
        Feature::Layout => case.layout.iter().map(ToString::to_string).collect(),
        _ => Vec::new(),
    }
}

impl Signature {
    /// Whether features must tell this fault from others. Probing a hang would take too long, and
    /// a bias is too easily disturbed.
    pub(super) fn is_told_by_its_needs(&self) -> bool {
        self.message.is_empty()
            && !matches!(self.family, Kind::Hang | Kind::OutOfMemory | Kind::NotUniform)
    }

    pub(super) fn shows_like(&self, other: &Self) -> bool {
        (self.family, &self.ending, &self.message, self.flaky)
            == (other.family, &other.ending, &other.message, other.flaky)
    }

    pub(super) fn needs_no_more_than(&self, other: &Self) -> bool {
        self.needs.is_subset(&other.needs) && self.settings.is_subset(&other.settings)
    }

    /// Whether a shrunk case with the signature `other` is taken to show this same fault.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        if !self.shows_like(other) || self.flaky || !self.is_told_by_its_needs() {
            return self.shows_like(other);
        }
        // Where one telling feature is enough to fail, a case that needs more adds nothing new.
        let is_telling =
            |need: &Feature| *need == Feature::UnusedVariable || !COMMON.contains(need);
        if self.needs.iter().any(is_telling) && self.needs_no_more_than(other) {
            return true;
        }
        let rare = |signature: &Self| &signature.needs - &COMMON.into();
        if rare(self) != rare(other) || self.settings != other.settings {
            return false;
        }
        let task = |signature: &Self| {
            &signature.needs
                & &[Feature::Projection, Feature::HiddenVariable, Feature::Weights].into()
        };
        match (self.shape, other.shape) {
            _ if !rare(self).is_empty() => true,
            (Some(Shape::Tiny), Some(Shape::Tiny)) => self.needs == other.needs,
            (Some(Shape::Tiny), Some(Shape::Intricate)) => self.needs.is_subset(&other.needs),
            (shape, other_shape) => shape == other_shape && task(self).is_subset(&task(other)),
        }
    }

    /// Whether shrinking a case with the signature `larger` to one with this has kept the fault.
    pub(super) fn is_like_a_shrunk(&self, larger: &Self) -> bool {
        let tiny = |signature: &Self| Self { shape: Some(Shape::Tiny), ..signature.clone() };
        self.needs.is_subset(&larger.needs) || tiny(larger).covers(&tiny(self))
    }

    /// Whether nothing but the size of its case sets the fault apart from others of its kind.
    pub(crate) fn is_vague(&self) -> bool {
        self.message.is_empty() && self.triggers().is_empty()
    }

    /// What the fault needs, in words.
    pub(crate) fn triggers(&self) -> Vec<String> {
        let features =
            self.needs.iter().filter(|f| !matches!(f, Feature::Options | Feature::Layout));
        features.map(ToString::to_string).chain(self.settings.iter().cloned()).collect()
    }
}
