//! The options that a subject's cases may have, and how they are drawn.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

use countercheck_cnf::{Case, Options, includes};
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::seed::{self, Rng};
use crate::tuning;

/// Options that must not change an answer.
#[derive(Default)]
pub(crate) struct OptionSpace {
    pub(crate) values: BTreeMap<String, Vec<String>>,
    /// The defaults that the subject's help gives.
    pub(crate) defaults: Options,
    /// Combinations that it refuses.
    pub(crate) illegal: Vec<Options>,
    /// The options that are new since the baseline, or whose default is.
    pub(crate) favoured: BTreeSet<String>,
    /// The options that the changed functions mention.
    pub(crate) mentioned: Vec<String>,
    /// Cases on which a value failed while it was being learned, for the textbook trial to judge.
    pub(crate) failing: Vec<Case>,
    /// What the run has met so far. It depends on timing, so a run of fixed cases has none.
    met: Option<Mutex<Vec<Met>>>,
    drawn: AtomicU64,
}

/// A combination that was refused, or that a failure needed.
struct Met {
    options: Options,
    is_illegal: bool,
    failures: u64,
}

/// Whether each option has one of its values, or a number in place of one, as shrinking leaves it.
pub(crate) fn is_among(options: &Options, values: &BTreeMap<String, Vec<String>>) -> bool {
    let is_number = |value: &String| value.parse::<i64>().is_ok();
    options.iter().all(|(name, value)| {
        let mut own = values.get(name).into_iter().flatten();
        own.any(|it| it == value || is_number(it) && is_number(value))
    })
}

impl OptionSpace {
    pub(crate) fn new(values: BTreeMap<String, Vec<String>>) -> Self {
        Self { values, ..Self::default() }
    }

    /// From here on, refusals and failures change what is drawn.
    pub(crate) fn adapt(&mut self) {
        self.met = Some(Mutex::default());
    }

    /// Whether the run has seen a part of these options refused.
    pub(crate) fn has_refused(&self, options: &Options) -> bool {
        self.met()
            .is_some_and(|all| all.iter().any(|it| it.is_illegal && includes(options, &it.options)))
    }

    pub(crate) fn draw(&self, rng: &mut Rng) -> Options {
        self.steer(self.scatter(rng), rng)
    }

    /// A draw with what some failure has needed, unless that has failed too often. Code that has one
    /// fault often has more, which other formulas and options bring out. Until then it is a plain draw.
    pub(crate) fn draw_near_a_failure(&self, rng: &mut Rng) -> Options {
        let mut options = self.scatter(rng);
        let failed = self.met().and_then(|all| {
            all.iter().filter(|met| !met.is_illegal).choose(rng).map(|met| met.options.clone())
        });
        if let Some(failed) = failed {
            // Many more options would mostly bring the same crash back, or switch that code off.
            options.retain(|_, _| rng.random_bool(0.3));
            options.extend(failed);
        }
        self.steer(options, rng)
    }

    /// Some of the options, away from their defaults. The density differs from case to case: few, so
    /// that one does not switch off what another would test, or many, so that rare combinations come
    /// up. Numbers are set more often than switches, as a feature mostly needs its threshold low too.
    fn scatter(&self, rng: &mut Rng) -> Options {
        // A third of the cases are close to the defaults, which most users run.
        let scale = if rng.random_bool(1.0 / 3.0) {
            (6.0 / self.values.len() as f64).min(1.0)
        } else {
            1.0
        };
        let [switches, numbers] =
            [0.1..0.6, 0.1..0.95].map(|range| scale * rng.random_range(range));
        let mut options = Vec::new();
        for (name, values) in &self.values {
            let density = if values.len() <= 2 { switches } else { numbers };
            if rng.random_bool(if self.favoured.contains(name) { 0.7 } else { density }) {
                let default = self.defaults.get(name);
                let others = Vec::from_iter(values.iter().filter(|&value| default != Some(value)));
                options.extend(others.choose(rng).map(|&value| (name.clone(), value.clone())));
            }
        }
        Options::from_iter(options)
    }

    /// Whether two values of an option bring in the same code. Each choice has code of its own, but
    /// a threshold is only lower or higher than its default.
    pub(crate) fn act_alike(&self, name: &str, one: &str, other: &str) -> bool {
        let number = |value: &str| value.parse::<f64>().ok();
        let values = self.values.get(name).into_iter().flatten();
        let mut numbers: Vec<f64> = values.filter_map(|it| number(it)).collect();
        numbers.sort_by(f64::total_cmp);
        let is_threshold = numbers.windows(2).any(|pair| pair[1] - pair[0] != 1.0);
        let default = self.defaults.get(name).and_then(|it| number(it)).unwrap_or(f64::INFINITY);
        let side = |value| number(value)?.partial_cmp(&default);
        one == other || is_threshold && side(one).is_some() && side(one) == side(other)
    }

    /// The settings, such as `--cache 0` or `--no-restarts`, that turn off what is on by default.
    pub(crate) fn ways_to_switch_off(&self) -> impl Iterator<Item = (&String, &String)> {
        let switches = self.values.iter().filter(|(_, values)| values.len() <= 2);
        let settings = switches.flat_map(|(name, values)| values.iter().map(move |it| (name, it)));
        settings.filter(|&(name, value)| {
            let is_negated = name.trim_start_matches('-').starts_with("no-");
            let off: &[&str] = if is_negated { &[""] } else { &["0", "false", "off", "no"] };
            off.contains(&value.as_str()) && self.defaults.get(name) != Some(value)
        })
    }

    /// How many rows of [`Self::covering`] it takes to meet every pair of values.
    pub(crate) fn covering_rows(&self) -> u64 {
        let prime = self.prime();
        let digits =
            (self.values.len() as u64).saturating_sub(1).checked_ilog(prime).unwrap_or(0) + 1;
        if self.values.is_empty() { 0 } else { prime * prime * u64::from(digits) }
    }

    /// One row of a covering array. The options are numbered in base p, a prime. For each digit and
    /// each a and b below p, an option takes the value numbered a + b × its digit, modulo p. Two
    /// options differ in some digit, and those p² rows give them every pair of values.
    pub(crate) fn covering(&self, seed: u64, row: u64) -> Options {
        let p = self.prime();
        let (a, b, place) = (row % p, row / p % p, (row / p / p) as u32);
        let pick = |(number, (name, values)): (u64, (&String, &Vec<String>))| {
            // The shift keeps options with equal digits from all being low, or all high, at once.
            let shift = seed::derive((seed, name, place)) % p;
            let at = (a + b * (number / p.pow(place) % p) + shift) % p;
            // A bare switch has one value, and must also be left out.
            let value = values.get(at as usize % values.len().max(2))?;
            Some((name.clone(), value.clone()))
        };
        (0..).zip(&self.values).filter_map(pick).collect()
    }

    fn prime(&self) -> u64 {
        let most = self.values.values().map(Vec::len).max().unwrap_or(0).max(2) as u64;
        (most..).find(|n| (2..*n).all(|divisor| n % divisor != 0)).expect("primes do not end")
    }

    /// The options with up to three in ten drawn anew, which may leave them out.
    pub(crate) fn vary(&self, mut options: Options, rng: &mut Rng) -> Options {
        let (share, mut new) = (rng.random_range(0.0..0.3), self.scatter(rng));
        for name in self.values.keys().filter(|_| rng.random_bool(share)) {
            options.remove(name);
            options.extend(new.remove_entry(name));
        }
        self.steer(options, rng)
    }

    /// Sets one or two options, mostly of those that a change mentions. A threshold gets a number
    /// between two that are listed, as code may run only there.
    pub(crate) fn try_other_values(&self, options: &mut Options, rng: &mut Rng) {
        for _ in 0..rng.random_range(1..=2) {
            let name = self.mentioned.choose(rng).filter(|_| rng.random_bool(0.8));
            let Some(name) = name.or_else(|| self.values.keys().choose(rng)) else { return };
            // Small formulas meet only low thresholds.
            let gaps = self.gaps(name);
            let value = match gaps.choose_weighted(rng, |it| 1.0 / (it.start as f64).sqrt()) {
                Ok(gap) => {
                    let above = ((gap.end - gap.start + 1) as f64).powf(rng.random()) as i64 - 1;
                    Some((gap.start + above).to_string())
                }
                Err(_) => self.values.get(name).and_then(|it| it.choose(rng)).cloned(),
            };
            options.extend(value.map(|it| (name.clone(), it)));
        }
        *options = self.steer(std::mem::take(options), rng);
    }

    /// The positive numbers between an option's values, if its help gives a number as its default.
    fn gaps(&self, name: &str) -> Vec<Range<i64>> {
        let number = |value: &String| value.parse::<i32>().ok().map(i64::from);
        let values =
            self.values.get(name).filter(|_| self.defaults.get(name).and_then(number).is_some());
        let numbers = BTreeSet::from_iter(values.into_iter().flatten().filter_map(number));
        let gaps = numbers.iter().zip(numbers.iter().skip(1)).map(|(low, &high)| low + 1..high);
        gaps.filter(|it| it.start > 0 && !it.is_empty()).collect()
    }

    /// The options without values that this build lacks and combinations that it refuses, and
    /// mostly without those that keep failing.
    pub(crate) fn steer(&self, mut options: Options, rng: &mut Rng) -> Options {
        options.retain(|name, value| {
            self.values.get(name).is_some_and(|it| it.contains(value))
                || value.parse().is_ok_and(|it| self.gaps(name).iter().any(|gap| gap.contains(&it)))
        });
        let break_up = |options: &mut Options, part: &Options, rng: &mut Rng| {
            part.keys().choose(rng).and_then(|name| options.remove(name));
        };
        for illegal in &self.illegal {
            if includes(&options, illegal) {
                break_up(&mut options, illegal, rng);
            }
        }
        let allowed = 2 + self.drawn.fetch_add(1, Ordering::Relaxed) / tuning::SELDOM;
        for met in self.met().iter().flat_map(|all| all.iter()) {
            if (met.is_illegal || met.failures > allowed) && includes(&options, &met.options) {
                break_up(&mut options, &met.options, rng);
            }
        }
        options
    }

    pub(crate) fn adapts(&self) -> bool {
        self.met.is_some()
    }

    pub(crate) fn note_refusal(&self, options: Options) {
        self.note(options, true);
    }

    pub(crate) fn note_failure(&self, options: Options) {
        self.note(options, false);
    }

    fn note(&self, options: Options, is_illegal: bool) {
        let Some(mut all) = self.met().filter(|_| !options.is_empty()) else { return };
        match all.iter_mut().find(|met| met.options == options) {
            Some(met) => met.failures += 1,
            None => all.push(Met { options, is_illegal, failures: 1 }),
        }
    }

    fn met(&self) -> Option<MutexGuard<'_, Vec<Met>>> {
        self.met.as_ref()?.lock().ok()
    }
}

/// A part of `options` for which `holds` still does, and from which no one option can go. It
/// takes about log n tries for each option that is needed.
pub(crate) fn needed<E>(
    options: &Options,
    mut holds: impl FnMut(&Options) -> Result<bool, E>,
) -> Result<Options, E> {
    let mut kept = options.clone();
    // Chunks that are still to be tried. One that cannot go is tried again in halves.
    let mut chunks = vec![Vec::from_iter(options.keys())];
    while let Some(mut chunk) = chunks.pop() {
        let mut rest = kept.clone();
        rest.retain(|name, _| !chunk.contains(&name));
        if !chunk.is_empty() && holds(&rest)? {
            kept = rest;
        } else if chunk.len() > 1 {
            let half = chunk.split_off(chunk.len() / 2);
            chunks.extend([half, chunk]);
        }
    }
    // An option may have been needed only while another was there.
    if kept.len() > 1 && kept.len() < options.len() { needed(&kept, holds) } else { Ok(kept) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sixty options, of from one to six values.
    fn space() -> OptionSpace {
        let values = |n: u32| (0..=n % 6).map(|value| value.to_string()).collect();
        OptionSpace::new((0..60).map(|n| (format!("--{n}"), values(n))).collect())
    }

    fn options(pairs: &[(&str, &str)]) -> Options {
        pairs.iter().map(|&(name, value)| (name.into(), value.into())).collect()
    }

    #[test]
    fn the_covering_rows_meet_every_pair_of_values() {
        let (space, mut met) = (space(), BTreeSet::new());
        assert_eq!(space.covering_rows(), 147);
        for row in (0..147).map(|row| space.covering(5, row)) {
            for one in row.clone() {
                met.extend(row.clone().into_iter().map(|other| (one.clone(), other)));
            }
        }
        let sizes = || space.values.values().map(Vec::len);
        let same_option: usize = sizes().map(|size| size * (size - 1)).sum();
        assert_eq!(met.len(), sizes().sum::<usize>().pow(2) - same_option);
    }

    #[test]
    fn what_is_refused_is_never_drawn_again_and_what_fails_seldom() {
        let (refused, failing) =
            (options(&[("--1", "0"), ("--7", "1")]), options(&[("--13", "0")]));
        let drawn = |space: &OptionSpace| {
            let (mut rng, mut tally) = (seed::rng(1), [0, 0]);
            for options in (0..5700).map(|_| space.draw(&mut rng)) {
                for (at, part) in [&refused, &failing].into_iter().enumerate() {
                    if includes(&options, part) {
                        tally[at] += 1;
                        space.note(part.clone(), at == 0);
                    }
                }
            }
            tally
        };
        let mut space = space();
        let fixed = drawn(&space);
        assert!(fixed[0] > 100 && fixed[1] > 500, "{fixed:?}");
        space.adapt();
        let adapted = drawn(&space);
        assert!(adapted[0] == 1 && (5..80).contains(&adapted[1]), "{adapted:?}");
    }

    #[test]
    fn a_variation_keeps_most_options_and_may_add_or_drop_some() {
        let (space, mut rng) = (space(), seed::rng(1));
        let (mut all, mut kept, mut added, mut dropped) = (0, 0, 0, 0);
        for _ in 0..200 {
            let parent = space.draw(&mut rng);
            let child = space.vary(parent.clone(), &mut rng);
            all += parent.len();
            kept += parent.iter().filter(|&(name, value)| child.get(name) == Some(value)).count();
            added += child.keys().filter(|&name| !parent.contains_key(name)).count();
            dropped += parent.keys().filter(|&name| !child.contains_key(name)).count();
        }
        assert!(
            10 * kept > 8 * all && added > 200 && dropped > 200,
            "{all} {kept} {added} {dropped}"
        );
    }

    #[test]
    fn bisection_finds_the_options_that_are_needed() {
        let all: Options = (0..100).map(|n| (format!("--{n}"), "1".into())).collect();
        let (wanted, mut tries) = (options(&[("--17", "1"), ("--80", "1")]), 0);
        let found = needed(&all, |part| {
            tries += 1;
            Ok::<_, ()>(includes(part, &wanted))
        });
        assert_eq!(found, Ok(wanted));
        assert!(tries < 32, "{tries}");
    }
}
