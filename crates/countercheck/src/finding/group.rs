//! Joining buckets into findings.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{Breakage, Bucket, Evidence, add_breakages};
use crate::check::StoredCase;
use crate::{seed, text};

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
    /// Whether an accepted finding, which has its id, covers each of its cases.
    #[serde(skip)]
    pub(crate) is_accepted: bool,
    /// The positions of its buckets.
    #[serde(skip)]
    pub(crate) buckets: Vec<usize>,
}

/// Joins the buckets that show one fault. A finding has the simplest of their cases.
pub(crate) fn group(buckets: &[Bucket]) -> Vec<Finding> {
    let mut order = Vec::from_iter(buckets.iter().enumerate());
    order.sort_by_cached_key(|&(_, Bucket { key, evidence, .. })| {
        (&key.subject, evidence.rank(), key)
    });
    let mut findings: Vec<Finding> = Vec::new();
    for (position, bucket) in order {
        let Bucket { key, trials, traits, evidence, .. } = bucket;
        let is_its_finding = |finding: &Finding| {
            finding.subject == key.subject
                && match &key.accepted {
                    Some(id) => finding.is_accepted && finding.id == *id,
                    None => {
                        !finding.is_accepted
                            && evidence.signature.joins(traits, &finding.evidence.signature)
                    }
                }
        };
        let likely = findings.iter().enumerate().filter(|it| is_its_finding(it.1));
        let ties = likely.filter_map(|(at, it)| match it.is_accepted {
            true => Some((Reverse(0), at)),
            false => Some((Reverse(buckets[it.buckets[0]].ties_to(bucket, buckets)?), at)),
        });
        let at = ties.min().map(|it| it.1).unwrap_or_else(|| {
            findings.push(Finding {
                id: key.accepted.clone().unwrap_or_default(),
                subject: key.subject.clone(),
                failing_cases: 0,
                trials: BTreeMap::new(),
                evidence: evidence.clone(),
                with_defaults: None,
                is_accepted: key.accepted.is_some(),
                buckets: Vec::new(),
            });
            findings.len() - 1
        });
        let finding = &mut findings[at];
        finding.buckets.push(position);
        finding.failing_cases += trials.values().map(|breakage| breakage.cases).sum::<u64>();
        add_breakages(&mut finding.trials, trials.clone());
        if finding.evidence.has_options() && !evidence.has_options() {
            finding.with_defaults.get_or_insert_with(|| evidence.replay.case.clone());
        }
    }
    // Accepted findings keep their ids, so they choose first.
    findings.sort_by_key(|finding| !finding.is_accepted);
    let mut taken = BTreeSet::new();
    for Finding { id, subject, evidence, is_accepted, .. } in &mut findings {
        let signature = evidence.signature.lasting();
        let mut marks = serde_json::to_string(&signature).unwrap_or_default();
        // Until it has been shrunk, only its case tells it from another bug of the next run.
        if signature.is_told_by_its_needs() && !evidence.is_minimal() {
            marks += &evidence.original.cnf;
        }
        let hash = &seed::fingerprint(&marks)[..6];
        let name = format!("{}-{}-{hash}", text::slug(subject), evidence.kind);
        *id = text::numbered(if *is_accepted { id } else { &name }, |id| taken.insert(id.clone()));
    }
    findings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::sketch_bucket;

    #[test]
    fn a_crash_with_no_stack_goes_to_the_place_whose_needs_it_has() {
        let groups = |buckets: &[&str]| {
            let buckets = Vec::from_iter(buckets.iter().copied().map(sketch_bucket));
            Vec::from_iter(group(&buckets).into_iter().map(|it| it.buckets))
        };
        let (cache, learn) = ("tiny 2 --cache in:evict", "tiny 1 --raw in:learn");
        assert_eq!(groups(&[cache, "cut 9 has:--cache", "cut 9"]), [vec![0, 1], vec![2]]);
        // Only the shrunk case needs --raw.
        let all = [learn, cache, "cut 8 in:learn", "cut 9", "cut 9 has:--cache"];
        assert_eq!(groups(&all), [vec![0, 2, 3], vec![1, 4]]);
    }

    #[test]
    fn only_shrinking_gives_two_cases_one_id() {
        let id = |words, cnf: &str| {
            let mut bucket = sketch_bucket(words);
            bucket.evidence.original.cnf = cnf.into();
            group(&[bucket]).swap_remove(0).id
        };
        assert_ne!(id("cut 9", "p cnf 9 0"), id("cut 9", "p cnf 8 0"));
        assert_eq!(id("tiny 2 tautology", "p cnf 9 0"), id("tiny 2 tautology", "p cnf 8 0"));
    }

    #[test]
    fn a_failure_never_joins_an_accepted_finding_that_does_not_cover_it() {
        let mut buckets = ["tiny 2 tautology", "cut 15 tautology"].map(sketch_bucket);
        assert_eq!(group(&buckets).len(), 1);
        buckets[0].key.accepted = Some("known".into());
        assert_eq!(Vec::from_iter(group(&buckets).iter().map(|it| it.is_accepted)), [true, false]);
    }
}
