//! `countercheck replay`.

use std::path::{self, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Parser;

use super::subjects::{self, SubjectArgs};
use super::{FAILED, Host};
use crate::check::{Check, Judge, Stop};
use crate::finding::accepted::Accepted;
use crate::finding::folder::Saved;
use crate::text;

/// Run one saved finding again
#[derive(clap::Args)]
#[command(after_help = "\
It runs the subject that the finding names, unless you name another. It exits 101 while the fault is there.

Examples:
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --counter ganak=fixed/ganak
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --accept")]
pub(super) struct Args {
    /// The finding's folder
    finding: PathBuf,
    /// Record the finding as known, if the fault is still there
    #[arg(long)]
    accept: bool,
    /// Where known findings are kept [default: snapshots]
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    #[command(flatten)]
    subjects: SubjectArgs,
}

#[derive(Parser)]
struct SavedFlags {
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(super) fn run(args: Args, host: Host) -> Result<u8> {
    /// How often a flaky fault gets the chance to show.
    const FLAKY_TRIES: usize = 20;
    let saved = Saved::load(&args.finding)?;
    let snapshots = path::absolute(args.snapshots.unwrap_or(host.snapshots))?;
    let evidence = &saved.finding.evidence;
    let draw = evidence.replay.draw()?;

    let mut subjects = args.subjects;
    if subjects.names_none() {
        ensure!(
            !saved.subject.flags.is_empty(),
            "its subject is a function in a test; `cargo test` replays it"
        );
        let flags =
            SavedFlags::try_parse_from(["replay".to_owned()].iter().chain(&saved.subject.flags))?
                .subjects;
        let config = subjects.config.map(path::absolute).transpose()?.or(flags.config);
        subjects = SubjectArgs {
            counter: flags.counter,
            command: flags.command,
            task: flags.task,
            config,
            ..subjects
        };
        // Its paths are relative to where it was found. On another machine, here is the best guess.
        std::env::set_current_dir(&saved.working_folder).ok();
    } else if subjects.task.is_empty() && !subjects.command.is_empty() {
        subjects.task.push(draw.case.task());
    }
    let mut lab = subjects.open(subjects.choose(None)?)?;
    if evidence.replay.check == Check::Script {
        lab.targets[0].become_script();
    }
    print!(
        "{}{}",
        subjects::introduce(&lab),
        text::indent(&text::excerpt(&evidence.replay.case.laid_out(), 24), "    ")
    );

    let mut code = 0;
    for target in &lab.targets {
        let mut judge = Judge::new(&lab, target, None);
        let tries = if evidence.signature.flaky { FLAKY_TRIES } else { 1 };
        match (0..tries).try_for_each(|_| judge.run(&evidence.replay.check, &draw)) {
            Ok(()) => println!("{} passes: the fault no longer occurs", target.name),
            Err(Stop::Failed(failure)) => {
                println!(
                    "{} fails with {}: {}",
                    target.name,
                    failure.kind,
                    text::one_line(&failure.story)
                );
                print!("{}", text::indent(&failure.output, "  | "));
                code = FAILED;
            }
            Err(Stop::Inconclusive(why)) => bail!("{} reached no verdict: {why}", target.name),
            Err(Stop::Halted(error)) => return Err(error.into()),
        }
    }
    if args.accept && code == FAILED {
        println!(
            "accepted {}",
            Accepted::new(&saved.finding, &saved.subject).save(&snapshots)?.display()
        );
        return Ok(0);
    }
    Ok(code)
}
