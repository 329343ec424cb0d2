//! Shrinking a failure without slipping to another fault, and confirming what it has come to.

use std::hash::RandomState;
use std::io;
use std::time::{Duration, Instant};

use countercheck_cnf::Feature;
use countercheck_oracle::Budget;
use fnv::FnvHashMap;

use super::values;
use crate::check::ablation::REMOVABLE;
use crate::check::{self, Caller, Effort, Failure, Kind, Reference, Verdict, failure_in};
use crate::finding::{Classified, Evidence, Shape, Signature, options};
use crate::tuning;

/// How failures are shrunk.
#[derive(Clone, Copy)]
pub(crate) struct Shrinking<'a> {
    /// How many candidates may be tried at once.
    pub(crate) threads: usize,
    /// How many candidates may be tried.
    pub(crate) budget: usize,

    /// Whether to look for relations that the shrunk case breaks.
    pub(crate) restates: bool,
    /// Told of the failure as found and of each smaller one, with the calls made so far.
    pub(crate) on_progress: &'a (dyn Fn(&Failure, u64) -> io::Result<()> + Sync),
}

impl Default for Shrinking<'_> {
    fn default() -> Self {
        Self { threads: 1, budget: tuning::CANDIDATES, restates: true, on_progress: &|_, _| Ok(()) }
    }
}

pub(crate) struct Shrinker<'a> {
    pub(super) caller: Caller<'a>,
    /// Its budget is what is left.
    pub(super) settings: Shrinking<'a>,
    /// The verdict on each candidate tried, by its hash: a user's file may be too large to keep.
    pub(super) tried: FnvHashMap<u64, Verdict>,
    pub(super) hasher: RandomState,
    /// The smallest failure so far that is surely the same fault.
    pub(super) best: Option<Failure>,
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(caller: Caller<'a>, settings: Shrinking<'a>) -> Self {
        let (tried, hasher, best) = Default::default();
        Self { caller, settings, tried, hasher, best }
    }

    /// The evidence of a failure: as small as it gets, or as small as it got before a halt.
    pub(crate) fn run(mut self, found: &Classified, effort: Effort) -> (Evidence, io::Result<()>) {
        let (subject, mut ended) = (self.caller.subject, Ok(()));

        // If the time runs out, the last of it goes to the options, or to the proof that is still due.
        let left = effort.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let reserve = |left: Duration| match &found.failure {
            it if it.kind == Kind::Slower => left.mul_f64(0.4),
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

        (evidence, ended)
    }

    /// The evidence of the smallest failure so far, if that is proven.
    fn salvage(&mut self, found: &Classified, effort: Effort) -> Option<Evidence> {
        let (subject, best) = (self.caller.subject, self.best.take()?);
        if best.is_statistical {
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
        (self.settings.on_progress)(&found.failure, 0)?;
        if found.failure.gave_up.is_some() {
            return self.restate(found, effort);
        }
        let times = if found.failure.is_statistical { 1 } else { 3 };
        // A slowdown has been repeated to become a failure at all.
        let repeated = found.failure.kind == Kind::Slower
            || self.again(&found.failure, times, effort)?.is_some();
        if !repeated {
            self.settings.budget = self.settings.budget.min(tuning::FLAKY_CANDIDATES);
        }
        // Where the oracle gives up on the case, it will on most candidates: let it do so quickly.
        let (case, reference) =
            (&found.failure.input.case, Reference::new(self.caller.subject, effort));
        let is_beyond_oracle = found.failure.kind.family() == Kind::WrongCount
            && reference.solve(&case.problem, case.goal).is_none();
        let oracle = if is_beyond_oracle { Budget::millis(15) } else { effort.oracle };
        let quick = Effort { oracle, ..effort.quick() };
        let quick = options::impatient(quick, self.caller.subject, &found.failure);
        let (mut smallest, mut signature) = self.minimise(found, quick)?;
        self.best = Some(smallest.clone());
        if repeated && !smallest.is_statistical {
            smallest = self.settle_options(smallest, &mut signature, quick)?;
        }

        // Of the many cases of a flaky fault, some repeat three times by chance.
        let confirmed = self.again(&smallest, times * times, effort)?;
        let flaky = !repeated || confirmed.is_none() && !smallest.is_statistical;
        match confirmed {
            Some(confirmed) => smallest = confirmed,
            // Chance misled the shrinker, and only the case as found is proven.
            None if smallest.is_statistical => {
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
        self.with_context(&smallest, found, evidence, effort)
    }

    /// The evidence of giving up, which has been shrunk and proven to become a failure at all.
    fn restate(&mut self, found: &Classified, effort: Effort) -> io::Result<Evidence> {
        let mut evidence = Evidence::new(self.caller.subject, found, &found.failure);
        evidence.signature.shape = Some(Shape::of(&found.failure.input.case.problem));
        let effort = Effort { must_finish: found.failure.gave_up, ..effort };
        self.with_context(&found.failure, found, evidence, effort)
    }

    /// The time may run out here with nothing lost that matters.
    fn with_context(
        &mut self,
        smallest: &Failure,
        found: &Classified,
        mut evidence: Evidence,
        effort: Effort,
    ) -> io::Result<Evidence> {
        match self.add_context(smallest, found, &mut evidence, effort) {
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
            && let Some(nearby) = values::one_fewer_nearby(&mut self.caller, effort, &smallest)?
        {
            let absent = REMOVABLE.into_iter().filter(|it| !it.is_in(&nearby.input.case));
            (_, smallest) = self.descend(&nearby, &[], &Vec::from_iter(absent), effort)?;
            signature.keep_options(&smallest.input.case.options);
        }

        values::nearest_defaults(&mut self.caller, effort, smallest)
    }

    /// Shrinks with the unneeded features kept out, and then freely if the fault stays the same.
    fn minimise(&mut self, found: &Classified, effort: Effort) -> io::Result<(Failure, Signature)> {
        let (mut whole, case) = (found.failure.clone(), &found.failure.input.case);
        if !case.options.is_empty()
            && Shape::of(&case.problem) != Shape::Tiny
            && found.signature.can_be_probed()
        {
            whole = values::lowest_thresholds(&mut self.caller, effort, whole)?;
        }
        if found.unneeded.is_empty() {
            let (_, mut smallest) = self.descend(&whole, &[], &[], effort)?;
            if self.settings.budget == 0 {
                // The value tree has not come to its last pass, which drops options.
                (smallest, _) = options::fewest(&mut self.caller, effort, smallest)?;
            }
            return Ok((smallest, found.signature.clone()));
        }
        // The found case keeps its recipe, which ablations do not, and so it is the one to start from.
        let start = Failure { input: whole.input, ..found.stripped.clone() };
        let start = if start.check == found.failure.check { start } else { found.stripped.clone() };
        let (mut bare, guarded) = self.descend(&start, &found.unneeded, &[], effort)?;
        let guarded = if bare.case == start.input.case { found.stripped.clone() } else { guarded };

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
            if let Some(signature) = signature.shrunk_to(free.signature.clone()) {
                return Ok((free.failure, signature));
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
