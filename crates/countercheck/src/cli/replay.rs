//! `countercheck replay`.

use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;

use super::subjects::{self, SubjectArgs};
use super::{FAILED, Host};
use crate::campaign::{FINDINGS, OutFolder};
use crate::check::{Judge, Stop, forgiving_refusal};
use crate::finding::folder::Saved;
use crate::finding::known::KnownFinding;
use crate::{files, text};

/// Run one saved finding again
#[derive(clap::Args)]
#[command(after_help = "\
It runs the subject that the finding names, unless you name another. It exits 101 while the fault is there.

Examples:
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --counter ganak=fixed/ganak
  countercheck replay countercheck-out/findings/ganak-wrong-sat-1a2b3c --accept")]
pub(super) struct Args {
    /// The finding's folder, its id or the end of that, or a known finding's file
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

/// A finding, and how its subject was named.
struct Origin {
    finding: KnownFinding,
    flags: Vec<String>,
    working_folder: PathBuf,
}

impl Origin {
    fn load(path: &Path, out: &Path) -> Result<Self> {
        if path.is_file() && path.extension().is_some_and(|ending| ending == "toml") {
            let finding: KnownFinding = files::load(path)?;
            let flags = if finding.profile == "custom" {
                vec![]
            } else {
                vec!["--counter".into(), finding.profile.clone()]
            };
            return Ok(Self { finding, flags, working_folder: ".".into() });
        }
        // A later run has perhaps set its folder aside.
        let search = || {
            let folder = path
                .ancestors()
                .take(2)
                .find(|it| it.parent().is_some_and(|it| it.ends_with(FINDINGS)));
            let own_out =
                folder.and_then(|folder| folder.ancestors().nth(2)).filter(|out| out.is_dir());
            OutFolder::find(own_out.unwrap_or(out), folder.unwrap_or(path).file_name()?.to_str()?)
        };
        let folder = path.exists().then(|| path.to_owned()).or_else(search).with_context(|| {
            format!(
                "there is no finding {}; give a folder such as countercheck-out/findings/ID",
                path.display()
            )
        })?;
        let Saved { subject, working_folder, finding } = Saved::load(&folder)?;
        Ok(Self {
            finding: KnownFinding::new(&finding, &subject),
            flags: subject.flags,
            working_folder,
        })
    }
}

pub(super) fn run(args: Args, host: Host) -> Result<u8> {
    /// How often a flaky fault gets the chance to show.
    const FLAKY_TRIES: usize = 20;
    let (snapshots, here) = (args.snapshots.unwrap_or(host.snapshots), std::env::current_dir()?);
    let Origin { finding, flags, working_folder } = Origin::load(&args.finding, &host.out)?;
    let (replay, draw) = (&finding.replay, finding.replay.draw()?);

    let mut subjects = args.subjects;
    if subjects.names_none() {
        ensure!(
            !flags.is_empty(),
            "name its subject with --counter or --command; a Rust function's findings are replayed by `cargo test`"
        );
        let flags =
            SavedFlags::try_parse_from(["replay".to_owned()].iter().chain(&flags))?.subjects;
        let config = subjects.config.map(path::absolute).transpose()?.or(flags.config);
        subjects = SubjectArgs {
            counter: flags.counter,
            command: flags.command,
            task: flags.task,
            config,
            ..subjects
        };
        // Its paths are relative to where it was found. On another machine, here is the best guess.
        std::env::set_current_dir(working_folder).ok();
    } else if subjects.task.is_empty() && !subjects.command.is_empty() {
        subjects.task.push(draw.case.task());
    }
    let lab = subjects.open(subjects.choose(None)?)?;
    print!(
        "{}{}",
        subjects::introduce(&lab),
        text::indent(&text::excerpt(&replay.case.laid_out(), 24), "    ")
    );

    let mut code = 0;
    for subject in &lab.subjects {
        let mut judge = Judge::new(&lab, subject, None);
        let tries = if finding.signature.flaky { FLAKY_TRIES } else { 1 };
        match (0..tries).try_for_each(|_| forgiving_refusal(judge.run(&replay.check, &draw))) {
            Ok(()) => println!("{} passes: the fault no longer occurs", subject.name),
            Err(Stop::Failed(failure)) => {
                println!(
                    "{} fails with {}: {}",
                    subject.name,
                    failure.kind,
                    text::one_line(&failure.story)
                );
                print!("{}", text::indent(&failure.output, "  | "));
                code = FAILED;
            }
            Err(Stop::Inconclusive(why)) => bail!("{} reached no verdict: {why}", subject.name),
            Err(Stop::Halted(error)) => return Err(error.into()),
        }
    }
    if args.accept && code == FAILED {
        std::env::set_current_dir(here)?;
        println!("accepted; commit {}", finding.save(&snapshots)?.display());
        return Ok(0);
    }
    Ok(code)
}
