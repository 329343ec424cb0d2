//! Generating a case that a subject supports.

use anyhow::Context;
use countercheck_cnf::{Case, Task};
use countercheck_gen::{GENERATORS, Generator, Input, ParameterError, Parameters, with_oddities};
use countercheck_subject::profile::nearest;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rand::RngExt;
use rand::seq::IteratorRandom;

use super::batch::Batch;
use crate::seed::{self, Rng};
use crate::subject::Subject;
use crate::text;
use crate::tuning;

pub(crate) fn generator(name: &str) -> anyhow::Result<&'static Generator> {
    let names = || GENERATORS.iter().map(|generator| generator.name);
    GENERATORS.iter().find(|generator| generator.name == name).with_context(|| {
        let hint = nearest(name, names()).map(|near| format!(" Did you mean `{near}`?"));
        let (hint, all) = (hint.unwrap_or_default(), text::list(names()));
        format!("there is no generator named `{name}`.{hint} There are {all}.")
    })
}

/// One input from a generator's strategy.
pub(crate) fn generate(
    generator: &Generator,
    task: Task,
    size: u32,
    parameters: &Parameters,
    seed: u64,
) -> Result<Input, ParameterError> {
    let bytes: [u8; 16] = seed::rng(seed).random();
    let rng = TestRng::from_seed(RngAlgorithm::XorShift, &bytes);
    let mut runner =
        TestRunner::new_with_rng(Config { failure_persistence: None, ..Config::default() }, rng);
    let tree = generator.strategy(task, size, parameters)?.new_tree(&mut runner);
    Ok(tree.expect("our strategies reject nothing").current())
}

/// The size that lies `share` of the way from `least` to `most`, on a logarithmic scale.
pub(crate) fn size_between(least: u32, most: u32, share: f64) -> u32 {
    let (low, high) = (f64::from(least.max(1)), f64::from(most) + 1.0);
    ((low * (high / low).powf(share)) as u32).clamp(1, most.max(1))
}

/// One attempt at a case. It depends on the subject only where the subject has limits, so that
/// subjects answer the same cases. `wanted` says which tasks are worth generating.
pub(super) fn attempt(
    batch: &Batch,
    generator: &Generator,
    mut rng: Rng,
    size_scale: f64,
    wanted: impl Fn(Task) -> bool,
) -> Option<Input> {
    let subject = batch.caller.subject;
    let served = batch.tasks.iter().filter_map(|&task| Some((task, generator.sizes(task)?)));
    let (task, sizes) = served.choose(&mut rng)?;
    if !wanted(task) || !subject.profile().tasks.contains(&task) {
        return None;
    }
    // One case in twenty is as large as can be, since limits lie at the very top of the range.
    let share = (rng.random::<f64>() / 0.95).min(1.0) * size_scale * batch.spec.size_scale;
    // The first cases are small: every trial soon has a verdict, and shallow faults shrink quickly.
    let warm_up = 4 << batch.spec.index.min(20);
    let size = size_between(*sizes.start(), *sizes.end(), share).min(warm_up);
    let size = match batch.most_variables() {
        Some(most) if size > most => size_between(most.div_ceil(2), most, rng.clone().random()),
        _ => size,
    };
    let parameters = Parameters::default().with_max_prime(subject.profile().max_prime);
    let mut input = now_and_then_odd(
        generate(generator, task, size, &parameters, rng.random()).ok()?,
        subject,
        &mut rng,
    );
    randomise_invocation(&mut input.case, subject, &mut rng);
    batch.admits(&input).then_some(input)
}

/// A quarter of the formulas get the oddities of real files.
pub(super) fn now_and_then_odd(input: Input, subject: &Subject, rng: &mut Rng) -> Input {
    let odd =
        rng.random_bool(tuning::ODD_SHARE).then(|| with_oddities(input.clone(), rng.random()));
    let fits = |odd: &Input| {
        subject.profile().max_variables.is_none_or(|most| odd.case.problem.vars <= most)
    };
    odd.filter(fits).unwrap_or(input)
}

/// Draws the subject's seed, and in half of the cases some of its options.
pub(super) fn randomise_invocation(case: &mut Case, subject: &Subject, rng: &mut Rng) {
    randomise_seed(case, subject, rng);
    if subject.profile().takes_options(case.task()) && rng.random() {
        case.options = subject.options.draw(rng);
    }
    randomise_mode(case, subject, rng);
}

/// Each of the subject's modes for the case gets as many as its arguments do.
pub(super) fn randomise_mode(case: &mut Case, subject: &Subject, rng: &mut Rng) {
    let mut modes = subject.profile().modes_for(case);
    modes.retain(|it| !subject.options.has_refused(&it.options));
    if !modes.is_empty()
        && let Some(mode) = modes.get(rng.random_range(0..=modes.len()))
    {
        case.options
            .retain(|name, _| !mode.skip_options.iter().any(|it| it == name.trim_end_matches('=')));
        case.options.extend(mode.options.clone());
    }
}

/// Draws the subject's seed, and takes out a layout that would not reach it.
pub(super) fn randomise_seed(case: &mut Case, subject: &Subject, rng: &mut Rng) {
    let profile = subject.profile();
    if profile.takes_seed(case.task()) {
        case.seed = rng.random_range(0..1 << 20);
    }
    if !profile.takes_layout(case.task()) {
        case.layout.clear();
    }
}
