//! The cases that the guided search builds on: those that show rare signs in little time.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use countercheck_gen::Input;
use fnv::FnvHashMap;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::behaviour::Sign;
use crate::check::StoredCase;
use crate::files;
use crate::seed::Rng;
use crate::tuning;

#[derive(Default)]
pub(super) struct Pool {
    /// How many cases have shown each sign.
    hits: FnvHashMap<Sign, u32>,
    kept: Vec<Kept>,
}

struct Kept {
    input: Input,
    time: Duration,
    signs: Vec<Sign>,
    /// How often it has been built on.
    picks: u32,
}

/// `kept/SUBJECT.json`.
#[derive(Serialize, Deserialize)]
struct Stored {
    cases: Vec<StoredKept>,
}

#[derive(Serialize, Deserialize)]
struct StoredKept {
    case: StoredCase,
    microseconds: u64,
    /// Each of its signs, with the hits.
    features: Vec<(Sign, u32)>,
}

impl Pool {
    /// Counts what a case has shown, and keeps it. In a full pool, one of less worth makes room.
    pub(super) fn offer(&mut self, input: Input, time: Duration, signs: Vec<Sign>, rng: &mut Rng) {
        for &sign in &signs {
            if self.hits.len() < tuning::MOST_SIGNS || self.hits.contains_key(&sign) {
                let hits = self.hits.entry(sign).or_default();
                *hits = hits.saturating_add(1);
            }
        }
        if self.kept.len() >= tuning::MOST_KEPT {
            let worst = self.rivals(3, rng).min_by(|a, b| a.1.total_cmp(&b.1));
            worst.map(|(at, _)| self.kept.swap_remove(at));
        }
        self.kept.push(Kept { input, time, signs, picks: 0 });
    }

    /// A case to build on.
    pub(super) fn pick(&mut self, rng: &mut Rng) -> Option<Input> {
        if self.kept.is_empty() || self.hits(Sign::CALL) < tuning::FEWEST_SEEN {
            return None;
        }
        let (at, _) = self.rivals(30, rng).max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.kept[at].picks += 1;
        Some(self.kept[at].input.clone())
    }

    /// The places of some random cases, each with its worth.
    fn rivals(&self, count: usize, rng: &mut Rng) -> impl Iterator<Item = (usize, f64)> {
        let places = (0..count).map(|_| rng.random_range(0..self.kept.len()));
        places.map(|at| (at, self.worth(&self.kept[at])))
    }

    /// Rarity for each second. A number is rare if its line mostly has a smaller one, as where a
    /// counter seldom restarts. Building on such a case makes it common, and the search moves on.
    fn worth(&self, kept: &Kept) -> f64 {
        let one_in = |all, sign| f64::from(self.hits(all)) / (f64::from(self.hits(sign)) + 3.0);
        let (mut numbers, mut rarest_line) = (0.0, 1.0_f64);
        for &sign in kept.signs.iter().filter(|sign| self.hits.contains_key(sign)) {
            if sign == sign.line() {
                rarest_line = rarest_line.max(one_in(Sign::CALL, sign));
            } else {
                numbers += (one_in(sign.line(), sign) - 1.0).max(0.0);
            }
        }
        // Rare lines come in crowds where a program ends early, so they count for little. And a sign
        // that came by chance, and never again, must not be built on for ever.
        let wear = 1.0 + 0.3 * f64::from(kept.picks);
        (numbers + rarest_line.sqrt()) / kept.time.as_secs_f64().max(1e-6) / wear
    }

    fn hits(&self, sign: Sign) -> u32 {
        self.hits.get(&sign).copied().unwrap_or(0)
    }

    pub(super) fn load(path: &Path) -> Result<Self> {
        let mut pool = Self::default();
        let Stored { cases } = files::load(path)?;
        for (at, StoredKept { case, microseconds, features }) in cases.into_iter().enumerate() {
            let case = case
                .load()
                .with_context(|| format!("cannot read case {} of {}", at + 1, path.display()))?;
            let signs = features.iter().map(|(sign, _)| *sign).collect();
            pool.hits.extend(features);
            let (input, time) = (Input::new(case, None), Duration::from_micros(microseconds));
            pool.kept.push(Kept { input, time, signs, picks: 0 });
        }
        Ok(pool)
    }

    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let mut best = Vec::from_iter(self.kept.iter().map(|kept| (self.worth(kept), kept)));
        best.sort_by(|a, b| b.0.total_cmp(&a.0));
        let stored = |(_, kept): (f64, &Kept)| StoredKept {
            case: (&kept.input.case).into(),
            microseconds: kept.time.as_micros() as u64,
            features: kept.signs.iter().map(|&sign| (sign, self.hits(sign))).collect(),
        };
        let cases = best.into_iter().take(tuning::MOST_SAVED).map(stored).collect();
        files::write(path, &files::to_json(&Stored { cases })?)
    }
}

#[cfg(test)]
mod tests {
    use countercheck_cnf::{Case, Goal, Problem};

    use super::super::behaviour::tests::of;
    use super::*;
    use crate::seed;

    /// Adds cases that print `output` in so many milliseconds. Their seed tells them apart.
    fn add(pool: &mut Pool, cases: usize, seed: u32, output: &str, millis: u64) {
        let case = Case { seed, ..Case::new(Problem::new(1, [[1]]), Goal::Count) };
        let (time, rng) = (Duration::from_millis(millis), &mut seed::rng(seed));
        (0..cases).for_each(|_| pool.offer(Input::new(case.clone(), None), time, of(output), rng));
    }

    /// The seed that is picked most often in 40 tries.
    fn favourite(pool: &mut Pool) -> u32 {
        let (mut picks, rng) = ([0; 5], &mut seed::rng(1));
        (0..40).for_each(|_| picks[pool.pick(rng).unwrap().case.seed as usize] += 1);
        (0..5).max_by_key(|&seed| picks[seed as usize]).unwrap()
    }

    #[test]
    fn a_quick_case_with_a_rare_statistic_is_built_on_until_that_is_common() {
        let mut pool = Pool::default();
        add(&mut pool, 300, 0, "c restarts 0 deleted 0", 5);
        add(&mut pool, 20, 1, "c restarts 3 deleted 0", 10);
        add(&mut pool, 20, 2, "c restarts 3 deleted 0", 200);
        add(&mut pool, 20, 3, "c solved by preprocessing\nc eliminated 7 of 9", 10);
        assert_eq!(favourite(&mut pool), 1);
        add(&mut pool, 300, 1, "c restarts 3 deleted 0", 10);
        add(&mut pool, 30, 4, "c restarts 0 deleted 2", 10);
        assert_eq!(favourite(&mut pool), 4);
    }

    #[test]
    fn the_best_cases_outlast_a_full_pool_and_a_save() {
        let (mut pool, folder) = (Pool::default(), tempfile::tempdir().unwrap());
        add(&mut pool, 30, 1, "c restarts 3", 10);
        add(&mut pool, 3 * tuning::MOST_KEPT, 0, "c restarts 0", 10);
        assert_eq!(pool.kept.len(), tuning::MOST_KEPT);
        let path = folder.path().join("kept.json");
        pool.save(&path).unwrap();
        assert_eq!(favourite(&mut Pool::load(&path).unwrap()), 1);
    }
}
