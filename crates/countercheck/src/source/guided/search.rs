//! The source of the trial `generator::guided`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use anyhow::{Context, Result};
use countercheck_cnf::{Options, Problem, Task};
use countercheck_gen::{GENERATORS, Generator, Input, Parameters, mutate, shuffle};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::behaviour;
use super::pool::Pool;
use crate::check::{Check, Halt, Outcome};
use crate::report::KEPT;
use crate::seed::{self, Rng};
use crate::source::batch::{Batch, Offer, Quota, Source};
use crate::source::random::{
    generate, now_and_then_odd, randomise_mode, randomise_seed, size_between,
};
use crate::state::Topic;
use crate::subject::{Lab, NamedSubject, Subject};
use crate::tuning;

pub(crate) struct Guided {
    /// Each subject's kept cases. What is kept depends on timing, so a run of fixed cases has none.
    pools: BTreeMap<String, Mutex<Pool>>,
}

fn file(out: &Path, subject: &str) -> PathBuf {
    out.join(KEPT).join(format!("{subject}.json"))
}

impl Guided {
    pub(crate) const NAME: &str = "guided";

    /// A search that `steers`, from the cases that earlier runs have kept in the folder `out`.
    pub(crate) fn new(subjects: &[NamedSubject], steers: bool, out: Option<&Path>) -> Result<Self> {
        let mut pools = BTreeMap::new();
        for subject in subjects.iter().filter(|_| steers) {
            let path = out.map(|out| file(out, &subject.name)).filter(|path| path.exists());
            let pool = path.map(|path| Pool::load(&path)).transpose();
            let pool =
                pool.context("the kept cases are damaged; delete their file to start anew")?;
            pools.insert(subject.name.clone(), Mutex::new(pool.unwrap_or_default()));
        }
        Ok(Self { pools })
    }

    fn pool(&self, subject: &Subject) -> Option<MutexGuard<'_, Pool>> {
        self.pools.get(&subject.name)?.lock().ok()
    }

    /// A case, and whether it is made for the sake of a change.
    fn attempt(&self, batch: &Batch, rng: &mut Rng) -> Option<(Input, bool)> {
        let (subject, index) = (batch.caller.subject, batch.spec.index);
        let (space, tasks) = (&subject.options, batch.own_tasks());
        let is_covering = index % 2 == 0 && index / 2 < space.covering_rows();
        let builds_on = !is_covering && rng.random_bool(0.6);
        let change = subject.measured.as_ref().filter(|_| space.adapts());
        let lead = change
            .filter(|_| !is_covering && rng.random_bool(tuning::STEERED_SHARE))
            .and_then(|it| it.lead(rng));
        let tries_values = change.is_some_and(|it| it.has_unreached_line()) && rng.random_bool(0.5);
        // The trigger of an old bug may lie close to the only way to a changed line.
        let is_for_change = lead.is_some() || tries_values;
        // Many lines run only for one task.
        let own_task = lead.as_ref().map(|it| it.case.task());
        let mut input = match lead.or_else(|| builds_on.then(|| self.pool(subject)?.pick(rng))?) {
            Some(parent) => child(batch, parent, own_task, rng)?,
            None => {
                let mut input = fresh(batch, *tasks.choose(rng)?, rng)?;
                input.case.options = match rng.random_range(0..20) {
                    _ if is_covering => space.steer(space.covering(batch.seed, index / 2), rng),
                    0..9 => space.draw_near_a_failure(rng),
                    9 => Options::new(),
                    _ => space.draw(rng),
                };
                input
            }
        };
        if tries_values {
            space.try_other_values(&mut input.case.options, rng);
        }
        let (task, vars) = (input.case.task(), input.case.problem.vars);
        if !subject.profile().takes_options(task) {
            input.case.options.clear();
        }
        randomise_mode(&mut input.case, subject, rng);
        let fits = subject.profile().max_variables.is_none_or(|most| vars <= most);
        let is_admitted =
            || if is_for_change { batch.can_run(&input) } else { batch.admits(&input) };
        (fits && tasks.contains(&task) && is_admitted()).then_some((input, is_for_change))
    }
}

/// A formula that is large enough to get past a preprocessor, and small enough to be quick.
fn fresh(batch: &Batch, task: Task, rng: &mut Rng) -> Option<Input> {
    let subject = batch.caller.subject;
    // The others have their own trials, at the sizes that they are meant for.
    let is_of_this_size = |sizes: std::ops::RangeInclusive<u32>| (30..=3000).contains(sizes.end());
    let generators = GENERATORS
        .iter()
        .filter(|it| subject.profile().xor || !it.makes_xors())
        .filter(|it| it.sizes(task).is_some_and(is_of_this_size));
    // At these sizes a preprocessor solves most composed formulas.
    let weight = |generator: &&Generator| match generator.name {
        "extremes" => 0,
        "composed" => 1,
        _ => 3,
    };
    let generator = *Vec::from_iter(generators).choose_weighted(rng, weight).ok()?;
    let (least, most) = match generator.name {
        _ if task == Task::Sat => (30, 200),
        // Its wide clauses take a real search on few variables, and too long on more.
        "hard" => (14, 28),
        "banded" => (30, 60),
        _ => (12, 60),
    };
    // The first cases are smaller, so that faults which show easily also shrink quickly.
    let warm_up = (0.4 + batch.spec.index as f64 / 150.0).min(1.0);
    let size = size_between(least, most, rng.random::<f64>() * batch.spec.size_scale * warm_up);
    let size = batch.most_variables().map_or(size, |most| most.min(size));
    let parameters = Parameters::default().with_max_prime(subject.profile().max_prime);
    let input = generate(generator, task, size, &parameters, rng.random()).ok()?;
    let mut input = now_and_then_odd(input, subject, rng);
    randomise_seed(&mut input.case, subject, rng);
    Some(input)
}

/// Most of a kept case's options, on a variant of its formula or on a new one, of this `task` or of any.
fn child(batch: &Batch, parent: Input, task: Option<Task>, rng: &mut Rng) -> Option<Input> {
    let (subject, Input { case, known, .. }) = (batch.caller.subject, parent);
    let seed = rng.random();
    let variant = |problem: &Problem| case.with_problem(shuffle(problem, seed));
    let mut input = match rng.random_range(0..10) {
        0..3 => fresh(batch, task.or_else(|| batch.own_tasks().choose(rng).copied())?, rng)?,
        3..5 => Input::new(variant(&mutate(&case.problem, rng.random())), None),
        // These cases are the hardest for the oracle too, and this one needs none.
        _ => Input::new(variant(&case.problem), known),
    };
    input.case.options = subject.options.vary(case.options, rng);
    randomise_seed(&mut input.case, subject, rng);
    Some(input)
}

impl Source for Guided {
    fn trials(&self, _: &NamedSubject) -> Vec<Offer> {
        vec![Offer::new(Topic::Generator(Self::NAME.into()))]
    }

    /// The other generators and the relations have a share of about 15 between them.
    fn quota(&self, cases: u64, lab: &Lab) -> Quota {
        let has_guide = |it: &Subject| !it.options.values.is_empty() || it.measured.is_some();
        Quota::new(cases, if lab.subjects.iter().any(has_guide) { 30.0 } else { 3.0 })
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        let mut rng = seed::rng((batch.seed, Self::NAME, batch.spec.index));
        for _ in batch.rounds() {
            let Some((input, is_steered)) =
                (0..tuning::ATTEMPTS).find_map(|_| self.attempt(batch, &mut rng))
            else {
                batch.tally(batch.trial()).undrawn += 1;
                return Ok(());
            };
            batch.is_steered = is_steered;
            let slow_call = batch.spec.slow_call.filter(|_| batch.spec.index > 1);
            let seen = batch.observe(&Check::Answer, &input, slow_call)?;
            if let (Outcome::Passed, Some(reply)) = (&seen.outcome, &seen.noticed.reply)
                && self.pools.contains_key(&batch.caller.subject.name)
            {
                let (signs, solved) =
                    (behaviour::signs(reply), Input::new(input.case.clone(), seen.noticed.truth));
                if let Some(mut pool) = self.pool(batch.caller.subject) {
                    pool.offer(solved, reply.took, signs, &mut rng);
                }
            }
            if batch.record(batch.trial(), &input, seen.outcome) {
                break;
            }
        }
        Ok(())
    }

    fn keep(&self, subject: &Subject, out: &Path) -> Result<()> {
        self.pool(subject).map_or(Ok(()), |pool| pool.save(&file(out, &subject.name)))
    }
}
