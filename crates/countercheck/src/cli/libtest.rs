//! Showing a campaign as a libtest run, and fitting libtest's flags to ours.

use std::fs::{self, File};
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use anyhow::{Context, Result, ensure};
use countercheck_subject::pattern;
use libtest_mimic::{Arguments, ColorSetting, Completion, FormatSetting, Trial};
use tempfile::NamedTempFile;

use super::units;
use crate::report::{Report, Status, TrialRow, terminal};
use crate::state::TrialInfo;
use crate::text;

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
    let trial = |report: &Report, row: &TrialRow| {
        let outcome = match (row.status, libtest.format) {
            (Status::Passed, _) => Ok(Completion::Completed),
            (Status::Ignored, _) => Ok(Completion::ignored_with(terminal::gist(report, row))),
            (Status::Failed, Some(FormatSetting::Json)) => {
                Err(terminal::failure(report, row).into())
            }
            // One bug fails many trials, so for people it is printed in full once, below them.
            (Status::Failed, _) => Err(terminal::what_broke(report, row).into()),
        };
        Trial::ignorable_test(&row.name, move || outcome)
    };
    let chosen = report.into_iter().flat_map(|it| it.trials.iter().map(move |row| trial(it, row)));
    let printed = render(libtest, chosen.collect(), filtered_out)?;
    show(libtest, &report.map(|it| with_totals(&printed, it)).unwrap_or(printed))
}

/// Has libtest list the trials.
pub(super) fn list(libtest: &Arguments, trials: &[TrialInfo]) -> Result<u8> {
    let trials = trials.iter().map(|it| unrun(it.name.clone())).collect();
    show(libtest, &render(libtest, trials, Vec::new())?).map(|()| 0)
}

/// What libtest prints for these trials, in colour.
fn render(libtest: &Arguments, mut trials: Vec<Trial>, skip: Vec<String>) -> Result<String> {
    trials.extend(skip.iter().cloned().map(unrun));
    let log = NamedTempFile::new().context("cannot make a scratch file; check TMPDIR")?;
    let arguments = Arguments {
        // libtest knows only one filter, so it is told by name what ours have left out.
        filter: None,
        exact: true,
        skip,
        test_threads: Some(1),
        color: Some(ColorSetting::Always),
        logfile: Some(log.path().display().to_string()),
        ..libtest.clone()
    };
    _ = libtest_mimic::run(&arguments, trials);
    Ok(fs::read_to_string(log)?)
}

/// Puts in what libtest cannot know: each trial's number of cases, and the time of the run.
fn with_totals(printed: &str, report: &Report) -> String {
    let (mut rows, mut lines) = (report.trials.iter().peekable(), String::new());
    for line in printed.lines() {
        let row = rows.next_if(|row| line.starts_with(&format!("test {} ", row.name)));
        let cases = row.filter(|it| it.status != Status::Ignored).map(|it| it.tally.cases);
        let cases = cases.map(|it| format!(" ({})", text::plural(it, "case")));
        lines += &format!("{line}{}\n", cases.unwrap_or_default());
    }
    let time = pattern(r#"(; finished in |"exec_time": )[\d.e-]+((?:s| \})\s*)$"#);
    time.replace(&lines, format!("${{1}}{:.2}$2", report.state.seconds)).into()
}

/// Prints libtest's text where its flags say.
fn show(libtest: &Arguments, printed: &str) -> Result<()> {
    let colour = match libtest.color {
        Some(ColorSetting::Always) => ColorChoice::Always,
        Some(ColorSetting::Never) => ColorChoice::Never,
        _ => ColorChoice::Auto,
    };
    let Some(path) = &libtest.logfile else {
        // A reader that has gone, as after `| head`, must not change the exit code.
        AutoStream::new(io::stdout(), colour).write_all(printed.as_bytes()).ok();
        return Ok(());
    };
    let write = |file| AutoStream::new(file, colour).write_all(printed.as_bytes());
    File::create(path).and_then(write).context("cannot write the --logfile")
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
