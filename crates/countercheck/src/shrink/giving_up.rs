//! Telling a hard formula from a fault, when a subject gives up.
//!
//! The case is shrunk under a short limit. Where cost grows step by step, that ends at a case which
//! is only a little slow. A fault leaves one that is easy, and that the subject cannot answer in
//! the full time, although it answers each smaller one at once.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use countercheck_cnf::{Case, Options};
use countercheck_gen::{CaseTree, Input};
use countercheck_subject::Limits;
use proptest::strategy::ValueTree;

use crate::check::{
    self, Caller, Check, Effort, Excuse, Failure, OnBaseline, Reference, SLOWER, Stop, Verdict,
    textbook,
};
use crate::subject::options::{includes, needed};
use crate::tuning;

/// How the time for following up may be saved.
#[derive(Clone, Copy)]
pub(crate) struct Thrift {
    /// Whether it gets only its share of the run's time.
    pub(crate) is_rationed: bool,
    /// Whether a call is taken for a repeat if it ends like a proven one.
    pub(crate) takes_repeats: bool,
}

/// Each subject's record of giving up.
#[derive(Default)]
pub(crate) struct FollowUps(Mutex<BTreeMap<String, Record>>);

struct Record {
    since: Instant,
    spent: Duration,
    under_way: u32,
    /// The size of the smallest case that has been followed up.
    smallest: usize,
    stopped: u64,
    /// How many of the stopped calls had each option value.
    with_value: BTreeMap<(String, String), u64>,
    proven: Vec<Failure>,
}

impl FollowUps {
    /// The verdict on a stopped call, if there is more to say than that it was stopped.
    pub(crate) fn verdict(
        &self,
        caller: &mut Caller,
        stopped: Failure,
        thrift: Thrift,
        effort: Effort,
    ) -> io::Result<Option<Stop>> {
        let (name, case) = (&caller.subject.name, &stopped.input.case);
        if caller.subject.profile().max_variables.is_some_and(|most| case.problem.vars > most) {
            return Ok(None);
        }
        let common =
            {
                let mut all = self.lock();
                let record = all.entry(name.clone()).or_insert_with(Record::new);
                // The run has failed, so a call that looks the same needs no proof of its own.
                if let Some(proven) = record.proven.iter().find(|it| {
                    thrift.takes_repeats && includes(&case.options, &it.input.case.options)
                }) {
                    let is_repeat = stopped.gave_up.is_some() && stopped.kind == proven.kind;
                    if is_repeat || stopped.gave_up.is_none() {
                        return Ok(is_repeat.then(|| proven.clone().into()));
                    }
                }
                let Some(common) = record.admit(case, thrift.is_rationed) else { return Ok(None) };
                common
            };
        let started = Instant::now();
        let verdict = caller.aside(|it| follow_up(it, stopped, &common, thrift, effort));
        if let Some(record) = self.lock().get_mut(name) {
            record.spent += started.elapsed();
            record.under_way -= 1;
            if let Err(Stop::Failed(failure)) = &verdict {
                record.proven.extend(failure.gave_up.map(|_| (**failure).clone()));
            }
        }
        match verdict {
            Err(Stop::Halted(error)) if error.kind() != io::ErrorKind::TimedOut => Err(error),
            // Where the baseline gives up too, nothing has shown that the formula is not just hard.
            Err(Stop::Excused(both))
                if both.gave_up.is_some() && !matches!(both.excuse, Some(Excuse::Accepted(_))) =>
            {
                Ok(None)
            }
            Err(stop @ (Stop::Failed(_) | Stop::Excused(_))) => Ok(Some(stop)),
            _ => Ok(None),
        }
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Record>> {
        self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }
}

impl Record {
    fn new() -> Self {
        let (spent, under_way, stopped, with_value, proven) = Default::default();
        Self {
            since: Instant::now(),
            spent,
            under_way,
            smallest: usize::MAX,
            stopped,
            with_value,
            proven,
        }
    }

    /// Counts a stopped call. If it is to be followed up, gives those of its options that most
    /// stopped calls have had. The smaller a formula, the less likely it is to be hard, so a much
    /// smaller one than any before is always followed up.
    fn admit(&mut self, case: &Case, is_rationed: bool) -> Option<Options> {
        self.stopped += 1;
        let mut common = case.options.clone();
        common.retain(|name, value| {
            let calls = self.with_value.entry((name.clone(), value.clone())).or_default();
            *calls += 1;
            2 * *calls > self.stopped
        });
        let size = case.problem.vars as usize + case.problem.clauses.literals().len();
        let has_time = self.under_way == 0
            && self.spent <= self.since.elapsed().mul_f64(tuning::FOLLOW_UP_SHARE);
        (!is_rationed || has_time || size < self.smallest / 2).then(|| {
            self.smallest = self.smallest.min(size);
            self.under_way += 1;
            common
        })
    }
}

/// Fails with the smallest case on which the subject gives up, if that shows a fault.
fn follow_up(
    caller: &mut Caller,
    mut stopped: Failure,
    common: &Options,
    thrift: Thrift,
    effort: Effort,
) -> Verdict {
    let (case, limits) = (stopped.input.case.clone(), caller.lab.limits);
    let patient = Effort { must_finish: Some(limits), ..effort };
    if stopped.gave_up.is_none() {
        // It was stopped early, to save time.
        match check::run(caller, &Check::Answer, &stopped.input, patient) {
            Err(Stop::Failed(failure)) if failure.gave_up.is_some() => stopped = *failure,
            verdict => return verdict,
        }
    } else {
        match check::weigh(caller, stopped, patient) {
            Stop::Failed(failure) if failure.gave_up.is_some() => stopped = *failure,
            stop => return Err(stop),
        }
    }
    let easy = textbook::cases(case.task()).swap_remove(0);
    let start_up = caller.ask(&easy, effort).map_or(limits.time, |it| it.took());
    let at_once = start_up.mul_f64(1.5) + Duration::from_millis(30);
    for doubling in 0..tuning::SHORT_LIMITS {
        let wait = (start_up * 2 + Duration::from_millis(100)) * (1 << doubling);
        let short = Limits { time: wait, ..limits };
        let mut probe = Probe { caller, effort, short, at_once, stopped_after: Default::default() };
        let smallest = probe.shrink(stopped.input.clone(), common)?;
        let time = probe.caller.lab.full_time.mul_f64(probe.crowding());
        let time = time.max(limits.time).max(tuning::PROOF_OF_A_HANG).max(wait * 10);
        let full = Limits { time, memory: limits.memory.saturating_add(limits.memory / 2) };
        let ending = match smallest {
            Ok(smallest) => {
                let (Case { problem, goal, .. }, easily) =
                    (&smallest.case, Effort { oracle: tuning::EASY, ..effort });
                if Reference::new(probe.caller.subject, easily).solve(problem, *goal).is_none() {
                    return Ok(());
                }
                probe.attempt(&smallest, full)?
            }
            Err(answer) => answer,
        };
        match ending {
            Ending::GaveUp(failure) if matches!(failure.on_baseline, Some(OnBaseline::Passes(took)) if took.mul_f64(SLOWER) > time) =>
            {
                break;
            }
            // A user's formula that is only slow must not take the blame for a smaller one.
            Ending::GaveUp(_)
                if !thrift.takes_repeats
                    && time > limits.time
                    && !matches!(probe.attempt(&stopped.input, full)?, Ending::GaveUp(_)) =>
            {
                break;
            }
            Ending::GaveUp(failure) => {
                let description = format!(
                    "{}, though it answers each smaller formula at once",
                    failure.description
                );
                let first_seen = Some(Box::new(case));
                return Err(Failure {
                    description,
                    gave_up: Some(short),
                    took: time,
                    first_seen,
                    ..*failure
                }
                .into());
            }
            Ending::Slowly | Ending::AsBefore => break,
            Ending::AtOnce => {}
        }
    }
    Ok(())
}

/// How a call ended.
enum Ending {
    GaveUp(Box<Failure>),
    /// It gave up, and so did the baseline.
    AsBefore,
    Slowly,
    AtOnce,
}

struct Probe<'a, 'b> {
    caller: &'a mut Caller<'b>,
    effort: Effort,
    short: Limits,
    /// The most CPU time of an answer that comes at once.
    at_once: Duration,
    /// The wall-clock and the CPU time of the calls that gave up.
    stopped_after: (Duration, Duration),
}

impl Probe<'_, '_> {
    /// How many times longer work takes, because others use the machine. A call that sleeps says
    /// nothing of that.
    fn crowding(&self) -> f64 {
        let ratio = self.stopped_after.0.div_duration_f64(self.stopped_after.1);
        if ratio < 10.0 { ratio.clamp(1.0, tuning::MOST_CROWDING) } else { 1.0 }
    }

    /// The smallest case that misses the short limit, or how one on the way was answered with more.
    fn shrink(&mut self, mut input: Input, common: &Options) -> io::Result<Result<Input, Ending>> {
        if input.case.text.is_some()
            && let Ending::GaveUp(failure) = self.attempt(&input, self.short)?
        {
            input = failure.input;
        }
        input.case.options = self.fewest_options(&input, common)?;
        let (mut tree, mut slow_answers) = (CaseTree::new(input), 0);
        let (mut best, mut is_sudden) = (tree.current(), true);
        let mut has_more = tree.simplify();
        while has_more {
            let candidate = tree.current();
            let ending = self.attempt(&candidate, self.short)?;
            if let Ending::GaveUp(_) = ending {
                (best, is_sudden, has_more) = (candidate, true, tree.simplify());
                continue;
            }
            is_sudden &= !matches!(ending, Ending::AsBefore);
            slow_answers += u32::from(!matches!(ending, Ending::AtOnce));
            if slow_answers == tuning::SLOW_ANSWERS {
                match self.attempt(&best, Limits { time: self.short.time * 5, ..self.short })? {
                    Ending::GaveUp(_) => slow_answers = 0,
                    answer => return Ok(Err(answer)),
                }
            }
            has_more = tree.complicate();
        }
        if !is_sudden {
            return Ok(Err(Ending::AsBefore));
        }

        Ok(Ok(best))
    }

    /// The options that it takes to give up on a case. `likely` ones are tried alone first.
    fn fewest_options(&mut self, input: &Input, likely: &Options) -> io::Result<Options> {
        let own = &input.case.options;
        let mut gives_up = |options: &Options| {
            let case = Case { options: options.clone(), ..input.case.clone() };
            let ending = self.attempt(&Input::new(case, None), self.short)?;
            io::Result::Ok(matches!(ending, Ending::GaveUp(_)))
        };
        let is_enough =
            !likely.is_empty() && likely != own && includes(own, likely) && gives_up(likely)?;
        needed(if is_enough { likely } else { own }, gives_up)
    }

    fn attempt(&mut self, input: &Input, limits: Limits) -> io::Result<Ending> {
        let effort = Effort { must_finish: Some(limits), takes_any_answer: true, ..self.effort };
        self.caller.latest = None;
        let verdict = check::run(self.caller, &Check::Answer, input, effort);
        let is_slow = self.caller.latest.as_ref().is_some_and(|reply| reply.work() > self.at_once);
        Ok(match verdict {
            Err(Stop::Halted(error)) => return Err(error),
            Err(Stop::Failed(failure)) if failure.gave_up.is_some() => {
                if let Some(reply) = &self.caller.latest {
                    self.stopped_after.0 += reply.took;
                    self.stopped_after.1 += reply.work();
                }
                Ending::GaveUp(failure)
            }
            Err(Stop::Excused(both))
                if both.gave_up.is_some() && matches!(both.excuse, Some(Excuse::Old)) =>
            {
                Ending::AsBefore
            }
            _ if is_slow => Ending::Slowly,
            _ => Ending::AtOnce,
        })
    }
}
