//! How a failure shows, and what in its case it needs. That decides which failures print as one finding.
//!
//! To find what a case needs, each feature and option is removed in turn, where possible without
//! changing the solutions. Grouping is only a convenience: no failure is ever excused by its group.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Feature, Options, Problem};
use serde::{Deserialize, Serialize};

use crate::check::{self, Kind};
use crate::subject::Needs;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) family: Kind,
    /// The signal or exit code.
    pub(crate) ending: String,
    /// The assertion or complaint, without its numbers.
    pub(crate) message: String,
    /// The features without which the failure goes away.
    pub(crate) needs: BTreeSet<Feature>,
    /// The options and layout quirks without which it goes away.
    pub(crate) settings: BTreeSet<String>,
    /// What the shrunk case is like, once there is one.
    pub(crate) shape: Option<Shape>,
    pub(crate) flaky: bool,

    /// The options that switch something off, and with which the shrunk case passes, once tried.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) cures: Option<BTreeSet<String>>,
}

/// More literals in a clause, or more variables, than a fault needs unless it is about a limit.
const MANY: usize = 24;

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
    pub(crate) fn of(problem: &Problem) -> Self {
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
pub(crate) struct Key {
    pub(crate) subject: String,
    pub(crate) signature: Signature,
    pub(crate) size_class: u8,
    pub(crate) too_high: bool,
    /// The accepted finding that covers each of its cases.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) accepted: Option<String>,
}

impl Signature {
    /// Whether a failure with this signature belongs to the finding that has `other`. One whose
    /// shrinking was cut short may still need more than its fault does.
    pub(crate) fn joins(&self, other: &Self) -> bool {
        let (own, theirs) = (self.triggers(), other.triggers());
        let is_cut_short = self.shape.is_none();
        self.symptom() == other.symptom()
            && (own == theirs || is_cut_short && theirs.iter().all(|need| own.contains(need)))
    }

    pub(crate) fn symptom(&self) -> String {
        check::symptom(self.family, &self.ending, &self.message)
    }

    pub(crate) fn names_its_fault(&self) -> bool {
        check::names_its_fault(self.family, &self.message)
    }

    /// A bias or a time is too easily disturbed.
    pub(crate) fn can_be_probed(&self) -> bool {
        !matches!(self.family, Kind::NotUniform | Kind::Slower)
    }

    /// Whether features must tell this fault from others.
    pub(crate) fn is_told_by_its_needs(&self) -> bool {
        self.can_be_probed() && !self.names_its_fault()
    }

    /// Whether accepting it would cover its own case alone: it names no fault, and needs no more
    /// than weights or a projection as such. What cures a flaky failure may be chance.
    pub(crate) fn covers_one_case(&self) -> bool {
        let has_narrow_need =
            !self.settings.is_empty() || self.needs.iter().any(|&need| Needs::is_narrow(need));
        !self.names_its_fault() && (self.flaky || !has_narrow_need)
    }

    /// What it needs, with the values that its case has.
    pub(crate) fn needs_of(&self, case: &Case) -> Needs {
        let (mut quirks, mut options) = (case.layout.clone(), case.options.clone());
        quirks.retain(|quirk| self.settings.contains(&quirk.to_string()));
        options.retain(|name, _| self.settings.contains(name));
        Needs { features: self.needs.clone(), quirks, options }
    }

    /// The signature of a case that has been shrunk from this one, if its fault is the same. Being
    /// small may make it need more, such as no clauses at all, which says nothing of the fault.
    pub(crate) fn shrunk_to(&self, mut smaller: Self) -> Option<Self> {
        let needs_all_of = |one: &Self, other: &Self| {
            other.needs.iter().all(|it| *it == Feature::Options || one.needs.contains(it))
                && other.quirks().all(|quirk| one.settings.contains(quirk))
        };
        let is_narrow =
            self.quirks().next().is_some() || self.needs.iter().any(|&it| Needs::is_narrow(it));
        (needs_all_of(self, &smaller) || is_narrow && needs_all_of(&smaller, self)).then(|| {
            smaller.needs.retain(|it| *it == Feature::Options || self.needs.contains(it));
            smaller.settings.retain(|it| is_option(it) || self.settings.contains(it));
            smaller
        })
    }

    /// Records options that the failure was seen to need.
    pub(crate) fn add_options(&mut self, necessary: &Options) {
        if self.is_told_by_its_needs() && !necessary.is_empty() {
            self.needs.insert(Feature::Options);
            self.settings.extend(necessary.keys().cloned());
        }
    }

    /// Forgets the options that it needed, but that its case has lost in shrinking.
    pub(crate) fn keep_options(&mut self, left: &Options) {
        self.settings.retain(|it| !is_option(it) || left.contains_key(it));
        if self.options().is_empty() {
            self.needs.remove(&Feature::Options);
        }
    }

    /// Forgets the features that the case had `before`, and has lost while it kept failing.
    pub(crate) fn forget_lost_features(&mut self, before: &Case, after: &Case) {
        self.needs.retain(|need| need.is_in(after) || !need.is_in(before));
    }

    /// Records that the failure does not always repeat. What seemed to matter may have been chance.
    pub(crate) fn note_flaky(&mut self) {
        self.flaky = true;
        self.needs.clear();
        self.settings.clear();
    }

    /// The options that it needs.
    pub(crate) fn options(&self) -> BTreeSet<&String> {
        self.settings.iter().filter(|it| is_option(it)).collect()
    }

    /// The quirks of layout that it needs.
    pub(crate) fn quirks(&self) -> impl Iterator<Item = &String> {
        self.settings.iter().filter(|it| !is_option(it))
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
    fn a_case_joins_a_finding_with_its_message_and_its_needs() {
        let joins = |case, finding| sketch(case).signature.joins(&sketch(finding).signature);
        assert!(joins("intricate 9 tautology", "tiny 2 tautology"));
        assert!(joins("cut 30 tautology --cache", "tiny 2 tautology"));
        assert!(!joins("tiny 2 tautology --cache", "tiny 2 tautology"));
        assert!(!joins("cut 30", "tiny 2 tautology"));
        assert!(!joins("tiny 2 says:this", "tiny 2 says:that"));
    }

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
