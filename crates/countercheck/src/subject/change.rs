//! The change since an earlier commit, and which of its lines the calls have run.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Result, bail, ensure};
use countercheck_cnf::Case;
use countercheck_subject::checkout::{ChangedLine, Checkout, Diff, Fetched, Flags};
use countercheck_subject::{Choice, Coverage, Limits, Runner, Sandbox};
use serde::{Deserialize, Serialize};

use crate::text;

/// A subject whose baseline is a commit of its checkout.
pub(crate) struct Since {
    pub(crate) checkout: Checkout,
    pub(super) commit: String,
    /// As it would be in the checkout.
    pub(super) subject: Choice,
    /// What the build of the working tree has fetched.
    pub(super) fetched: Fetched,
    /// A hash of the sources that that build was made of, if there is one.
    pub(super) sources: Option<u64>,
}

/// What is stored of a change.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ChangeInfo {
    /// Its lines that have code.
    pub(crate) lines: Vec<ChangedLine>,
    /// Why it has none, or why they cannot be measured.
    pub(crate) unmeasured: Option<String>,
    /// Where the two builds have different dependencies, in sentences.
    pub(crate) notes: Vec<String>,
}

/// A build of the subject that says which changed lines each call has run.
pub(crate) struct Measured {
    pub(crate) runner: Runner,
    /// Whether it has failed a case that the subject passes. It then no longer stands in for that.
    pub(crate) has_differed: AtomicBool,
    /// The lines that no passing case has run yet.
    unreached: Mutex<BTreeSet<u32>>,
}

impl Since {
    pub(super) fn new(subject: &Choice, commit: &str) -> Result<Self> {
        let checkout = subject.checkout()?;
        let commit = checkout.commit(commit)?;
        Ok(Self {
            checkout,
            commit,
            subject: subject.clone(),
            fetched: Fetched::new(),
            sources: None,
        })
    }

    pub(crate) fn diff(&self) -> Result<Diff> {
        Ok(self.checkout.diff(&self.commit)?)
    }

    /// Makes the build that measures, and tries it on a case. The error says why there is none.
    pub(crate) fn measure(
        &self,
        diff: &Diff,
        case: &Case,
        limits: Limits,
    ) -> Result<(Measured, Vec<ChangedLine>)> {
        ensure!(
            !diff.files.is_empty() || !diff.lines.is_empty(),
            "the working tree does not differ from the baseline"
        );
        let files = text::clip(&text::list(&diff.files), 100);
        ensure!(!diff.lines.is_empty(), "the change to {files} adds or edits no line of C or C++");
        ensure!(
            !self.subject.is_python_module(),
            "the subject is a Python module, and only programs are measured"
        );
        let tree = self.checkout.build_copy(&Flags::coverage(diff.sources()))?;
        ensure!(
            self.sources.is_none_or(|it| it == tree.sources),
            "the sources were edited during the builds. This run tests them as they were before"
        );
        ensure!(tree.has_used_flags(), "the build calls no gcc or clang from PATH");
        let coverage = Arc::new(Coverage::of(&tree, &diff.lines));
        ensure!(
            !coverage.lines.is_empty(),
            "no changed line of C or C++ has code in this build, or the build deletes its .gcno files"
        );
        let runner =
            self.subject.within(&tree)?.measured(coverage.clone()).open(true, &Sandbox::new()?)?;
        if runner.ask(case, limits, false)?.lines.is_none() {
            bail!(
                "the program writes no counts: the changed files are no part of it, or it ends with _exit"
            );
        }
        let unreached = Mutex::new((0..coverage.lines.len() as u32).collect());
        Ok((Measured { runner, has_differed: false.into(), unreached }, coverage.lines.clone()))
    }
}

impl Measured {
    /// Notes the lines of a case that has passed.
    pub(crate) fn note(&self, lines: &BTreeSet<u32>) {
        self.unreached().retain(|it| !lines.contains(it));
    }

    pub(crate) fn has_unreached_line(&self) -> bool {
        !self.unreached().is_empty()
    }

    fn unreached(&self) -> MutexGuard<'_, BTreeSet<u32>> {
        self.unreached.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
