//! What tells one fault from another: how it shows, and what in a case it needs.

use std::collections::BTreeSet;

use countercheck_cnf::{Feature, Options, Problem};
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

    /// Records options that the failure was seen to need.
    pub(super) fn add_options(&mut self, necessary: &Options) {
        if self.is_told_by_its_needs() && !necessary.is_empty() {
            self.needs.insert(Feature::Options);
            self.settings.extend(necessary.keys().cloned());
        }
    }

    fn shows_like(&self, other: &Self) -> bool {
        (self.family, &self.ending, self.flaky) == (other.family, &other.ending, other.flaky)
            && is_same_message(&self.message, &other.message)
    }

    /// Whether a case that could not be shrunk to the end may well show this fault.
    pub(super) fn may_explain(&self, unshrunk: &Self) -> bool {
        let needs_options = self.needs.contains(&Feature::Options);
        let overlaps = needs_options
            && self.needs.is_subset(&unshrunk.needs)
            && !self.settings.is_disjoint(&unshrunk.settings);
        self.shows_like(unshrunk) && (self.needs_no_more_than(unshrunk) || overlaps)
    }

    fn needs_no_more_than(&self, other: &Self) -> bool {
        self.needs.is_subset(&other.needs) && self.settings.is_subset(&other.settings)
    }

    /// Beside the options that switch the faulty code on, a case may need some that only lead its
    /// formula there, such as one that switches the preprocessor off. Those differ from case to
    /// case. So it is enough to share two options, if that is half of what the simpler case needs.
    fn shares_options_with(&self, other: &Self) -> bool {
        let shared =
            self.settings.intersection(&other.settings).filter(|it| it.starts_with('-')).count();
        shared >= 2 && 2 * shared >= self.settings.len().min(other.settings.len())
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
        let is_weighted = |signature: &Self| signature.needs.contains(&Feature::Weights);
        if self.shares_options_with(other)
            && rare(self).is_subset(&rare(other))
            && is_weighted(self) <= is_weighted(other)
        {
            return true;
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn needing(options: &[&str]) -> Signature {
        Signature {
            family: Kind::WrongCount,
            ending: String::new(),
            message: String::new(),
            needs: [Feature::Options].into(),
            settings: options.iter().map(ToString::to_string).collect(),
            shape: Some(Shape::Intricate),
            flaky: false,
        }
    }

    #[test]
    fn two_shared_options_make_one_fault_and_one_does_not() {
        let fault = needing(&["--look", "--cutoff", "--no-preprocess"]);
        assert!(fault.covers(&needing(&["--look", "--cutoff", "--polarity", "--order"])));
        assert!(!fault.covers(&needing(&["--cache", "--no-preprocess"])));
        assert!(!fault.covers(&needing(&[])));
    }

    #[test]
    fn a_damaged_heap_is_one_fault_however_the_c_library_words_it() {
        let saying = |message: &str| Signature { message: message.into(), ..needing(&[]) };
        let damaged = saying("free(): invalid pointer");
        assert!(damaged.covers(&saying("corrupted size vs. prev_size")));
        assert!(!damaged.covers(&saying("cache.cpp:12: Assertion `size' failed.")));
    }
}
