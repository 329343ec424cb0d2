use countercheck_cnf::number::int;
use countercheck_cnf::{Case, Feature, Lit, Problem, Task};
use countercheck_gen::transform::{assign, close_gaps, disjoint_product, rename};
use countercheck_gen::{Input, mutate, shuffle};

use crate::{assert_sound, inputs, oracle};

fn cases(task: Task) -> impl Iterator<Item = Case> {
    inputs("degenerate", task, 7).take(150).map(|input| input.case)
}

fn tasks() -> impl Iterator<Item = Task> {
    Task::COUNTING.into_iter().chain([Task::Sat, Task::Qbf])
}

#[test]
fn renaming_and_flipping_keep_the_answer() {
    for case in tasks().flat_map(cases) {
        let vars = case.problem.vars;
        let image = |var| (vars + 1 - var) as Lit * if var % 2 == 0 { -1 } else { 1 };
        assert_eq!(oracle(&case.with_problem(rename(&case.problem, image, vars))), oracle(&case));
    }
}

#[test]
fn a_count_is_the_weighted_sum_of_a_shown_variables_branches() {
    for case in Task::COUNTING.into_iter().flat_map(cases) {
        let Some(var) = case.problem.shown().next() else { continue };
        let branch = |lit| oracle(&case.with_problem(assign(&case.problem, &[lit])));
        let (weight, lit) = (case.problem.weight(var), var as Lit);
        assert_eq!(branch(lit) * weight.positive + branch(-lit) * weight.negative, oracle(&case));
    }
}

#[test]
fn assigned_variables_go_and_the_others_move_down() {
    let problem = Problem::new(4, [[1, 2], [-2, 4], [3, 3]]).projected([2, 4]);
    assert_eq!(assign(&problem, &[2]), Problem::new(3, [&[3][..], &[2, 2]]).projected([3]));
    assert_eq!(
        oracle(&cases(Task::Mc).next().unwrap().with_problem(assign(&problem, &[1, -1]))),
        int(0)
    );
}

#[test]
fn closing_gaps_takes_only_the_unused_variables_factors() {
    for case in tasks().flat_map(cases) {
        let closed = case.with_problem(close_gaps(&case.problem));
        assert!(!Feature::UnusedVariable.is_in(&closed));
        let occurs = case.problem.occurs();
        let counted = case.problem.shown().filter(|_| Task::COUNTING.contains(&case.task()));
        let factors =
            counted.filter(|&var| !occurs[var as usize]).map(|var| case.problem.weight(var).sum());
        assert_eq!(factors.fold(oracle(&closed), |count, factor| count * factor), oracle(&case));
    }
}

#[test]
fn a_disjoint_product_multiplies_answers() {
    for tasks in [(Task::Mc, Task::Pwmc), (Task::Pmc, Task::Wmc), (Task::Qbf, Task::Qbf)] {
        for (first, second) in cases(tasks.0).zip(cases(tasks.1).skip(1)) {
            let product = first.with_problem(disjoint_product(&first.problem, &second.problem));
            assert_eq!(oracle(&product), oracle(&first) * oracle(&second));
        }
    }
}

#[test]
fn a_mutation_keeps_the_task_and_brings_in_nothing_that_a_subject_may_refuse() {
    let odd = [
        Feature::HiddenWeight,
        Feature::MissingWeight,
        Feature::EmptyProjection,
        Feature::EmptyClause,
    ];
    for task in Task::COUNTING.into_iter().chain([Task::Complex, Task::Modular]) {
        let mut changed = 0;
        for (seed, Input { case, .. }) in (0..200).zip(inputs("3satgen", task, 8)) {
            let mutant = case.with_problem(mutate(&case.problem, seed));
            assert!(mutant.task() == task && !odd.iter().any(|it| it.is_in(&mutant)), "{mutant:?}");
            let weights = mutant.problem.weights.iter().flatten().flat_map(|it| it.1.both());
            let fractions = weights.filter(|it| it.denom().bits() > 1).count();
            assert!(task != Task::Modular || fractions == 0, "{mutant:?}");
            changed += usize::from(mutant != case);
            assert_sound(&Input::new(mutant, None));
        }
        assert!(changed > 150, "{changed}");
    }
}

#[test]
fn a_shuffle_keeps_the_answer() {
    for task in tasks().chain([Task::Complex, Task::Modular]) {
        let mut changed = 0;
        for (seed, case) in (0..).zip(cases(task)) {
            let shuffled = case.with_problem(shuffle(&case.problem, seed));
            changed += usize::from(shuffled != case);
            assert_sound(&Input::new(shuffled, Some(oracle(&case))));
        }
        assert!(changed > 75, "{changed}");
    }
}
