//! Showing a campaign as a libtest run, and fitting libtest's flags to ours.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Seek, Write};
use std::os::fd::AsRawFd;
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, anyhow, ensure};
use libtest_mimic::{Arguments, ColorSetting, Completion, Failed, FormatSetting, Trial};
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
    let unchosen = filtered_out.iter().cloned().map(unrun);
    let trials = names.into_iter().enumerate().map(trial).chain(unchosen).collect();
    let is_seen = libtest.logfile.is_none() && io::stdout().is_terminal();
    let is_coloured =
        is_seen && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    let color = libtest.color.filter(|color| *color != ColorSetting::Auto);
    let arguments = Arguments {
        color: color.or(is_coloured.then_some(ColorSetting::Always)),
        test_threads: Some(1),
        ..skipping(libtest, filtered_out)
    };
    let mut text = captured(arguments, trials)?;
    let report = Arc::into_inner(shared).and_then(|(_, report)| report.into_inner());
    let report = report.context("countercheck itself panicked; please report this")??;
    // An interrupted run has no verdict.
    if report.state.finished || !countercheck_subject::interrupted() {
        if libtest.format != Some(FormatSetting::Json) {
            text = condensed(&text, &report);
        }
        show(libtest, &text)?;
    }
    Ok(report)
}

/// What libtest prints for these trials. It would panic on a closed pipe, and can write only to a
/// path; so it gets that of a file with no name, which not even `kill -9` leaves behind.
fn captured(arguments: Arguments, trials: Vec<Trial>) -> Result<String> {
    let mut log = tempfile::tempfile().context("cannot make a scratch file; check TMPDIR")?;
    let logfile = Some(format!("/dev/fd/{}", log.as_raw_fd()));
    _ = libtest_mimic::run(&Arguments { logfile, ..arguments }, trials);
    log.rewind()?;
    Ok(io::read_to_string(log)?)
}

fn show(libtest: &Arguments, text: &str) -> Result<()> {
    match &libtest.logfile {
        Some(path) => fs::write(path, text).with_context(|| format!("cannot write {path}"))?,
        None => drop(io::stdout().write_all(text.as_bytes())),
    }
    Ok(())
}

/// libtest prints a block for each failed trial, but one fault fails many. So each trial keeps only
/// its line, with a remark, and each finding is printed once.
fn condensed(log: &str, report: &Report) -> String {
    let mut text = String::new();
    let (list, result) = log.trim_end().rsplit_once('\n').unwrap_or_default();
    let mut trials = report.trials.iter();
    for line in list.lines().take_while(|line| *line != "failures:") {
        let trial = line.starts_with("test ").then(|| trials.next()).flatten();
        let remark = trial.and_then(|trial| terminal::remark(report, trial));
        text += &format!("{line}{}\n", remark.map(|it| format!(" ({it})")).unwrap_or_default());
    }
    // The terse format has no line for a trial.
    let rest =
        trials.filter_map(|it| Some(format!("\n{}: {}", it.name, terminal::remark(report, it)?)));
    let list = text.trim_end().to_owned() + &rest.collect::<String>();
    format!("{list}\n\n{}{result}\n", terminal::new_findings(report))
}

fn completion(report: &Report, trial: &TrialRow) -> Result<Completion, Failed> {
    match trial.status {
        Status::Passed => Ok(Completion::Completed),
        Status::Ignored => Ok(Completion::ignored_with(terminal::gist(report, trial))),
        Status::Failed => Err(terminal::failure(report, trial).into()),
    }
}

/// Whether any of the filters lets the trial of this name through, and `--skip` does.
pub(super) fn chooses(libtest: &Arguments, more_filters: &[String], name: &str) -> bool {
    let with = |filter: &String| Arguments { filter: Some(filter.clone()), ..libtest.clone() };
    let trial = unrun(name.into());
    !libtest.is_filtered_out(&trial)
        || more_filters.iter().any(|it| !with(it).is_filtered_out(&trial))
}

/// The arguments under which libtest leaves out just these trials. It knows only one filter.
fn skipping(libtest: &Arguments, skip: Vec<String>) -> Arguments {
    Arguments { filter: None, exact: true, skip, ..libtest.clone() }
}

/// Has libtest list the `chosen` trials, or count the others as filtered out.
pub(super) fn show_unrun(
    libtest: &Arguments,
    chosen: impl Iterator<Item = String>,
    filtered_out: Vec<String>,
) -> Result<u8> {
    let trials = chosen.chain(filtered_out.clone()).map(unrun).collect();
    show(libtest, &captured(skipping(libtest, filtered_out), trials)?)?;
    Ok(0)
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
