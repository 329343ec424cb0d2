//! Trying option values on formulas with known answers.

use std::time::Duration;

use countercheck_cnf::{Case, Goal, Options, Task};
use countercheck_gen::{GENERATORS, Input, Parameters};
use num_traits::Zero;
use serde::{Deserialize, Serialize};

use crate::check::{
    Caller, Check, Halt, Inconclusive, Kind, Lapse, Observation, Observer, Outcome, Reference,
    Rigour, Terms, refusal, textbook,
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
    pub(super) fn new(caller: Caller, tasks: &[Task]) -> Result<Self, Halt> {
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

    /// A value's fate, and the case that shows it unless it is sound. It is sound if some formula of each group is
    /// answered rightly with it.
    pub(super) fn fate(
        &self,
        caller: Caller,
        options: &Options,
    ) -> Result<(Fate, Option<Case>), Halt> {
        'groups: for group in &self.0 {
            let mut worst = None;
            for probe in group {
                // A textbook formula may be solved before the value is looked at.
                if probe.is_textbook && worst.is_some() {
                    break;
                }
                let fate = probe.fate(caller, &probe.run(caller, options)?);
                if fate == Fate::Sound {
                    continue 'groups;
                } else if worst.is_none_or(|(worst, _)| fate > worst) {
                    worst = Some((fate, &probe.input.case));
                }
                if fate == Fate::Fails {
                    break;
                }
            }
            if let Some((fate, case)) = worst {
                return Ok((fate, Some(Case { options: options.clone(), ..case.clone() })));
            }
        }
        Ok((Fate::Sound, None))
    }

    /// Whether the options are refused before the formula matters.
    pub(super) fn refuses(&self, caller: Caller, options: &Options) -> Result<bool, Halt> {
        let probe = self.0.iter().flatten().min_by_key(|probe| !probe.is_textbook);
        let seen = probe.map(|probe| probe.run(caller, options)).transpose()?;
        Ok(seen.and_then(|it| it.outcome.failure()).is_some_and(|it| it.refuses_options()))
    }
}

impl Probe {
    fn passed(caller: Caller, input: Input, is_textbook: bool) -> Result<Option<Self>, Halt> {
        let mut probe =
            Self { input, has_model: false, took: caller.lab.limits.time / 10, is_textbook };
        let seen = probe.run(caller, &Options::new())?;
        probe.has_model = has_model(&seen);
        probe.took = seen.noticed.reply.as_ref().map(|it| it.took).unwrap_or_default();
        Ok((probe.fate(caller, &seen) == Fate::Sound).then_some(probe))
    }

    fn run(&self, caller: Caller, options: &Options) -> Result<Observation, Halt> {
        let mut input = self.input.clone();
        input.case.options = options.clone();
        let patience = (self.took * 10).max(Duration::from_millis(500));
        let terms = Terms { patience, ..Terms::new(caller.lab.limits, Rigour::Quick) };
        Observer::new(caller, terms).observe(&Check::Answer, &input)
    }

    fn fate(&self, caller: Caller, seen: &Observation) -> Fate {
        let is_refusal = seen.noticed.reply.iter().any(|it| refusal(caller.subject, it).is_some());
        match &seen.outcome {
            Outcome::Passed if self.has_model && !has_model(seen) => Fate::Unanswered,
            Outcome::Passed => Fate::Sound,
            _ if is_refusal => Fate::Refused,
            _ if has_only_counted(seen) => Fate::Unanswered,
            Outcome::Failed(failure) => match (failure.symptom.kind, &failure.lapse) {
                // A report that comes with a right answer is for the trials.
                (Kind::Sanitizer, Lapse::Blemish) => Fate::Sound,
                (_, Lapse::GaveUp { why, .. }) if *why != Inconclusive::GaveUp => Fate::Fails,
                (Kind::NoAnswer, _) | (_, Lapse::Excusable(_)) => Fate::Unanswered,
                _ => Fate::Fails,
            },
            Outcome::Inconclusive(_) => Fate::Unanswered,
        }
    }
}

/// Whether a compiler has printed a count, and written no node.
fn has_only_counted(seen: &Observation) -> bool {
    let outcome = seen.noticed.reply.as_ref().map(|reply| &reply.outcome);
    matches!(outcome, Some(countercheck_subject::Outcome::Wrote(it)) if it.content.as_ref().is_err_and(|it| it.line.is_none()))
}

fn has_model(seen: &Observation) -> bool {
    let outcome = seen.noticed.reply.as_ref().map(|reply| &reply.outcome);
    matches!(outcome, Some(countercheck_subject::Outcome::Answered(answer)) if !answer.assignments.is_empty())
}

/// Formulas that take some search, with their answers. They are the same in every run.
fn formulas<'a>(
    caller: Caller<'a>,
    task: Task,
    size: u32,
) -> impl Iterator<Item = Input> + use<'a> {
    let (subject, reference) =
        (caller.subject, Reference::new(caller.subject, caller.terms().oracle));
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
