//! Choosing the profile and the tasks that fit a program.

use std::path::Path;

use anyhow::{Result, anyhow};
use countercheck_cnf::{Feature, Goal, Task, dimacs};
use countercheck_subject::profile::{Catalog, Profile, Words};
use countercheck_subject::{Outcome, last_lines};
use toml::{Table, Value};

use super::candidate::Candidate;
use super::extensions;
use super::patterns::{self, Transcript};
use super::probe::{self, Prober};
use super::tasks::{Fit, try_tasks};
use crate::text;

/// The candidate with the most tasks. Of equals, a built-in profile that the program is named
/// after comes first, as it knows most; then the command just as it was given; then other profiles.
pub(super) fn find(prober: &Prober) -> Result<Fit> {
    let transcript = Transcript::record(prober)?;
    let counter = transcript.as_counter();
    let mut best = match &counter {
        _ if transcript.never_ends() => Fit::default(),
        Some(counter) => as_counter(prober, counter)?,
        None => as_solver(prober, &transcript)?,
    };
    if !transcript.never_ends()
        && !prober.is_function()
        && (best.tasks.is_empty() || prober.names_a_product())
    {
        best = with_other_files(prober)?.unwrap_or(best);
    }
    if prober.names_a_product() {
        return conclude(prober, best, &transcript);
    }
    let (namesakes, strangers) = built_in(prober)?;
    // An estimate can be right by luck, which must not pass for the manners of an exact counter.
    let is_worth_trying = !transcript.never_ends() && !transcript.says_approximate();
    let strangers = strangers.into_iter().filter(|_| is_worth_trying);
    let all = namesakes.into_iter().map(|c| (c, true)).chain(strangers.map(|c| (c, false)));
    for (candidate, is_namesake) in all {
        let Profile { mut tasks, approximate, .. } = candidate.profile(&[]);
        // A program that counts is taken for a counter, unless its arguments ask for a file.
        if !best.tasks.is_empty()
            && candidate.profile(&prober.args).role(Task::Mc)
                != best.candidate.profile(&prober.args).role(Task::Mc)
        {
            continue;
        }
        // A counter, too, says whether a formula is satisfiable.
        tasks.retain(|task| counter.is_none() || Goal::from(*task) == Goal::Count);
        // Small counts come out exact, so output in an estimator's words outranks them.
        let wins_ties = (is_namesake || approximate.is_some()) && best.candidate.parent.is_none();
        // The command as it was given has yet to be tried with complex weights and primes.
        let is_fair = |task: &&Task| {
            is_namesake
                || best.candidate.parent.is_some()
                || !matches!(task, Task::Complex | Task::Modular)
        };
        let score = |tasks: &[Task]| tasks.iter().filter(is_fair).count();
        let needed = (best.tasks.len() + usize::from(!wins_ties)).max(1);
        if score(&tasks) >= needed {
            let fit = try_tasks(prober, candidate, &tasks)?;
            if score(&fit.tasks) >= needed && (is_namesake || fit.mistakes.is_empty()) {
                best = fit;
            }
        }
    }
    conclude(prober, with_weights_switch(prober, best)?, &transcript)
}

/// Adds the weighted tasks that a counter has only under a switch, with the output that they give.
fn with_weights_switch(prober: &Prober, mut fit: Fit) -> Result<Fit> {
    let is_plain = fit.candidate.parent.is_none() && fit.candidate.files.is_none();
    let may_have_one = is_plain && fit.tasks.contains(&Task::Mc) && !fit.tasks.contains(&Task::Wmc);
    let Some(switched) = may_have_one.then(|| prober.with_weights_switch()).transpose()?.flatten()
    else {
        return Ok(fit);
    };
    let Some(counter) = Transcript::record(&switched)?.as_counter() else { return Ok(fit) };
    let mut other = with_weight_limits(&switched, as_counter(&switched, &counter)?)?;
    other.tasks.retain(|task| task.is_weighted());
    if other.tasks.is_empty() {
        return Ok(fit);
    }
    for (key, value) in other.candidate.keys {
        if let (Value::Array(own), Value::Array(more)) =
            (fit.candidate.keys.entry(key).or_insert(value.clone()), value)
        {
            own.extend(Vec::from_iter(more.into_iter().filter(|it| !own.contains(it))));
        }
    }
    let args = |task: &Task| (task.to_string(), shell_words::join(&switched.args).into());
    fit.candidate = fit.candidate.with("task-args", Table::from_iter(other.tasks.iter().map(args)));
    fit.left_out.retain(|(task, _)| !other.tasks.contains(task));
    fit.tasks.extend(other.tasks);
    Ok(fit)
}

/// A compiler or a preprocessor, or a program that reads only standard input.
fn with_other_files(prober: &Prober) -> Result<Option<Fit>> {
    const GUESSES: [&str; 5] =
        ["{cnf} {circuit}", "{cnf} {reduced}", "{cnf} > {circuit}", "{cnf} > {reduced}", "< {cnf}"];
    let guess = |words: &str| Candidate {
        files: Some(Words(words.split(' ').map(String::from).collect())),
        ..Candidate::default()
    };
    let candidates = match prober.names_a_product() {
        true => vec![Candidate::default()],
        false => GUESSES
            .map(guess)
            .into_iter()
            .chain([Candidate::default().with("circuit", "d-dnnf")])
            .collect(),
    };
    for candidate in candidates {
        if !try_tasks(prober, candidate.clone(), &[Task::Mc])?.tasks.is_empty() {
            return as_counter(prober, &candidate).map(Some);
        }
    }
    Ok(None)
}

fn conclude(prober: &Prober, best: Fit, transcript: &Transcript) -> Result<Fit> {
    match best.tasks.is_empty() {
        true => Err(anyhow!(nothing_fits(prober, transcript))),
        false => {
            let best = extensions::add(prober, with_weight_limits(prober, best)?)?;
            Ok(Fit { version_args: prober.version_args()?, ..best })
        }
    }
}

/// The built-in profiles of native programs: those that the program is named after, and the rest.
fn built_in(prober: &Prober) -> Result<(Vec<Candidate>, Vec<Candidate>)> {
    let file = Path::new(&prober.program).file_name().unwrap_or_default();
    let file = file.to_string_lossy().to_lowercase();
    let (mut namesakes, mut strangers) = (Vec::new(), Vec::new());
    // Their arguments need a place of their own to go in.
    if prober.args.iter().any(|word| word == "{cnf}") {
        let catalog = Catalog::built_in();
        for name in catalog.names() {
            let profile = catalog.get(name)?;
            if profile.package.as_ref().is_none_or(|package| package.adapter.is_none()) {
                let is_namesake = file.starts_with(name.split('-').next().unwrap_or(name));
                let has_options = !profile.options.is_empty();
                // Almost any number passes for an estimate, so only its wording can give one away.
                let is_vague = profile.approximate.is_some() && profile.count_patterns.is_empty();
                let candidate = Candidate::extending(profile);
                match (is_namesake, has_options) {
                    (true, _) => namesakes.push(candidate),
                    _ if is_vague => {}
                    // Nothing shows that it knows another program's options.
                    (false, true) => strangers.push(candidate.with("options", Table::new())),
                    (false, false) => strangers.push(candidate),
                }
            }
        }
    }
    Ok((namesakes, strangers))
}

/// The dialects of projections and of weights with which it has the most tasks.
fn as_counter(prober: &Prober, counter: &Candidate) -> Result<Fit> {
    let mut best = try_tasks(prober, counter.clone(), &Task::COUNTING)?;
    let attempt = |candidate: Candidate, best: &mut Fit| {
        let other = try_tasks(prober, candidate, &Task::COUNTING)?;
        if other.tasks.len() > best.tasks.len() {
            *best = other;
        }
        anyhow::Ok(())
    };
    for style in ["ind", "header", "open-header"].into_iter().filter(|_| !prober.is_function()) {
        if best.tasks.iter().any(|task| task.is_projected()) {
            break;
        }
        // Such tools take an empty projection for none at all.
        let mut candidate =
            counter.clone().with("projection", style).with_unsupported(&[Feature::EmptyProjection]);
        if style == "open-header" {
            candidate = candidate.with("type-line", false);
        }
        attempt(candidate, &mut best)?;
    }
    for style in ["lines", "list", "w", "cachet"].into_iter().filter(|_| !prober.is_function()) {
        if best.tasks.iter().any(|task| task.is_weighted()) {
            break;
        }
        let mut candidate = best.candidate.clone();
        if style != "lines" {
            candidate = candidate.with("weights", style).with("type-line", false);
        }
        if let Some(candidate) = patterns::reading_weighted_counts(prober, candidate)? {
            attempt(candidate, &mut best)?;
        }
    }
    Ok(best)
}

/// Adds the kinds of weight that it refuses to `unsupported`. A wrong answer is for `test` to report.
fn with_weight_limits(prober: &Prober, mut fit: Fit) -> Result<Fit> {
    let Some(&task) = fit.tasks.iter().find(|it| it.is_weighted() && it.is_ordered()) else {
        return Ok(fit);
    };
    let profile = fit.candidate.profile(&[]);
    let mut unsupported = profile.unsupported.clone();
    for (feature, weights) in [
        (Feature::LargeWeight, ["2", "3"]),
        (Feature::UnnormalisedWeight, ["0.25", "0.5"]),
        (Feature::LongWeight, ["0.250000000001", "0.749999999999"]),
    ] {
        let input = probe::weighing(task, weights);
        let is_given = profile.unsupported_in(&input.case).is_none();
        if is_given
            && matches!(
                prober.attempt(&fit.candidate, input)?.reply.outcome,
                Outcome::Exited(_) | Outcome::NoAnswer
            )
        {
            unsupported.push(feature);
        }
    }
    if unsupported != profile.unsupported {
        fit.candidate = fit.candidate.with_unsupported(&unsupported);
    }
    Ok(fit)
}

/// QBF solvers and samplers can pass for SAT solvers, so they are looked for first.
fn as_solver(prober: &Prober, transcript: &Transcript) -> Result<Fit> {
    let solver = transcript.as_solver();
    let guesses =
        [(Task::Qbf, solver.clone()), (Task::Sample, Candidate::default()), (Task::Sat, solver)];
    for (task, candidate) in guesses {
        let fit = try_tasks(prober, candidate, &[task])?;
        if !fit.tasks.is_empty() {
            return Ok(fit);
        }
    }
    Ok(Fit::default())
}

/// One call in full, and what to change.
fn nothing_fits(prober: &Prober, transcript: &Transcript) -> String {
    let attempt = &transcript.0[0];
    let command =
        text::command_line(&[std::slice::from_ref(&prober.program), &prober.args].concat());
    let (what, advice) = match attempt.reply.outcome {
        _ if transcript.has_count_line() => (
            "its count is wrong".into(),
            format!(
                "No textbook formula gets its right count. If that is no matter of arguments, have \
                 it reported:\n  countercheck test --command {}",
                text::command_line(&[&command])
            ),
        ),
        Outcome::Exceeded(_) => (
            attempt.mistake(),
            "Check that it reads the file {cnf}; if it is slow to start, raise --timeout.".into(),
        ),
        _ => (
            // With no code allowed, a status line alone makes this outcome of a normal end.
            match attempt.reply.outcome {
                Outcome::Exited(0) => "it prints no count that can be read".into(),
                _ => attempt.mistake(),
            },
            "Give the arguments that it needs, with {cnf} where the formula's file goes:\n  \
             countercheck init 'PROGRAM --input {cnf}'\n\
             On standard output, a counter must print its count in decimal, best as \
             `c s exact arb int N`; a SAT solver `s SATISFIABLE`, with a model or exit code 10; \
             and a QBF solver `s cnf 1`. A compiler's arguments need {circuit}, and a \
             preprocessor's {reduced}, where its output file goes."
                .into(),
        ),
    };
    let stream = |name: &str, output: &str| match text::excerpt(&last_lines(output, 15), 15) {
        lines if lines.is_empty() => format!("{name}: (none)\n"),
        lines => format!("{name}:\n{}", text::indent(&lines, "  | ")),
    };
    format!(
        "no profile fits {}. On this formula, which has {} solutions, {what}.\n{}command: {command}\n{}{}{advice}",
        prober.program,
        attempt.truth(),
        text::indent(&dimacs::plain(&attempt.input.case.problem), "    "),
        stream("standard output", &attempt.reply.stdout),
        stream("standard error", &attempt.reply.stderr),
    )
}
