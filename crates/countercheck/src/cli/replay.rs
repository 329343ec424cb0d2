//! `countercheck replay`.

use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;
use countercheck_subject::options::option_words;

use super::host::{FAILED, Host};
use super::subjects::SubjectArgs;
use crate::check::{Caller, Meter, textbook};
use crate::finding::Evidence;
use crate::finding::folder::Saved;
use crate::finding::known::KnownFinding;
use crate::report::OutFolder;
use crate::subject::Selection;
use crate::subject::options::is_among;
use crate::subject::own_runs::{self, OwnRun};
use crate::triage::{self, Judge, Verdict, meet_baseline};
use crate::{files, text};

/// Check whether a saved bug (a finding) is still there
#[derive(clap::Args)]
#[command(after_help = "\
It runs the program of your own run that found it, unless you name another. For a finding from elsewhere, name the
program with --counter or --command. It exits 101 while the fault is there.

Examples:
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --counter ganak=fixed/ganak
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --accept
  git bisect run sh -c 'make || exit 125; countercheck replay ganak-wrong-sat-1a2b3c --bisect'")]
pub(super) struct Args {
    /// A finding's folder, its ID or the end of its ID, or a file in snapshots/accepted/
    finding: PathBuf,
    /// Record the finding as known, if the fault is still there
    #[arg(long)]
    accept: bool,
    /// Exit as `git bisect run` expects: 125 skips a build that cannot be run or that fails in another way
    #[arg(long, conflicts_with = "accept")]
    bisect: bool,
    /// Where known findings are kept [default: snapshots]
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    #[command(flatten)]
    subjects: SubjectArgs,
}

/// A finding, the flags that named its subject, and the folder that they were given in.
type Loaded = (KnownFinding, Vec<String>, PathBuf);

fn load(path: &Path, out: &Path) -> Result<Loaded> {
    if path.is_file() && path.extension().is_some_and(|ending| ending == "toml") {
        let finding: KnownFinding = files::load(path)?;
        let flags = vec!["--counter".into(), finding.profile.clone()];
        return Ok((finding, flags, PathBuf::new()));
    }
    let folder = path.exists().then(|| path.to_owned()).or_else(|| OutFolder::find(path, out));
    let advice = "give a folder such as countercheck-out/findings/ID";
    let folder = folder.context(format!("there is no finding {}; {advice}", path.display()))?;
    let Saved { subject, working_folder, finding } = Saved::load(&folder)?;
    Ok((KnownFinding::new(&finding, &subject), subject.flags, working_folder))
}

/// The exit codes with which `git bisect run` passes over a commit, and gives up.
const SKIP: u8 = 125;
const ABORT: u8 = 128;

pub(super) fn run(args: Args, host: Host) -> Result<u8> {
    let loaded = load(&args.finding, &host.out);
    if !args.bisect {
        return replay(args, host, loaded?);
    }
    // Git takes every code below 125 for a bad commit, ours for a set-up error too.
    let (outcome, code) = match loaded {
        Ok(loaded) => (replay(args, host, loaded), SKIP),
        Err(error) => (Err(error), ABORT),
    };
    outcome.or_else(|error| {
        ensure!(!countercheck_subject::interrupted(), error);
        eprintln!(
            "{}: {}",
            if code == SKIP { "skipped" } else { "error" },
            text::printable(&format!("{error:#}"))
        );
        Ok(code)
    })
}

/// The subject of a finding, where the user has `given` none. A finding is data: beyond the name of
/// a profile, its flags count only if the user has run them.
fn selection(
    flags: &[String],
    folder: &Path,
    own_run: Option<&OwnRun>,
    given: &Selection,
) -> Result<Selection> {
    ensure!(
        !flags.is_empty(),
        "name its subject with --counter or --command; a Rust function's findings are replayed by `cargo test`"
    );
    let is_a_profile = matches!(flags, [flag, name] if flag == "--counter" && name != "custom" && !name.contains(['=', '@']));
    ensure!(
        own_run.is_some() || is_a_profile,
        "this finding is not from a run of yours, so the program that it names is not run. Name yours with --counter or --command. It has:\n  {}",
        text::command_line(flags)
    );
    let saved = Selection::try_parse_from(["replay".to_owned()].iter().chain(flags))?;
    let config = given.config.as_deref().map(path::absolute).transpose()?;
    let mut selection = Selection { config: config.or(saved.config.clone()), ..saved };
    if let Some(run) = own_run {
        // Its paths are relative to where it was found. If that has moved, here is the best guess.
        std::env::set_current_dir(folder).ok();
        // `git bisect` may have checked out a commit from before the configuration.
        if given.config.is_none()
            && (!selection.config_path().exists() || selection.choose(None).is_err())
        {
            selection.earlier_config.clone_from(&run.config);
        }
    }
    Ok(selection)
}

fn replay(mut args: Args, host: Host, (mut finding, flags, working_folder): Loaded) -> Result<u8> {
    let (snapshots, here) = (args.snapshots.unwrap_or(host.snapshots), std::env::current_dir()?);
    let (replay, input) = (&finding.replay, finding.replay.input()?);

    let own_run = own_runs::find(&working_folder, &flags);
    let finding_has_baseline = flags.iter().any(|flag| flag == "--baseline");
    let named = &mut args.subjects.selection;
    if named.names_none() {
        let given = named.baseline.as_ref().map(|it| {
            if it.contains('/') { here.join(it).display().to_string() } else { it.clone() }
        });
        *named = selection(&flags, &working_folder, own_run.as_ref(), named)?;
        // A bug is still there if the baseline of its day has since come to have it too.
        named.baseline = given.or(named.baseline.take().filter(|_| replay.check.needs_baseline()));
    } else if named.task.is_empty() && !named.command.is_empty() {
        named.task.push(input.case.task());
    }
    ensure!(
        named.baseline.is_some() || !replay.check.needs_baseline(),
        "this finding compares two builds; name the earlier one with --baseline"
    );
    let mut lab = args.subjects.open(args.subjects.selection.choose(None)?)?;
    let is_own = own_run.is_some_and(|run| is_among(&input.case.options, &run.options));
    for subject in lab.subjects.iter().filter(|it| !it.is_trusted() && !is_own) {
        ensure!(
            subject.would_be_given(&input.case.options)?,
            "the finding has options that the profile of {} would not pass: {}. If you trust them, list them under `options` in its profile",
            subject.name,
            text::command_line(&option_words(&input.case.options))
        );
    }
    let formula = text::indent(&text::formula(&replay.case.laid_out(), 24), "    ");
    print!("{}{formula}", lab.introduce());

    let meter = Meter::default();
    if replay.waited().is_some() || lab.subjects.iter().any(|it| it.baseline.is_some()) {
        // This only times their start, which triage goes by.
        textbook::ensure_readable(lab.with_baselines(), &[input.case.task()], lab.limits).ok();
    }
    meet_baseline(&mut lab, &[input.case.task()], &meter)?;
    let limit = args.subjects.timeout.or(replay.waited()).unwrap_or(lab.limits.time);
    let (symptom, mut code) = (finding.signature.symptom(), 0);
    for subject in lab.subjects.iter().filter(|it| !it.is_trusted()) {
        let (name, judge) = (
            &subject.name,
            Judge { caller: Caller { lab: &lab, subject, meter: &meter }, accepted: &[] },
        );
        match triage::replay(
            judge,
            (&replay.check, &input, &symptom),
            limit,
            finding.signature.tries(),
        )? {
            (Verdict::New, Some(failure)) => {
                let evidence = Evidence::new(subject, &failure, &failure);
                println!(
                    "{name} fails with {}: {}",
                    evidence.kind,
                    text::one_line(&evidence.description)
                );
                if let Some(command) = evidence.commands.last() {
                    println!("  command: {}", text::one_line(command));
                }
                print!("{}", text::indent(&evidence.output, "  | "));
                ensure!(
                    !args.bisect || symptom.is_like(&failure.symptom),
                    "this build fails in another way than the finding"
                );
                code = FAILED;
            }
            (Verdict::Old, Some(failure)) => {
                println!(
                    "{name} fails, and so does the baseline: {}",
                    text::one_line(&failure.description)
                );
            }
            (Verdict::Inconclusive(why) | Verdict::Hard(why, _), _) => {
                bail!("{name} reached no verdict: {why}")
            }
            _ => println!("{name} passes: the fault no longer occurs"),
        }
    }
    if args.accept && code == FAILED {
        std::env::set_current_dir(here)?;
        println!("{}", finding.save(&snapshots, finding_has_baseline)?);
        return Ok(0);
    }
    Ok(code)
}
