//! Shrinking a failure through proptest, without slipping to another fault.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};
use std::{io, thread};

use countercheck_cnf::Feature;
use countercheck_gen::Input;
use countercheck_oracle::Budget;
use proptest::test_runner::{Config, TestCaseError, TestRunner};
use rustc_hash::FxHashMap;

use super::lookahead::Lookahead;
use super::signature::Shape;
use super::{Classified, Evidence, Signature, hang, identity, options};
use crate::check::ablation::{Ablated, Ablation, REMOVABLE};
use crate::check::{
    self, Caller, Check, Effort, Failure, Inconclusive, Kind, Reference, Stop, Verdict, failure_in,
};

/// How failures are shrunk.
#[derive(Clone, Copy)]
pub(crate) struct Shrinking<'a> {
    /// How many candidates may be tried at once.
    pub(crate) threads: usize,
    /// How many candidates may be tried.
    pub(crate) budget: usize,
    /// After how many calls it ends as if its time were up.
    pub(crate) most_calls: u64,
    /// Whether to look for relations that the shrunk case breaks.
    pub(crate) restates: bool,
    /// Told of the failure as found and of each smaller one, with the calls made so far.
    pub(crate) on_progress: &'a (dyn Fn(&Failure, u64) -> io::Result<()> + Sync),
}

impl Default for Shrinking<'_> {
    fn default() -> Self {
        Self {
            threads: 1,
            budget: 2500,
            most_calls: u64::MAX,
            restates: true,
            on_progress: &|_, _| Ok(()),
        }
    }
}

pub(crate) struct Shrinker<'a> {
    pub(super) caller: Caller<'a>,
    /// Its budget is what is left.
    pub(super) settings: Shrinking<'a>,
    /// The verdict on each candidate tried, by its hash: a user's file may be too large to keep.
    tried: FxHashMap<u64, Verdict>,
    hasher: RandomState,
    /// The smallest failure so far that is surely the same fault.
    best: Option<Failure>,
    /// The variables that were left, and the calls made, when a tenth of the variables last went.
    last_leap: (u32, u64),
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(caller: Caller<'a>, settings: Shrinking<'a>) -> Self {
        let (tried, hasher, best) = Default::default();
        Self { caller, settings, tried, hasher, best, last_leap: (u32::MAX, 0) }
    }

    /// The evidence of a failure: as small as it gets, or as small as it got before a halt.
    pub(crate) fn run(mut self, found: &Classified, effort: Effort) -> (Evidence, io::Result<()>) {
        let (subject, mut ended) = (self.caller.subject, Ok(()));
        let limit = self.caller.lab.limits.time;
        let hang_after = (found.failure.kind == Kind::Hang).then(|| hang::first_try(limit));
        let effort = Effort { hang_after, ..effort };
        // If the time runs out, the last of it goes to the options, or to the proof that is still due.
        let left = effort.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let reserve = |left: Duration| match &found.failure {
            it if it.kind == Kind::Hang => hang::time_for_proof(limit),
            it if it.is_statistical || !it.input.case.options.is_empty() => left.mul_f64(0.15),
            _ => Duration::ZERO,
        };
        let early = left.map_or(effort, |left| effort.within(left.saturating_sub(reserve(left))));
        let mut evidence = self.investigate(found, early).unwrap_or_else(|error| {
            if error.kind() != io::ErrorKind::TimedOut {
                ended = Err(error);
            }
            self.salvage(found, effort)
                .unwrap_or_else(|| Evidence::new(subject, found, &found.failure))
        });
        evidence.calls = self.caller.observed.calls;
        evidence.note_if_stuck(evidence.calls - self.last_leap.1);
        (evidence, ended)
    }

    /// The evidence of the smallest failure so far, if that is proven.
    fn salvage(&mut self, found: &Classified, effort: Effort) -> Option<Evidence> {
        let (subject, best) = (self.caller.subject, self.best.take()?);
        if best.needs_proof() {
            return Some(Evidence::new(subject, found, &self.again(&best, 1, effort).ok()??));
        }
        let effort = options::impatient(effort.quick(), subject, &best);
        let fewest = options::fewest(&mut self.caller, effort, best.clone());
        let (best, necessary) = fewest.unwrap_or((best, Default::default()));
        let mut evidence = Evidence::new(subject, found, &best);
        evidence.signature.forget_lost_features(&found.failure.input.case, &best.input.case);
        evidence.signature.keep_options(&best.input.case.options);
        evidence.signature.add_options(&necessary);
        Some(evidence)
    }

    fn investigate(&mut self, found: &Classified, effort: Effort) -> io::Result<Evidence> {
        /// A flaky fault passes by chance all the time, so shrinking it soon stops paying.
        const FLAKY_BUDGET: usize = 200;
        (self.settings.on_progress)(&found.failure, 0)?;
        let is_slow = matches!(found.failure.kind, Kind::Hang | Kind::OutOfMemory);
        let times = if is_slow || found.failure.is_statistical { 1 } else { 3 };
        let repeated = self.again(&found.failure, times, effort)?.is_some();
        if !repeated && self.settings.most_calls < FLAKY_BUDGET as u64 {
            let mut evidence = Evidence::new(self.caller.subject, found, &found.failure);
            evidence.signature.note_flaky();
            return Ok(evidence);
        } else if !repeated {
            self.settings.budget = self.settings.budget.min(FLAKY_BUDGET);
        }
        // Where the oracle gives up on the case, it will on most candidates: let it do so quickly.
        let (case, reference) =
            (&found.failure.input.case, Reference::new(self.caller.subject, effort));
        let is_beyond_oracle = found.failure.kind.family() == Kind::WrongCount
            && reference.solve(&case.problem, case.goal).is_none();
        let oracle = if is_beyond_oracle { Budget::millis(15) } else { effort.oracle };
        let hang_after = effort
            .hang_after
            .and_then(|_| hang::patience(&mut self.caller, &found.failure, effort));
        let quick = Effort { oracle, hang_after, ..effort.quick() };
        let quick = options::impatient(quick, self.caller.subject, &found.failure);
        let (mut smallest, mut signature) = self.minimise(found, quick)?;
        self.best = Some(smallest.clone());
        if repeated && !smallest.needs_proof() {
            smallest = self.settle_options(smallest, &mut signature, quick)?;
        }

        // Of the many cases of a flaky fault, some repeat three times by chance.
        let mut confirmed = self.again(&smallest, times * times, effort)?;
        if let (None, Some(first_try)) = (&confirmed, effort.hang_after) {
            // The short wait has led to a case that is only a little slow. Wait in full this time.
            (self.tried, self.best) = Default::default();
            let patient = Effort { hang_after: Some(check::second_try(first_try)), ..quick };
            (smallest, signature) = self.minimise(found, patient)?;
            confirmed = Some(smallest.clone());
        }
        let flaky = !repeated || confirmed.is_none() && !smallest.needs_proof();
        match confirmed {
            Some(confirmed) => smallest = confirmed,
            // Chance misled the shrinker, and only the case as found is proven.
            None if smallest.needs_proof() => {
                (smallest, signature, self.settings.budget) =
                    (found.failure.clone(), found.signature.clone(), 0)
            }
            None => {}
        }
        signature.shape =
            (self.settings.budget > 0).then(|| Shape::of(&smallest.input.case.problem));
        if signature.shape.is_none() {
            signature.forget_lost_features(&found.failure.input.case, &smallest.input.case);
        }
        if flaky {
            signature.note_flaky();
        }
        let mut evidence = Evidence::new(self.caller.subject, found, &smallest);
        evidence.signature = signature;
        // The time may run out here with nothing lost that matters.
        match self.add_context(&smallest, found, &mut evidence, effort) {
            Err(error) if error.kind() != io::ErrorKind::TimedOut => Err(error),
            _ => Ok(evidence),
        }
    }

    /// Brings the options of a smallest case to those that other cases of its fault will end with.
    fn settle_options(
        &mut self,
        mut smallest: Failure,
        signature: &mut Signature,
        effort: Effort,
    ) -> io::Result<Failure> {
        while signature.is_told_by_its_needs()
            && let Some(nearby) = options::one_fewer_nearby(&mut self.caller, effort, &smallest)?
        {
            let absent = REMOVABLE.into_iter().filter(|it| !it.is_in(&nearby.input.case));
            (_, smallest) = self.descend(&nearby, &[], &Vec::from_iter(absent), effort)?;
            signature.keep_options(&smallest.input.case.options);
        }
        // A larger case mostly needs its options by chance, and trying every other would take long.
        let case = smallest.input.case.clone();
        let most = if Shape::of(&case.problem) == Shape::Tiny { 2 } else { 1 };
        let is_simple = case.options.len() <= most;
        for name in case.options.keys().filter(|_| is_simple) {
            if signature.settings.contains(name)
                && let Some(other) =
                    options::first_substitute(&mut self.caller, effort, &smallest, name)?
            {
                signature.settings.remove(name);
                signature.add_options(&other.input.case.options);
                smallest = other;
            }
        }
        options::nearest_defaults(&mut self.caller, effort, smallest)
    }

    /// Shrinks with the unneeded features kept out, and then freely if the fault stays the same.
    fn minimise(&mut self, found: &Classified, effort: Effort) -> io::Result<(Failure, Signature)> {
        let (mut whole, case) = (found.failure.clone(), &found.failure.input.case);
        if !case.options.is_empty()
            && Shape::of(&case.problem) != Shape::Tiny
            && found.signature.can_be_probed()
        {
            whole = options::lowest_thresholds(&mut self.caller, effort, whole)?;
        }
        if found.unneeded.is_empty() {
            let (_, smallest) = self.descend(&whole, &[], &[], effort)?;
            let (smallest, _) = options::fewest(&mut self.caller, effort, smallest)?;
            return Ok((smallest, found.signature.clone()));
        }
        // The found case keeps its recipe, which ablations do not, and so it is the one to start from.
        let start = Failure { input: whole.input, ..found.stripped.clone() };
        let start = if start.check == found.failure.check { start } else { found.stripped.clone() };
        let (mut bare, guarded) = self.descend(&start, &found.unneeded, &[], effort)?;
        let guarded = if bare.case == start.input.case { found.stripped.clone() } else { guarded };
        // Options go only now, as some that the large formula did not need let it shrink.
        let Classified { failure: guarded, signature, .. } =
            Classified::in_full(&mut self.caller, effort, guarded)?;
        bare.case.options = guarded.input.case.options.clone();

        let bare = failure_in(self.verdict(&guarded.check, &[bare], effort))?
            .filter(|bare| guarded.may_shrink_to(bare));
        let start = bare.as_ref().unwrap_or(&guarded);
        let mut shunned = Vec::new();
        loop {
            let descent = self.descend(start, &[], &shunned, effort);
            self.best = Some(guarded.clone());
            let free = Classified::in_full(&mut self.caller, effort, descent?.1)?;
            if identity::survives_shrinking(&signature, &free.signature) {
                return Ok((free.failure, free.signature));
            }
            // It slipped to another fault: try again, away from what that one needs.
            let is_new =
                |need: &&Feature| !need.is_in(&start.input.case) && !shunned.contains(*need);
            let more: Vec<Feature> = free.signature.needs.iter().filter(is_new).copied().collect();
            if more.is_empty() {
                return Ok((guarded, signature));
            }
            shunned.extend(more);
        }
    }

    /// Walks the value tree. Each candidate is stripped of `unneeded` before it is tried, so this
    /// gives both the last candidate that failed, and the failure of its stripped form.
    /// Candidates with a `shunned` feature are passed over.
    fn descend(
        &mut self,
        from: &Failure,
        unneeded: &[Ablation],
        shunned: &[Feature],
        effort: Effort,
    ) -> io::Result<(Input, Failure)> {
        let over = Cell::new(false);
        let tree = Lookahead::new(from.input.clone(), self.settings.threads, &over);
        let strip = |input: &Input| {
            unneeded.iter().copied().fold(Ablated::new(input.clone()), Ablated::apply).input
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
                    let variables = failure.input.case.problem.vars;
                    if variables < self.last_leap.0 - self.last_leap.0 / 10 {
                        self.last_leap = (variables, self.caller.observed.calls);
                    }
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
            if self.caller.observed.calls >= self.settings.most_calls {
                return Err(Stop::Halted(io::ErrorKind::TimedOut.into()));
            }
            let mut untried: FxHashMap<u64, &Input> =
                candidates.iter().map(|input| (key(input), input)).collect();
            untried.retain(|key, _| *key != wanted && !self.tried.contains_key(key));
            let Caller { lab, subject, .. } = self.caller;
            let attempt = move |(key, input)| {
                let mut caller = Caller::new(lab, subject);
                (key, check::run(&mut caller, check, input, effort), caller.observed.calls)
            };
            let calls_before = self.caller.observed.calls;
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
            // An inconclusive call has mostly waited for some limit.
            let waited = matches!(&self.tried[&wanted], Err(Stop::Inconclusive(why)) if *why != Inconclusive::Slow)
                && self.caller.observed.calls > calls_before;
            self.settings.budget = self.settings.budget.saturating_sub(if waited { 10 } else { 1 });
        }
        self.tried[&wanted].clone()
    }

    /// The failure as it happens again, if it does so each time in a fresh worker.
    fn again(
        &mut self,
        failure: &Failure,
        times: usize,
        effort: Effort,
    ) -> io::Result<Option<Failure>> {
        let (mut last, effort) = (None, Effort { fresh_worker: true, ..effort });
        for _ in 0..times {
            last = failure_in(
                self.caller.aside(|it| check::run(it, &failure.check, &failure.input, effort)),
            )?;
            if last.take_if(|again| !failure.is_akin_to(again)).is_some() || last.is_none() {
                break;
            }
        }
        Ok(last)
    }
}
