//! Calling a subject.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use countercheck_cnf::{Case, Number, Options, Task};
use countercheck_gen::Input;
use countercheck_subject::profile::Role;
use countercheck_subject::{Limit, Limits, Outcome, Reply, interrupted};
use fnv::FnvHashMap;

use super::refusal::explain;
use super::response::Response;
use super::symptom::refusal;
use super::{
    Check, Effort, Failure, Inconclusive, Kind, Observed, Race, Reference, Stop, Time, Verdict,
    product, textbook,
};
use crate::subject::{Lab, Subject, options};

/// Judges a case again. It is `check::run`, which the files that need this are part of.
pub(super) type Rerun = fn(&mut Caller, &Check, &Input, Effort) -> Verdict;

/// Calls one subject, on one thread, and keeps count.
pub(crate) struct Caller<'a> {
    pub(crate) lab: &'a Lab,
    pub(crate) subject: &'a Subject,
    pub(crate) observed: Observed,
    /// The reply to the latest case that was asked.
    pub(crate) latest: Option<Arc<Reply>>,
    /// The right answer to the latest case whose answer was checked, if one was to be had.
    pub(crate) latest_truth: Option<Number>,
    /// The task of the latest case that was asked.
    pub(crate) latest_task: Option<Task>,
    /// What its first call took.
    pub(crate) first_time: Option<Time>,
    /// The times of the latest case whose speed was checked.
    pub(crate) latest_race: Option<Race>,
    /// The latest call on which the subject gave up, as the failure that it may turn out to be.
    pub(crate) stopped: Option<Failure>,
    /// The responses that relations on one formula have in common.
    shared: FnvHashMap<Case, Verdict<Response>>,
}

impl<'a> Caller<'a> {
    pub(crate) fn new(lab: &'a Lab, subject: &'a Subject) -> Self {
        Self {
            lab,
            subject,
            observed: Observed::default(),
            latest: None,
            latest_truth: None,
            latest_task: None,
            latest_race: None,
            first_time: None,
            stopped: None,
            shared: FnvHashMap::default(),
        }
    }

    /// Does work that is no case of a trial: it shares no response, and only its calls are counted.
    pub(crate) fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut other = Self::new(self.lab, self.subject);
        let result = work(&mut other);
        self.observed.calls += other.observed.calls;
        self.observed.calls_aside += other.observed.calls;
        result
    }

    /// Does work on the subject's baseline, if it has one. The calls count as the subject's.
    pub(crate) fn on_baseline<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let mut other = Self::new(self.lab, self.subject.baseline.as_deref()?);
        let result = work(&mut other);
        self.observed.calls += other.observed.calls;
        Some(result)
    }

    pub(crate) fn forget_responses(&mut self) {
        self.shared.clear();
    }

    /// One call. It fails with `TimedOut` at the effort's deadline.
    pub(super) fn call(
        &mut self,
        case: &Case,
        limits: Limits,
        effort: Effort,
    ) -> io::Result<Reply> {
        if interrupted() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let left = effort.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        if left == Some(Duration::ZERO) {
            return Err(io::ErrorKind::TimedOut.into());
        }
        let time = left.map_or(limits.time, |left| left.min(limits.time));
        let fresh = effort.fresh_worker && self.observed.calls == 0;
        self.observed.calls += 1;
        let reply = self.subject.runner.ask(case, Limits { time, ..limits }, fresh)?;
        match reply.outcome {
            Outcome::Exceeded(Limit::Time) if time < limits.time => {
                Err(io::ErrorKind::TimedOut.into())
            }
            _ => Ok(reply),
        }
    }

    /// The subject's response. An error message is excused only once its cause has been shown.
    pub(crate) fn ask(&mut self, input: &Input, effort: Effort) -> Verdict<Response> {
        match self.respond(input, effort) {
            Err(Stop::Failed(error)) if error.is_clean && input.case.text.is_none() => Err(self
                .aside(|it| {
                    explain(*error, |input| match it.respond(input, effort) {
                        Err(Stop::Failed(error)) if error.is_clean => Ok(Some(*error)),
                        response => response.map(|_| None),
                    })
                })?),
            response => response,
        }
    }

    fn respond(&mut self, input: &Input, effort: Effort) -> Verdict<Response> {
        let case = &input.case;
        if !self.subject.supports(case) {
            return Err(Inconclusive::Inapplicable.into());
        }
        let limits = effort.must_finish.unwrap_or(self.lab.limits);
        self.latest_task = Some(case.task());
        let reply = Arc::new(self.call(case, limits, effort)?);
        self.latest = Some(reply.clone());
        let is_solved = matches!(reply.outcome, Outcome::Answered(_) | Outcome::Wrote(_));
        let seconds = if is_solved { reply.work() } else { limits.time }.as_secs_f64();
        self.first_time.get_or_insert(Time { seconds, is_solved });
        self.excuse_refused_options(case, &reply, effort)?;
        if let Outcome::Wrote(it) = &reply.outcome {
            let lab = self.lab;
            let trusted = |case| count_by_trusted(lab, case, effort);
            return product::respond(
                self.subject,
                effort,
                (input, &reply),
                it,
                &mut self.observed,
                trusted,
            );
        }
        let reference = Reference::new(self.subject, effort);
        let response = match Response::read(self.subject, reference, input, reply.clone(), limits) {
            Err(Stop::Failed(stop)) if stop.gave_up.is_some() && effort.must_finish.is_none() => {
                let why = match reply.outcome {
                    Outcome::Exceeded(limit) => Inconclusive::Exceeded(limit),
                    Outcome::GaveUp => Inconclusive::GaveUp,
                    _ => Inconclusive::Exceeded(Limit::Memory),
                };
                self.stopped = Some(*stop);
                return Err(why.into());
            }
            response => response?,
        };
        let is_only_said =
            response.promise.is_some() && self.subject.profile().approximate.is_none();
        self.observed.called_approximate += u64::from(is_only_said);
        if response.lacks_model(case) {
            self.observed.note_untested("the model, where it printed none".into());
        }
        Ok(response)
    }

    /// An error is a refusal of the options if they get the same one on a textbook formula.
    fn excuse_refused_options(&mut self, case: &Case, reply: &Reply, effort: Effort) -> Verdict {
        let subject = self.subject;
        let Some(error) = (!case.options.is_empty()).then(|| refusal(subject, reply)).flatten()
        else {
            return Ok(());
        };
        let textbook = textbook::cases(case.task()).swap_remove(0).case;
        let mut is_refused = |options: &Options| {
            let case = Case { options: options.clone(), ..textbook.clone() };
            let reply = self.call(&case, self.lab.limits, effort)?;
            io::Result::Ok(refusal(subject, &reply).is_some_and(|it| it == error))
        };
        if !is_refused(&case.options)? {
            return Ok(());
        }
        if subject.options.adapts() && !effort.is_quick {
            subject.options.note_refusal(options::needed(&case.options, is_refused)?);
        }
        Err(Inconclusive::RefusedOptions.into())
    }

    /// As [`Self::ask`], but a case that was asked in this way before is not asked again.
    pub(super) fn ask_once(&mut self, input: &Input, effort: Effort) -> Verdict<Response> {
        if let Some(earlier) = self.shared.get(&input.case) {
            return earlier.clone();
        }
        let response = self.ask(input, effort);
        self.shared.insert(input.case.clone(), response.clone());
        response
    }

    /// Makes a check's first call by way of `ask`, and gives up if the effort finds it slow.
    pub(super) fn unless_slow(
        &mut self,
        ask: fn(&mut Self, &Input, Effort) -> Verdict<Response>,
        input: &Input,
        effort: Effort,
    ) -> Verdict<Response> {
        let Some(time) = effort.slow_after else { return ask(self, input, effort) };
        match ask(self, input, effort.within(time)) {
            Err(Stop::Halted(error))
                if error.kind() == io::ErrorKind::TimedOut
                    && effort.deadline.is_none_or(|end| Instant::now() < end) =>
            {
                let reply = Outcome::Exceeded(Limit::Time).into();
                self.stopped = Some(Failure::new(Kind::Hang, input, &reply, String::new()));
                Err(Inconclusive::Slow.into())
            }
            response => response,
        }
    }
}

/// The exact count that the counter of `--against` gives.
fn count_by_trusted(lab: &Lab, case: Case, effort: Effort) -> Verdict<Number> {
    let is_counter = |it: &&Subject| it.profile().role(case.task()) != Role::Preprocessor;
    let mut trusted = lab.subjects.iter().filter(|it| it.is_trusted());
    let mut caller = Caller::new(lab, trusted.find(is_counter).ok_or(Inconclusive::Uncounted)?);
    match caller.ask(&Input::new(case, None), Effort::until(effort.deadline)) {
        Ok(it) if it.promise.is_none() && it.answer.rounding.is_none() => Ok(it.answer.value),
        Err(halt @ Stop::Halted(_)) => Err(halt),
        _ => Err(Inconclusive::Uncounted.into()),
    }
}
