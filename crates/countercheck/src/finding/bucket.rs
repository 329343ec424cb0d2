//! Failing cases that look alike, and the findings that they add up to.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::signature::BucketKey;
use super::{Evidence, Signature, StoredCase};
use crate::{seed, text};

/// Failing cases that look alike before shrinking.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Bucket {
    pub(crate) key: BucketKey,
    /// Where its first case stands in the run: its batch, its source and its place in the batch.
    pub(crate) first: (u64, usize, usize),
    pub(crate) trials: BTreeMap<String, Breakage>,
    /// What the first case shrank to.
    pub(crate) evidence: Evidence,
}

/// How a fault broke one trial.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Breakage {
    pub(crate) cases: u64,
    /// The shortest statement of the broken relation among those cases.
    pub(crate) example: Option<String>,
}

/// One distinct fault.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Finding {
    pub(crate) id: String,
    pub(crate) subject: String,
    pub(crate) failing_cases: u64,
    pub(crate) trials: BTreeMap<String, Breakage>,
    pub(crate) evidence: Evidence,
    /// One of its cases that has default options, if the simplest has others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) with_defaults: Option<StoredCase>,
}

pub(crate) fn add_breakages(to: &mut BTreeMap<String, Breakage>, more: BTreeMap<String, Breakage>) {
    for (trial, breakage) in more {
        let sum = to.entry(trial).or_default();
        sum.cases += breakage.cases;
        let examples = sum.example.take().into_iter().chain(breakage.example);
        sum.example = examples.min_by_key(|words| (words.len(), words.clone()));
    }
}

/// Joins the buckets that show one fault. A finding has the simplest of their cases.
pub(crate) fn group(buckets: &[Bucket]) -> Vec<Finding> {
    let mut buckets: Vec<&Bucket> = buckets.iter().collect();
    buckets.sort_by_cached_key(|&Bucket { key, evidence, .. }| {
        (&key.subject, evidence.sighting().rank(), evidence.size(), key)
    });
    let mut findings: Vec<Finding> = Vec::new();
    // Each case so far, with the position of its finding.
    let mut placed: Vec<(&Evidence, usize)> = Vec::new();
    for Bucket { key: BucketKey { subject, .. }, trials, evidence, .. } in buckets {
        let is_same = |other: &Evidence, at: usize| {
            findings[at].subject == *subject && evidence.sighting().is_same_fault(other.sighting())
        };
        let could_shrink_to = |other: &Evidence| {
            let has_stopped = evidence.is_settled() || evidence.signature.stuck && other.is_tiny();
            !has_stopped
                && (other.is_settled() || other.sighting().is_plainer_than(evidence.sighting()))
        };
        let at =
            (0..findings.len()).find(|&at| is_same(&findings[at].evidence, at)).or_else(|| {
                let alike = placed.iter().find(|(it, at)| could_shrink_to(it) && is_same(it, *at));
                alike.map(|(_, at)| *at)
            });
        let at = at.unwrap_or_else(|| {
            findings.push(Finding {
                id: String::new(),
                subject: subject.clone(),
                failing_cases: 0,
                trials: BTreeMap::new(),
                evidence: evidence.clone(),
                with_defaults: None,
            });
            findings.len() - 1
        });
        placed.push((evidence, at));
        let finding = &mut findings[at];
        finding.failing_cases += trials.values().map(|breakage| breakage.cases).sum::<u64>();
        add_breakages(&mut finding.trials, trials.clone());
        let simplest = &finding.evidence;
        if simplest.has_options() && evidence.sighting().is_plainer_than(simplest.sighting()) {
            finding.with_defaults.get_or_insert_with(|| evidence.replay.case.clone());
        }
    }
    let mut taken = BTreeSet::new();
    for Finding { id, subject, evidence, .. } in &mut findings {
        // A larger case has some cures by chance, and an id should be the same from run to run.
        let own = &evidence.signature;
        let deviation = own.deviation.filter(|_| own.is_rounding_error());
        let signature = Signature { stuck: false, cures: None, deviation, ..own.clone() };
        let mut signature = serde_json::to_string(&signature).unwrap_or_default();
        // Faults at two limits can have one signature, and must not be accepted into one file.
        signature.extend(evidence.sighting().limit().map(|limit| limit.to_string()));
        let hash = &seed::fingerprint(&signature)[..6];
        let name = format!("{}-{}-{hash}", text::slug(subject), evidence.kind);
        *id = text::numbered(&name, |id| taken.insert(id.clone()));
    }
    findings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::sketch_bucket;

    fn findings(cases: &[&str]) -> usize {
        group(&Vec::from_iter(cases.iter().map(|it| sketch_bucket(it)))).len()
    }

    #[test]
    fn a_stuck_case_does_not_join_a_far_simpler_finding_by_way_of_another_tiny_case() {
        assert_eq!(findings(&["tiny 2", "tiny 3", "cut 15"]), 1);
        assert_eq!(findings(&["tiny 2", "tiny 3", "cut 15 stuck"]), 2);
    }
}
