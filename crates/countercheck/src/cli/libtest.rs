//! Showing a campaign as a libtest run, and fitting libtest's flags to ours.

use std::fs::File;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, anyhow, ensure};

use libtest_mimic::{Arguments, Completion, Failed, FormatSetting, Trial};
use once_cell::sync::OnceCell;

use super::units;
use crate::report::{Report, Status, TrialRow, terminal};

/// Prints beside libtest, keeping standard output clear when a program is to read it.
pub(super) fn say(libtest: &Arguments, text: &str) {
    match libtest.format {
        Some(FormatSetting::Json) => io::stderr().write_all(text.as_bytes()).ok(),
        _ => io::stdout().write_all(text.as_bytes()).ok(),
    };
}

/// libtest spreads trials over threads, which would leave cores idle once few are left. So the
/// first trial to start runs the campaign for all, and each then reports its own part.
pub(super) fn run(
    libtest: &Arguments,
    names: Vec<String>,
    filtered_out: Vec<String>,
    conduct: impl FnOnce() -> Result<Report> + Send + 'static,
) -> Result<Report> {
    let shared = Arc::new((Mutex::new(Some(conduct)), OnceCell::new()));
    let trial = |(at, name)| {
        let shared = Arc::clone(&shared);
        Trial::ignorable_test(name, move || {
            let (conduct, report) = &*shared;
            let report =
                report.get_or_init(|| match conduct.lock().ok().and_then(|mut slot| slot.take()) {
                    Some(conduct) => conduct(),
                    None => Err(anyhow!("countercheck itself panicked; please report this")),
                });
            let Ok(report) = report else { return Ok(Completion::ignored_with("the run stopped")) };
            completion(report, &report.trials[at])
        })
    };
    let trials = names
        .into_iter()
        .enumerate()
        .map(trial)
        .chain(filtered_out.into_iter().map(unrun))
        .collect();
    // With one thread, libtest would leave a line half written while the campaign runs.
    let libtest = Arguments { test_threads: Some(2), ..libtest.clone() };
    // libtest panics when it cannot print, as after `| head`.
    let earlier_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !info.to_string().contains("BrokenPipe") {
            earlier_hook(info);
        }
    }));
    drop(panic::catch_unwind(AssertUnwindSafe(|| libtest_mimic::run(&libtest, trials))));
    let report = Arc::into_inner(shared).and_then(|(_, report)| report.into_inner());
    report.unwrap_or_else(|| Err(anyhow!("standard output was closed")))
}

fn completion(report: &Report, trial: &TrialRow) -> Result<Completion, Failed> {
    match trial.status {
        Status::Passed => Ok(Completion::Completed),
        Status::Ignored => Ok(Completion::ignored_with(terminal::gist(report, trial))),
        Status::Failed => {
            let in_full = |entry: &_| terminal::is_first_to_show(report, trial, entry);
            Err(terminal::failure(report, trial, in_full).into())
        }
    }
}

/// Whether the filter and `--skip` let the trial of this name through.
pub(super) fn chooses(libtest: &Arguments, name: &str) -> bool {
    !libtest.is_filtered_out(&unrun(name.into()))
}

/// Has libtest list these trials, or count them as filtered out.
pub(super) fn show_unrun(libtest: &Arguments, names: impl IntoIterator<Item = String>) {
    _ = libtest_mimic::run(libtest, names.into_iter().map(unrun).collect());
}

fn unrun(name: String) -> Trial {
    Trial::test(name, || Err("this trial was not meant to run".into()))
}

/// Hides the flags of libtest that do nothing here, and words the rest for our users.
pub(super) fn reworded(arg: clap::Arg) -> clap::Arg {
    let help = match arg.get_id().as_str() {
        "filter" => "Run only the trials whose names contain this",
        "test_threads" => "How many threads to use [default: the cores]",
        "list" => "List the trials",
        "exact" => "Match the filter and --skip exactly",
        "skip" => "Leave out the trials whose names contain this; repeatable",
        "format" => "How trials are printed: pretty, terse or json",
        "color" => "When to use colour",
        _ if arg.get_help_heading() == Some("libtest") => return arg.hide(true).long_help(None),
        _ => return arg,
    };
    let takes_value = arg.get_action().takes_values();
    let arg = if arg.get_id() == "test_threads" { arg.short('j').value_name("N") } else { arg };
    let heading = if arg.is_positional() { None } else { Some("libtest") };
    arg.help(help).long_help(None).hide_possible_values(takes_value).help_heading(heading)
}

/// Refuses what libtest would panic on, or pass with nothing run.
pub(super) fn check_flags(libtest: &Arguments) -> Result<()> {
    units::threads(libtest.test_threads)?;
    ensure!(!libtest.bench, "there are no benchmarks here; leave out --bench");
    if let Some(path) = &libtest.logfile {
        File::create(path).with_context(|| format!("cannot write {path}"))?;
    }
    Ok(())
}
