//! What is shown and saved of a fault.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::identity::Sighting;
use super::scale::Scale;
use super::signature::{MANY, Shape};
use super::{Classified, Replay, Signature, StoredCase};
use crate::check::{Failure, Kind, Written};
use crate::lab::Subject;
use crate::text;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Evidence {
    pub(crate) kind: Kind,
    pub(crate) signature: Signature,
    /// What happened, in a sentence.
    #[serde(rename = "story")]
    pub(crate) description: String,
    /// The subject's last output.
    pub(crate) output: String,
    /// The smallest failing case, with its check.
    pub(crate) replay: Replay,
    pub(crate) variables: u32,
    pub(crate) clauses: usize,
    #[serde(flatten)]
    pub(super) scale: Scale,
    /// The case as it was found.
    pub(crate) original: StoredCase,
    /// TestMC's C: the failing case less one clause, which passes.
    pub(crate) passing: Option<StoredCase>,
    /// The relations that the smallest case breaks, in words with the real numbers.
    pub(crate) broken: BTreeMap<String, String>,
    /// Solutions, one a line, that prove a count too low or a support too small.
    pub(crate) witnesses: String,
    /// The circuit or reduced formula that the subject wrote for the smallest case.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) written: Option<Written>,
    /// The shell commands that make the call without this tool.
    pub(crate) commands: Vec<String>,
    /// The files that those commands need.
    pub(crate) files: BTreeMap<String, String>,
    /// The calls that shrinking took.
    pub(crate) calls: u64,
}

impl Evidence {
    /// The evidence of `failure`, which is what was `found` or a smaller form of it. Until its
    /// signature has a shape, it counts as unshrunk.
    pub(crate) fn new(subject: &Subject, found: &Classified, failure: &Failure) -> Self {
        let case = &failure.input.case;
        let (commands, files) =
            subject.runner.reproduction(case).map_or_else(Default::default, |call| {
                let commands = call.set_up.iter().cloned().chain([text::call_line(&call)]);
                (commands.collect(), call.files.into_iter().collect())
            });
        let own_relation = failure.broken.iter().filter(|_| failure.kind == Kind::Relation);
        Self {
            kind: failure.kind,
            signature: Signature { deviation: failure.deviation, ..found.signature.clone() },
            description: failure.description.clone(),
            output: failure.output.clone(),
            replay: failure.into(),
            variables: case.problem.vars,
            clauses: case.problem.all_clauses(),
            scale: Scale::of(
                &case.problem,
                failure.right.as_ref().or(failure.input.known.as_ref()),
            ),
            original: (&found.failure.input.case).into(),
            passing: None,
            broken: own_relation.map(|(name, words)| ((*name).to_owned(), words.clone())).collect(),
            witnesses: failure
                .witnesses
                .iter()
                .map(|witness| text::literals(witness) + "\n")
                .collect(),
            written: failure.written.clone(),
            commands,
            files,
            calls: 0,
        }
    }

    /// Whether shrinking ran until nothing more could go.
    pub(crate) fn is_minimal(&self) -> bool {
        self.is_settled() && !self.signature.stuck
    }

    /// Whether shrinking got far enough to tell which fault this is.
    pub(crate) fn is_settled(&self) -> bool {
        self.signature.shape.is_some()
    }

    /// Notes that shrinking, though cut short, had made `calls_in_vain` since it last gained much.
    pub(super) fn note_if_stuck(&mut self, calls_in_vain: u64) {
        const ENOUGH: u64 = 150;
        if !self.is_settled() && self.signature.is_told_by_its_needs() && calls_in_vain >= ENOUGH {
            self.signature.stuck = true;
            // It takes thousands of calls to show that a long clause can lose no literal at all.
            let is_a_long_clause = self.scale.width > MANY && self.clauses <= 3;
            self.signature.shape = is_a_long_clause.then_some(Shape::WideClause);
        }
    }

    pub(crate) fn has_options(&self) -> bool {
        !self.replay.case.options.is_empty()
    }

    pub(crate) fn is_tiny(&self) -> bool {
        self.signature.shape == Some(Shape::Tiny)
    }

    pub(crate) fn sighting(&self) -> Sighting<'_> {
        Sighting::new(&self.signature, &self.replay, self.variables, self.scale)
    }

    /// Orders evidence so that the easiest to read comes first.
    pub(crate) fn size(&self) -> impl Ord + use<> {
        let cnf = &self.replay.case.cnf;
        (self.variables as usize + self.clauses, cnf.len(), cnf.clone())
    }
}

#[cfg(test)]
mod tests {
    use crate::finding::sketch;

    #[test]
    fn a_long_clause_that_stays_long_is_settled_but_not_minimal() {
        let after = |words, calls_in_vain| {
            let mut evidence = sketch(words);
            evidence.note_if_stuck(calls_in_vain);
            (evidence.signature.stuck, evidence.is_settled(), evidence.is_minimal())
        };
        assert_eq!(after("cut 256 width=256 clauses=1", 20), (false, false, false));
        assert_eq!(after("cut 256 width=256 clauses=1", 200), (true, true, false));
        assert_eq!(after("cut 256 width=256 clauses=90", 200), (true, false, false));
        assert_eq!(after("tiny 2", 200), (false, true, true));
    }
}
