//! Shrinking a failure through proptest, without slipping to another fault.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, RandomState};

use std::{io, thread};

use countercheck_cnf::Feature;
use countercheck_gen::Draw;
use countercheck_oracle::Budget;

use proptest::test_runner::{Config, TestCaseError, TestRunner};
use rustc_hash::FxHashMap;

use super::cure::{Cure, Patient};
use super::lookahead::Lookahead;
use super::signature::Shape;
use super::{Classified, Evidence, Signature};
use crate::check::{Check, Failure, Judge, Judged, Kind, Stop, failure_in, relations};

type OnProgress<'a> = Box<dyn FnMut(&Failure, u64) + 'a>;

pub(crate) struct Shrinker<'a> {
    judge: Judge<'a>,
    /// How many candidates may be tried at once.
    pub(crate) threads: usize,
    /// How many more candidates may be tried.
    pub(crate) budget: usize,
    /// Whether to look for relations that the shrunk case breaks.
    pub(crate) restates: bool,
    /// Told of each smaller failure, with the calls made so far.
    pub(crate) on_progress: OnProgress<'a>,
    /// The verdict on each candidate tried, by its hash: a user's file may be too large to keep.
    tried: FxHashMap<u64, Judged<()>>,
    hasher: RandomState,
    /// The smallest failure so far that is surely the same fault.
    best: Option<Failure>,
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(judge: Judge<'a>) -> Self {
        Self {
            judge,
            threads: 1,
            budget: 2500,
            restates: true,
            on_progress: Box::new(|_, _| {}),
            tried: FxHashMap::default(),
            hasher: RandomState::new(),
            best: None,
        }
    }

    /// The evidence of a failure: as small as it gets, or as small as it got before a halt.
    pub(crate) fn run(mut self, found: &Classified) -> (Evidence, io::Result<()>) {
        let subject = self.judge.subject;
        let (mut evidence, ended) = match self.investigate(found) {
            Ok(evidence) => (evidence, Ok(())),
            Err(error) => {
                // A case that was convicted hastily is no proof.
                let best = self
                    .best
                    .as_ref()
                    .filter(|best| !best.is_statistical)
                    .unwrap_or(&found.failure);
                let evidence =
                    Evidence::new(subject, best, found.signature.clone(), &found.original);
                (
                    evidence,
                    if error.kind() == io::ErrorKind::TimedOut { Ok(()) } else { Err(error) },
                )
            }
        };
        evidence.calls = self.judge.observed.calls;
        (evidence, ended)
    }

    fn investigate(&mut self, found: &Classified) -> io::Result<Evidence> {
        /// A flaky fault passes by chance all the time, so shrinking it soon stops paying.
        const FLAKY_BUDGET: usize = 200;
        let is_slow = matches!(found.failure.kind, Kind::Hang | Kind::OutOfMemory);
        let times = if is_slow || found.failure.is_statistical { 1 } else { 3 };
        let repeated = self.again(&found.failure, times)?.is_some();
        if !repeated {
            self.budget = self.budget.min(FLAKY_BUDGET);
        }
        // Where the oracle gives up on the case, it will on most candidates: let it do so quickly.
        let (case, usual_budget) = (&found.original, self.judge.oracle_budget);
        if found.failure.kind.family() == Kind::WrongCount
            && self.judge.oracle(&case.problem, case.goal).is_none()
        {
            self.judge.oracle_budget = Budget::millis(15);
        }
        self.judge.hasty = true;
        let (mut smallest, mut signature) = self.minimise(found)?;
        (self.judge.hasty, self.judge.oracle_budget) = (false, usual_budget);

        let confirmed = self.again(&smallest, times)?;
        let flaky = !repeated || confirmed.is_none() && !smallest.is_statistical;
        match confirmed {
            Some(confirmed) => smallest = confirmed,
            // Chance misled the shrinker, and only the case as found is proven.
            None if smallest.is_statistical => {
                (smallest, signature, self.budget) =
                    (found.failure.clone(), found.signature.clone(), 0)
            }
            None => {}
        }
        signature.shape = (self.budget > 0).then(|| Shape::of(&smallest.draw.case.problem));
        if flaky {
            // What seemed to matter may have been chance.
            signature.flaky = true;
            signature.needs.clear();
            signature.settings.clear();
        }
        let mut evidence = Evidence::new(self.judge.subject, &smallest, signature, &found.original);
        // The time may run out here with nothing lost that matters.
        match self.embellish(&smallest, found, &mut evidence) {
            Err(error) if error.kind() != io::ErrorKind::TimedOut => Err(error),
            _ => Ok(evidence),
        }
    }

    /// Shrinks with the unneeded features kept out, and then freely if the fault stays the same.
    fn minimise(&mut self, found: &Classified) -> io::Result<(Failure, Signature)> {
        if found.unneeded.is_empty() {
            return Ok((self.descend(&found.failure, &[], &[])?.1, found.signature.clone()));
        }
        // The found case keeps its recipe, which cures do not, and so it is the one to start from.
        let start = Failure { draw: found.failure.draw.clone(), ..found.cured.clone() };
        let start = if start.check == found.failure.check { start } else { found.cured.clone() };
        let (bare, guarded) = self.descend(&start, &found.unneeded, &[])?;
        let guarded = if bare.case == start.draw.case { found.cured.clone() } else { guarded };
        let signature = Classified::new(&mut self.judge, guarded.clone())?.signature;

        let bare = failure_in(self.verdict(&guarded.check, &[bare]))?
            .filter(|bare| guarded.may_shrink_to(bare));
        let start = bare.as_ref().unwrap_or(&guarded);
        let mut shunned = Vec::new();
        loop {
            let descent = self.descend(start, &[], &shunned);
            self.best = Some(guarded.clone());
            let free = Classified::new(&mut self.judge, descent?.1)?;
            if free.signature.is_like_a_shrunk(&signature) {
                return Ok((free.failure, free.signature));
            }
            // It slipped to another fault: try again, away from what that one needs.
            let is_new =
                |need: &&Feature| !need.is_in(&start.draw.case) && !shunned.contains(*need);
            let more: Vec<Feature> = free.signature.needs.iter().filter(is_new).copied().collect();
            if more.is_empty() {
                return Ok((guarded, signature));
            }
            shunned.extend(more);
        }
    }

    /// Walks the value tree. Each candidate is cured of `unneeded` before it is tried, so this
    /// gives both the last candidate that failed, and the failure of its cured form.
    /// Candidates with a `shunned` feature are passed over.
    fn descend(
        &mut self,
        from: &Failure,
        unneeded: &[Cure],
        shunned: &[Feature],
    ) -> io::Result<(Draw, Failure)> {
        let over = Cell::new(false);
        let tree = Lookahead::new(from.draw.clone(), self.threads, &over);
        let cure = |draw: &Draw| {
            unneeded.iter().copied().fold(Patient::new(draw.clone()), Patient::treated).draw
        };
        let mut smallest = Ok((from.draw.clone(), from.clone()));
        let mut is_first = true;
        let fails = RefCell::new(|candidates: Vec<Draw>| {
            if std::mem::take(&mut is_first) {
                return true;
            }
            if shunned.iter().any(|feature| feature.is_in(&candidates[0].case)) {
                return false;
            }
            let cured: Vec<Draw> = candidates.iter().map(cure).collect();
            let verdict = failure_in(self.verdict(&from.check, &cured));
            over.set(self.budget == 0 || verdict.is_err());
            match verdict.map(|verdict| verdict.filter(|failure| from.may_shrink_to(failure))) {
                Ok(Some(failure)) => {
                    (self.on_progress)(&failure, self.judge.observed.calls);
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
                self.descend(&culprit, unneeded, shunned)
            }
            smallest => Ok(smallest),
        }
    }

    /// The verdict on the first candidate. The others are tried beside it, in case
    /// they are asked for next. None is ever tried twice.
    fn verdict(&mut self, check: &Check, candidates: &[Draw]) -> Judged<()> {
        let key = |draw: &Draw| self.hasher.hash_one((check, &draw.case));
        let wanted = key(&candidates[0]);
        if !self.tried.contains_key(&wanted) {
            let mut untried: FxHashMap<u64, &Draw> =
                candidates.iter().map(|draw| (key(draw), draw)).collect();
            untried.retain(|key, _| *key != wanted && !self.tried.contains_key(key));
            let calls_before = self.judge.observed.calls;
            let verdicts = thread::scope(|scope| {
                let spawn = |(key, draw)| {
                    let mut judge = self.judge.twin();
                    scope.spawn(move || (key, judge.run(check, draw), judge.observed.calls))
                };
                let others: Vec<_> = untried.into_iter().map(spawn).collect();
                let own = (wanted, self.judge.run(check, &candidates[0]), 0);
                let joined =
                    others.into_iter().map(|other| other.join().expect("a judge panicked"));
                joined.chain([own]).collect::<Vec<_>>()
            });
            for (key, verdict, calls) in verdicts {
                self.judge.observed.calls += calls;
                if let Err(Stop::Halted(_)) = verdict {
                    return verdict;
                }
                self.tried.insert(key, verdict);
            }
            // An inconclusive call has mostly waited for some limit.
            let waited = matches!(self.tried[&wanted], Err(Stop::Inconclusive(_)))
                && self.judge.observed.calls > calls_before;
            self.budget = self.budget.saturating_sub(if waited { 10 } else { 1 });
        }
        self.tried[&wanted].clone()
    }

    /// The failure as it happens again, if it does so each time in a fresh worker.
    fn again(&mut self, failure: &Failure, times: usize) -> io::Result<Option<Failure>> {
        let mut last = None;
        for _ in 0..times {
            self.judge.fresh = true;
            last = failure_in(self.judge.run(&failure.check, &failure.draw))?;
            if last.take_if(|again| !failure.is_akin_to(again)).is_some() || last.is_none() {
                break;
            }
        }
        Ok(last)
    }

    /// Adds TestMC's passing neighbour, and the relations that the smallest case breaks.
    fn embellish(
        &mut self,
        smallest: &Failure,
        found: &Classified,
        evidence: &mut Evidence,
    ) -> io::Result<()> {
        const TRIES: usize = 8;
        let case = &smallest.draw.case;
        for dropped in (0..case.problem.clauses.len()).rev().take(TRIES) {
            let mut problem = case.problem.clone();
            let kept = case.problem.clauses.iter().enumerate().filter(|(at, _)| *at != dropped);
            problem.clauses = kept.map(|(_, clause)| clause).collect();
            let neighbour = [Draw::new(case.with_problem(problem), None)];
            match self.verdict(&smallest.check, &neighbour) {
                Ok(()) => {
                    evidence.passing = Some((&neighbour[0].case).into());
                    break;
                }
                stop => drop(failure_in(stop)?),
            }
        }

        if self.restates && !smallest.is_statistical && smallest.kind.family() == Kind::WrongCount {
            let own = found.failure.broken.iter().filter_map(|(name, _)| relations::named(name));
            for relation in relations::TEST_MC.iter().chain(own) {
                for salt in 0..3 {
                    let failure =
                        failure_in(self.judge.check_relation(relation, &smallest.draw, salt))?;
                    if let Some((name, words)) = failure.and_then(|failure| failure.broken) {
                        evidence.broken.entry(name.into()).or_insert(words);
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
