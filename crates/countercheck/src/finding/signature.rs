//! What tells one fault from another: how it shows, and what in a case it needs.

use std::collections::BTreeSet;

use countercheck_cnf::{Feature, Problem};
use serde::{Deserialize, Serialize};

use crate::check::{Kind, is_same_message};

/// Features so common that a fault may seem to need one only because removing it disturbed the search.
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

/// Finer than a signature, so that one fault seldom hides another in its bucket.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct BucketKey {
    pub(crate) subject: String,
    pub(crate) signature: Signature,
    pub(crate) size_class: u8,
    pub(crate) too_high: bool,
}

impl Signature {
    /// Probing a hang would take too long, and a bias is too easily disturbed.
    pub(super) fn can_be_probed(&self) -> bool {
        !matches!(self.family, Kind::Hang | Kind::OutOfMemory | Kind::NotUniform)
    }

    /// Whether features must tell this fault from others.
    pub(super) fn is_told_by_its_needs(&self) -> bool {
        self.message.is_empty() && self.can_be_probed()
    }

    pub(super) fn shows_like(&self, other: &Self) -> bool {
        (self.family, &self.ending, self.flaky) == (other.family, &other.ending, other.flaky)
            && is_same_message(&self.message, &other.message)
    }

    pub(super) fn needs_no_more_than(&self, other: &Self) -> bool {
        self.needs.is_subset(&other.needs) && self.settings.is_subset(&other.settings)
    }

    /// Whether a shrunk case with the signature `other` is taken to show this same fault.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        if !self.shows_like(other) || self.flaky || !self.is_told_by_its_needs() {
            return self.shows_like(other);
        }
        // Where one distinctive feature is enough to fail, a case that needs more adds nothing new.
        let is_distinctive =
            |need: &Feature| *need == Feature::UnusedVariable || !COMMON.contains(need);
        if self.needs.iter().any(is_distinctive) && self.needs_no_more_than(other) {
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
