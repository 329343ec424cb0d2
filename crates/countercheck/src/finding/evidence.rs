//! What is shown and saved of a fault.

use std::collections::BTreeMap;

use countercheck_subject::{Stack, has_debugger};
use serde::{Deserialize, Serialize};

use super::{Shape, Signature};
use crate::check::{Failure, Kind, Replay, StoredCase, Written, file_name};
use crate::subject::Subject;
use crate::text;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Evidence {
    pub(crate) kind: Kind,
    pub(crate) signature: Signature,
    /// What happened, in a sentence.
    #[serde(rename = "story")]
    pub(crate) description: String,
    /// The lines with the subject's answer, or else its last output.
    pub(crate) output: String,
    /// The smallest failing case, with its check.
    pub(crate) replay: Replay,
    pub(crate) variables: u32,
    pub(crate) clauses: usize,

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
    /// What the baseline makes of the smallest case, in a sentence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) on_baseline: Option<String>,
    /// The `skip-options` that would leave out its options, if those miscount a textbook formula too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) skip_options: Vec<String>,
    /// Where a debugger saw the smallest case crash.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) stack: Option<Stack>,
    /// Whether it is a crash, and no debugger was there to show where.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) lacks_debugger: bool,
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
    pub(crate) fn new(subject: &Subject, found: &Failure, failure: &Failure) -> Self {
        let (case, exhibits, kind) =
            (&failure.input.case, failure.exhibits.clone(), failure.symptom.kind);
        let (commands, files) =
            subject.runner.reproduction(case).map_or_else(Default::default, |call| {
                let commands = call.set_up.iter().cloned().chain([text::call_line(&call)]);
                (commands.collect(), call.files.into_iter().collect())
            });
        let first_seen = found.exhibits.first_seen.clone();
        let shape = first_seen.as_ref().map(|_| Shape::of(&case.problem));
        let mut evidence = Self {
            kind,
            signature: Signature { shape, ..Signature::of(&failure.symptom) },
            description: failure.description.clone(),
            output: exhibits.output,
            replay: failure.into(),
            variables: case.problem.vars,
            clauses: case.problem.all_clauses(),
            original: first_seen.unwrap_or_else(|| (&found.input.case).into()),
            passing: None,
            broken: exhibits.broken.into_iter().filter(|_| kind == Kind::Relation).collect(),
            witnesses: exhibits.witnesses.iter().map(|it| text::literals(it) + "\n").collect(),
            written: exhibits.written,
            on_baseline: exhibits.on_baseline,
            commands,
            files,
            calls: 0,
            skip_options: Vec::new(),
            stack: None,
            lacks_debugger: !has_debugger()
                && failure.may_have_stack()
                && !failure.symptom.has_fingerprint(),
        };
        evidence.take_stack(failure);
        evidence
    }

    /// Adds what a debugger has shown of its failure.
    pub(crate) fn take_stack(&mut self, failure: &Failure) {
        self.stack.clone_from(&failure.exhibits.stack);
        self.signature.site.clone_from(&failure.symptom.site);
        // Its handler does not make a segfault anything else.
        if self.stack.as_ref().is_some_and(|it| it.signal == "SIGSEGV") {
            self.kind = Kind::Segfault;
        }
    }

    /// What happened and where, in a sentence.
    pub(crate) fn story(&self) -> String {
        let mut story = self.description.clone();
        let site = self
            .stack
            .as_ref()
            .and_then(|it| Some((it, it.frames.get(self.signature.site.depth().checked_sub(1)?)?)));
        if let Some((Stack { signal, .. }, frame)) = site {
            let place = text::frame(frame, file_name);
            let starts = ["died of", "caught"].map(|verb| format!("it {verb} {signal}"));
            story = match starts.iter().find_map(|it| Some((it, story.strip_prefix(it)?))) {
                Some((start, rest)) => format!("{start} in {place}{rest}"),
                None => format!("it caught {signal} in {place}; then {story}"),
            };
        }
        match self.replay.case.earlier.len() as u64 {
            0 => story,
            calls => format!(
                "{story}, after {} in the same process",
                text::plural(calls, "earlier call")
            ),
        }
    }

    /// Whether shrinking ran until nothing more could go.
    pub(crate) fn is_minimal(&self) -> bool {
        self.signature.shape.is_some()
    }

    pub(crate) fn has_options(&self) -> bool {
        !self.replay.case.options.is_empty()
    }

    pub(crate) fn is_tiny(&self) -> bool {
        self.signature.shape == Some(Shape::Tiny)
    }

    /// Orders cases so that the one that should stand for a fault comes first.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        let Signature { flaky, family, .. } = self.signature;
        // Where shrinking was cut short, no triggers may only mean that none were looked for.
        let triggers = self.is_minimal().then(|| self.signature.lasting().triggers().len());
        let lacks_site = self.signature.site.is_unknown();
        (!self.is_minimal(), lacks_site, flaky, triggers, self.variables, family, self.size())
    }

    /// Orders evidence so that the easiest to read comes first.
    pub(crate) fn size(&self) -> impl Ord + use<> {
        let cnf = &self.replay.case.cnf;
        (self.variables as usize + self.clauses, cnf.len(), cnf.clone())
    }
}
