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
use crate::sources::random::generate;

/// What became of a value, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Fate {
    Sound,
    Refused,
    /// It is 0, for an option that the help describes as a divisor.
    Divisor,
    /// It crashes or hangs the program.
    Fatal,
    /// The answer is another, is approximate, lacks its model, or is not given.
    ChangesQuestion,
}

/// Formulas of one task, and with one kind of answer, that the subject gets right by default.
/// They are tried in order, until one is answered rightly.
type Group = Vec<Probe>;

struct Probe {
    input: Input,
    /// How the subject answers it by default.
    style: Style,
    took: Duration,
    is_textbook: bool,
}

/// Whether an answer is approximate, and whether it comes with assignments.
type Style = Option<(bool, bool)>;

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

    /// A value is sound if some formula of each group is answered rightly with it, or of one group
    /// where the others show faults: what goes wrong on only some formulas is for the trials to
    /// report. `is_zero` says that it is a number's 0.
    pub(super) fn fate(
        &self,
        caller: &mut Caller,
        options: &Options,
        is_zero: bool,
    ) -> io::Result<Fate> {
        let mut best: Option<Fate> = None;
        for group in &self.0 {
            let (mut worst, mut are_faults) = (Fate::Sound, true);
            for probe in group {
                // A textbook formula may be solved before the value is looked at, or is divided by.
                if probe.is_textbook && (worst == Fate::Refused || worst == Fate::Fatal && is_zero)
                {
                    break;
                }
                let fate = probe.fate(caller, options)?;
                if fate == Fate::Sound {
                    worst = fate;
                    break;
                }
                worst = worst.max(fate);
                are_faults &= !(fate == Fate::Fatal && is_zero) && probe.shows_a_fault(caller);
            }
            if worst != Fate::Sound && !are_faults {
                return Ok(worst);
            }
            best = Some(best.map_or(worst, |best| best.min(worst)));
        }
        Ok(best.unwrap_or(Fate::Sound))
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
        let mut probe = Self { input, style: None, took, is_textbook };
        let is_right = probe.fate(caller, &Options::new())? == Fate::Sound;
        (probe.style, probe.took) = (style(caller), started.elapsed());
        Ok(is_right.then_some(probe))
    }

    fn run(&self, caller: &mut Caller, options: &Options) -> check::Verdict {
        let mut input = self.input.clone();
        (input.case.options, caller.latest) = (options.clone(), None);
        let patience = (self.took * 10).max(Duration::from_millis(500));
        let effort = Effort::until(None).within(patience).quick();
        check::run(caller, &Check::Answer, &input, effort)
    }

    /// Whether the latest reply is a crash, or a count that answers no other question: not even
    /// that without the weights or the projection.
    fn shows_a_fault(&self, caller: &Caller) -> bool {
        let Case { problem, goal, .. } = &self.input.case;
        match caller.latest.as_ref().map(|reply| &reply.outcome) {
            Some(Outcome::Signalled(_)) => true,
            Some(Outcome::Answered(answer))
                if *goal == Goal::Count && answer.rounding.is_none() =>
            {
                let mut whole = problem.clone();
                whole.projection = None;
                let others = [problem.clone().unweighted(), whole.clone().unweighted(), whole];
                let reference = Reference::new(caller.subject, Effort::until(None));
                let is_its_count = |it| reference.solve(it, *goal).as_ref() == Some(&answer.value);
                self.style == style(caller) && !others.iter().any(is_its_count)
            }
            _ => false,
        }
    }

    fn fate(&self, caller: &mut Caller, options: &Options) -> io::Result<Fate> {
        let verdict = self.run(caller, options);
        let is_refusal =
            || caller.latest.iter().any(|reply| refusal(caller.subject, reply).is_some());
        let answered = || match self.style.is_none() || self.style == style(caller) {
            true => Fate::Sound,
            false => Fate::ChangesQuestion,
        };
        Ok(match verdict {
            Ok(()) => answered(),
            Err(Stop::Halted(error)) if error.kind() == io::ErrorKind::TimedOut => Fate::Fatal,
            Err(Stop::Halted(error)) => return Err(error),
            Err(_) if is_refusal() => Fate::Refused,
            Err(Stop::Failed(failure)) => match failure.kind {
                Kind::Sanitizer if style(caller).is_some() => answered(),
                kind if kind.is_wrong_answer() || kind == Kind::NoAnswer => Fate::ChangesQuestion,
                _ => Fate::Fatal,
            },
            Err(Stop::Inconclusive(Inconclusive::Exceeded(_))) => Fate::Fatal,
            Err(Stop::Inconclusive(_)) => Fate::ChangesQuestion,
        })
    }
}

fn style(caller: &Caller) -> Style {
    match &caller.latest.as_ref()?.outcome {
        Outcome::Answered(answer) => Some((answer.approximate, !answer.assignments.is_empty())),
        Outcome::Wrote(_) => Some((false, false)),
        _ => None,
    }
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
