//! `countercheck merge`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use countercheck_subject::are_same;

use super::host::{Host, exit_code};
use crate::report::OutFolder;
use crate::report::{github, terminal};
use crate::state;

/// Combine the results of a run that was split with --shard
#[derive(clap::Args)]
#[command(after_help = "Examples:
  countercheck merge part-1 part-2 part-3 --out whole
  countercheck merge shards/* --out whole")]
pub(super) struct Args {
    /// The output folder of each shard, or a folder that holds them
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// Where the joined results go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(args: &Args, host: Host) -> Result<u8> {
    let is_out = |shard: &PathBuf| are_same(shard, &args.out);
    let mut shards =
        args.shards.iter().map(|it| state::shards_in(it)).collect::<Result<Vec<_>>>()?.concat();
    // What an earlier merge has left among the shards is replaced.
    shards.retain(|it| !is_out(it) || !state::is_merge(it));
    ensure!(!shards.iter().any(is_out), "--out must not be one of the shards");
    let mut whole = state::merge(&shards)?;
    (whole.shard, whole.invocation) = (None, host.invocation);

    let mut out = OutFolder::claim(Some(&args.out), &host.out)?;
    out.set_aside_earlier_run()?;
    out.save(&whole)?;
    let report = out.write_reports(&whole)?;
    print!("{}\n{}", terminal::trials(&report), github::publish(&report)?);
    print!("{}{}", terminal::new_findings(&report), terminal::summary(&report));
    Ok(exit_code(&report))
}
