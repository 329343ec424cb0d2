//! The only way to the checks.

use std::mem;
use std::time::Duration;

use countercheck_gen::Input;

use super::observer::Noticed;
use super::symptom::SCRIPT;
use super::{
    Caller, Check, Failure, Halt, Inconclusive, Kind, Lapse, Observer, Rigour, Stop, Symptom,
    Terms, Verdict, answer, baseline, own_text, relation, relations, speed,
};

pub(crate) enum Outcome {
    Passed,
    Failed(Box<Failure>),
    Inconclusive(Inconclusive),
}

pub(crate) struct Observation {
    pub(crate) outcome: Outcome,
    pub(crate) noticed: Noticed,
}

impl Outcome {
    pub(crate) fn failure(self) -> Option<Failure> {
        if let Self::Failed(failure) = self { Some(*failure) } else { None }
    }
}

impl Observation {
    /// The outcome where a failure with this `symptom` is expected. That may be an error which
    /// another failure hides, as it gets in the way of finding the cause.
    pub(crate) fn expecting(self, symptom: &Symptom) -> Outcome {
        let is_it = |it: &Failure| matches!(it.lapse, Lapse::Error) && symptom.is_like(&it.symptom);
        let hidden = self.noticed.others.into_iter().find(is_it);
        hidden.map_or(self.outcome, |it| Outcome::Failed(it.into()))
    }
}

impl Observer<'_> {
    /// Holds the build to `check`.
    pub(crate) fn observe(&mut self, check: &Check, input: &Input) -> Result<Observation, Halt> {
        let outcome = match own_text::check(self, input, |it, input| run(it, check, input)) {
            Ok(()) => Outcome::Passed,
            Err(Stop::Failed(failure)) => Outcome::Failed(failure),
            Err(Stop::Inconclusive(why)) => Outcome::Inconclusive(why),
            Err(Stop::Halted(halt)) => return Err(halt),
        };
        Ok(Observation { outcome, noticed: mem::take(&mut self.noticed) })
    }
}

impl Caller<'_> {
    /// The terms of a proof, within the run's limits.
    pub(crate) fn terms(self) -> Terms {
        Terms::new(self.lab.limits, Rigour::Proof)
    }

    /// The terms for many variants of a failing case. Taking out an option can make a call a hundred
    /// times slower, and a run that is bounded by time does not wait for that.
    pub(crate) fn terms_for_variants(self, failure: &Failure) -> Terms {
        let short = self.subject.short_limit();
        if failure.gave_up().is_some() {
            return Terms::new(self.lab.limits, Rigour::Ending).within(short);
        }
        let is_crash = matches!(failure.symptom.kind, Kind::Crash | Kind::Segfault | Kind::Refused);
        let rigour = if is_crash { Rigour::Ending } else { Rigour::Quick };
        let is_hasty = self.subject.options.adapts() && !failure.input.case.options.is_empty();
        let patience = if is_hasty { failure.took * 2 + short } else { Duration::MAX };
        Terms { patience, ..Terms::new(self.lab.limits, rigour) }
            .for_variants_of(&failure.input.case)
    }

    /// The outcome of one check by itself.
    pub(crate) fn observe(
        self,
        check: &Check,
        input: &Input,
        terms: Terms,
    ) -> Result<Outcome, Halt> {
        Ok(Observer::new(self, terms).observe(check, input)?.outcome)
    }

    /// The same where a failure with this `symptom` is expected.
    pub(crate) fn look_for(
        self,
        (check, input, symptom): (&Check, &Input, &Symptom),
        terms: Terms,
    ) -> Result<Outcome, Halt> {
        Ok(Observer::new(self, terms).observe(check, input)?.expecting(symptom))
    }

    /// How a variant of a failing case fails, if that is in the same way.
    pub(crate) fn again(
        self,
        failure: &Failure,
        variant: &Input,
        terms: Terms,
    ) -> Result<Option<Failure>, Halt> {
        let again = self.look_for((&failure.check, variant, &failure.symptom), terms)?.failure();
        let Some(mut again) = again.filter(|again| failure.is_akin_to(again)) else {
            return Ok(None);
        };
        again.presume_site_of(failure);
        if terms.checks_site {
            again = self.debugged(again)?;
        }
        Ok(Some(again).filter(|again| failure.is_akin_to(again)))
    }
}

fn run(observer: &mut Observer, check: &Check, input: &Input) -> Verdict {
    match check {
        Check::Answer => answer::check(observer, input),
        Check::Witnesses => answer::check_witnesses(observer, input),
        Check::Baseline => baseline::check(observer, input),
        Check::Speed => speed::check(observer, input),
        Check::Relation { name, salt } => {
            let relation = relations::named(name).ok_or(Inconclusive::Inapplicable)?;
            relation::check(observer, relation, *salt, input)
        }
        Check::Script => {
            let reply = observer.caller.call(&input.case, observer.terms)?;
            let failure = Failure::new(Kind::Crash, input, &reply, "the script exits 0".into());
            let failure = Failure { check: Check::Script, ..failure.saying(SCRIPT) };
            if reply.succeeded { Err(failure.into()) } else { Ok(()) }
        }
    }
}
