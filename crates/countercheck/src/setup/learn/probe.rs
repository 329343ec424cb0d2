//! Trying option values on formulas with known answers.

use std::io;
use std::time::{Duration, Instant};

use countercheck_cnf::{Case, Goal, Options, Task};
use countercheck_gen::{GENERATORS, Input, Parameters};
use countercheck_subject::Outcome;
use num_traits::Zero;
use serde::{Deserialize, Serialize};

use crate::check::{
    self, Caller, Check, Effort, Inconclusive, Kind, Reference, Stop, refusal, textbook,
};
use crate::source::random::generate;

/// What became of a value, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Fate {
    Sound,
    Refused,
    /// The program ends normally, but with no answer or no model.
    Unanswered,
    /// The program crashes, hangs or gives a wrong answer.
    Fails,
}

/// Formulas of one task, and with one kind of answer, that the subject gets right by default.
/// They are tried in order, until one is answered rightly.
type Group = Vec<Probe>;

struct Probe {
    input: Input,
    /// Whether its answer comes with assignments by default.
    has_model: bool,
    took: Duration,
    is_textbook: bool,
}

/// The variables of the formulas beside the textbook one: enough to get past a preprocessor.
const SIZES: [u32; 2] = [16, 26];

pub(super) struct Probes(Vec<Group>);

impl Probes {
    /// Probes for the plainest and the richest of the tasks.
    pub(super) fn new(caller: &mut Caller, tasks: &[Task]) -> io::Result<Self> {
        let richest = tasks.iter().max_by_key(|task| task.is_ordered());
        let mut kinds: Vec<_> = richest.into_iter().chain(tasks.first()).collect();
        kinds.dedup();
        let mut groups = Vec::new();
        for &task in kinds {
            // A decision is right half of the time by chance, so both answers are tried.
            let is_decision = matches!(task.into(), Goal::Sat | Goal::Qbf);
            for is_zero in [false, true].into_iter().take(1 + usize::from(is_decision)) {
                let fits =
                    |input: &Input| input.known.as_ref().is_some_and(|it| it.is_zero() == is_zero);
                let mut group = Group::new();
                if let Some(input) = textbook::cases(task).into_iter().rfind(fits) {
                    group.extend(Probe::passed(caller, input, true)?);
                }
                for size in SIZES {
                    if let Some(input) = formulas(caller, task, size).find(fits) {
                        group.extend(Probe::passed(caller, input, false)?);
                    }
                }
                groups.extend((!group.is_empty()).then_some(group));
            }
        }
        // One group must show what a value does once the search has begun.
        groups.iter_mut().take(1).for_each(|group| group.sort_by_key(|probe| probe.is_textbook));
        Ok(Self(groups))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A value's fate, and the case that it fails on. It is sound if some formula of each group is
    /// answered rightly with it.
    pub(super) fn fate(
        &self,
        caller: &mut Caller,
        options: &Options,
    ) -> io::Result<(Fate, Option<Case>)> {
        for group in &self.0 {
            let mut worst = Fate::Sound;
            for probe in group {
                // A textbook formula may be solved before the value is looked at.
                if probe.is_textbook && worst != Fate::Sound {
                    break;
                }
                match probe.fate(caller, options)? {
                    Fate::Fails => {
                        let case = Case { options: options.clone(), ..probe.input.case.clone() };
                        return Ok((Fate::Fails, Some(case)));
                    }
                    Fate::Sound => {
                        worst = Fate::Sound;
                        break;
                    }
                    fate => worst = worst.max(fate),
                }
            }
            if worst != Fate::Sound {
                return Ok((worst, None));
            }
        }
        Ok((Fate::Sound, None))
    }

    /// Whether the options are refused before the formula matters.
    pub(super) fn refuses(&self, caller: &mut Caller, options: &Options) -> io::Result<bool> {
        let probe = self.0.iter().flatten().min_by_key(|probe| !probe.is_textbook);
        let verdict = probe.map(|probe| probe.run(caller, options));
        match verdict {
            Some(Err(Stop::Halted(error))) if error.kind() != io::ErrorKind::TimedOut => Err(error),
            verdict => {
                Ok(matches!(verdict, Some(Err(Stop::Inconclusive(Inconclusive::RefusedOptions)))))
            }
        }
    }
}

impl Probe {
    fn passed(caller: &mut Caller, input: Input, is_textbook: bool) -> io::Result<Option<Self>> {
        let (started, took) = (Instant::now(), caller.lab.limits.time / 10);
        let mut probe = Self { input, has_model: false, took, is_textbook };
        let is_right = probe.fate(caller, &Options::new())? == Fate::Sound;
        (probe.has_model, probe.took) = (has_model(caller), started.elapsed());
        Ok(is_right.then_some(probe))
    }

    fn run(&self, caller: &mut Caller, options: &Options) -> check::Verdict {
        let mut input = self.input.clone();
        (input.case.options, caller.latest) = (options.clone(), None);
        let patience = (self.took * 10).max(Duration::from_millis(500));
        let effort = Effort::until(None).within(patience).quick().without_excuses();
        check::run(caller, &Check::Answer, &input, effort)
    }

    fn fate(&self, caller: &mut Caller, options: &Options) -> io::Result<Fate> {
        let verdict = self.run(caller, options);
        let is_refusal =
            || caller.latest.iter().any(|reply| refusal(caller.subject, reply).is_some());
        let is_answered = || {
            caller
                .latest
                .iter()
                .any(|it| matches!(it.outcome, Outcome::Answered(_) | Outcome::Wrote(_)))
        };
        Ok(match verdict {
            Ok(()) if self.has_model && !has_model(caller) => Fate::Unanswered,
            Ok(()) => Fate::Sound,
            Err(Stop::Halted(error)) if error.kind() == io::ErrorKind::TimedOut => Fate::Fails,
            Err(Stop::Halted(error)) => return Err(error),
            Err(_) if is_refusal() => Fate::Refused,
            Err(Stop::Failed(failure) | Stop::Excused(failure)) => match failure.kind {
                // A report that comes with a right answer is for the trials.
                Kind::Sanitizer if is_answered() => Fate::Sound,
                Kind::NoAnswer => Fate::Unanswered,
                _ => Fate::Fails,
            },
            Err(Stop::Inconclusive(Inconclusive::Exceeded(_))) => Fate::Fails,
            Err(Stop::Inconclusive(_)) => Fate::Unanswered,
        })
    }
}

fn has_model(caller: &Caller) -> bool {
    let outcome = caller.latest.as_ref().map(|reply| &reply.outcome);
    matches!(outcome, Some(Outcome::Answered(answer)) if !answer.assignments.is_empty())
}

/// Formulas that take some search, with their answers. They are the same in every run.
fn formulas<'a>(
    caller: &Caller<'a>,
    task: Task,
    size: u32,
) -> impl Iterator<Item = Input> + use<'a> {
    let (subject, reference) =
        (caller.subject, Reference::new(caller.subject, Effort::until(None)));
    let name = if task == Task::Qbf { "blocksqbf" } else { "3satgen" };
    let generator = GENERATORS.iter().find(|it| it.name == name).expect("it is built in");
    let size = if task == Task::Sat { 4 * size } else { size };
    let size = subject.profile().max_variables.map_or(size, |most| most.min(size));
    let parameters = Parameters::default().with_max_prime(subject.profile().max_prime);
    (0..100).filter_map(move |seed| {
        let mut input = generate(generator, task, size, &parameters, seed).ok()?;
        input.known = reference.answer(&input);
        let mut problem = input.case.problem.clone();
        let (vars, shown) = (problem.vars as usize, problem.shown().count());
        // An option that ignores the projection must get it wrong.
        let projects = problem.projection.take().is_none()
            || shown > vars / 2 && reference.solve(&problem, input.case.goal) != input.known;
        (projects && problem.clauses.len() > 2 * vars && subject.supports(&input.case))
            .then_some(input)
    })
}
