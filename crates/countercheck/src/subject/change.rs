//! The change since an earlier commit: which of its lines the calls run, and the cases that ran
//! those which seldom do.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Result, bail, ensure};
use countercheck_cnf::Case;
use countercheck_gen::Input;
use countercheck_subject::checkout::{ChangedLine, Checkout, Diff, Fetched, Flags};
use countercheck_subject::{Choice, Coverage, Limits, Runner, Sandbox};
use rand::RngExt;
use rand::seq::IndexedRandom;
use serde::{Deserialize, Serialize};

use crate::seed::Rng;
use crate::{text, tuning};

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
    record: Mutex<Record>,
}

struct Record {
    /// The cases that were drawn with no regard to the change.
    cases: u64,
    lines: Vec<Line>,
}

/// What has run a changed line.
#[derive(Clone, Default)]
struct Line {
    /// How many of those cases have.
    by_chance: u64,
    /// How many cases of any kind.
    hits: u64,
    kept: Vec<Input>,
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
        let record = Record { cases: 0, lines: vec![Line::default(); coverage.lines.len()] };
        Ok((
            Measured { runner, has_differed: false.into(), record: record.into() },
            coverage.lines.clone(),
        ))
    }
}

impl Measured {
    /// Keeps a case that has passed for each line that it ran. Only one that `is_independent` of
    /// other cases tells how seldom a line runs.
    pub(crate) fn note(
        &self,
        input: &Input,
        lines: &BTreeSet<u32>,
        is_independent: bool,
        rng: &mut Rng,
    ) {
        let record = &mut *self.lock();
        record.cases += u64::from(is_independent);
        for &line in lines {
            let Line { by_chance, hits, kept } = &mut record.lines[line as usize];
            *by_chance += u64::from(is_independent);
            *hits += 1;
            if kept.len() < tuning::KEPT_FOR_A_LINE {
                kept.push(input.clone());
            } else if is_seldom(*by_chance, record.cases) {
                kept[rng.random_range(0..tuning::KEPT_FOR_A_LINE)] = input.clone();
            }
        }
    }

    /// A case that ran a seldom-run line, most likely one that has run least. Half of the time it has
    /// the options of another such case, as a variant of one that has passed mostly passes too.
    pub(crate) fn lead(&self, rng: &mut Rng) -> Option<Input> {
        let Record { cases, lines } = &*self.lock();
        let seldom = Vec::from_iter(
            lines.iter().filter(|it| it.hits > 0 && is_seldom(it.by_chance, *cases)),
        );
        let kept = &seldom.choose_weighted(rng, |it| 1.0 / it.hits as f64).ok()?.kept;
        let mut lead = kept.choose(rng)?.clone();
        if rng.random() {
            lead.case.options = kept.choose(rng)?.case.options.clone();
        }
        Some(lead)
    }

    pub(crate) fn has_unreached_line(&self) -> bool {
        self.lock().lines.iter().any(|it| it.hits == 0)
    }

    /// Whether there is more to learn. There is none once each line is known to run often.
    pub(crate) fn is_needed(&self) -> bool {
        let Record { cases, lines } = &*self.lock();
        *cases < tuning::CASES_FOR_A_SHARE || lines.iter().any(|it| is_seldom(it.by_chance, *cases))
    }

    fn lock(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_seldom(hits: u64, cases: u64) -> bool {
    (hits as f64) < tuning::SELDOM_RUN * cases as f64
}

#[cfg(test)]
mod tests {
    use countercheck_cnf::{Problem, Task};

    use super::*;
    use crate::seed;
    use crate::subject::built_in::{built_in_profiles, built_in_runner};

    /// A change of one line, which has run in one of so many cases. Those have 7 variables.
    fn run_in_one_of(cases: u64, rng: &mut Rng) -> Measured {
        let record = Record { cases: 0, lines: vec![Line::default()] };
        let runner = built_in_runner(built_in_profiles().into_iter().next().unwrap());
        let measured = Measured { runner, has_differed: false.into(), record: record.into() };
        for number in 0..300 {
            let (vars, lines) = if number % cases == 0 { (7, [0].into()) } else { (3, [].into()) };
            let case = Case::new(Problem::new(vars, [[1, 2]]), Task::Mc.into());
            measured.note(&Input::new(case, None), &lines, true, rng);
        }
        measured
    }

    #[test]
    fn the_search_stays_with_a_seldom_run_line_and_leaves_a_common_one_alone() {
        let rng = &mut seed::rng(1);
        let seldom = run_in_one_of(100, rng);
        for _ in 0..1000 {
            let lead = seldom.lead(rng).unwrap();
            assert_eq!(lead.case.problem.vars, 7);
            seldom.note(&lead, &[0].into(), false, rng);
        }
        assert!(seldom.is_needed());
        let common = run_in_one_of(10, rng);
        assert!(common.lead(rng).is_none() && !common.is_needed());
    }
}
