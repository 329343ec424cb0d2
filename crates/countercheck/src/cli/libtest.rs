//! Showing a campaign as a libtest run, and fitting libtest's flags to ours.

use std::fs::File;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};

use anyhow::{Context, Result, ensure};
use libtest_mimic::{Arguments, Completion, Failed, FormatSetting, Trial};

use super::units;
use crate::report::{Report, Status, TrialRow, terminal};
use crate::state::TrialInfo;

/// Prints beside libtest, keeping standard output clear when a program is to read it.
pub(super) fn say(libtest: &Arguments, text: &str) {
    match libtest.format {
        Some(FormatSetting::Json) => io::stderr().write_all(text.as_bytes()).ok(),
        _ => io::stdout().write_all(text.as_bytes()).ok(),
    };
}

/// Has libtest report each trial of a run. The cases have run by then: libtest would spread trials
/// over threads, and so leave cores idle once few are left.
pub(super) fn run(
    libtest: &Arguments,
    report: Option<&Report>,
    filtered_out: Vec<String>,
) -> Result<()> {
    let is_json = libtest.format == Some(FormatSetting::Json);
    let trial = |report: &Report, row: &TrialRow| {
        let outcome = match (row.status, &row.reason) {
            (Status::Passed, _) => Ok(Completion::Completed),
            (Status::Ignored, _) => Ok(Completion::ignored_with(terminal::gist(report, row))),
            // One bug fails many trials, so for people it is printed once, below them.
            (Status::Failed, None) if !is_json => Err(Failed::without_message()),
            (Status::Failed, _) => Err(terminal::failure(report, row).into()),
        };
        Trial::ignorable_test(&row.name, move || outcome)
    };
    let chosen = report.into_iter().flat_map(|it| it.trials.iter().map(move |row| trial(it, row)));
    show(libtest, chosen.collect(), filtered_out)
}

/// Has libtest list the trials.
pub(super) fn list(libtest: &Arguments, trials: &[TrialInfo]) -> Result<u8> {
    show(libtest, trials.iter().map(|it| unrun(it.name.clone())).collect(), Vec::new()).map(|()| 0)
}

fn show(libtest: &Arguments, mut trials: Vec<Trial>, skip: Vec<String>) -> Result<()> {
    trials.extend(skip.iter().cloned().map(unrun));
    // libtest knows only one filter, so it is told by name what ours have left out.
    let arguments =
        Arguments { filter: None, exact: true, skip, test_threads: Some(1), ..libtest.clone() };
    // It panics when it cannot print, as after `| head`, which must not change the exit code.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let printed = panic::catch_unwind(AssertUnwindSafe(|| libtest_mimic::run(&arguments, trials)));
    panic::set_hook(hook);
    ensure!(printed.is_ok() || libtest.logfile.is_none(), "cannot write the --logfile");
    Ok(())
}

/// Whether any of the filters lets the trial of this name through, and `--skip` does.
pub(super) fn chooses(libtest: &Arguments, more_filters: &[String], name: &str) -> bool {
    let with = |filter: &String| Arguments { filter: Some(filter.clone()), ..libtest.clone() };
    let trial = unrun(name.into());
    !libtest.is_filtered_out(&trial)
        || more_filters.iter().any(|it| !with(it).is_filtered_out(&trial))
}

fn unrun(name: String) -> Trial {
    Trial::test(name, || Err("this trial was not meant to run".into()))
}

/// Hides the flags of libtest that do nothing here, and words the rest for our users.
pub(super) fn reworded(arg: clap::Arg) -> clap::Arg {
    let help = match arg.get_id().as_str() {
        "filter" => {
            "Run only the tests whose names contain this, such as relation::mr2; you may give several"
        }
        "nocapture" => return arg.alias("no-capture").hide(true).long_help(None),
        "test_threads" => "How many threads to use [default: the cores]",
        "list" => "List the tests",
        "exact" => "Match the filter and --skip exactly",
        "skip" => "Leave out the tests whose names contain this; repeatable",
        "format" => "How tests are printed: pretty, terse or json",
        "color" => "When to use colour",
        _ if arg.get_help_heading() == Some("Selecting and printing tests") => {
            return arg.hide(true).long_help(None);
        }
        _ => return arg,
    };
    let takes_value = arg.get_action().takes_values();
    let arg = if arg.get_id() == "test_threads" { arg.short('j').value_name("N") } else { arg };
    let heading = if arg.is_positional() { None } else { Some("Selecting and printing tests") };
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
