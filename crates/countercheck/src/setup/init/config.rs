//! The text of a new `countercheck.toml`.

use std::path::Path;

use countercheck_cnf::{Goal, Task};
use countercheck_subject::profile::{Catalog, Words};
use toml::{Table, Value};

use super::probe::Prober;
use super::tasks::Fit;
use crate::files;
use crate::subject;

/// A key of a profile and its explanation. The rest is for a key that is not set: a value to show
/// in a comment, and to which subjects.
type Key = (&'static str, &'static str, &'static str, &'static [Goal]);

const fn key(name: &'static str, about: &'static str) -> Key {
    (name, about, "", &[])
}

const ALL: &[Goal] = &[Goal::Count, Goal::Sat, Goal::Qbf, Goal::Sample];

const KEYS: &[Key] = &[
    key("extends", "The built-in profile that gives every key that is not set here."),
    key(
        "family",
        "It is not a build of that profile's program, which matters when counters are compared.",
    ),
    key("program", "A name on PATH, or a path from this file's folder."),
    (
        "build",
        "The shell command that builds it in a clean clone, for --baseline git:REV.",
        r#""make""#,
        ALL,
    ),
    key("function", "A Python function, whose module is beside this file or installed."),
    key(
        "args",
        "{cnf} is the formula's file. {options} passes options, {seed} a seed, and {samples} how many to draw.",
    ),
    key("task-args", "Arguments that replace `args` for one task."),
    key("learn-options", "Its options are learned from its --help."),
    key(
        "tasks",
        "From mc, pmc, wmc, pwmc (p is projected, w is weighted), complex, modular, sat, qbf and sample.",
    ),
    key("xor", "Whether it is given XOR clauses."),
    key(
        "projection",
        "How a projection is written: show (c p show), ind (c ind), header or open-header.",
    ),
    key(
        "weights",
        "How weights are written: lines (c p weight), pairs, list (c weights), w or cachet.",
    ),
    key("type-line", "Whether the file has a `c t` line."),
    key("circuit", "What it promises of the circuit that it writes: d-dnnf, smooth or loose."),
    key("count-patterns", "Where the count stands in the output. The last match is taken."),
    key("sat-pattern", "Output that means satisfiable."),
    key("unsat-pattern", "Output that means unsatisfiable."),
    key("exit-codes", "The exit codes that may come with an answer."),
    key("sat-exit-codes", "The exit codes that mean satisfiable."),
    key("unsat-exit-codes", "The exit codes that mean unsatisfiable."),
    (
        "version-args",
        "Arguments that make it print its version, for reports.",
        r#""--version""#,
        ALL,
    ),
    (
        "options",
        "Options are learned from its --help. To try only your own values, list them here.",
        r#"{ --cache = ["0", "1"] }"#,
        ALL,
    ),
    (
        "approximate",
        "Its promise: within a factor 1 + epsilon, with probability 1 - delta.",
        "{ epsilon = 0.8, delta = 0.2 }",
        &[Goal::Count],
    ),
    (
        "digits",
        "How many leading digits are right, for tasks that it does in floating point.",
        "{ wmc = 12, pwmc = 12 }",
        &[Goal::Count],
    ),
    (
        "uniform-within",
        "Its promise: each solution's chance is within a factor 1 + this of uniform.",
        "0.0",
        &[Goal::Sample],
    ),
    (
        "unsupported",
        "What it must not be given. Reports list these as untested.",
        r#"["empty-clause", "no-variables", "layout"]"#,
        ALL,
    ),
    ("max-variables", "The most variables in a generated formula.", "100", ALL),
];

/// A name for the profile: the program's, or its script's, and none that is taken.
pub(super) fn name(file: &str) -> String {
    let stem = Path::new(file).file_stem().unwrap_or_default();
    let name =
        stem.to_string_lossy().replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
    let name = Some(name.trim_matches('-')).filter(|name| !name.is_empty()).unwrap_or("counter");
    let is_taken = Catalog::built_in().names().any(|taken| taken == name)
        || subject::built_in_profiles().iter().any(|profile| profile.name == name);
    if is_taken { format!("my-{name}") } else { name.into() }
}

pub(super) fn text(name: &str, prober: &Prober, fit: &Fit, build: Option<&str>) -> String {
    let mut set = keys(prober, fit);
    set.extend(build.map(|it| ("build".into(), it.into())));
    // To speak like another program is not to share its faults.
    if fit
        .candidate
        .parent
        .as_ref()
        .is_some_and(|it| !it.family.iter().any(|family| name.contains(family)))
    {
        set.insert("family".into(), name.into());
    }
    let (mut settings, mut examples) = (String::new(), String::new());
    for (name, about, example, goals) in KEYS {
        if let Some(value) = set.get(*name) {
            settings += &format!("# {about}\n{name} = {value}\n");
        } else if goals.contains(&fit.tasks[0].into()) {
            examples += &format!("\n# {about}\n# {name} = {example}\n");
        }
    }
    format!(
        "format = {}\n\n# What `countercheck test` runs when it is given no --counter.\n\
         counters = [\"{name}\"]\n\n[counter.{name}]\n{settings}{examples}",
        files::FORMAT
    )
}

fn keys(prober: &Prober, fit: &Fit) -> Table {
    let line = |words: &Words| Value::from(shell_words::join(&words.0));
    let with_options = |Words(words): &Words| {
        let mut words = words.clone();
        if let Some(at) = words
            .iter()
            .position(|word| word == "{cnf}")
            .filter(|_| !words.contains(&"{options}".into()))
        {
            // The flag before the file may be the one that takes it.
            let has_flag = at > 0 && words[at - 1].starts_with(['-', '<']);
            words.insert(at - usize::from(has_flag), "{options}".into());
        }
        line(&Words(words))
    };
    let profile = fit.candidate.profile(&prober.args);
    let tasks: Vec<String> = fit.tasks.iter().map(Task::to_string).collect();
    let key = if prober.is_function() { "function" } else { "program" };
    let mut all = fit.candidate.clone().with(key, prober.program.as_str()).with("tasks", tasks);
    if prober.is_function() && prober.args.is_empty() {
        return all.keys;
    }
    if let Some(args) = &fit.version_args {
        all = all.with("version-args", line(args));
    }
    if let Some(parent) = &fit.candidate.parent {
        all = all.with("extends", parent.name.as_str());
        if all.keys.contains_key("options") {
            all = all.with("learn-options", true);
        }
        if prober.args == ["{cnf}"] {
            return all.keys;
        }
    }
    if !profile.task_args.is_empty() {
        let lines =
            profile.task_args.iter().map(|(task, words)| (task.to_string(), with_options(words)));
        all = all.with("task-args", Table::from_iter(lines));
    }
    all.with("args", with_options(&profile.args)).keys
}
