//! The rules that take many calls. Each settles one doubt that a first look has left.

use std::time::Duration;

use super::first_look::{Judge, Judged};
use super::ruling::{Doubt, Ruling, Verdict};
use super::{flaky, hardness, renaming, time};
use crate::check::{Failure, Halt, Kind, Outcome};
use crate::minimise::{Step, Walk, minimise};
use crate::tuning;

impl<'a> Judge<'a> {
    /// The final ruling. A case that the user has named is given all the time that it may have.
    pub(crate) fn triage(self, failure: Failure, is_named: bool) -> Judged {
        self.closer_look(self.first_look(failure)?, is_named)
    }

    /// Settles whatever doubt a first look has left.
    pub(crate) fn closer_look(self, ruling: Ruling, is_named: bool) -> Judged {
        let Ruling { failure, verdict, doubt } = ruling;
        let (caller, Some(doubt)) = (self.caller, doubt) else {
            return Ok(Ruling::new(failure, verdict));
        };
        match doubt {
            Doubt::Stopped if is_named => {
                match self.with_time(failure, caller.lab.limits.time, is_named)? {
                    Ok(gave_up) => self.triage(gave_up, is_named),
                    Err(ruling) => Ok(ruling),
                }
            }
            Doubt::Stopped => self.closer_look(self.weigh(failure)?, is_named),
            Doubt::Hardness => {
                // The case must not shrink to one that other rules judge.
                let is_out_of_bounds = |it: &Failure| {
                    Ok(caller.subject.baseline_for(&it.input.case).is_some()
                        || self.by_accepted(it)?.is_some_and(|it| it.verdict != Verdict::New))
                };
                hardness::settle(caller, failure, is_named, &is_out_of_bounds)
            }
            Doubt::History => match caller.with_earlier_calls(&failure)? {
                Some(sequence) => self.triage(sequence, is_named),
                None => Ok(Ruling::new(failure, verdict)),
            },
            Doubt::Difference => {
                let smaller = self.smaller_case_of_its_own(&failure)?;
                let smaller = smaller.map(|it| self.closer_look(it, is_named)).transpose()?;
                let new = smaller.filter(|it| it.verdict == Verdict::New);
                Ok(new.unwrap_or(Ruling::new(failure, verdict)))
            }
            Doubt::Chance(took) => {
                // The baseline may fail too, once it has had the same calls.
                if let Some(sequence) = caller.with_earlier_calls(&failure)? {
                    return self.triage(sequence, is_named);
                }
                let repeats = flaky::repeat(caller, &failure, took)?;
                if let Some(explained) = repeats.explained {
                    return self.triage(explained, is_named);
                }
                let is_old = repeats.is_old || self.is_old_under_other_names(&failure)?;
                Ok(Ruling::new(failure, if is_old { Verdict::Old } else { Verdict::New }))
            }
            Doubt::Chaos(took) => {
                match self.with_time(failure, time::allowed(caller, took), is_named)? {
                    Ok(gave_up) => time::settle_hang(caller, gave_up, took),
                    Err(ruling) => Ok(ruling),
                }
            }
            Doubt::OneRace => match time::settle_slowdown(caller, failure)? {
                Ok(ruling) => Ok(ruling),
                Err(other) => self.triage(other, is_named),
            },
        }
    }

    /// The failure, if the subject has no answer in this time either. Else the ruling on what it does.
    fn with_time(
        self,
        failure: Failure,
        time: Duration,
        is_named: bool,
    ) -> Result<Result<Failure, Ruling>, Halt> {
        if failure.gave_up() >= Some(time) {
            return Ok(Ok(failure));
        }
        let terms = self.caller.terms().within(time);
        Ok(match self.caller.observe(&failure.check, &failure.input, terms)? {
            Outcome::Failed(mut again) if again.symptom.kind == Kind::Hang => {
                again.exhibits.on_baseline = failure.exhibits.on_baseline;
                again.baseline_passes_in = failure.baseline_passes_in;
                Ok(*again)
            }
            Outcome::Failed(other) => Err(self.triage(*other, is_named)?),
            Outcome::Passed => Err(Ruling::new(failure, Verdict::Passed)),
            Outcome::Inconclusive(why) => Err(Ruling::new(failure, Verdict::Inconclusive(why))),
        })
    }

    /// Where the builds fail differently: the first look at a smaller case that only the subject fails.
    fn smaller_case_of_its_own(self, both: &Failure) -> Result<Option<Ruling>, Halt> {
        let (terms, mut own) = (self.caller.terms_for_variants(both), None);
        let look = |input: &_| {
            let failure = self.caller.observe(&both.check, input, terms)?.failure();
            failure
                .filter(|it| both.is_akin_to(it) || it.is_outright())
                .map(|it| self.weigh(it))
                .transpose()
        };
        minimise(both.input.clone(), self.walk(), look, |ruling| {
            Ok(match ruling {
                Some(it) if it.doubt == Some(Doubt::Difference) => Step::Down,
                Some(it) if it.verdict == Verdict::New => {
                    own = Some(it);
                    Step::Stop
                }
                _ => Step::Back,
            })
        })?;
        Ok(own)
    }

    /// Whether it has a fingerprint that the baseline shows on a renaming of the shrunk case. A
    /// change of heuristic makes an old bug show on other formulas.
    fn is_old_under_other_names(self, failure: &Failure) -> Result<bool, Halt> {
        if !failure.symptom.has_fingerprint() || failure.symptom.kind == Kind::Refused {
            return Ok(false);
        }
        let (terms, mut shrunk) = (self.caller.terms_for_variants(failure), failure.clone());
        let is_still_new = |input: &_| self.still_new(failure, input, terms);
        minimise(failure.input.clone(), self.walk(), is_still_new, |smaller| {
            Ok(smaller.map(|it| shrunk = it).map_or(Step::Back, |()| Step::Down))
        })?;
        // Smaller cases were only presumed to crash in the same place.
        if !failure.symptom.site.is_unknown()
            && !failure.is_akin_to(&self.caller.debugged(shrunk.clone())?)
        {
            shrunk = failure.clone();
        }
        let is_shown = |it| renaming::is_shown_by_baseline(self.caller, it, tuning::RENAMINGS);
        // A flaky baseline passes by luck, and so lets the case shrink into its own bug.
        Ok(is_shown(&shrunk)?
            && (!flaky::baseline_ever_fails(self.caller, &shrunk)? || is_shown(failure)?))
    }

    fn walk(self) -> Walk<'a> {
        Walk { meter: self.caller.meter, calls: tuning::CALLS_TO_SETTLE, threads: 1 }
    }
}
