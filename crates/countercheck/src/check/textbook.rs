//! Formulas that any subject can answer. They show that it is set up rightly.

use std::time::Duration;

use anyhow::{Result, bail};
use countercheck_cnf::{
    Block, Case, Field, Goal, Number, Options, Problem, Quantifier, Task, Weight, dimacs, number,
};
use countercheck_gen::Input;
use countercheck_subject::output::sanitizer_reports;
use countercheck_subject::profile::Role;
use countercheck_subject::{Limits, Outcome, Reply, last_lines};

use crate::subject::{StartUp, Subject};
use crate::text;

/// A few cases of one task, with answers worked out by hand.
pub(crate) fn cases(task: Task) -> Vec<Input> {
    let pair = Problem::new(2, [[1, -2], [-1, 2]]);
    // TestMC's (a ∧ b) ∨ (c ∧ d), with an added variable for each conjunction.
    let gates = Problem::new(6, [[5, 6], [-5, 1], [-5, 2], [-6, 3], [-6, 4]]);
    let impossible = Problem::new(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]]);
    let weighted = |problem: Problem| {
        let weight =
            || Weight::new(number::int(1) / number::int(4), number::int(3) / number::int(4));
        let weights: Vec<_> = problem.shown().map(|var| (var, weight())).collect();
        problem.weighted(weights)
    };
    let quantified = |outer, inner| {
        let mut problem = pair.clone();
        problem.prefix = vec![
            Block { quantifier: outer, vars: vec![1] },
            Block { quantifier: inner, vars: vec![2] },
        ];
        problem
    };
    let (exists, forall) = (Quantifier::Exists, Quantifier::Forall);
    let problems = match task {
        Task::Mc => vec![(pair, "2"), (gates, "9"), (impossible, "0")],
        Task::Pmc => vec![(gates.projected(1..=4), "7"), (impossible.projected([1]), "0")],
        Task::Wmc => vec![(weighted(pair), "10/16"), (weighted(impossible), "0")],
        Task::Pwmc => {
            vec![(weighted(gates.projected(1..=4)), "31/256"), (weighted(pair.projected([1])), "1")]
        }
        Task::Complex => {
            let weights =
                [1, 2].map(|var| (var, Weight::new(number::int(1) + Number::i(), number::int(3))));
            let in_field = |mut problem: Problem| {
                problem.field = Field::Complex;
                problem.weighted(weights.clone())
            };
            vec![(in_field(pair), "9+2i"), (in_field(impossible), "0")]
        }
        // Every subject of this task has the prime 2.
        Task::Modular => [(gates, "1"), (pair, "0"), (impossible, "0")]
            .into_iter()
            .map(|(mut problem, count)| {
                problem.field = Field::Modulo(2);
                (problem, count)
            })
            .collect(),
        Task::Qbf => vec![(quantified(forall, exists), "1"), (quantified(exists, forall), "0")],
        _ => vec![(gates, "1"), (impossible, "0")],
    };
    let input = |(problem, answer)| {
        Input::new(Case::new(problem, Goal::from(task)), number::parse_complex(answer).ok())
    };
    problems.into_iter().map(input).collect()
}

/// The first of them, with some options.
pub(crate) fn with_options(task: Task, options: &Options) -> Input {
    let mut input = cases(task).swap_remove(0);
    input.case.options.clone_from(options);
    input
}

/// Sees that an answer of each subject can be read, or says what to change. Once one can, whatever
/// goes wrong on another formula is for a trial to report. Gives the calls that this took.
pub(crate) fn ensure_readable<'a>(
    subjects: impl IntoIterator<Item = &'a Subject>,
    tasks: &[Task],
    limits: Limits,
) -> Result<u64> {
    let mut calls = 0;
    let limits = Limits { time: limits.time.max(Duration::from_secs(5)), ..limits };
    for subject in subjects {
        let (mut is_any_read, mut unread) = (false, None);
        for &task in subject.profile().tasks.iter().filter(|task| tasks.contains(task)) {
            for (at, Input { case, .. }) in cases(task).into_iter().take(2).enumerate() {
                let reply = subject.runner.ask(&case, limits, false)?;
                calls += 1;
                // The status line alone reads as a count of 0, which would hide a missing count line.
                let is_read = match &reply.outcome {
                    Outcome::Answered(answer) => at == 0 || answer.is_positive(),
                    Outcome::Wrote(product) => product.content.is_ok(),
                    _ => false,
                };
                if is_read {
                    // A wrapper may have joined the two streams.
                    let is_joined = sanitizer_reports([&reply.stdout]).next().is_some();
                    let errors = if is_joined { &reply.stdout } else { &reply.stderr };
                    subject.banner.get_or_init(|| last_lines(errors, 200));
                    subject
                        .start_up
                        .get_or_init(|| StartUp { took: reply.took, work: reply.work() });
                    is_any_read = true;
                    break;
                }
                unread.get_or_insert((case, reply));
            }
        }
        if let Some((case, reply)) = unread.filter(|_| !is_any_read) {
            bail!("{}", unreadable(subject, &case, &reply, limits));
        }
    }
    Ok(calls)
}

fn unreadable(subject: &Subject, case: &Case, reply: &Reply, limits: Limits) -> String {
    let (task, role) = (case.task(), subject.profile().role(case.task()));
    let lines = match case.goal {
        Goal::Count => "`c s exact arb int N` or `s mc N`",
        Goal::Qbf => "`s cnf 1` or `s cnf 0`",
        Goal::Sat | Goal::Sample => "`s SATISFIABLE` or `s UNSATISFIABLE`",
    };
    let (what, advice) = match reply.outcome {
        Outcome::Exited(code) => (
            format!("exited with code {code}"),
            "Check its arguments; if this code is normal, list it under `exit-codes` in a profile."
                .into(),
        ),
        Outcome::Signalled(signal) => (
            format!("died of {}", countercheck_subject::signal_name(signal)),
            "Check its arguments, and that it runs on this machine.".into(),
        ),
        Outcome::Exceeded(_) => (
            format!(
                "went past a limit ({:?}, {} MB or endless output)",
                limits.time,
                limits.memory >> 20
            ),
            "Check that it reads the file {cnf}, or raise --timeout or --memory.".into(),
        ),
        _ if role != Role::Answerer => {
            let (what, placeholder) = match role {
                Role::Compiler => ("circuit in d4's or c2d's format", "{circuit}"),
                _ => ("formula in DIMACS", "{reduced}"),
            };
            let cause = match &reply.outcome {
                Outcome::Wrote(product) => {
                    product.content.as_ref().err().map(|it| format!(" ({})", it.with_line()))
                }
                _ => None,
            };
            (
                format!("wrote no {what}{}", cause.unwrap_or_default()),
                format!(
                    "Check that it writes to {placeholder}; if it prints the file, end its arguments with `> {placeholder}`."
                ),
            )
        }
        _ if !subject.profile().count_patterns.is_empty() && case.goal == Goal::Count => (
            "printed no answer that can be read".into(),
            "No line of this matches the profile's `count-patterns` with a number as `count`."
                .into(),
        ),
        _ => (
            "printed no answer that can be read".into(),
            format!(
                "Have it print {lines}, or say where its answer stands in a profile (`count-patterns`)."
            ),
        ),
    };
    let command = subject.runner.reproduction(case).map(|call| text::call_line(&call));
    let output = format!("{}\n{}", last_lines(&reply.stdout, 12), last_lines(&reply.stderr, 12));
    let output =
        if output.trim().is_empty() { "(none)".into() } else { text::excerpt(output.trim(), 24) };
    format!(
        "{} {what} on a textbook formula for the task {task}.\ncommand: {}\nformula:\n{}output:\n{}{advice}\n\
         If it reads only standard input, end its arguments with `< {{cnf}}`.\n\
         `countercheck init PROGRAM` writes a profile; --task leaves out tasks that it does not support.",
        subject.name,
        command.as_deref().unwrap_or("(a function)"),
        text::indent(&dimacs::plain(&case.problem), "    "),
        text::indent(&output, "  | "),
    )
}

#[cfg(test)]
mod tests {
    use countercheck_oracle::{Budget, answer};

    use super::*;

    #[test]
    fn the_oracle_agrees_with_the_worked_examples() {
        for input in Task::ALL.iter().copied().flat_map(cases) {
            assert_eq!(
                answer(&input.case.problem, input.case.goal, Budget::millis(10)),
                input.known
            );
        }
    }
}
