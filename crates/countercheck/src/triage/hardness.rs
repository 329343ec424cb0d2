//! Telling a hard formula from a fault, when a subject with no baseline gives up (rule 5).
//!
//! The case is shrunk under a short limit. Where cost grows step by step, that ends at a case which
//! is only a little slow. A fault leaves one that is easy, and that the subject cannot answer in
//! the full time, although it answers each smaller one at once.

use std::sync::Arc;
use std::time::Duration;

use countercheck_cnf::Case;
use countercheck_gen::Input;
use countercheck_subject::{Limits, Reply};

use super::ruling::{Doubt, Ruling, Verdict};
use crate::check::{
    Caller, Check, Failure, Halt, Inconclusive, Lapse, Observer, Reference, Rigour, Terms,
};
use crate::minimise::{Step, Walk, minimise};
use crate::subject::options::needed;
use crate::tuning;

/// Whether a failure is to count as an answer.
type Excludes<'a> = &'a (dyn Fn(&Failure) -> Result<bool, Halt> + Sync);

/// Whether our oracle answers it at once.
pub(super) fn is_easy(caller: Caller, case: &Case) -> bool {
    Reference::new(caller.subject, tuning::EASY).solve(&case.problem, case.goal).is_some()
}

/// The ruling before any call. Where the oracle gives up too, the formula is probably hard.
pub(super) fn presume(caller: Caller, failure: Failure, why: Inconclusive) -> Ruling {
    let (subject, input) = (caller.subject, &failure.input);
    if subject.profile().max_variables.is_some_and(|most| input.case.problem.vars > most) {
        return Ruling::new(failure, Verdict::Inconclusive(why));
    }
    let answer = Reference::new(subject, caller.terms().oracle).answer(input);
    let verdict = if answer.is_some() { Verdict::New } else { Verdict::Inconclusive(why) };
    Ruling::new(failure, verdict).unless(Doubt::Hardness)
}

/// The ruling on the smallest case on which the subject gives up.
pub(super) fn settle(
    caller: Caller,
    found: Failure,
    is_named: bool,
    excludes: Excludes,
) -> Result<Ruling, Halt> {
    let Lapse::GaveUp { why, .. } = found.lapse.clone() else { unreachable!("it gave up") };
    let (limits, mut verdict) = (caller.lab.limits, Verdict::Inconclusive(why.clone()));
    // A call that was stopped early has mostly been about to answer.
    let (short, was_stopped) = (caller.subject.short_limit(), found.was_stopped(limits));
    let patient = Limits { time: limits.time.min(short * 20), ..limits };
    let calls = if was_stopped { tuning::CALLS_TO_SETTLE } else { tuning::CALLS_TO_PROVE_A_HANG };
    let probe = Probe { caller, short: patient, calls, excludes };
    if found.was_stopped(patient)
        && !matches!(probe.attempt(&found.input, patient)?, Ending::GaveUp(..))
    {
        return Ok(Ruling::new(found, verdict));
    }
    for doubling in 0..tuning::SHORT_LIMITS {
        let short = Limits { time: short * (1 << doubling), ..limits };
        let probe = Probe { short, ..probe };
        let (smallest, ending) = probe.shrink(found.input.clone())?;
        match ending {
            // A busy machine made a quick answer miss the short limit.
            Some(Ending::AtOnce) => continue,
            Some(Ending::GaveUp(mut proof, _)) => {
                // A user's formula that is only slow must not take the blame for a smaller one.
                let full = Limits { time: proof.gave_up().unwrap_or(limits.time), ..limits };
                if is_named
                    && smallest.case != found.input.case
                    && !matches!(probe.attempt(&found.input, full)?, Ending::GaveUp(..))
                {
                    break;
                }
                proof.description += ", though it answers each smaller formula at once";
                proof.exhibits.first_seen = Some((&found.input.case).into());
                return Ok(Ruling::new(*proof, Verdict::New));
            }
            Some(Ending::Slowly(took))
                if took < short.time * 5 && smallest.case.options.is_empty() =>
            {
                verdict = Verdict::Hard(why, smallest.case.problem.vars);
            }
            Some(Ending::Slowly(_)) | None => {}
        }
        break;
    }
    Ok(Ruling::new(found, verdict))
}

/// How a call ended.
enum Ending {
    GaveUp(Box<Failure>, Arc<Reply>),
    Slowly(Duration),
    AtOnce,
}

#[derive(Clone, Copy)]
struct Probe<'a> {
    caller: Caller<'a>,
    short: Limits,
    /// The calls that shrinking may take.
    calls: u64,
    excludes: Excludes<'a>,
}

impl Probe<'_> {
    /// The smallest case that misses the short limit, and how that ends with more time. It gets no
    /// more if it is hard for the oracle too, or may not be the smallest.
    fn shrink(self, mut smallest: Input) -> Result<(Input, Option<Ending>), Halt> {
        let gives_up = |case| {
            let ending = self.attempt(&Input::new(case, None), self.short)?;
            Ok::<_, Halt>(matches!(ending, Ending::GaveUp(..)))
        };
        if smallest.case.text.is_some() && gives_up(Case { text: None, ..smallest.case.clone() })? {
            smallest.case.text = None;
        }
        smallest.case.options = needed(&smallest.case.options, |options| {
            gives_up(Case { options: options.clone(), ..smallest.case.clone() })
        })?;
        let (mut slow_answers, mut answer, mut wall, mut cpu) =
            (0, None, Duration::ZERO, Duration::ZERO);
        let walk = Walk { meter: self.caller.meter, calls: self.calls, threads: 1 };
        let attempt = |input: &Input| self.attempt(input, self.short);
        let is_minimal = minimise(smallest.clone(), walk, attempt, |ending| {
            if let Ending::GaveUp(failure, reply) = ending {
                (smallest, wall, cpu) = (failure.input, wall + reply.took, cpu + reply.work());
                return Ok(Step::Down);
            }
            slow_answers += u32::from(matches!(ending, Ending::Slowly(_)));
            if slow_answers == tuning::SLOW_ANSWERS {
                match self.attempt(&smallest, Limits { time: self.short.time * 5, ..self.short })? {
                    Ending::GaveUp(..) => slow_answers = 0,
                    ending => answer = Some(ending),
                }
            }
            Ok(if answer.is_some() { Step::Stop } else { Step::Back })
        })?;
        if is_minimal && is_easy(self.caller, &smallest.case) {
            answer = Some(self.attempt(&smallest, self.full(wall.div_duration_f64(cpu)))?);
        }
        Ok((smallest, answer))
    }

    /// The limits that prove a fault. Work takes `crowding` times as long as its CPU time, because
    /// others use the machine; but a call that sleeps says nothing of that.
    fn full(self, crowding: f64) -> Limits {
        let (lab, Limits { time, memory }) = (self.caller.lab, self.caller.lab.limits);
        let crowding =
            if crowding < 10.0 { crowding.clamp(1.0, tuning::MOST_CROWDING) } else { 1.0 };
        // Our own limit was not chosen for this program, so what only just misses it is no hang.
        let time = if lab.is_timeout_given { time } else { time.mul_f64(1.5 * crowding) };
        let time = time.max(tuning::PROOF_OF_A_HANG).max(self.short.time * 10);
        Limits { time, memory: memory.saturating_add(memory / 2) }
    }

    fn attempt(self, input: &Input, limits: Limits) -> Result<Ending, Halt> {
        let mut observer = Observer::new(self.caller, Terms::new(limits, Rigour::Ending));
        let seen = observer.observe(&Check::Answer, input)?;
        let at_once = self.caller.subject.start_up().took.mul_f64(1.5) + Duration::from_millis(30);
        Ok(match (seen.outcome.failure().filter(|it| it.gave_up().is_some()), seen.noticed.reply) {
            (Some(it), _) if (self.excludes)(&it)? => Ending::AtOnce,
            (Some(it), Some(reply)) => Ending::GaveUp(it.into(), reply),
            (_, Some(reply)) if reply.work() > at_once => Ending::Slowly(reply.took),
            _ => Ending::AtOnce,
        })
    }
}
