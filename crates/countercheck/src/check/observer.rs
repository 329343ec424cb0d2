//! Asking a build, and reading its reply.

use std::collections::BTreeSet;
use std::sync::Arc;

use countercheck_cnf::{Case, Number};
use countercheck_gen::Input;
use countercheck_subject::profile::Role;
use countercheck_subject::{Cause, Limits, Outcome, Reply};
use fnv::FnvHashMap;

use super::ending::{is_crash, refusal};
use super::refusal::explain;
use super::response::{Response, without_answer};
use super::verdict::if_any;
use super::{
    Caller, Failure, Halt, Inconclusive, Kind, Lapse, Observed, Race, Reference, Rigour, Stop,
    Terms, Verdict, product, textbook,
};
use crate::subject::Subject;

/// Observes one build. Relations that it checks in turn share the responses that they have in common.
pub(crate) struct Observer<'a> {
    pub(super) caller: Caller<'a>,
    pub(crate) terms: Terms,
    pub(super) noticed: Noticed,
    shared: FnvHashMap<Case, Verdict<Response>>,
}

/// What an observation has come across beside its outcome.
#[derive(Default)]
pub(crate) struct Noticed {
    /// The reply to its first call.
    pub(crate) reply: Option<Arc<Reply>>,
    /// The right answer, if it worked that out.
    pub(crate) truth: Option<Number>,
    /// The times of both builds, if it compared them.
    pub(crate) race: Option<Race>,
    /// The changed lines that its calls have run.
    pub(crate) lines: BTreeSet<u32>,
    /// Failures that it has met while it looked for the cause of an error, beside the one that it gives.
    /// The error itself is among them if such a failure has hidden its cause.
    pub(crate) others: Vec<Failure>,
    pub(crate) for_report: Observed,
}

impl<'a> Observer<'a> {
    pub(crate) fn new(caller: Caller<'a>, terms: Terms) -> Self {
        Self { caller, terms, noticed: Noticed::default(), shared: FnvHashMap::default() }
    }

    /// An observer for calls that are not on the case itself, to this build or another.
    pub(super) fn aside(&self, subject: &'a Subject) -> Self {
        let rigour = self.terms.rigour.min(Rigour::Proof);
        let Terms { oracle, traces, limits, .. } = self.terms;
        let terms = Terms { oracle, traces, ..Terms::new(limits, rigour) };
        Self::new(self.caller.to(subject), terms)
    }

    pub(super) fn subject(&self) -> &'a Subject {
        self.caller.subject
    }

    pub(super) fn reference(&self) -> Reference {
        Reference::new(self.subject(), self.terms.oracle)
    }

    /// The build's answer, if it gives an exact one.
    pub(crate) fn exact_answer(mut self, case: Case) -> Result<Option<Number>, Halt> {
        let response = if_any(self.ask(&Input::new(case, None)))?;
        let is_exact = |it: &Response| it.promise.is_none() && it.answer.rounding.is_none();
        Ok(response.filter(is_exact).map(|it| it.answer.value))
    }

    /// The build's response. If it ends with an error message, the failure says what caused that.
    pub(super) fn ask(&mut self, input: &Input) -> Verdict<Response> {
        let is_error = |failure: &Failure| matches!(failure.lapse, Lapse::Error);
        match self.respond(input) {
            Err(Stop::Failed(error)) if is_error(&error) && input.case.text.is_none() => {
                let mut aside = self.aside(self.subject());
                let explained = explain((*error).clone(), |input| match aside.respond(input) {
                    Err(Stop::Failed(error)) if is_error(&error) => Ok(Some(*error)),
                    Err(Stop::Inconclusive(_)) => Ok(None),
                    response => response.map(|_| None),
                });
                self.noticed.others.append(&mut aside.noticed.others);
                // The failure that has got in the way may be old, and this one new.
                if explained.is_err() {
                    self.noticed.others.push(*error);
                }
                Err(explained?.into())
            }
            response => response,
        }
    }

    /// As [`Self::ask`], but a case that was asked in this way before is not asked again.
    pub(super) fn ask_once(&mut self, input: &Input) -> Verdict<Response> {
        if let Some(earlier) = self.shared.get(&input.case) {
            return earlier.clone();
        }
        let response = self.ask(input);
        self.shared.insert(input.case.clone(), response.clone());
        response
    }

    fn respond(&mut self, input: &Input) -> Verdict<Response> {
        let (case, subject, mut terms) = (&input.case, self.subject(), self.terms);
        if !subject.supports(case) {
            return Err(Inconclusive::Inapplicable.into());
        }
        match self.noticed.reply {
            None => terms.limits.time = terms.limits.time.min(terms.patience),
            Some(_) => terms.rigour = terms.rigour.min(Rigour::Proof),
        }
        let reply = Arc::new(self.caller.call(case, terms)?);
        self.noticed.lines.extend(reply.lines.iter().flatten());
        self.noticed.reply.get_or_insert_with(|| reply.clone());
        if reply.cause == Some(Cause::Untraceable) {
            let words = "whether its refusals hide a caught signal, as it cannot be traced";
            self.noticed.for_report.note_untested(words.into());
        }
        self.check_options(input, &reply)?;
        if let Outcome::Wrote(it) = &reply.outcome {
            let (caller, terms, notes) = (self.caller, self.terms, &mut self.noticed.for_report);
            let trusted = |case| count_by_trusted(caller, case);
            return product::respond(subject, terms, (input, &reply), it, notes, trusted);
        }
        let response = Response::read(subject, self.reference(), input, reply, terms.limits)?;
        let notes = &mut self.noticed.for_report;
        notes.called_approximate +=
            u64::from(response.promise.is_some() && subject.profile().approximate.is_none());
        if response.lacks_model(case) {
            notes.note_untested("the model, where it printed none".into());
        }
        Ok(response)
    }

    /// An error is a refusal of the options if they get the same one on a textbook formula.
    fn check_options(&mut self, input: &Input, reply: &Reply) -> Verdict {
        let (case, subject) = (&input.case, self.subject());
        let Some(error) = (!case.options.is_empty()).then(|| refusal(subject, reply)).flatten()
        else {
            return Ok(());
        };
        let easy = textbook::with_options(case.task(), &case.options);
        // On a busy machine, the error may have come only just in time.
        let limits = self.caller.lab.limits;
        let limits = Limits { time: limits.time.max(reply.took * 10), ..limits };
        let terms = Terms { limits, traces: self.terms.traces, ..self.caller.terms() };
        let again = self.caller.call(&easy.case, terms)?;
        if is_crash(subject, &again) {
            self.noticed.others.push(without_answer(subject, &easy, &again, limits));
        }
        let again = refusal(subject, &again);
        if again.is_none_or(|it| it.symptom.message != error.symptom.message) {
            return Ok(());
        }
        let description = format!("it refuses its options; {}", error.description);
        let failure = Failure::new(Kind::Refused, input, reply, description);
        let lapse = Lapse::Excusable(Inconclusive::RefusedOptions);
        Err(Failure { lapse, ..failure.saying(error.symptom.message) }.into())
    }
}

/// The exact count that the counter of `--against` gives.
fn count_by_trusted(caller: Caller, case: Case) -> Verdict<Number> {
    let is_counter = |it: &&Subject| it.profile().role(case.task()) != Role::Preprocessor;
    let mut trusted = caller.lab.subjects.iter().filter(|it| it.is_trusted());
    let caller = caller.to(trusted.find(is_counter).ok_or(Inconclusive::Uncounted)?);
    let observer = Observer::new(caller, Terms::new(caller.lab.limits, Rigour::Proof));
    Ok(observer.exact_answer(case)?.ok_or(Inconclusive::Uncounted)?)
}
