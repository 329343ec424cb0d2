//! Evidence for tests, from a few words.

use countercheck_cnf::Feature;
use serde::Deserialize;
use serde_json::json;

use super::{Breakage, Bucket, Evidence, Key, Shape};

/// From words such as `tiny 2 tautology --cache`: a shape or `cut`, variables, and what it needs.
///
/// An option after `has:` is given but not known to be needed. `says:` gives the message, and
/// `in:` the function of a crash.
pub(crate) fn sketch(words: &str) -> Evidence {
    let after = |start| words.split(' ').filter_map(move |word| word.strip_prefix(start));

    let mut rest = words.split(' ');
    let shape = Shape::deserialize(json!(rest.next())).ok();
    let variables: u32 = rest.next().unwrap().parse().unwrap();

    let options = serde_json::Map::from_iter(after("has:").map(|it| (it.into(), "".into())));

    let case = json!({ "task": "mc", "cnf": "", "seed": 1, "options": options });
    let mut evidence = Evidence::deserialize(json!({
        "kind": "wrong-count",
        "signature": {
            "family": "wrong-count", "ending": "", "message": after("says:").next().unwrap_or(""),
            "site": Vec::from_iter(after("in:").map(|it| json!({ "function": it }))),
            "needs": [], "settings": [], "shape": shape, "flaky": false,
        },
        "story": "", "output": "", "witnesses": "", "broken": {}, "commands": [], "files": {},
        "replay": { "check": "answer",  "case": case },
        "original": case,
        "variables": variables, "clauses": 0, "calls": 0,
    }))
    .unwrap();
    let it = &mut evidence.signature;

    for word in rest.filter(|word| !word.contains(':')) {
        match Feature::deserialize(json!(word)) {
            Ok(feature) => it.needs.insert(feature),
            Err(_) => it.settings.insert(word.into()),
        };
    }
    evidence
}

/// A bucket with such evidence, which has had one failing case.
pub(crate) fn sketch_bucket(words: &str) -> Bucket {
    let evidence = sketch(words);
    let signature = evidence.signature.clone();
    let key = Key { subject: "mine".into(), signature, class: Vec::new(), accepted: None };
    let trials = [("trial".into(), Breakage { cases: 1, example: None })].into();
    let traits = evidence.replay.case.options.keys().cloned().collect();
    Bucket {
        key,
        first: (0, 0, 0),
        trials,
        traits,
        evidence,
        unshrunk: None,
        half_shrunk: None,
        is_slippery: false,
    }
}
