//! `countercheck merge`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::{FAILED, Host};
use crate::campaign::{OutFolder, PROGRESS, Shard, State};
use crate::report::{github, terminal};
use crate::text;

/// Join the results of shards
#[derive(clap::Args)]
#[command(after_help = "Examples:
  countercheck merge part-1 part-2 part-3 --out whole
  countercheck merge shards/* --out whole")]
pub(super) struct Args {
    /// The output folder of each shard
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// Where the joined results go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(args: &Args, host: Host) -> Result<u8> {
    let mut whole = join(&args.shards)?;
    let is_out = |shard: &PathBuf| {
        shard
            .canonicalize()
            .is_ok_and(|shard| args.out.canonicalize().is_ok_and(|out| out == shard))
    };
    ensure!(!args.shards.iter().any(is_out), "--out must not be one of the shards");
    (whole.shard, whole.invocation) = (None, host.invocation);

    let mut out = OutFolder::claim(Some(&args.out), &host.out)?;
    out.set_aside_earlier_run()?;
    out.save(&whole)?;
    let report = out.write_reports(&whole)?;
    println!("{}", terminal::trials(&report));
    for entry in report.findings.iter().filter(|entry| !entry.is_known) {
        println!("finding {}\n{}", entry.finding.id, terminal::finding(&report, entry));
    }
    print!("{}{}", terminal::summary(&report), github::publish(&report)?);
    Ok(if report.has_failed() { FAILED } else { 0 })
}

/// The state of one whole run, if the folders hold exactly its shards.
fn join(folders: &[PathBuf]) -> Result<State> {
    const WHOLE: Shard = Shard { part: 1, of: 1 };
    let mut parts: BTreeMap<u64, (&Path, State)> = BTreeMap::new();
    for folder in folders {
        let name = folder.display();
        let state = State::load(&folder.join(PROGRESS))
            .with_context(|| format!("{name} holds no shard"))?;
        let shard = state.shard.unwrap_or(WHOLE);
        if let Some((first_folder, first)) = parts.values().next() {
            let of = first.shard.unwrap_or(WHOLE).of;
            let split =
                (shard.of != of).then(|| format!("it is one of {} shards, not of {of}", shard.of));
            if let Some(difference) = split.or(first.plan.difference(&state.plan)) {
                bail!(
                    "shard {shard} in {name} does not match {}: {difference}",
                    first_folder.display()
                );
            }
        }
        ensure!(
            state.finished,
            "shard {shard} in {name} has not finished; run it again with --resume"
        );
        if let Some((earlier, _)) = parts.insert(shard.part, (folder, state)) {
            bail!("shard {shard} is repeated: it is in both {} and {name}", earlier.display());
        }
    }
    let of = parts.values().next().and_then(|(_, state)| state.shard).unwrap_or(WHOLE).of;
    let missing: Vec<_> = (1..=of)
        .filter(|part| !parts.contains_key(part))
        .map(|part| Shard { part, of })
        .take(50)
        .collect();
    ensure!(missing.is_empty(), "missing shard {}", text::list(missing));
    let mut states = parts.into_values().map(|(_, state)| state);
    let mut whole = states.next().context("no shard was given")?;
    states.for_each(|state| whole.merge(state));
    Ok(whole)
}
