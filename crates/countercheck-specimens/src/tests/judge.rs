//! Holds a reply against the oracle.

use countercheck_cnf::{Goal, Lit, Number, Problem, Task, number};
use countercheck_oracle::{Budget, answer};
use num_traits::Zero;

use super::inputs::Input;
use crate::Reply;

pub(super) fn is_right(input: &Input, reply: &Reply) -> bool {
    let problem = &input.problem;
    match input.task {
        Task::Sat => decides(problem, reply),
        Task::Qbf => evaluates(problem, reply),
        Task::Sample => samples(problem, reply),
        _ => counts(input, reply),
    }
}

fn truth(problem: &Problem, goal: Goal) -> Number {
    answer(problem, goal, Budget::millis(60_000)).expect("the oracle can answer every input")
}

fn is_satisfiable(problem: &Problem, units: &[Lit]) -> bool {
    let bare = Problem::new(problem.vars, problem.clauses.iter().chain(units.chunks(1)));
    !truth(&bare, Goal::Sat).is_zero()
}

fn status(satisfiable: bool) -> &'static str {
    if satisfiable { "s SATISFIABLE" } else { "s UNSATISFIABLE" }
}

/// The literals after the status line.
fn literals(reply: &Reply) -> Vec<Lit> {
    let words = reply.output.lines().skip(1).flat_map(str::split_whitespace);
    words.filter_map(|word| word.parse().ok()).filter(|&lit| lit != 0).collect()
}

fn counts(input: &Input, reply: &Reply) -> bool {
    let count = truth(&input.problem, Goal::Count);
    let lines: Vec<&str> = reply.output.lines().collect();
    let last_word = |line: usize| lines[line].rsplit(' ').next().unwrap();
    let (log, right_log) = (last_word(2).parse::<f64>().unwrap(), number::log10(&count));
    reply.code == 0
        && lines[0] == status(is_satisfiable(&input.problem, &[]))
        && lines[1] == format!("c s type {}", input.task)
        && lines[2].contains("neglog10") == count.is_negative()
        && (log == right_log || (log - right_log).abs() < 1e-6)
        && number::parse(last_word(3)) == Ok(count)
}

fn decides(problem: &Problem, reply: &Reply) -> bool {
    let satisfiable = is_satisfiable(problem, &[]);
    let model = literals(reply);
    let holds = |clause: &[Lit]| clause.iter().any(|lit| model.contains(lit));
    reply.output.starts_with(status(satisfiable))
        && reply.code == if satisfiable { 10 } else { 20 }
        && model.iter().all(|lit| !model.contains(&-lit))
        && (!satisfiable || problem.clauses.iter().all(holds))
}

fn evaluates(problem: &Problem, reply: &Reply) -> bool {
    let value = truth(problem, Goal::Qbf);
    let chosen = literals(reply);
    let mut played = problem.clone();
    played.clauses = (problem.clauses.iter())
        .filter(|clause| !clause.iter().any(|lit| chosen.contains(lit)))
        .map(|clause| {
            clause.iter().copied().filter(|lit| !chosen.contains(&-lit)).collect::<Vec<_>>()
        })
        .collect();
    reply.output.starts_with(&format!("s cnf {value} {} {}\n", problem.vars, problem.clauses.len()))
        && reply.code == if value.is_zero() { 20 } else { 10 }
        && truth(&played, Goal::Qbf) == value
}

fn samples(problem: &Problem, reply: &Reply) -> bool {
    let is_solution = |line: &str| {
        let mut sample: Vec<Lit> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        sample.pop() == Some(0)
            && sample.iter().map(|lit| lit.unsigned_abs()).eq(problem.shown())
            && is_satisfiable(problem, &sample)
    };
    reply.output.starts_with(status(is_satisfiable(problem, &[])))
        && reply.output.lines().skip(1).all(is_solution)
}
