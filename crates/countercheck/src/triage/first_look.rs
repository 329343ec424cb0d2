//! The rules that take a call or two, in their order. `docs/baseline.md` gives them in words.

use std::time::Duration;

use countercheck_cnf::Options;
use countercheck_gen::Input;

use super::accepted::{self, Accepted};
use super::baseline::{self, OnBaseline};
use super::hardness;
use super::ruling::{Doubt, Ruling, Verdict};
use crate::check::{
    Caller, Failure, Halt, Inconclusive, Kind, Lapse, Outcome, SLOWER, Terms, textbook,
};
use crate::subject::Subject;
use crate::text;

/// Judges the failures of one subject.
#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub(crate) caller: Caller<'a>,
    pub(crate) accepted: &'a [Accepted],
    /// Whether a new crash is debugged even if no verdict depends on its place.
    pub(crate) tells_apart: bool,
    /// When a call to the baseline is stopped, on a variant that is of use only if the baseline passes it.
    patience: Duration,
}

pub(super) type Judged = Result<Ruling, Halt>;

impl<'a> Judge<'a> {
    pub(crate) fn new(caller: Caller<'a>, accepted: &'a [Accepted], tells_apart: bool) -> Self {
        Self { caller, accepted, tells_apart, patience: Duration::MAX }
    }

    /// What a call or two on that very case show.
    pub(crate) fn first_look(self, failure: Failure) -> Judged {
        if failure.was_stopped(self.caller.lab.limits)
            && !accepted::is_own_case(self.accepted, &failure)
        {
            let verdict = Verdict::Inconclusive(Inconclusive::Stopped);
            return Ok(Ruling::new(failure, verdict).unless(Doubt::Stopped));
        }
        self.weigh(failure)
    }

    /// The same, with whatever time the subject had taken for the limit.
    pub(super) fn weigh(self, failure: Failure) -> Judged {
        let (subject, case) = (self.caller.subject, &failure.input.case);
        if let Lapse::Slower(race) = failure.lapse {
            let verdict = if race.ratio() >= SLOWER { Verdict::New } else { Verdict::Passed };
            return Ok(Ruling::new(failure, verdict).unless(Doubt::OneRace));
        }
        match (subject.baseline_for(case), subject.options_that_baseline_lacks(case)) {
            (Some(baseline), _) => self.against(baseline, failure),
            (None, lacked) if !lacked.is_empty() => self.without_options(failure, &lacked),
            (None, _) => self.alone(failure),
        }
    }

    /// Without a baseline, some refusals are forgiven (rule 6), and so is giving up on a hard formula (rule 5).
    fn alone(self, failure: Failure) -> Judged {
        if let Lapse::Excusable(why) = failure.lapse.clone() {
            return Ok(Ruling::new(failure, Verdict::Inconclusive(why)));
        }
        let failure = self.with_site(failure)?;
        if let Some(ruling) = self.by_accepted(&failure)? {
            return Ok(ruling);
        }
        Ok(match failure.lapse.clone() {
            Lapse::GaveUp { why, .. } => hardness::presume(self.caller, failure, why),
            _ if failure.has_history() => Ruling::new(failure, Verdict::New).unless(Doubt::History),
            _ => Ruling::new(failure, Verdict::New),
        })
    }

    /// With one, a case that the baseline handles and the subject does not is a regression (rule 9).
    fn against(self, baseline: &'a Subject, failure: Failure) -> Judged {
        let (lesser, took) = match baseline::ask(self.caller.to(baseline), &failure, self.patience)?
        {
            OnBaseline::FailsAsBadly(old) => {
                if !old.refuses_options()
                    && let Some(easy) = self.on_textbook_formula(&failure)
                    && let ruling @ Ruling { verdict: Verdict::New, .. } = self.weigh(easy)?
                {
                    return Ok(ruling);
                }
                let verdict = match &failure.lapse {
                    Lapse::Excusable(why) => Verdict::Inconclusive(why.clone()),
                    Lapse::GaveUp { why, .. } if old.gave_up().is_some() => {
                        Verdict::Inconclusive(why.clone())
                    }
                    _ => Verdict::Old,
                };
                let is_stopped = failure.was_stopped(self.caller.lab.limits);
                let doubt = (!failure.is_same_as(&old) && !is_stopped).then_some(Doubt::Difference);
                return Ok(Ruling { failure, verdict, doubt });
            }
            OnBaseline::Refuses(lacked) => {
                // It may refuse them only when a flaky fault spares it, as the subject may.
                let chance = Doubt::Chance(failure.took);
                let ruling = self.without_options(failure, &lacked)?;
                let is_sure = ruling.verdict == Verdict::New && ruling.is_final();
                return Ok(if is_sure { ruling.unless(chance) } else { ruling });
            }
            OnBaseline::DoesBetter { lesser, took } => (lesser, took),
        };
        let mut failure = self.with_site(failure)?;
        if let Some(ruling) = self.by_accepted(&failure)? {
            return Ok(ruling);
        }
        let is_of_time = failure.symptom.kind == Kind::Hang;
        failure.baseline_passes_in = lesser.is_none().then_some(took);
        failure.exhibits.on_baseline = lesser.or(Some("The baseline passes this case".into()));
        let doubt = if is_of_time { Doubt::Chaos(took) } else { Doubt::Chance(took) };
        Ok(Ruling::new(failure, Verdict::New).unless(doubt))
    }

    /// Options that are refused have failed a second case too, which the baseline may handle.
    fn on_textbook_formula(self, failure: &Failure) -> Option<Failure> {
        let case = failure.refuses_options().then_some(&failure.input.case)?;
        let input = textbook::with_options(case.task(), &case.options);
        let is_other = input.case != *case && self.caller.subject.supports(&input.case);
        let mut easy = is_other.then(|| failure.clone())?;
        easy.input = input;
        Some(easy)
    }

    /// A crash with its place in the source, where that is wanted. An accepted finding that has a
    /// place covers no crash elsewhere.
    pub(super) fn with_site(self, failure: Failure) -> Result<Failure, Halt> {
        let may_cover = self.accepted.iter().filter(|it| failure.may_be_at(&it.symptom));
        match may_cover.map(Accepted::tries_for_a_stack).max() {
            Some(tries) => self.caller.debugged_within(failure, tries),
            None if self.tells_apart && failure.lacks_site() => self.caller.debugged(failure),
            None => Ok(failure),
        }
    }

    /// A failure that needs options which the baseline lacks has no baseline. Otherwise the case
    /// without them takes its place, as both builds can be given that.
    fn without_options(self, mut failure: Failure, lacked: &Options) -> Judged {
        let mut rest = failure.input.clone();
        rest.case.options.retain(|name, _| !lacked.contains_key(name));
        if let Some(again) = self.caller.again(&failure, &rest, self.terms_of(&failure))? {
            return self.weigh(again);
        }
        let names = text::list(lacked.keys());
        failure.exhibits.on_baseline =
            Some(format!("The baseline does not know {names}, which the failure needs"));
        self.alone(failure)
    }

    /// The ruling on a failure that looks like an accepted finding. If the case still fails without
    /// what that needs, it shows another fault, and the ruling is on that.
    pub(super) fn by_accepted(self, failure: &Failure) -> Result<Option<Ruling>, Halt> {
        let has_baseline = self.caller.subject.baseline_for(&failure.input.case).is_some();
        for accepted in self.accepted.iter().filter(|it| it.symptom.is_like(&failure.symptom)) {
            let covered =
                || Some(Ruling::new(failure.clone(), Verdict::Accepted(accepted.id.clone())));
            if has_baseline && !accepted.is_in_baseline
                || failure.was_fixed && !accepted.is_in_subject
                || accepted.is_apart_from(&failure.symptom)
            {
                continue;
            }
            if accepted.input.case == failure.input.case
                || !has_baseline && accepted.symptom.pins_down(&failure.symptom)
            {
                return Ok(covered());
            }
            let rest = accepted.take_out_need(failure, self.caller.subject);
            let Some(rest) = rest.filter(|_| has_baseline || accepted.is_in_subject) else {
                continue;
            };
            match self.caller.observe(&failure.check, &rest, self.terms_of(failure))? {
                Outcome::Passed => return Ok(covered()),
                Outcome::Inconclusive(Inconclusive::NoAnswerKnown)
                    if !failure.symptom.kind.is_wrong_answer() =>
                {
                    return Ok(covered());
                }
                Outcome::Inconclusive(_) => {}
                Outcome::Failed(other) => match self.weigh(*other)? {
                    // It shows only faults that are no news.
                    Ruling {
                        verdict: Verdict::Accepted(_) | Verdict::Old, doubt: None, ..
                    } => {
                        return Ok(covered());
                    }
                    it if it.verdict == Verdict::New && it.failure.is_outright() => {
                        return Ok(Some(it));
                    }
                    _ => {}
                },
            }
        }
        Ok(None)
    }

    /// How a variant of a new failure's case fails, if that is the same fault and a first look does
    /// not excuse it. So no new bug can shrink into an old or an accepted one.
    pub(crate) fn still_new(
        self,
        failure: &Failure,
        variant: &Input,
        terms: Terms,
    ) -> Result<Option<Failure>, Halt> {
        let Some(again) = self.caller.again(failure, variant, terms)? else { return Ok(None) };
        let patience = failure
            .baseline_passes_in
            .map_or(Duration::MAX, |it| terms.patience.saturating_add(it * 2));
        let (case, Ruling { failure: again, verdict, doubt }) =
            (again.input.case.clone(), Self { tells_apart: false, patience, ..self }.weigh(again)?);
        let is_new = verdict == Verdict::New || doubt == Some(Doubt::Hardness);
        let is_as_clear =
            again.baseline_passes_in.is_some() || failure.baseline_passes_in.is_none();
        Ok(Some(again).filter(|it| is_new && is_as_clear && it.input.case == case))
    }

    /// The terms on which a case is asked again with something taken out.
    fn terms_of(self, failure: &Failure) -> Terms {
        self.caller.terms().within(failure.gave_up().unwrap_or(self.caller.lab.limits.time))
    }
}
