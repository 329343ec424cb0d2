//! Running a failing case again in another way, to learn more of its failure.

use std::collections::BTreeMap;
use std::sync::{MutexGuard, PoisonError};

use countercheck_cnf::{Case, Task};
use countercheck_subject::{Outcome, Stack};

use super::{Caller, Check, Failure, Halt, Kind, Lapse, Rigour, Site, Symptom, Terms, textbook};
use crate::tuning;

impl Failure {
    /// Whether the subject has ended with no answer, perhaps on a signal that it has caught.
    pub(crate) fn may_have_stack(&self) -> bool {
        matches!(self.lapse, Lapse::Crash | Lapse::Error)
            && matches!(self.symptom.kind, Kind::Segfault | Kind::Crash | Kind::NoAnswer)
            && self.symptom.is_crash != Some(false)
            && self.check != Check::Script
    }

    /// Whether only a debugger could tell it from other crashes, and none has been tried.
    pub(crate) fn lacks_site(&self) -> bool {
        self.may_have_stack() && !self.is_debugged && !self.symptom.has_fingerprint()
    }

    /// Whether only a debugger could say if it is the crash that has this place.
    pub(crate) fn may_be_at(&self, known: &Symptom) -> bool {
        self.lacks_site() && !known.site.is_unknown() && known.ending == self.symptom.ending
    }

    /// Whether the calls that its worker had before may be to blame.
    pub(crate) fn has_history(&self) -> bool {
        self.history.calls() > 0 && !self.is_statistical() && self.is_outright()
    }

    /// Takes it to crash where a failure that it is a variant of does.
    pub(super) fn presume_site_of(&mut self, other: &Self) {
        self.symptom.site.clone_from(&other.symptom.site);
        self.exhibits.stack.clone_from(&other.exhibits.stack);
        self.is_debugged = other.is_debugged;
    }
}

impl<'a> Caller<'a> {
    /// The failure with its stack, if a debugger shows one. That takes up to seconds.
    pub(crate) fn debugged(self, failure: Failure) -> Result<Failure, Halt> {
        self.debugged_within(failure, 1)
    }

    /// The same with several `tries`, as a flaky crash may not happen under the debugger at once.
    pub(crate) fn debugged_within(self, mut failure: Failure, tries: u32) -> Result<Failure, Halt> {
        let (key, in_vain) = (failure.symptom.key(), || self.debugged_in_vain());
        failure.is_debugged = true;
        // A script or a stripped program never has a stack.
        let most = Some(tries.max(tuning::MOST_DEBUGGED_IN_VAIN));
        for _ in 0..tries {
            if !failure.may_have_stack() || in_vain().get(&key).is_some_and(|it| *it >= most) {
                break;
            }
            let Some(stack) = self.fatal_stack(&failure.input.case)? else {
                in_vain().entry(key.clone()).or_insert(Some(0)).iter_mut().for_each(|it| *it += 1);
                continue;
            };
            in_vain().insert(key, None);
            if !failure.symptom.names_its_place() {
                failure.symptom.site = Site::of(&stack);
            }
            failure.exhibits.stack = Some(stack);
            break;
        }
        Ok(failure)
    }

    fn fatal_stack(self, case: &Case) -> Result<Option<Stack>, Halt> {
        Ok(match self.debug(case)? {
            Some(it) if Some(&it) == self.harmless_stack(case.task())? => None,
            stack => stack,
        })
    }

    /// The stack at a signal that the program also gets on a formula that it answers. Some try out
    /// the processor's instructions in that way.
    fn harmless_stack(self, task: Task) -> Result<Option<&'a Stack>, Halt> {
        let find = || {
            let easy = textbook::cases(task).swap_remove(0).case;
            match self.call(&easy, self.terms())?.outcome {
                Outcome::Answered(_) | Outcome::Wrote(_) => self.debug(&easy),
                _ => Ok(None),
            }
        };
        Ok(self.subject.harmless_stack.get_or_try_init(find)?.as_ref())
    }

    fn debugged_in_vain(self) -> MutexGuard<'a, BTreeMap<String, Option<u32>>> {
        self.subject.debugged_in_vain.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The failure with the calls that its worker had before as a part of its case, if it needs them.
    pub(crate) fn with_earlier_calls(self, failure: &Failure) -> Result<Option<Failure>, Halt> {
        let terms = Terms { rigour: Rigour::Fresh, ..self.terms() };
        if !failure.has_history() || self.again(failure, &failure.input, terms)?.is_some() {
            return Ok(None);
        }
        let mut input = failure.input.clone();
        input.case.earlier = failure.history.cases();
        // A fault that shows by chance would seem to need them, if each were tried only once.
        for _ in 0..2 {
            if self.again(failure, &input, terms)?.is_none() {
                return Ok(None);
            }
        }
        self.again(failure, &input, terms)
    }
}
