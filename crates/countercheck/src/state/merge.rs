//! Joining the shards of a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::{PROGRESS, Shard, State};
use crate::finding::add_breakages;
use crate::{files, text};

/// The state of one whole run, if the folders hold exactly its shards.
pub(crate) fn merge(folders: &[PathBuf]) -> Result<State> {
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
            if let Some(difference) = first.plan.other_build(&state.plan) {
                bail!(
                    "shard {shard} in {name} ran another program: {difference}. Build once, and give every shard that build"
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
    states.for_each(|state| whole.absorb(state));
    Ok(whole)
}

pub(crate) fn is_merge(folder: &Path) -> bool {
    State::load(&folder.join(PROGRESS))
        .is_ok_and(|state| state.invocation.get(1).is_some_and(|it| it == "merge"))
}

/// The folder itself, or else the shards that lie in it. GitHub unpacks several artifacts into a
/// folder each, but a lone one without its folder.
pub(crate) fn shards_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_shard = |folder: &Path| folder.join(PROGRESS).exists();
    let mut inside =
        if is_shard(folder) || !folder.is_dir() { vec![] } else { files::entries(folder)? };
    inside.retain(|it| is_shard(it));
    Ok(if inside.is_empty() { vec![folder.into()] } else { inside })
}

impl State {
    /// Adds another shard of the same plan.
    fn absorb(&mut self, other: Self) {
        self.seconds = self.seconds.max(other.seconds);
        self.longest_triage = self.longest_triage.max(other.longest_triage);
        self.failed_fast |= other.failed_fast;
        self.suspects.extend(other.suspects);
        self.unreached.extend(other.unreached);
        for known in other.known_findings {
            if self.known_findings.iter().all(|own| own.id != known.id) {
                self.known_findings.push(known);
            }
        }
        for (info, tally) in other.plan.trials.into_iter().zip(other.trials) {
            match self.plan.trials.iter().position(|own| own.name == info.name) {
                Some(at) => self.trials[at].absorb(tally),
                None => {
                    self.plan.trials.push(info);
                    self.trials.push(tally);
                }
            }
        }
        for (own, observed) in self.observed.iter_mut().zip(other.observed) {
            own.absorb(observed);
        }
        for mut bucket in other.buckets {
            match self.buckets.iter_mut().find(|own| own.key == bucket.key) {
                None => self.buckets.push(bucket),
                Some(own) => {
                    // An unbroken run would have shrunk only the earlier one.
                    if bucket.first < own.first {
                        std::mem::swap(own, &mut bucket);
                    }
                    add_breakages(&mut own.trials, bucket.trials);
                }
            }
        }
    }
}
