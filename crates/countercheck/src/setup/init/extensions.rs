//! What a program may take beyond the competition's four tasks: complex weights, a prime, XOR clauses.

use anyhow::Result;
use countercheck_cnf::{Case, Feature, Problem, Task, number};
use countercheck_gen::Input;
use countercheck_subject::profile::Role;
use toml::Value;

use super::candidate::Candidate;
use super::probe::Prober;
use super::tasks::{Fit, try_tasks};

/// The fit with each of them that the program gets right.
pub(super) fn add(prober: &Prober, mut fit: Fit) -> Result<Fit> {
    // A built-in profile has been tried with its own.
    let prints_counts = fit.candidate.profile(&prober.args).role(Task::Mc) == Role::Answerer;
    if fit.candidate.parent.is_none() && prints_counts && !prober.is_function() {
        fit = with_prime(prober, with_complex_weights(prober, fit)?)?;
    }
    with_xors(prober, fit)
}

fn with_complex_weights(prober: &Prober, fit: Fit) -> Result<Fit> {
    if !fit.tasks.contains(&Task::Wmc) {
        return Ok(fit);
    }
    let mut own = fit.candidate.clone();
    if let Some(Value::Table(args)) = own.keys.get_mut("task-args") {
        args.extend(args.get("wmc").cloned().map(|it| (Task::Complex.to_string(), it)));
    }
    // A pair is written for a real weight too.
    let wanted = [Task::Wmc, Task::Complex];
    for candidate in [own.clone(), own.with("weights", "pairs")] {
        if try_tasks(prober, candidate.clone(), &wanted)?.tasks == wanted {
            return Ok(with_task(fit, candidate, Task::Complex));
        }
    }
    Ok(fit.not_taking("complex weights"))
}

fn with_prime(prober: &Prober, fit: Fit) -> Result<Fit> {
    let has_place = prober.args.iter().any(|it| it.contains("{prime}"));
    let own = fit.candidate.clone();
    let takes_it = has_place && !try_tasks(prober, own.clone(), &[Task::Modular])?.tasks.is_empty();
    Ok(if takes_it { with_task(fit, own, Task::Modular) } else { fit })
}

/// Some formulas of these tasks are projected or weighted, which is more than some programs take.
fn with_task(mut fit: Fit, candidate: Candidate, task: Task) -> Fit {
    let mut unsupported = candidate.profile(&[]).unsupported;
    let lacks = |has: fn(Task) -> bool| !fit.tasks.iter().any(|&it| has(it));
    unsupported.extend(lacks(Task::is_projected).then_some(Feature::Projection));
    unsupported.extend(lacks(Task::is_weighted).then_some(Feature::Weights));
    unsupported.dedup();
    fit.candidate = candidate.with_unsupported(&unsupported);
    fit.tasks.push(task);
    fit
}

fn with_xors(prober: &Prober, mut fit: Fit) -> Result<Fit> {
    let Some(&task) = fit.tasks.iter().find(|it| matches!(it, Task::Mc | Task::Sat)) else {
        return Ok(fit);
    };
    let input = |xors: &[&[i32]], count: u8| {
        let mut problem = Problem::new(3, [[1, 2], [1, 3]]);
        xors.iter().for_each(|it| problem.xors.push(*it));
        let answer = if task == Task::Sat { count.min(1) } else { count };
        Input::new(Case::new(problem, task.into()), Some(number::int(answer)))
    };
    // Each has another answer if `x` lines are read as comments or as clauses.
    let mut takes_them = true;
    for input in [input(&[&[1, 2, 3]], 2), input(&[&[2, 3], &[2, -3]], 0)] {
        takes_them = takes_them && prober.attempt(&fit.candidate, input)?.is_right();
    }
    if takes_them || fit.candidate.profile(&[]).xor {
        fit.candidate = fit.candidate.with("xor", takes_them);
    }
    Ok(if takes_them { fit } else { fit.not_taking("XOR clauses") })
}
