//! Tests for subjects that are right only by chance.

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF};

use super::Verdict;

/// The chance that one test fails a subject that keeps its promise. A run of ten billion tests,
/// those made while shrinking included, then raises a false alarm once in a million at most.
const FALSE_ALARM: f64 = 1e-6 / 1e10;

/// The same for a test that only steers the shrinker, and fails nobody.
const QUICK_FALSE_ALARM: f64 = 2e-3;

/// The most reruns in one test. The test looks after each, so each look gets a share of the risk.
const MAX_RERUNS: u64 = 400;

/// How often a promise was missed on fresh seeds.
pub(super) struct Misses {
    pub(super) missed: u64,
    pub(super) reruns: u64,
}

/// Reruns until the misses are too many for a chance of `delta`, or look as if they will not be.
///
/// Giving up early can only lose a finding, and other cases will offer it again.
pub(super) fn misses_too_often(
    delta: f64,
    is_quick: bool,
    mut misses_again: impl FnMut() -> Verdict<bool>,
) -> Verdict<Option<Misses>> {
    let suspicious = delta + (1.0 - delta) / 5.0;
    let risk = if is_quick { QUICK_FALSE_ALARM } else { FALSE_ALARM / MAX_RERUNS as f64 };
    let mut missed = 0;
    for reruns in 1..=MAX_RERUNS {
        missed += u64::from(misses_again()?);
        if at_least(missed, reruns, delta) < risk {
            return Ok(Some(Misses { missed, reruns }));
        }
        if (missed as f64) < suspicious * reruns as f64 {
            break;
        }
    }
    Ok(None)
}

/// The chance of `hits` or more in `tries`, each with chance `p`.
fn at_least(hits: u64, tries: u64, p: f64) -> f64 {
    match (hits.checked_sub(1), Binomial::new(p.min(1.0), tries)) {
        (Some(fewer), Ok(binomial)) => binomial.sf(fewer),
        _ => 1.0,
    }
}

/// A solution's tally that no sampler within a factor `1 + tolerance` of uniform would give.
pub(super) fn implausible_tally(tallies: &[u64], tolerance: f64) -> Option<u64> {
    let (draws, solutions) = (tallies.iter().sum::<u64>(), tallies.len() as f64);
    let (least, most) = (1.0 / (1.0 + tolerance) / solutions, (1.0 + tolerance) / solutions);
    let chance =
        |tally| at_least(tally, draws, most).min(at_least(draws - tally, draws, 1.0 - least));
    tallies.iter().copied().find(|&tally| chance(tally) < FALSE_ALARM / (2.0 * solutions))
}

/// The p-value of Pearson's chi-squared test that the tallies are uniform.
pub(super) fn chi_squared(tallies: &[u64]) -> f64 {
    let expected = tallies.iter().sum::<u64>() as f64 / tallies.len() as f64;
    let statistic = tallies.iter().map(|&tally| (tally as f64 - expected).powi(2) / expected).sum();
    ChiSquared::new(tallies.len() as f64 - 1.0).map_or(1.0, |chi| chi.sf(statistic))
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    fn convictions(true_rate: f64, tests: u64) -> usize {
        let convicted = |test: &u64| {
            let mut rng = crate::seed::rng(test);
            misses_too_often(0.2, false, || Ok(rng.random_bool(true_rate)))
                .is_ok_and(|it| it.is_some())
        };
        (0..tests).filter(convicted).count()
    }

    #[test]
    fn a_promise_that_is_barely_kept_passes_and_a_broken_one_fails() {
        assert_eq!(convictions(0.2, 20_000), 0);
        assert!(convictions(0.6, 100) > 25);
        assert_eq!(convictions(1.0, 100), 100);
    }

    #[test]
    fn bias_counts_only_beyond_the_tolerance() {
        assert_eq!(implausible_tally(&[260, 240, 235, 265], 0.0), None);
        assert_eq!(implausible_tally(&[500, 250, 250], 0.0), Some(500));
        assert_eq!(implausible_tally(&[500, 250, 250], 0.5), None);
        assert_eq!(implausible_tally(&[334, 333, 333, 0], 1.0), Some(0));
    }

    #[test]
    fn chi_squared_matches_the_tables() {
        // A statistic of 4 with one degree of freedom.
        assert!((chi_squared(&[60, 40]) - 0.0455).abs() < 1e-4);
    }
}
