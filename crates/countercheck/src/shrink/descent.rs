//! Shrinking a failure without slipping to another fault.

use std::io;
use std::time::Duration;

use countercheck_gen::Input;
use countercheck_oracle::Budget;

use super::options;
use crate::check::ablation::{Ablated, REMOVABLE};
use crate::check::{Failure, Halt, Kind, Lapse, Reference, Rigour, SLOWER, Terms};
use crate::finding::{Shape, Signature};
use crate::minimise::{Step, Walk, minimise};
use crate::triage::Judge;
use crate::tuning;

/// How failures are shrunk.
#[derive(Clone, Copy)]
pub(crate) struct Shrinking<'a> {
    /// How many candidates may be tried at once.
    pub(crate) threads: usize,
    pub(crate) calls: u64,
    /// The time for one failure, in a run that has no limit of its own.
    pub(crate) time: Option<Duration>,
    /// Whether to look for relations that the shrunk case breaks.
    pub(crate) restates: bool,
    /// Told of the failure as found and of each smaller one, with the calls made so far.
    pub(crate) on_progress: &'a (dyn Fn(&Failure, u64) -> io::Result<()> + Sync),
}

impl Default for Shrinking<'_> {
    fn default() -> Self {
        let (calls, time) = (tuning::CALLS_TO_SHRINK, Some(tuning::TIME_TO_SHRINK));
        Self { threads: 1, calls, time, restates: true, on_progress: &|_, _| Ok(()) }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Shrinker<'a> {
    pub(crate) judge: Judge<'a>,
    pub(crate) settings: Shrinking<'a>,
    /// The failure as triage has proven it.
    pub(crate) found: &'a Failure,
    /// Whether each smaller crash is debugged. That is slow, so at first only the smallest is.
    pub(crate) is_slippery: bool,
}

/// How far shrinking has come.
pub(crate) struct Descent {
    pub(crate) smallest: Failure,
    pub(crate) is_minimal: bool,
    pub(super) is_flaky: bool,
    pub(super) is_resumed: bool,
}

impl Descent {
    /// From a failure as it was found, or from where an earlier descent ran out of time.
    pub(crate) fn new(found: &Failure, earlier: Option<Failure>) -> Self {
        let (is_minimal, is_resumed) = (found.exhibits.first_seen.is_some(), earlier.is_some());
        let smallest = earlier.unwrap_or_else(|| found.clone());
        Self { smallest, is_minimal, is_flaky: false, is_resumed }
    }
}

impl Shrinker<'_> {
    pub(crate) fn descend(self, descent: &mut Descent) -> Result<(), Halt> {
        let (found, caller) = (self.found, self.judge.caller);
        (self.settings.on_progress)(found, 0)?;
        if descent.is_minimal {
            return Ok(());
        }
        descent.is_flaky = !needs_proof(found) && self.repeated(&descent.smallest, 3)?.is_none();
        let (terms, signature) = (self.terms(), Signature::of(&found.symptom));
        let again =
            |failure: &Failure, variant: &Input| self.judge.still_new(failure, variant, terms);
        if signature.can_be_probed() && !descent.is_flaky && !descent.is_resumed {
            options::drop_unneeded(&again, &mut descent.smallest)?;
            let case = &descent.smallest.input.case;
            if !found.input.case.options.is_empty() && Shape::of(&case.problem) != Shape::Tiny {
                options::lower_thresholds(caller.subject, &again, &mut descent.smallest)?;
            }
        }
        self.walk(descent)?;
        // The walk has used workers that had answered before.
        if self.add_earlier_calls(descent)? {
            self.walk(descent)?;
        }
        if self.shrink_earlier_calls(descent)? {
            self.walk(descent)?;
        }
        if signature.can_be_probed() && !descent.is_flaky && descent.is_minimal {
            while signature.is_told_by_its_needs()
                && !needs_proof(found)
                && let Some(nearby) =
                    options::one_fewer_nearby(self.judge, terms, &descent.smallest)?
            {
                descent.smallest = nearby;
                self.walk(descent)?;
            }
            options::near_defaults(caller.subject, &again, &mut descent.smallest)?;
        }
        Ok(())
    }

    /// Makes the calls that its worker had a part of the case, if the failure needs them.
    fn add_earlier_calls(self, descent: &mut Descent) -> Result<bool, Halt> {
        let sequence = self.judge.caller.with_earlier_calls(&descent.smallest)?;
        Ok(sequence
            .map(|it| (descent.smallest, descent.is_minimal, descent.is_flaky) = (it, false, false))
            .is_some())
    }

    /// Shrinks the formula of each call that comes first. Says whether there are any.
    fn shrink_earlier_calls(self, descent: &mut Descent) -> Result<bool, Halt> {
        let (from, meter, terms) =
            (descent.smallest.clone(), self.judge.caller.meter, self.terms());
        let calls = if descent.is_minimal { from.input.case.earlier.len() } else { 0 };
        for at in 0..calls {
            let whole = descent.smallest.input.clone();
            let test = |candidate: &Input| {
                let (mut input, mut earlier) = (whole.clone(), whole.case.earlier.to_vec());
                earlier[at] = candidate.case.clone();
                input.case.earlier = earlier.into();
                self.judge.still_new(&from, &input, terms)
            };
            let walk = Walk {
                meter,
                calls: self.settings.calls / calls as u64,
                threads: self.settings.threads,
            };
            minimise(Input::new(whole.case.earlier[at].clone(), None), walk, test, |smaller| {
                Ok(smaller.map(|it| descent.smallest = it).map_or(Step::Back, |()| Step::Down))
            })?;
        }
        Ok(calls > 0)
    }

    /// Walks the value tree from the smallest failure so far.
    fn walk(self, descent: &mut Descent) -> Result<(), Halt> {
        let (from, caller) = (descent.smallest.clone(), self.judge.caller);
        let terms = self.terms().for_variants_of(&from.input.case);
        let is_guarded = Signature::of(&from.symptom).is_told_by_its_needs();
        let test = |candidate: &Input| {
            let again = self.judge.still_new(&from, candidate, terms)?;
            // One race steers the walk. It takes a margin, or chance would lead to a formula that only just fails.
            let is_narrow = |it: &Failure| matches!(it.lapse, Lapse::Slower(race) if race.ratio() < 1.4 * SLOWER);
            let again = again.filter(|it| from.may_shrink_to(it) && !is_narrow(it));
            let plain = again.as_ref().filter(|_| is_guarded).and_then(|it| self.without_gains(it));
            let has_slipped = match plain {
                Some(plain) => caller.again(&from, &plain.input, terms)?.is_none(),
                None => false,
            };
            Ok(again.filter(|_| !has_slipped))
        };
        let calls = if descent.is_flaky { tuning::CALLS_IF_FLAKY } else { self.settings.calls };
        let walk = Walk { meter: caller.meter, calls, threads: self.settings.threads };
        let Descent { smallest, is_minimal, .. } = descent;
        *is_minimal = minimise(from.input.clone(), walk, test, |smaller| {
            let Some(smaller) = smaller else { return Ok(Step::Back) };
            // Whoever keeps the final result reports a failure to do so.
            (self.settings.on_progress)(&smaller, caller.meter.calls()).ok();
            *smallest = smaller;
            Ok(if smallest.check == from.check { Step::Down } else { Step::Stop })
        })?;
        // The oracle has named the culprit behind a broken relation: go on with that one.
        if smallest.check == from.check { Ok(()) } else { self.walk(descent) }
    }

    /// A smaller case without the features that it has gained, if it has any. An empty clause or a
    /// unit clause comes easily, and may bring out another fault.
    pub(super) fn without_gains(self, smaller: &Failure) -> Option<Ablated> {
        let (found, case) = (&self.found.input.case, &smaller.input.case);
        let absent = REMOVABLE.into_iter().filter(|it| !it.is_in(found) && case.text.is_none());
        let plain = absent.fold(Ablated::new(smaller.input.clone()), Ablated::without);
        Some(plain).filter(|it| case.text.is_none() && it.input.case != *case)
    }

    pub(super) fn terms(self) -> Terms {
        let (caller, case) = (self.judge.caller, &self.found.input.case);
        let terms =
            Terms { checks_site: self.is_slippery, ..caller.terms_for_variants(self.found) };
        // Where the oracle gives up on the case, it will on most candidates: let it do so quickly.
        let is_beyond_oracle = self.found.symptom.kind.family() == Kind::WrongCount
            && Reference::new(caller.subject, terms.oracle)
                .solve(&case.problem, case.goal)
                .is_none();
        if is_beyond_oracle { Terms { oracle: Budget::millis(15), ..terms } } else { terms }
    }

    /// The failure as it happens again, if it does so each time in a fresh worker.
    pub(super) fn repeated(self, failure: &Failure, times: usize) -> Result<Option<Failure>, Halt> {
        let caller = self.judge.caller;
        let time =
            failure.gave_up().map_or(caller.lab.limits.time, |_| caller.subject.short_limit());
        let (terms, mut last) =
            (Terms { rigour: Rigour::Fresh, ..caller.terms().within(time) }, None);
        for _ in 0..times {
            last = caller.again(failure, &failure.input, terms)?;
            if last.is_none() {
                break;
            }
        }
        Ok(last)
    }
}

/// Whether chance or a short limit may mislead the walk, so that its result must be proven anew.
pub(super) fn needs_proof(failure: &Failure) -> bool {
    failure.is_statistical() || matches!(failure.lapse, Lapse::Slower(_) | Lapse::GaveUp { .. })
}
