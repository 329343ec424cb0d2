//! Asking a subject, and judging how the call ended.

use std::io;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use countercheck_cnf::{Case, Feature, Goal, Number, Problem};
use countercheck_gen::Draw;
use countercheck_oracle::{self as oracle, Budget};
use countercheck_subject::{Answer, Limit, Limits, Outcome, Reply, interrupted};
use rustc_hash::FxHashMap;

use super::{
    Check, Doubt, Failure, Judged, Kind, Observed, Stop, inconclusive, relations, symptom,
};
use crate::lab::{Lab, Standing, Subject};
use crate::text;

/// The work that the oracle may usually spend on a case, in about milliseconds.
pub(crate) const ORACLE_BUDGET: u64 = 400;

/// What a subject may refuse cleanly, as tools differ on whether it is a formula at all.
const REFUSABLE: [Feature; 14] = [
    Feature::NoVariables,
    Feature::NoClauses,
    Feature::EmptyClause,
    Feature::EmptyProjection,
    Feature::ZeroWeight,
    Feature::NegativeWeight,
    Feature::FractionWeight,
    Feature::MissingWeight,
    Feature::HiddenWeight,
    Feature::BeyondDoubles,
    Feature::FreeVariable,
    Feature::EmptyBlock,
    Feature::SplitBlock,
    Feature::Layout,
];

/// Judges one subject, on one thread.
pub(crate) struct Judge<'a> {
    pub(super) lab: &'a Lab,
    pub(crate) subject: &'a Subject,
    /// When the run's time is up.
    pub(crate) deadline: Option<Instant>,
    /// Whether the next call gets a worker that has answered nothing before.
    pub(crate) fresh: bool,
    /// Whether a few misses convict an approximate subject. That is for probing and shrinking a
    /// fault that is already proven, and the result must then be proven in full.
    pub(crate) hasty: bool,
    /// The work that the oracle may spend on a case.
    pub(crate) oracle_budget: Budget,
    pub(crate) observed: Observed,
    /// The answers that relations on one formula have in common.
    shared: FxHashMap<Case, Judged<Said>>,
}

/// An answer, and the reply that it came in.
#[derive(Clone)]
pub(crate) struct Said {
    pub(crate) answer: Answer,
    pub(super) reply: Reply,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(lab: &'a Lab, subject: &'a Subject, deadline: Option<Instant>) -> Self {
        let (observed, shared) = Default::default();
        Self {
            lab,
            subject,
            deadline,
            fresh: false,
            hasty: false,
            oracle_budget: Budget::millis(ORACLE_BUDGET),
            observed,
            shared,
        }
    }

    /// A judge of the same subject for another thread.
    pub(crate) fn twin(&self) -> Self {
        Self {
            hasty: self.hasty,
            oracle_budget: self.oracle_budget,
            ..Self::new(self.lab, self.subject, self.deadline)
        }
    }

    /// Holds the subject to `check` on this case, asking everything anew.
    pub(crate) fn run(&mut self, check: &Check, draw: &Draw) -> Judged<()> {
        self.shared.clear();
        match check {
            Check::Answer => self.check_answer(draw),
            Check::Witnesses => self.check_witnesses(draw),
            Check::Script => self.check_script(draw),
            Check::Relation { name, salt } => match relations::named(name) {
                Some(relation) => self.check_relation(relation, draw, *salt),
                None => inconclusive(Doubt::Inapplicable),
            },
        }
    }

    /// The right answer, from a source that shares no code with the subject.
    pub(crate) fn truth(&self, draw: &Draw) -> Option<Number> {
        draw.known.clone().or_else(|| self.oracle(&draw.case.problem, draw.case.goal))
    }

    pub(crate) fn oracle(&self, problem: &Problem, goal: Goal) -> Option<Number> {
        match self.subject.standing {
            Standing::Oracle => oracle::second_opinion(problem, self.oracle_budget),
            _ => oracle::answer(problem, goal, self.oracle_budget),
        }
    }

    /// One call, which ends when the run's time does.
    pub(crate) fn call(&mut self, case: &Case, limits: Limits) -> io::Result<Reply> {
        if interrupted() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left == Some(Duration::ZERO) {
            return Err(io::ErrorKind::TimedOut.into());
        }
        let time = left.map_or(limits.time, |left| left.min(limits.time));
        self.observed.calls += 1;
        let reply = self.subject.runner.ask(
            case,
            Limits { time, ..limits },
            std::mem::take(&mut self.fresh),
        )?;
        match reply.outcome {
            Outcome::Exceeded(Limit::Time) if time < limits.time => {
                Err(io::ErrorKind::TimedOut.into())
            }
            _ => Ok(reply),
        }
    }

    /// The subject's answer. A call that ends badly, or with an invalid model, fails here.
    pub(crate) fn ask(&mut self, draw: &Draw) -> Judged<Said> {
        let case = &draw.case;
        if !self.subject.supports(case) {
            return inconclusive(Doubt::Inapplicable);
        }
        let mut limits = self.lab.limits;
        let mut reply = self.call(case, limits)?;
        if let Outcome::Exceeded(limit) = reply.outcome
            && is_tiny(&case.problem)
            && !(limit == Limit::Time && self.subject.hangs.load(Ordering::Relaxed))
        {
            limits.time = (limits.time * 3).max(Duration::from_secs(3));
            limits.memory = limits.memory.saturating_add(limits.memory / 2);
            reply = self.call(case, limits)?;
        }
        let fail = |kind, story| Failure::new(kind, draw, &reply, story);
        match reply.outcome {
            Outcome::Answered(ref mut answer) => {
                let said = Said { answer: std::mem::take(answer), reply };
                self.check_model(draw, &said)?;
                Ok(said)
            }
            Outcome::GaveUp => inconclusive(Doubt::GaveUp),
            Outcome::Exceeded(limit) if !is_tiny(&case.problem) => {
                inconclusive(Doubt::Exceeded(limit))
            }
            Outcome::Exceeded(limit) => {
                self.subject.hangs.fetch_or(limit == Limit::Time, Ordering::Relaxed);
                let (kind, what) = match limit {
                    Limit::Time => (Kind::Hang, format!("no answer in {:?}", limits.time)),
                    Limit::Memory => {
                        (Kind::OutOfMemory, format!("over {} MB", limits.memory >> 20))
                    }
                    Limit::Output => (Kind::NoAnswer, "output without end".to_owned()),
                };
                Err(fail(kind, format!("{what} on a tiny formula")).into())
            }
            Outcome::Signalled(_) | Outcome::Exited(_) | Outcome::NoAnswer => {
                let symptom =
                    symptom::of(&reply, self.subject.banner.get().map_or("", String::as_str));
                // Its count is then `inf` or `nan`.
                if symptom.kind == Kind::NoAnswer && Feature::BeyondDoubles.is_in(case) {
                    return inconclusive(Doubt::Overflow);
                }
                if symptom.is_out_of_memory && !is_tiny(&case.problem) {
                    return inconclusive(Doubt::Exceeded(Limit::Memory));
                }
                if symptom.is_clean
                    && let Some(feature) = REFUSABLE.iter().find(|feature| feature.is_in(case))
                {
                    return inconclusive(Doubt::Refused(*feature));
                }
                let failure = fail(symptom.kind, symptom.story);
                Err(Failure { ending: symptom.ending, message: symptom.message, ..failure }.into())
            }
        }
    }

    /// As [`Self::ask`], but a case that this judge has asked before is not asked again.
    pub(crate) fn ask_once(&mut self, draw: &Draw) -> Judged<Said> {
        if let Some(earlier) = self.shared.get(&draw.case) {
            return earlier.clone();
        }
        let said = self.ask(draw);
        self.shared.insert(draw.case.clone(), said.clone());
        said
    }

    /// The outcome that was kept for this case, else that of a new call, which is not kept.
    pub(super) fn take_or_ask(&mut self, draw: &Draw) -> Judged<Said> {
        let kept = if self.shared.is_empty() { None } else { self.shared.remove(&draw.case) };
        kept.unwrap_or_else(|| self.ask(draw))
    }

    pub(crate) fn time_limit(&self) -> Duration {
        self.lab.limits.time
    }

    /// Whether the call on this case ends in good time. Its outcome is kept for [`Self::ask_once`].
    pub(crate) fn answers_within(&mut self, patience: Duration, draw: &Draw) -> bool {
        let (deadline, soon) = (self.deadline, Instant::now() + patience);
        self.deadline = Some(deadline.map_or(soon, |deadline| deadline.min(soon)));
        let said = self.ask_once(draw);
        self.deadline = deadline;
        let is_cut =
            matches!(said, Err(Stop::Halted(error)) if error.kind() == io::ErrorKind::TimedOut);
        !is_cut && Instant::now() <= soon
    }

    fn check_script(&mut self, draw: &Draw) -> Judged<()> {
        let reply = self.call(&draw.case, self.lab.limits)?;
        if !reply.succeeded {
            return Ok(());
        }
        let failure = Failure::new(Kind::Crash, draw, &reply, "the script exits 0".into());
        Err(Failure { check: Check::Script, message: "script".into(), ..failure }.into())
    }
}

/// Whether no honest subject could find the problem hard.
fn is_tiny(problem: &Problem) -> bool {
    problem.vars <= 8 && problem.clauses.len() <= 16
}

/// An answer in the words of its goal.
pub(crate) fn in_words(goal: Goal, value: &Number) -> String {
    match (goal, num_traits::Zero::is_zero(value)) {
        (Goal::Count, _) => text::number(value),
        (Goal::Qbf, is_zero) => (!is_zero).to_string(),
        (_, true) => "unsatisfiable".into(),
        (_, false) => "satisfiable".into(),
    }
}
