//! Evidence for tests, from a few words.

use countercheck_cnf::Feature;
use serde::Deserialize;
use serde_json::json;

use super::signature::{BucketKey, Shape};
use super::{Breakage, Bucket, Evidence};
use crate::check::circuit::{NOT_EQUIVALENT, NOT_SMOOTH};
use crate::check::{Deviation, Kind};

/// From words such as `tiny 2 tautology --cache`: a shape or `cut`, variables, and what it needs.
///
/// An option after `has:` is given but not known to be needed. Words such as `bits=40` and
/// `calls=9` set numbers, and `sat=1` makes it a SAT case with that right answer.
pub(crate) fn sketch(words: &str) -> Evidence {
    let after = |start| words.split(' ').filter_map(move |word| word.strip_prefix(start));
    let number = |start| after(start).next().map_or(0, |digits| digits.parse::<u64>().unwrap());
    let mut rest = words.split(' ');
    let shape = Shape::deserialize(json!(rest.next())).ok();
    let variables: u32 = rest.next().unwrap().parse().unwrap();
    let right = after("sat=").next();
    let options = serde_json::Map::from_iter(after("has:").map(|it| (it.into(), "".into())));
    let task = if right.is_some() { "sat" } else { "mc" };
    let case = json!({ "task": task, "cnf": "", "seed": 1, "options": options });
    let mut evidence = Evidence::deserialize(json!({
        "kind": "wrong-count",
        "signature": {
            "family": "wrong-count", "ending": "", "message": after("says:").next().unwrap_or(""),
            "needs": [], "settings": [], "shape": shape, "flaky": false,
        },
        "story": "", "output": "", "witnesses": "", "broken": {}, "commands": [], "files": {},
        "replay": { "check": "answer", "right": right, "case": case },
        "original": case,
        "variables": variables, "clauses": number("clauses="), "calls": number("calls="),
        "width": number("width="), "bits": number("bits="), "most_bits": number("most="),
    }))
    .unwrap();
    let it = &mut evidence.signature;
    it.cures =
        after("cures:").next().map(|all| all.split_terminator(',').map(Into::into).collect());
    for word in rest.filter(|word| !word.contains([':', '='])) {
        match (Feature::deserialize(json!(word)), word) {
            (Ok(feature), _) => drop(it.needs.insert(feature)),
            (_, "rough") => it.ending = NOT_SMOOTH.into(),
            (_, "differs") => it.ending = NOT_EQUIVALENT.into(),
            (_, "flaky") => it.flaky = true,
            (_, "stuck") => it.stuck = true,
            (_, "slight") => it.deviation = Some(Deviation::Slight),
            (_, "gross") => it.deviation = Some(Deviation::Gross),
            (_, "model") => it.family = Kind::InvalidModel,
            _ => drop(it.settings.insert(word.into())),
        }
    }
    evidence
}

/// A bucket with such evidence, which has had one failing case.
pub(crate) fn sketch_bucket(words: &str) -> Bucket {
    let evidence = sketch(words);
    let size_class = u8::from(evidence.variables > 24);
    let signature = evidence.signature.clone();
    let key = BucketKey { subject: "mine".into(), signature, size_class, too_high: false };
    let trials = [("trial".into(), Breakage { cases: 1, example: None })].into();
    Bucket { key, first: (0, 0, 0), trials, evidence }
}
