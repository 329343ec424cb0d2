//! Failing cases that look alike, and the findings that they add up to.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Evidence;
use super::signature::BucketKey;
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
    // Each shrunk case so far, with the position of its finding.
    let mut shrunk: Vec<(&Evidence, usize)> = Vec::new();
    for Bucket { key: BucketKey { subject, .. }, trials, evidence, .. } in buckets {
        let is_same = |other: &Evidence, at: usize| {
            findings[at].subject == *subject && evidence.sighting().is_same_fault(other.sighting())
        };
        let at =
            (0..findings.len()).find(|&at| is_same(&findings[at].evidence, at)).or_else(|| {
                let alike =
                    shrunk.iter().find(|(it, at)| !evidence.is_minimal() && is_same(it, *at));
                alike.map(|(_, at)| *at)
            });
        let at = at.unwrap_or_else(|| {
            findings.push(Finding {
                id: String::new(),
                subject: subject.clone(),
                failing_cases: 0,
                trials: BTreeMap::new(),
                evidence: evidence.clone(),
            });
            findings.len() - 1
        });
        shrunk.extend(evidence.is_minimal().then_some((evidence, at)));
        findings[at].failing_cases += trials.values().map(|breakage| breakage.cases).sum::<u64>();
        add_breakages(&mut findings[at].trials, trials.clone());
    }
    let mut taken = BTreeSet::new();
    for Finding { id, subject, evidence, .. } in &mut findings {
        let mut signature = serde_json::to_string(&evidence.signature).unwrap_or_default();
        // Faults at two limits can have one signature, and must not be accepted into one file.
        signature.extend(evidence.sighting().limit().map(|limit| limit.to_string()));
        let hash = &seed::fingerprint(&signature)[..6];
        let name = format!("{}-{}-{hash}", text::slug(subject), evidence.kind);
        *id = text::numbered(&name, |id| taken.insert(id.clone()));
    }
    findings
}
