//! What must hold of every run. What was answered and searched comes from the simulator's own log.

use std::sync::Arc;
use std::time::Duration;

use countercheck_cnf::{Case, Feature, Task};

use super::fault::{Ending, Fault, Trigger};
use super::run::{Run, Sitting, open};
use super::world::{Build, Machine, World};
use crate::check::{Caller, Kind, Meter, textbook};
use crate::finding::known::KnownFinding;
use crate::report::Conclusion;
use crate::seed;
use crate::state::Topic;
use crate::triage::{Judge, Verdict, replay};

type Holds = Result<(), String>;

pub(super) fn check(world: &World, run: &Run) -> Holds {
    match run.report.conclusion() {
        Conclusion::Passed => {
            no_regression_passes(world, run).and(what_was_named_was_tested(world, run))
        }
        Conclusion::Failed => {
            what_is_no_worse_does_not_fail(world, run).and(findings_replay(world, run))
        }
        Conclusion::Undone => work_is_undone_only_for_want_of_time(world, run),
    }?;
    run.sittings.iter().try_for_each(|sitting| time_is_kept(world, sitting))
}

/// 1. If the subject failed a case that the baseline handles, and rule 9 does not excuse it, the exit is not 0.
fn no_regression_passes(world: &World, run: &Run) -> Holds {
    let timeout = world.flags.timeout.unwrap_or(Duration::from_secs(10));
    for (fault, case, limit) in run.sittings.iter().flat_map(|it| &it.log.shown) {
        let is_accepted =
            || run.report.state.known_findings.iter().any(|it| may_cover(it, *fault, case, world));
        let is_regression =
            match world.baseline.as_ref().filter(|_| !run.lacks_baseline(case.task())) {
                None => fault.ending.rank() >= 2,
                Some(baseline) => {
                    // A call that was stopped early has not given up, and a slow baseline puts the limit off.
                    let is_in_doubt =
                        fault.ending == Ending::Hangs && (*limit < timeout || fault.chance < 1.0);
                    let is_slow = world.machine.work(case).mul_f64(2.0 * world.machine.load)
                        > timeout.min(*limit);
                    // A heuristic may have moved it, which only a fingerprint excuses.
                    let has_moved = |old: &Fault| {
                        matches!(
                            (old.ending, old.trigger),
                            (Ending::FailsAssertion(_), Trigger::OneIn(_))
                        ) && old.ending == fault.ending
                    };
                    worst_on(baseline, case).is_none_or(|old| old.rank() < fault.ending.rank())
                        && !(is_in_doubt
                            || is_slow && fault.ending.rank() < 2
                            || baseline.faults.iter().any(has_moved))
                }
            };
        if is_regression && !is_accepted() {
            return Err(format!("it passes, though {fault:?} showed on {case:?}"));
        }
    }
    Ok(())
}

fn worst_on(build: &Build, case: &Case) -> Option<Ending> {
    build
        .faults
        .iter()
        .filter(|it| it.is_triggered(case, build.heuristic))
        .map(|it| it.ending)
        .max()
}

/// Whether an accepted finding ends as the fault does and, where rule 9 asks for that, the case has
/// what it needs and the baseline a fault that ends so too.
fn may_cover(known: &KnownFinding, fault: Fault, case: &Case, world: &World) -> bool {
    let ends_so = |ending| {
        let (signature, says) =
            (&known.signature, |name: char| known.signature.message.contains(&format!("`{name}'")));
        match ending {
            Ending::FailsAssertion(which) => says(char::from(b'a' + which)),
            Ending::Aborts => signature.ending.contains("ABRT") && !signature.message.contains('`'),
            Ending::Segfaults => signature.family == Kind::Segfault,
            Ending::Refuses | Ending::Catches => {
                signature.family == Kind::Refused || signature.ending.contains("exited")
            }
            Ending::Hangs => signature.family == Kind::Hang,
            Ending::IsKilled => signature.family == Kind::OutOfMemory,
            Ending::PrintsNothing | Ending::SaysUnknown => signature.family == Kind::NoAnswer,
            _ => signature.family == Kind::WrongCount,
        }
    };
    let own = known.replay.case.load().unwrap();
    let has_need = known.signature.has_narrow_need()
        && known.signature.needs.iter().all(|it: &Feature| it.is_in(case))
        && own.options.iter().all(|(name, value)| case.options.get(name) == Some(value));
    let baseline = world.baseline.as_ref().filter(|it| !it.lacks(case.task()));
    ends_so(fault.ending)
        && (own == *case
            || has_need
            || baseline.is_none() && known.signature.symptom().has_fingerprint())
        && baseline.is_none_or(|it| it.faults.iter().any(|old| ends_so(old.ending)))
}

impl Build {
    /// Whether it may fail each textbook formula of a task that has solutions.
    fn lacks(&self, task: Task) -> bool {
        let solved =
            textbook::cases(task).into_iter().filter(|it| it.known != Some(Default::default()));
        solved.into_iter().all(|it| worst_on(self, &it.case).is_some_and(|it| it.rank() > 0))
    }
}

impl Run {
    fn lacks_baseline(&self, task: Task) -> bool {
        self.sittings.iter().any(|it| it.state.plan.subjects[0].new_tasks.contains(&task))
    }
}

/// 2. Two builds with the same faults, or fewer in the subject, never exit 101; nor does mere slowness.
fn what_is_no_worse_does_not_fail(world: &World, run: &Run) -> Holds {
    let mut new = run.report.findings.iter().filter(|it| !it.is_accepted);
    // A task that the baseline lacks is judged without one.
    let has_no_baseline =
        |task| world.baseline.as_ref().is_some_and(|it| it.lacks(task) && *it != world.subject);
    match new.find(|it| world.is_no_worse() && !has_no_baseline(it.evidence.original.task)) {
        Some(finding) => Err(format!("it is no worse, but fails with {finding:?}")),
        None => Ok(()),
    }
}

/// 3. Exit 101 comes with a finding that replays, on an idle machine.
fn findings_replay(world: &World, run: &Run) -> Holds {
    for finding in run.report.findings.iter().filter(|it| !it.is_accepted) {
        let (stored, signature) = (&finding.evidence.replay, &finding.evidence.signature);
        let baseline = world.baseline.clone().filter(|_| stored.check.needs_baseline());
        let idle =
            World { baseline, machine: Machine { load: 1.0, ..world.machine }, ..world.clone() };
        let (lab, meter) = (open(&idle, &Arc::default()), Meter::default());
        let judge =
            Judge::new(Caller { lab: &lab, subject: &lab.subjects[0], meter: &meter }, &[], true);
        let (input, limit) = (stored.input().unwrap(), stored.waited().unwrap_or(lab.limits.time));
        let replayed = || {
            replay(judge, (&stored.check, &input, &signature.symptom()), limit, signature.tries())
                .unwrap()
                .0
        };
        let is_flaky = |build: &Build| build.faults.iter().any(|it| it.chance < 1.0);
        let attempts = if is_flaky(&world.subject) { 5 } else { 1 };
        // A flaky baseline may leave it with no verdict, but must not make it look fixed.
        let most = if idle.baseline.iter().any(is_flaky) { 20 } else { 1 };
        let verdict =
            || (0..most).map(|_| replayed()).find(|it| !matches!(it, Verdict::Inconclusive(_)));
        if (0..attempts).all(|_| verdict() != Some(Verdict::New)) {
            return Err(format!("this does not replay: {finding:?}"));
        }
    }
    Ok(())
}

/// 3. Exit 0 means that what was named was tested, and that each failing case has its verdict.
fn what_was_named_was_tested(world: &World, run: &Run) -> Holds {
    let (logs, state) = (|| run.sittings.iter().map(|it| &it.log), &run.report.state);
    if let Some(suspect) = state.suspects.front() {
        return Err(format!("it passes, but this is undecided: {}", suspect.failure.description));
    }
    let files = state.plan.trials.iter().filter(|it| matches!(it.topic, Topic::File(_)));
    for (trial, problem) in files.zip(&run.corpus).filter(|it| it.0.ignored.is_none()) {
        if !logs().any(|log| log.asked.contains(&seed::derive(problem))) {
            return Err(format!("it passes, but {} was never asked", trial.name));
        }
    }
    for trial in state.plan.trials.iter().filter(|it| matches!(it.topic, Topic::Generator(_))) {
        let has_run = |index| logs().any(|log| log.batches.contains(&(trial.name.clone(), index)));
        if let Some(index) = (0..world.flags.cases.unwrap_or(0)).find(|&it| !has_run(it)) {
            return Err(format!("it passes, but {} never had case {index}", trial.name));
        }
    }
    Ok(())
}

/// With no limit on the time, every failure gets its verdict and every case is run.
fn work_is_undone_only_for_want_of_time(world: &World, run: &Run) -> Holds {
    let state = &run.report.state;
    match state.plan.time(world.flags.time) {
        None if !state.finished || !state.suspects.is_empty() => Err("work is left undone".into()),
        _ => Ok(()),
    }
}

/// 4. A timed run ends within its time plus one triage, and new cases get at least half of it.
fn time_is_kept(world: &World, sitting: &Sitting) -> Holds {
    let (Sitting { log, span, state, .. }, Some(time)) = (sitting, world.flags.time) else {
        return Ok(());
    };
    let time = if state.plan.adapts() { time.saturating_sub(sitting.earlier) } else { time };
    // A check that has begun is not cut short either, and a triage begins with a first look.
    let triage = Duration::from_secs_f64(state.longest_triage) + log.longest_batch * 2;
    let took = span.1 - span.0;
    if took > time + triage && !log.was_interrupted {
        return Err(format!("it took {took:?} of {time:?}, with a triage of {triage:?}"));
    }
    // The timing of a few formulas is soon done.
    let has_cases = state
        .plan
        .trials
        .iter()
        .any(|it| matches!(it.topic, Topic::Generator(_) | Topic::Relation(_)));
    let first_looks = Duration::from_secs_f64(state.first_looks + 1e-6);
    let on_new_cases = log.searching + first_looks.min(log.searching);
    let half = time * world.flags.threads as u32 / 2;
    if state.plan.adapts() && has_cases && !log.was_interrupted && on_new_cases < half {
        return Err(format!("new cases got {on_new_cases:?}, where half is {half:?}"));
    }
    Ok(())
}
