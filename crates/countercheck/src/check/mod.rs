//! Holding a subject to one check on one case.
//!
//! A [`Caller`] calls the subject, and `response.rs` turns each reply into something to judge. A
//! [`Reference`] works out right answers. The checks use both, and [`run`] is the only way to them.

pub(crate) mod ablation;
mod accepted;
mod answer;
mod assignments;
pub(crate) mod baseline;
mod caller;
pub(crate) mod circuit;
mod compare;
mod deviation;
mod effort;

mod failure;
mod model;
mod observed;
mod own_text;
mod product;
mod race;
mod reduced;
mod reference;
mod refusal;
mod relation;
pub(crate) mod relations;
mod response;
mod speed;
mod statistics;
mod symptom;
pub(crate) mod textbook;
mod verdict;
mod vote;

use countercheck_gen::Input;

pub(crate) use caller::Caller;
pub(crate) use deviation::Deviation;
pub(crate) use effort::Effort;
pub(crate) use failure::{
    Check, Excuse, Failure, Kind, OnBaseline, Written, names_its_fault, symptom,
};
pub(crate) use observed::{Observed, add};
pub(crate) use race::{MEASURABLE, Race, Time};
pub(crate) use reference::Reference;
pub(crate) use refusal::is_promised;
pub(crate) use speed::SLOWER;

pub(crate) use symptom::refusal;
pub(crate) use verdict::{Inconclusive, Stop, Verdict, failure_in, forgiving_refusal};

/// Holds the caller's subject to `check`. Relations share the answers that the caller has had.
pub(crate) fn run(caller: &mut Caller, check: &Check, input: &Input, effort: Effort) -> Verdict {
    match own_text::check(caller, check, input, effort, unexcused) {
        Err(Stop::Failed(failure)) => Err(weigh(caller, *failure, effort)),
        verdict => verdict,
    }
}

/// Excuses a failure, if there is evidence to.
pub(crate) fn weigh(caller: &mut Caller, failure: Failure, effort: Effort) -> Stop {
    if !effort.excuses {
        return failure.into();
    }
    if let Some(excused) = accepted::at_sight(caller, &failure) {
        return excused;
    }
    // A failure that has been seen must get its verdict, even as the run's time ends.
    let effort = Effort { deadline: None, slow_after: None, ..effort };
    match baseline::weigh(caller, failure, effort, run) {
        Ok(failure) => accepted::weigh(caller, failure, effort, run),
        Err(stop) => stop,
    }
}

fn unexcused(caller: &mut Caller, check: &Check, input: &Input, effort: Effort) -> Verdict {
    match check {
        Check::Answer => answer::check(caller, input, effort),
        Check::Baseline => vote::against_baseline(caller, input, effort),
        Check::Speed => speed::check(caller, input, effort),
        Check::Witnesses => answer::check_witnesses(caller, input, effort),
        Check::Relation { name, salt } => {
            let relation =
                crate::check::relations::named(name).ok_or(Inconclusive::Inapplicable)?;
            relation::check(caller, relation, *salt, input, effort)
        }
        Check::Script => {
            let reply = caller.call(&input.case, caller.lab.limits, effort)?;
            let failure = Failure::new(Kind::Crash, input, &reply, "the script exits 0".into());
            let failure =
                Failure { check: Check::Script, message: failure::SCRIPT.into(), ..failure };
            if reply.succeeded { Err(failure.into()) } else { Ok(()) }
        }
    }
}
