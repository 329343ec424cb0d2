//! The crate as its users see it, held against the oracle.

mod bound;
mod generators;
mod parameters;
mod shrink;
mod transform;

use countercheck_cnf::{Case, Number, Task};
use countercheck_gen::{GENERATORS, Generator, Input, Parameters};
use countercheck_oracle::Budget;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

fn generator(name: &str) -> &'static Generator {
    GENERATORS.iter().find(|generator| generator.name == name).unwrap()
}

/// Every generator with each task that it serves.
fn pairings() -> impl Iterator<Item = (&'static Generator, Task)> {
    let all = GENERATORS.iter().flat_map(|it| Task::ALL.iter().map(move |&task| (it, task)));
    all.filter(|(generator, task)| generator.sizes(*task).is_some())
}

fn inputs_with(
    name: &str,
    task: Task,
    size: u32,
    set: &[(&str, &str)],
) -> impl Iterator<Item = Input> + use<> {
    let parameters: Parameters = set.iter().copied().collect();
    let strategy = generator(name).strategy(task, size, &parameters).unwrap();
    let mut runner = TestRunner::deterministic();
    // Otherwise every size would start from the same random numbers.
    (0..size % 64).for_each(|_| drop(runner.new_rng()));
    std::iter::repeat_with(move || strategy.new_tree(&mut runner).unwrap().current())
}

fn inputs(name: &str, task: Task, size: u32) -> impl Iterator<Item = Input> + use<> {
    inputs_with(name, task, size, &[])
}

fn oracle(case: &Case) -> Number {
    countercheck_oracle::answer(&case.problem, case.goal, Budget::millis(20_000))
        .unwrap_or_else(|| panic!("the oracle gave up on {case:?}"))
}

/// The case mentions only declared variables, binds none twice, and has the answer it claims.
fn assert_sound(input: &Input) {
    let problem = &input.case.problem;
    let mut bound: Vec<u32> = problem.prefix.iter().flat_map(|it| it.vars.clone()).collect();
    let mut mentioned = (problem.clauses.literals().iter().map(|lit| lit.unsigned_abs()))
        .chain(problem.projection.iter().flatten().copied())
        .chain(problem.weights.iter().flat_map(|weights| weights.keys().copied()))
        .chain(bound.clone());
    assert!(mentioned.all(|var| (1..=problem.vars).contains(&var)), "{input:?}");
    bound.sort_unstable();
    assert!(bound.windows(2).all(|pair| pair[0] != pair[1]), "{input:?}");
    if let Some(known) = &input.known {
        assert_eq!(*known, oracle(&input.case), "{input:?}");
    }
}
