//! A simulated build: our oracle, with a cost model and a set of faults.

use std::cell::Cell;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use countercheck_cnf::{Case, Goal, Number, Task, number};
use countercheck_oracle::{Budget, answer};
use countercheck_subject::profile::{Profile, Words};
use countercheck_subject::{
    Answer, Backend, Limit, Limits, Outcome, Reply, Rounding, Runner, Traced,
};
use num_traits::Zero;
use rand::RngExt;

use super::clock::SimulatedClock;
use super::fault::{Ending, Fault, OPTIONS};
use super::world::{Build, MOST_VARIABLES, Machine};
use crate::run::Clock;
use crate::seed;

thread_local! {
    /// What the batch that this thread is running looks at, if it is running one.
    pub(super) static SEARCH: Cell<Option<LooksAt>> = const { Cell::new(None) };
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LooksAt {
    /// It holds each count to the right one.
    Counts,
    /// It checks a relation, which a wrong count may keep.
    Endings,
    /// It runs a race, and so stops the subject when it likes.
    Times,
}

/// The time, and what has happened in it.
#[derive(Default)]
pub(super) struct Stage {
    pub(super) clock: SimulatedClock,
    pub(super) interruption: Mutex<Option<Duration>>,
    pub(super) log: Mutex<Log>,
}

#[derive(Default)]
pub(super) struct Log {
    calls: u64,
    /// The faults that the subject has shown to the search, each with its case and the call's time limit.
    pub(super) shown: Vec<(Fault, Case, Duration)>,
    /// A hash of each formula that the search has given the subject.
    pub(super) asked: Vec<u64>,
    /// The batches that have run to their end, by trial and number.
    pub(super) batches: Vec<(String, u64)>,
    pub(super) was_interrupted: bool,
    pub(super) searching: Duration,
    pub(super) longest_batch: Duration,
}

struct Simulated {
    build: Build,
    is_subject: bool,
    machine: Machine,
    stage: Arc<Stage>,
}

pub(super) fn runner(
    build: &Build,
    is_subject: bool,
    machine: Machine,
    stage: &Arc<Stage>,
) -> Runner {
    let profile = Profile {
        name: "simulated".into(),
        tasks: vec![Task::Mc, Task::Wmc],
        args: Words(vec!["{options}".into()]),
        options: OPTIONS.map(|name| (name.into(), vec!["0".into(), "1".into()])).into(),
        max_variables: Some(MOST_VARIABLES),
        is_taken_at_its_word: true,
        ..Profile::in_process()
    };
    let backend =
        Box::new(Simulated { build: build.clone(), is_subject, machine, stage: stage.clone() });
    Runner { profile, version: "1".into(), place: "simulated".into(), backend }
}

impl Machine {
    /// The CPU time of a call.
    pub(super) fn work(self, case: &Case) -> Duration {
        self.start_up
            + Duration::from_millis(1).mul_f64(self.growth.powi(case.problem.vars.min(24) as i32))
    }
}

impl Backend for Simulated {
    fn ask(&self, _: &Profile, case: &Case, limits: Limits, _: bool) -> io::Result<Reply> {
        Ok(self.call(case, limits, SEARCH.get().filter(|_| self.is_subject))?.reply)
    }

    fn trace(&self, _: &Profile, case: &Case, limits: Limits) -> io::Result<Option<Traced>> {
        let traced = self.call(case, limits, None)?;
        // If this call is a true refusal in the same words, nobody can see that the search's was a crash.
        let is_refusal =
            matches!(traced.reply.outcome, Outcome::Exited(_)) && traced.signals.is_empty();
        if self.is_subject && SEARCH.get().is_some() && is_refusal {
            let shown = &mut self.stage.log.lock().unwrap().shown;
            let last = shown.iter().rposition(|it| it.1 == *case);
            last.filter(|at| shown[*at].0.ending == Ending::Catches).map(|at| shown.remove(at));
        }
        Ok(Some(traced))
    }
}

impl Simulated {
    /// One call. It is logged if it is the search's.
    fn call(&self, case: &Case, limits: Limits, search: Option<LooksAt>) -> io::Result<Traced> {
        let Stage { clock, interruption, log } = &*self.stage;
        log.lock().unwrap().calls += 1;
        let (now, mut rng) = (clock.now(), seed::rng((log.lock().unwrap().calls, case)));
        let triggered =
            self.build.faults.iter().filter(|it| it.is_triggered(case, self.build.heuristic));
        let fault =
            triggered.filter(|it| rng.random_bool(it.chance)).max_by_key(|it| it.ending).copied();
        let load =
            if seed::derive(now.as_secs() / 3).is_multiple_of(2) { self.machine.load } else { 1.0 };
        let hangs = fault.is_some_and(|it| it.ending == Ending::Hangs);
        let needs = if hangs { Duration::MAX } else { self.machine.work(case).mul_f64(load) };
        let interruption = *interruption.lock().unwrap();
        let took = needs.min(limits.time);
        if let Some(left) =
            interruption.map(|at| at.saturating_sub(now)).filter(|left| *left < took)
        {
            log.lock().unwrap().was_interrupted = true;
            // The check of this case is made again, and a flaky fault need not show then.
            log.lock().unwrap().shown.retain(|it| it.0.chance == 1.0 || it.1 != *case);
            clock.pass(left);
            return Err(io::ErrorKind::Interrupted.into());
        }
        clock.pass(took);
        let (outcome, stderr, is_right) = match needs > took {
            true => (Outcome::Exceeded(Limit::Time), String::new(), false),
            false => self.end(case, fault.map(|it| it.ending)),
        };
        if let Some(looks) = search {
            let is_seen = |it: &Fault| match it.ending {
                Ending::Hangs => looks != LooksAt::Times,
                ending => {
                    needs == took
                        && !is_right
                        && (looks == LooksAt::Counts || !ending.is_an_answer())
                }
            };
            let mut log = log.lock().unwrap();
            log.shown.extend(fault.filter(is_seen).map(|it| (it, case.clone(), limits.time)));
            log.asked.push(seed::derive(&case.problem));
            // The calls that look for the cause of an error message take any count for an answer.
            if matches!(outcome, Outcome::Exited(_)) && looks == LooksAt::Counts {
                SEARCH.set(Some(LooksAt::Endings));
            }
        }
        let signals =
            fault.filter(|it| it.ending == Ending::Catches).map(|_| 11).into_iter().collect();
        let reply = Reply { stderr, took, cpu: Some(took.div_f64(load)), ..outcome.into() };
        Ok(Traced { reply, signals })
    }

    /// How a call ends, what it says, and whether that is the right answer after all.
    fn end(&self, case: &Case, ending: Option<Ending>) -> (Outcome, String, bool) {
        let count =
            |problem| answer(problem, Goal::Count, Budget::millis(10_000)).expect("it is small");
        let (right, line) = (count(&case.problem), 10 + self.build.heuristic);
        let answering = |answer: Answer| {
            let is_right = answer.value == right && !answer.approximate;
            (Outcome::Answered(answer), String::new(), is_right)
        };
        let (outcome, words) = match ending {
            None | Some(Ending::Hangs) => return answering(Answer::exact(right.clone())),
            Some(Ending::Adds(more)) => {
                return answering(Answer::exact(&right + number::int(more)));
            }
            Some(Ending::IgnoresWeights) => {
                return answering(Answer::exact(count(&case.problem.clone().unweighted())));
            }
            Some(Ending::SaysApproximate) => {
                let value = if right.is_negative() {
                    right.clone()
                } else {
                    &right * number::int(3) / number::int(2)
                };
                return answering(Answer { approximate: true, ..Answer::exact(value) });
            }
            Some(Ending::Rounds) => {
                let rounding =
                    Rounding { absolute: Number::zero(), relative: 1e-9, may_underflow: true };
                let value = &right + &right * number::power(10, -12);
                return answering(Answer {
                    rounding: Some(rounding.into()),
                    ..Answer::exact(value)
                });
            }
            Some(Ending::SaysUnknown) => (Outcome::GaveUp, String::new()),
            Some(Ending::IsKilled) => (Outcome::Signalled(9), String::new()),
            Some(Ending::Refuses | Ending::Catches) => {
                (Outcome::Exited(1), "error: not this".into())
            }
            Some(Ending::PrintsNothing) => (Outcome::NoAnswer, String::new()),
            Some(Ending::Aborts) => {
                (Outcome::Signalled(6), "reading\n".repeat(self.build.heuristic.into()))
            }
            Some(Ending::Segfaults) => (Outcome::Signalled(11), String::new()),
            Some(Ending::FailsAssertion(which)) => {
                let name = char::from(b'a' + which);
                (
                    Outcome::Signalled(6),
                    format!("mc: mc.cpp:{line}: count: Assertion `{name}' failed."),
                )
            }
        };
        (outcome, words, false)
    }
}
