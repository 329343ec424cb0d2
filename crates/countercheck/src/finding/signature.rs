//! How a failure shows, and what in its case it needs. `identity/` compares these.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Feature, Options, Problem};
use serde::{Deserialize, Serialize};

use crate::check::{Deviation, Kind, is_same_message};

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
    /// Whether shrinking was cut short only after it had all but stopped gaining.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) stuck: bool,
    /// The options that switch something off, and with which the shrunk case passes, once tried.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) cures: Option<BTreeSet<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) deviation: Option<Deviation>,
}

/// More literals in a clause, or more variables, than a fault needs unless it is about a limit.
pub(super) const MANY: usize = 24;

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
        if problem.clauses.iter().chain(problem.xors.iter()).any(|clause| clause.len() > MANY) {
            Self::WideClause
        } else if problem.vars as usize > MANY.max(4 * problem.all_clauses()) {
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

    /// Whether only late digits are wrong, on a formula too small for a lost solution to do that.
    pub(super) fn is_rounding_error(&self) -> bool {
        self.shape == Some(Shape::Tiny) && self.deviation == Some(Deviation::Slight)
    }

    /// Whether both are a wrong answer, or the same crash. A solver that has lost a clause gives a
    /// wrong status on one formula and a wrong model on another, so those are alike too.
    pub(crate) fn ends_like(&self, other: &Self) -> bool {
        let family = |it: &Self| match it.family {
            Kind::InvalidModel => Kind::WrongCount,
            family => family,
        };
        (family(self), &self.ending) == (family(other), &other.ending)
            && is_same_message(&self.message, &other.message)
    }

    /// Records options that the failure was seen to need.
    pub(super) fn add_options(&mut self, necessary: &Options) {
        if self.is_told_by_its_needs() && !necessary.is_empty() {
            self.needs.insert(Feature::Options);
            self.settings.extend(necessary.keys().cloned());
        }
    }

    /// Forgets the options that it needed, but that its case has lost in shrinking.
    pub(super) fn keep_options(&mut self, left: &Options) {
        self.settings.retain(|it| !is_option(it) || left.contains_key(it));
        if self.options().is_empty() {
            self.needs.remove(&Feature::Options);
        }
    }

    /// Forgets the features that the case had `before`, and has lost while it kept failing.
    pub(super) fn forget_lost_features(&mut self, before: &Case, after: &Case) {
        self.needs.retain(|need| need.is_in(after) || !need.is_in(before));
    }

    /// Records that the failure does not always repeat. What seemed to matter may have been chance.
    pub(super) fn note_flaky(&mut self) {
        self.flaky = true;
        self.needs.clear();
        self.settings.clear();
    }

    /// The options that it needs.
    pub(super) fn options(&self) -> BTreeSet<&String> {
        self.settings.iter().filter(|it| is_option(it)).collect()
    }

    /// The quirks of layout that it needs.
    pub(super) fn quirks(&self) -> impl Iterator<Item = &String> {
        self.settings.iter().filter(|it| !is_option(it))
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

fn is_option(setting: &str) -> bool {
    setting.starts_with('-')
}

#[cfg(test)]
mod tests {
    use countercheck_cnf::Goal;

    use super::*;
    use crate::finding::sketch;

    #[test]
    fn an_option_that_the_case_has_lost_is_no_longer_needed() {
        let options = |names: &[&str]| names.iter().map(|&it| (it.into(), "1".into())).collect();
        let mut signature = sketch("cut 2 comments").signature;
        signature.add_options(&options(&["--cache", "--restart"]));
        signature.keep_options(&options(&["--cache", "--other"]));
        assert_eq!(signature.triggers(), ["--cache", "comments"]);
        signature.keep_options(&options(&[]));
        assert_eq!((signature.triggers(), signature.needs.len()), (vec!["comments".into()], 0));
    }

    #[test]
    fn a_feature_that_the_case_has_lost_is_no_longer_needed() {
        let mut signature = sketch("cut 2 tautology unit-clause").signature;
        let before = Case::new(Problem::new(2, [vec![1, -1], vec![2]]), Goal::Count);
        let after = Case::new(Problem::new(2, [[2]]), Goal::Count);
        signature.forget_lost_features(&before, &after);
        assert_eq!(signature.needs, [Feature::UnitClause].into());
    }
}
