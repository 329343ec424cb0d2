//! Trying smaller and smaller candidates, through proptest.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::time::Instant;
use std::{io, thread};

use countercheck_cnf::Feature;
use countercheck_gen::Input;
use fnv::FnvHashMap;
use proptest::test_runner::{Config, TestCaseError, TestRunner};

use super::Shrinker;
use super::lookahead::Lookahead;
use crate::check::ablation::{Ablated, Ablation};
use crate::check::{self, Caller, Check, Effort, Failure, Stop, Verdict, failure_in};
use crate::tuning;

impl Shrinker<'_> {
    /// Walks the value tree. Each candidate is stripped of `unneeded` before it is tried, so this
    /// gives both the last candidate that failed, and the failure of its stripped form.
    /// Candidates with a `shunned` feature are passed over.
    pub(super) fn descend(
        &mut self,
        from: &Failure,
        unneeded: &[Ablation],
        shunned: &[Feature],
        effort: Effort,
    ) -> io::Result<(Input, Failure)> {
        let over = Cell::new(false);
        let tree = Lookahead::new(from.input.clone(), self.settings.threads, &over);
        let strip = |input: &Input| match unneeded {
            [] => input.clone(),
            _ => unneeded.iter().copied().fold(Ablated::new(input.clone()), Ablated::apply).input,
        };
        let mut smallest = Ok((from.input.clone(), from.clone()));
        let mut is_first = true;
        let fails = RefCell::new(|candidates: Vec<Input>| {
            if std::mem::take(&mut is_first) {
                return true;
            }
            if shunned.iter().any(|feature| feature.is_in(&candidates[0].case)) {
                return false;
            }
            let stripped: Vec<Input> = candidates.iter().map(strip).collect();
            let verdict = failure_in(self.verdict(&from.check, &stripped, effort));
            over.set(self.settings.budget == 0 || verdict.is_err());
            match verdict.map(|verdict| verdict.filter(|failure| from.may_shrink_to(failure))) {
                Ok(Some(failure)) => {
                    // Whoever keeps the final result reports a failure to do so.
                    (self.settings.on_progress)(&failure, self.caller.observed.calls).ok();
                    over.set(over.get() || failure.check != from.check);
                    self.best = Some(failure.clone());

                    smallest = Ok((candidates[0].clone(), failure));
                    return true;
                }
                Ok(None) => {}
                Err(error) => smallest = Err(error),
            }
            false
        });
        let config = Config {
            max_shrink_iters: u32::MAX - 1,
            failure_persistence: None,
            ..Config::default()
        };
        let test = |candidates| match fails.borrow_mut()(candidates) {
            true => Err(TestCaseError::fail("the same fault")),
            false => Ok(()),
        };
        // The outcome is always a failure, and `smallest` holds more of it than proptest does.
        TestRunner::new(config).run_one(tree, test).ok();
        match smallest? {
            // The oracle has named the culprit behind a broken relation: go on with that one.
            (_, culprit) if culprit.check != from.check => {
                self.descend(&culprit, unneeded, shunned, effort)
            }
            smallest => Ok(smallest),
        }
    }

    /// The verdict on the first candidate. The others are tried beside it, in case
    /// they are asked for next. None is ever tried twice.
    pub(super) fn verdict(
        &mut self,
        check: &Check,
        candidates: &[Input],
        effort: Effort,
    ) -> Verdict {
        let key = |input: &Input| self.hasher.hash_one((check, &input.case));
        let wanted = key(&candidates[0]);
        if !self.tried.contains_key(&wanted) {
            let mut untried: FnvHashMap<u64, &Input> =
                candidates.iter().map(|input| (key(input), input)).collect();
            untried.retain(|key, _| *key != wanted && !self.tried.contains_key(key));
            let Caller { lab, subject, .. } = self.caller;
            let attempt = move |(key, input)| {
                let mut caller = Caller::new(lab, subject);
                (key, check::run(&mut caller, check, input, effort), caller.observed.calls)
            };
            let started = Instant::now();
            let verdicts = thread::scope(|scope| {
                let others: Vec<_> =
                    untried.into_iter().map(|it| scope.spawn(move || attempt(it))).collect();
                let own = attempt((wanted, &candidates[0]));
                let joined =
                    others.into_iter().map(|other| other.join().expect("a check panicked"));
                [own].into_iter().chain(joined).collect::<Vec<_>>()
            });
            for (key, verdict, calls) in verdicts {
                self.caller.observed.calls += calls;
                if let Err(Stop::Halted(_)) = verdict {
                    return verdict;
                }
                self.tried.insert(key, verdict);
            }
            let cost = (started.elapsed().as_millis() / tuning::CANDIDATE_TIME.as_millis()).max(1);
            self.settings.budget = self.settings.budget.saturating_sub(cost as usize);
        }
        self.tried[&wanted].clone()
    }
}
