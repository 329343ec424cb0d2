//! A finding that the user has accepted, as a failing case is held against it.

use std::time::Duration;

use countercheck_cnf::{Feature, Quirk};
use countercheck_gen::Input;

use super::renaming;
use crate::check::ablation::{Ablated, REMOVABLE};
use crate::check::{Caller, Check, Failure, Halt, Kind, Observer, Rigour, Symptom, Terms};
use crate::subject::{Needs, Subject};
use crate::tuning;

pub(crate) struct Accepted {
    pub(crate) id: String,
    pub(crate) symptom: Symptom,
    pub(crate) check: Check,
    pub(crate) input: Input,
    /// What it needs, if that sets it apart.
    pub(crate) needs: Option<Needs>,
    pub(crate) is_flaky: bool,
    /// Whether the subject still has it. Once a fault is fixed, what looks like it is another.
    pub(crate) is_in_subject: bool,
    pub(crate) is_in_baseline: bool,
    /// Its message with today's line, if that names its place and the subject still has it.
    pub(crate) says_now: Option<String>,
}

pub(super) fn is_own_case(all: &[Accepted], failure: &Failure) -> bool {
    all.iter().any(|it| it.input.case == failure.input.case && it.symptom.is_like(&failure.symptom))
}

impl Accepted {
    /// Finds out whether the subject still fails its case in the same way, and whether the baseline
    /// fails that, a renaming of it, or that with the subject's defaults.
    pub(crate) fn look_for(&mut self, caller: Caller) -> Result<(), Halt> {
        let (subject, case) = (caller.subject, &self.input.case);
        if !subject.supports(case) || !subject.would_be_given(&case.options)? {
            return Ok(());
        }
        // A hang need not be waited for to its end.
        let patience = if self.symptom.kind == Kind::Hang {
            subject.short_limit() * 10
        } else {
            Duration::MAX
        };
        let terms = Terms { rigour: Rigour::Quick, patience, ..caller.terms() };
        let now = renaming::shown(caller, (&self.check, &self.input, &self.symptom), 0, terms)?;
        let mut old = None;
        if let Some(baseline) = subject.baseline_for(case) {
            let (check, mut input) = self.for_baseline(caller.to(baseline))?;
            let shown = |input: &Input, renamings| {
                let wanted = (&check, input, &self.symptom);
                renaming::shown(caller.to(baseline), wanted, renamings, terms)
            };
            // It may have been accepted because a change of heuristic moved it.
            old = shown(&input, if now.is_some() { tuning::RENAMINGS } else { 0 })?;
            if now.is_some() && old.is_none() && subject.profile().takes_options(case.task()) {
                input.case.options = subject.defaults_unlike(baseline)?;
                input.case.options.extend(case.options.clone());
                if input.case != *case {
                    old = shown(&input, 0)?;
                }
            }
        }
        (self.is_in_subject, self.is_in_baseline) = (now.is_some(), old.is_some());
        // Its own case shows on which line it now is.
        if let Some(Symptom { message, site, is_crash, .. }) = now {
            self.symptom.is_crash = self.symptom.is_crash.or(is_crash);
            self.symptom.site = if site.is_unknown() { self.symptom.site.clone() } else { site };
            self.says_now = Some(message).filter(|_| self.symptom.names_its_place());
        }
        Ok(())
    }

    /// What the baseline is held to. If all that is known is that the builds disagree, the baseline
    /// has the fault if it contradicts its own answer.
    fn for_baseline(&self, on_baseline: Caller) -> Result<(Check, Input), Halt> {
        let case = self.input.case.clone();
        if self.check == Check::Baseline
            && self.input.known.is_none()
            && let Some(own) =
                Observer::new(on_baseline, on_baseline.terms()).exact_answer(case.clone())?
        {
            return Ok((Check::Answer, Input::new(case, Some(own))));
        }
        Ok((self.check.clone(), self.input.clone()))
    }

    /// How often a crash that may be this one is tried under the debugger.
    pub(super) fn tries_for_a_stack(&self) -> u32 {
        if self.is_flaky { tuning::MOST_DEBUGGED_IF_FLAKY } else { tuning::MOST_DEBUGGED_IN_VAIN }
    }

    /// Whether a failure that is like it is known to be in another place.
    pub(super) fn is_apart_from(&self, later: &Symptom) -> bool {
        self.symptom.site.differs_from(&later.site)
            || self.says_now.as_ref().is_some_and(|it| *it != later.message)
    }

    /// The failing case without what the finding needs, if it has all of that.
    pub(super) fn take_out_need(&self, failure: &Failure, subject: &Subject) -> Option<Input> {
        let Input { mut case, known, .. } = failure.input.clone();
        let needs = self.needs.as_ref().filter(|it| it.are_in(&case, &subject.options))?;
        // Our rewrite of a user's file would take out more than the need.
        case.text.is_none().then_some(())?;
        let fractions =
            needs.features.contains(&Feature::FractionWeight).then_some(Quirk::FractionWeights);
        case.options.retain(|name, _| !needs.options.contains_key(name));
        case.layout.retain(|quirk| !needs.quirks.contains(quirk) && Some(*quirk) != fractions);
        let narrow =
            REMOVABLE.into_iter().filter(|it| needs.features.contains(it) && Needs::is_narrow(*it));
        let whole = Ablated::new(Input::new(case, known));
        let rest = narrow.fold(whole, Ablated::without).input;
        (rest.case != failure.input.case).then_some(rest)
    }
}
