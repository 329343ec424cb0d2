//! `countercheck replay`.

use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;
use countercheck_subject::options::option_words;

use super::host::{FAILED, Host, UNUSABLE};
use super::subjects::SubjectArgs;
use crate::check::{Caller, Inconclusive, Meter, textbook};
use crate::finding::Evidence;
use crate::finding::folder::Saved;
use crate::finding::known::{self, KnownFinding};
use crate::report::OutFolder;
use crate::subject::options::is_among;
use crate::subject::own_runs::{self, OwnRun};
use crate::subject::{GIT, Selection};
use crate::triage::{self, Judge, Verdict, meet_baseline};
use crate::{files, text};

/// Check whether saved bugs (findings) are still there, or keep fixed ones as tests
#[derive(clap::Args, Clone)]
#[command(after_help = "\
It runs the program of your own run that found it, unless you name another. For a finding from elsewhere, name the
program with --counter or --command. It exits 101 while one of the faults is there.

Examples:
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --counter ganak=fixed/ganak
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --accept
  countercheck replay ganak-wrong-sat-1a2b3c ganak-crash-4d5e6f --keep
  git bisect run sh -c 'make || exit 125; countercheck replay ganak-wrong-sat-1a2b3c --bisect'")]
pub(super) struct Args {
    /// A finding's folder, its ID or the end of its ID, or a file in snapshots/accepted/
    #[arg(required = true, value_name = "FINDING")]
    findings: Vec<PathBuf>,
    /// Record the finding as known, if the fault is still there
    #[arg(long)]
    accept: bool,
    /// Write the finding to snapshots/regressions/, as a test that every later run includes. Once it
    /// passes, it is no longer accepted
    #[arg(long, conflicts_with_all = ["accept", "bisect"])]
    keep: bool,
    /// Exit as `git bisect run` expects: 125 skips a build that cannot be run or that fails in another way
    #[arg(long, conflicts_with = "accept")]
    bisect: bool,
    /// Where known findings and regression tests are kept [default: snapshots]
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    #[command(flatten)]
    subjects: SubjectArgs,
}

/// A finding, the flags that named its subject, and the folder that they were given in.
type Loaded = (KnownFinding, Vec<String>, PathBuf);

fn load(path: &Path, out: &Path, snapshots: &Path) -> Result<Loaded> {
    let of_profile = |finding: KnownFinding| {
        let flags = vec!["--counter".into(), finding.profile.clone()];
        (finding, flags, PathBuf::new())
    };
    if path.is_file() && path.extension().is_some_and(|ending| ending == "toml") {
        return files::load(path).map(of_profile);
    }
    let (name, known) = (path.to_string_lossy(), known::load(snapshots)?);
    let Some(folder) =
        path.exists().then(|| path.to_owned()).or_else(|| OutFolder::find(path, out))
    else {
        let is_named = |it: &KnownFinding| it.id == name || it.id.ends_with(&format!("-{name}"));
        let advice = "give a folder such as countercheck-out/findings/ID";
        let finding = known.into_iter().find(is_named).map(of_profile);
        return finding.context(format!("there is no finding {name}; {advice}"));
    };
    let Saved { subject, working_folder, finding } = Saved::load(&folder)?;
    // Once it is accepted, its folder holds some case that it covers, which has not been shrunk.
    let is_it = |it: &KnownFinding| it.id == finding.id && it.profile == subject.profile;
    let accepted = known.into_iter().find(is_it).filter(|_| !finding.evidence.is_minimal());
    let finding = accepted.unwrap_or_else(|| KnownFinding::new(&finding, &subject));
    Ok((finding, subject.flags, working_folder))
}

/// The exit codes with which `git bisect run` passes over a commit, and gives up.
const SKIP: u8 = 125;
const ABORT: u8 = 128;

pub(super) fn run(args: Args, host: Host) -> Result<u8> {
    let (snapshots, here) = (args.snapshots.clone().unwrap_or(host.snapshots), env::current_dir()?);
    let complain = |word, error: anyhow::Error, code| {
        ensure!(!countercheck_subject::interrupted(), error);
        eprintln!("{word}: {}", text::printable(&format!("{error:#}")));
        Ok(code)
    };
    let loaded = args.findings.iter().map(|it| load(it, &host.out, &snapshots));
    let loaded = match loaded.collect::<Result<Vec<_>>>() {
        // Git takes every code below 125 for a bad commit, ours for a set-up error too.
        Err(error) if args.bisect => return complain("error", error, ABORT),
        loaded => loaded?,
    };
    let mut codes = Vec::new();
    for (mut finding, flags, folder) in loaded {
        if args.findings.len() > 1 {
            println!(
                "{}---- {} ----",
                if codes.is_empty() { "" } else { "\n" },
                text::one_line(&finding.id)
            );
        }
        let look_for = |finding: &KnownFinding| {
            let presence = look_for(args.clone(), finding, &flags, &folder);
            env::set_current_dir(&here)?;
            presence
        };
        let code =
            look_for(&finding).and_then(|presence| {
                let fails = presence == Presence::There;
                if args.accept && fails {
                    let has_baseline = flags.iter().any(|it| it == "--baseline");
                    println!("{}", finding.save(&snapshots, has_baseline)?);
                } else if args.keep {
                    let is_own = |it: &KnownFinding| it.replay.case == finding.replay.case;
                    keep(&finding, &snapshots, |it| {
                        if is_own(it) { Ok(presence) } else { look_for(it) }
                    })?;
                } else if presence == Presence::Fixed && !args.bisect {
                    println!("to keep it as a test, add --keep");
                }
                Ok(if fails && !args.accept { FAILED } else { 0 })
            });
        let (word, otherwise) = if args.bisect { ("skipped", SKIP) } else { ("error", UNUSABLE) };
        codes.push(code.or_else(|error| complain(word, error, otherwise))?);
    }
    Ok(codes.into_iter().max_by_key(|&code| (code == FAILED, code)).unwrap_or_default())
}

/// Writes a finding as a test, and removes each acceptance of it whose case now passes.
fn keep(
    finding: &KnownFinding,
    snapshots: &Path,
    look_for: impl Fn(&KnownFinding) -> Result<Presence>,
) -> Result<()> {
    let shown = |path: &Path| text::one_line(&path.to_string_lossy());
    let mut said = format!(
        "kept as a test; commit {}\n  Every later run includes it. To run only such tests, add `regressions/` to `countercheck test`\n",
        shown(&finding.keep(snapshots)?)
    );
    for (path, accepted) in finding.acceptances(snapshots)? {
        let name = shown(&path);
        if look_for(&accepted)? == Presence::Fixed {
            fs::remove_file(path).with_context(|| format!("cannot remove {name}"))?;
            said += &format!("it is no longer accepted; commit the removal of {name}\n");
        } else {
            said += &format!("{name} stays until the bug is fixed; then run this again\n");
        }
    }
    print!("{said}");
    Ok(())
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
    if given.build || given.build_with.is_some() {
        (selection.build, selection.build_with) = (given.build, given.build_with.clone());
    }
    if let Some(run) = own_run {
        // Its paths are relative to where it was found. If that has moved, here is the best guess.
        env::set_current_dir(folder).ok();
        // `git bisect` may have checked out a commit from before the configuration.
        if given.config.is_none()
            && (!selection.config_path().exists() || !selection.has_profiles())
        {
            selection.earlier_config.clone_from(&run.config);
        }
    }
    Ok(selection)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Presence {
    Fixed,
    InBothBuilds,
    There,
}

fn look_for(
    mut args: Args,
    finding: &KnownFinding,
    flags: &[String],
    working_folder: &Path,
) -> Result<Presence> {
    let (replay, input, here) = (&finding.replay, finding.replay.input()?, env::current_dir()?);
    let own_run = own_runs::find(working_folder, flags);
    let named = &mut args.subjects.selection;
    if named.names_none() {
        let given = named.baseline.as_ref().map(|it| {
            if it.contains('/') && !it.starts_with(GIT) {
                here.join(it).display().to_string()
            } else {
                it.clone()
            }
        });
        *named = selection(flags, working_folder, own_run.as_ref(), named)?;
        // A bug is still there if the baseline of its day has since come to have it too.
        named.baseline = given.or(named.baseline.take().filter(|_| replay.check.needs_baseline()));
    } else if named.task.is_empty() && !named.command.is_empty() {
        named.task.push(input.case.task());
    }
    // Only a program that is named by its path is known to be the one that the user means.
    let is_named_in_full = named.counter.iter().any(|it| it.contains(['=', '@']));
    if let Some(flags) = finding.built_with.as_ref().filter(|_| !is_named_in_full) {
        named.build = true;
        // A file is data, so its flags go to no compiler unless the user gives them.
        ensure!(
            flags.is_empty() || named.build_with.is_some() || !named.command.is_empty(),
            "it was found in a build with more flags; add {}",
            text::command_line(&["--build-with", flags])
        );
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
    if !input.case.earlier.is_empty() {
        println!("    after {}", text::plural(input.case.earlier.len() as u64, "earlier call"));
    }

    let meter = Meter::default();
    if replay.waited().is_some() || lab.subjects.iter().any(|it| it.baseline.is_some()) {
        // This only times their start, which triage goes by.
        textbook::ensure_readable(lab.with_baselines(), &[input.case.task()], lab.limits).ok();
    }
    meet_baseline(&mut lab, &[input.case.task()], &meter)?;
    let limit = args.subjects.timeout.or(replay.waited()).unwrap_or(lab.limits.time);
    let (symptom, mut presence) = (finding.signature.symptom(), Presence::Fixed);
    for subject in lab.subjects.iter().filter(|it| !it.is_trusted()) {
        let (name, judge) =
            (&subject.name, Judge::new(Caller { lab: &lab, subject, meter: &meter }, &[], true));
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
                    text::one_line(&evidence.story())
                );
                if !symptom.is_like(&failure.symptom) {
                    println!(
                        "  That is not how the finding failed: {}",
                        text::one_line(&finding.description)
                    );
                }
                if failure.input.case != input.case {
                    let formula = text::formula(&evidence.replay.case.laid_out(), 24);
                    print!("  on this formula:\n{}", text::indent(&formula, "    "));
                }
                if let Some(command) = evidence.commands.last() {
                    println!("  command: {}", text::one_line(command));
                }
                print!("{}", text::indent(&evidence.output, "  | "));
                ensure!(
                    !args.bisect || symptom.is_like(&failure.symptom),
                    "this build fails in another way than the finding"
                );
                presence = Presence::There;
            }
            (Verdict::Old, Some(failure)) => {
                println!(
                    "{name} fails, and so does the baseline: {}",
                    text::one_line(&failure.description)
                );
                presence = presence.max(Presence::InBothBuilds);
            }
            (Verdict::Inconclusive(Inconclusive::Refused(_)), Some(failure)) => println!(
                "{name} no longer fails, but {}\n  It need not take such a formula. Run `countercheck test` to see that it takes others",
                text::one_line(&failure.description)
            ),
            (Verdict::Inconclusive(why) | Verdict::Hard(why, _), _) => {
                bail!("{name} reached no verdict: {why}")
            }
            _ if finding.signature.flaky => println!(
                "{name} passes {} times in a row: the fault was flaky, so it is either fixed or rare",
                finding.signature.tries()
            ),
            _ => println!("{name} passes: the fault no longer occurs"),
        }
    }
    Ok(presence)
}
