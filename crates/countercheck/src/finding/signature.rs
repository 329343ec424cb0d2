//! How a failure shows, and what in its case it needs. That decides which failures print as one finding.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Feature, Problem};
use serde::{Deserialize, Serialize};

use crate::check::{Kind, Site, Symptom};
use crate::subject::Needs;
use crate::tuning;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Signature {
    pub(crate) family: Kind,
    /// The signal or exit code.
    pub(crate) ending: String,
    /// The assertion or complaint, without its numbers.
    pub(crate) message: String,
    #[serde(default, skip_serializing_if = "Site::is_unknown")]
    pub(crate) site: Site,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) is_crash: Option<bool>,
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

impl Signature {
    /// That of a failure which has not been shrunk.
    pub(crate) fn of(symptom: &Symptom) -> Self {
        let Symptom { kind, ending, message, site, is_crash } = symptom.clone();
        let (needs, settings, shape, flaky, cures) = Default::default();
        Self {
            family: kind.family(),
            ending,
            message,
            site,
            is_crash,
            needs,
            settings,
            shape,
            flaky,
            cures,
        }
    }

    pub(crate) fn symptom(&self) -> Symptom {
        let Self { family: kind, ending, message, site, is_crash, .. } = self.clone();
        Symptom { kind, ending, message, site, is_crash }
    }

    /// Whether a failure with this signature, on a case with these `traits`, belongs to the finding
    /// that has `other`. If its shrinking was cut short, having what that needs is enough.
    pub(super) fn joins(&self, traits: &BTreeSet<String>, other: &Self) -> bool {
        other.is_met_by(self, traits)
            && (self.shape.is_none()
                || !self.is_told_by_its_needs()
                || self.triggers() == other.triggers())
    }

    /// Whether another failure, on a case with these `traits`, ends as this does and has what this needs.
    pub(super) fn is_met_by(&self, other: &Self, traits: &BTreeSet<String>) -> bool {
        let has = |need: &String| traits.contains(need) || other.triggers().contains(need);
        self.symptom().groups_with(&other.symptom())
            && (!self.is_told_by_its_needs() || self.triggers().iter().all(has))
    }

    /// What of it is the same from run to run. Some cures work by chance, and a fingerprint is
    /// reached in many ways.
    pub(super) fn lasting(&self) -> Self {
        if self.is_told_by_its_needs() {
            Self { cures: None, ..self.clone() }
        } else {
            Self::of(&self.symptom())
        }
    }

    /// How often a replay gives it the chance to show. Only shrinking finds out that it is not flaky.
    pub(crate) fn tries(&self) -> usize {
        // A hang that comes now and then may be seen as a slowdown.
        let may_give_up =
            matches!(self.family, Kind::Hang | Kind::OutOfMemory | Kind::NoAnswer | Kind::Slower);
        match (self.flaky, may_give_up || self.shape.is_none() && self.can_be_probed()) {
            (true, _) if !may_give_up => 100,
            (true, _) | (_, true) => 20,
            _ if self.can_be_probed() => tuning::PASSES_OF_A_FIX,
            _ => 1,
        }
    }

    /// A bias or a time is too easily disturbed.
    pub(crate) fn can_be_probed(&self) -> bool {
        !matches!(self.family, Kind::NotUniform | Kind::Slower)
    }

    /// Whether features must tell this fault from others.
    pub(crate) fn is_told_by_its_needs(&self) -> bool {
        self.can_be_probed() && !self.symptom().has_fingerprint()
    }

    /// Whether what it needs sets it apart, as weights or a projection as such do not.
    pub(crate) fn has_narrow_need(&self) -> bool {
        !self.flaky
            && (!self.settings.is_empty() || self.needs.iter().any(|&need| Needs::is_narrow(need)))
    }

    /// Whether accepting it would cover its own case alone.
    pub(crate) fn covers_one_case(&self) -> bool {
        !self.symptom().has_fingerprint() && !self.has_narrow_need()
    }

    /// What it needs, with the values that its case has.
    pub(crate) fn needs_of(&self, case: &Case) -> Needs {
        let (mut quirks, mut options) = (case.layout.clone(), case.options.clone());
        quirks.retain(|quirk| self.settings.contains(&quirk.to_string()));
        options.retain(|name, _| self.settings.contains(name));
        Needs { features: self.needs.clone(), quirks, options }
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
    use crate::finding::{sketch, sketch_bucket};

    #[test]
    fn a_case_joins_a_finding_with_its_message_and_its_needs() {
        let joins = |case, finding| {
            let bucket = sketch_bucket(case);
            bucket.evidence.signature.joins(&bucket.traits, &sketch(finding).signature)
        };
        assert!(joins("intricate 9 tautology", "tiny 2 tautology"));
        assert!(joins("cut 30 has:--cache", "tiny 2 --cache"));
        assert!(!joins("tiny 2 tautology --cache", "tiny 2 tautology"));
        assert!(!joins("cut 30", "tiny 2 tautology"));
        assert!(!joins("tiny 2 says:this", "tiny 2 says:that"));
        assert!(joins("tiny 2 says:assert(x) --cache", "tiny 2 says:assert(x) tautology"));
    }
}
