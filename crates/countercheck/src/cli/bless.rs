//! `countercheck bless`.

use std::path::{self, PathBuf};

use anyhow::{Context, Result, bail};

use super::host::{FAILED, Host};
use super::subjects::SubjectArgs;
use crate::source::corpus;
use crate::source::corpus::bless::{self, Blessed, Update};
use crate::subject::catalog;
use crate::text;

/// Record the right counts of a folder of formulas, for later runs to compare with
#[derive(clap::Args)]
#[command(after_help = "\
An answer is recorded only if the built-in counter gives it, or two different exact counters agree on it. A line
`c expected: VALUE; REASON` in a file must agree too, and counts as one of the two.

Examples:
  countercheck bless --corpus benchmarks
  countercheck bless --corpus benchmarks --counter ganak --counter d4 --timeout 10m --accept")]
pub(super) struct Args {
    /// The folder of formulas; repeatable [default: `corpus` in countercheck.toml]
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// Where snapshots are kept [default: snapshots]
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    /// Write the snapshots at once, instead of leaving them for review as .snap.new files
    #[arg(long)]
    accept: bool,
    /// What to do with a new or changed snapshot, as for insta [default: INSTA_UPDATE, else auto]
    #[arg(long, value_name = "MODE")]
    update: Option<Update>,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(super) fn run(mut args: Args, host: Host) -> Result<u8> {
    let snapshots = path::absolute(args.snapshots.take().unwrap_or(host.snapshots))?;
    let asked = args.accept.then_some(Update::Always).or(args.update);
    let update = Update::settle(asked, ".".as_ref())?;
    let is_in_cargo = host.corpus.is_some();
    if args.corpus.is_empty() {
        args.corpus = catalog(args.subjects.selection.config.as_deref())?.corpus;
    }
    let is_named = !args.corpus.is_empty();
    if !is_named {
        args.corpus.push(host.corpus.context("name the formulas with --corpus DIR")?);
    }
    let chosen = if args.subjects.selection.names_none() {
        Vec::new()
    } else {
        args.subjects.selection.choose(None)?
    };
    let lab = args.subjects.open(chosen)?;
    let (mut pending, mut disputed) = (0, 0);
    let listing = corpus::list(&args.corpus)?;
    for note in listing.notes.iter().filter(|_| is_named) {
        eprintln!("note: {}", text::one_line(note));
    }
    for file in listing.files {
        let verdict = bless::bless(&lab, &file, &snapshots, update)?;
        pending += u64::from(matches!(verdict, Blessed::New { is_kept: false, .. }));
        disputed += u64::from(matches!(verdict, Blessed::Disputed(_)));
        println!("{}: {}", file.name, text::one_line(&verdict.to_string()));
        if countercheck_subject::interrupted() {
            bail!("interrupted");
        }
    }
    if pending > 0 {
        let review =
            if is_in_cargo && update != Update::No { ", or use `cargo insta review`" } else { "" };
        println!(
            "To keep {}, run again with --accept{review}.",
            text::plural(pending, "new snapshot")
        );
    }
    Ok(if disputed > 0 || pending > 0 && update == Update::No { FAILED } else { 0 })
}
