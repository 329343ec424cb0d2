//! The specimens whose promise is about many replies.

use std::collections::BTreeMap;

use countercheck_cnf::{Lit, Problem};

use super::output;
use crate::{Options, Species};

/// Estimate over count, for 20,000 seeds.
fn ratios(faults: &[&str], vars: u32) -> Vec<f64> {
    let problem = Problem::new(vars, [[1]]);
    let ratio = |seed| {
        let output =
            output(Species::Approx, faults, Options { seed, ..Options::default() }, &problem);
        let estimate: f64 = output.split_whitespace().last().unwrap().parse().unwrap();
        estimate / f64::from(1 << (vars - 1))
    };
    (0..20_000).map(ratio).collect()
}

fn share_beyond(factor: f64, ratios: &[f64]) -> f64 {
    let beyond = ratios.iter().filter(|&&ratio| ratio > factor || ratio < 1.0 / factor);
    beyond.count() as f64 / ratios.len() as f64
}

#[test]
fn the_approximate_counter_barely_keeps_its_promise() {
    for vars in [1, 3, 20] {
        let ratios = ratios(&[], vars);
        // 0.19 is expected, with a standard deviation of 0.003.
        assert!((0.18..0.2).contains(&share_beyond(1.8, &ratios)), "{vars} variables");
        assert!(!ratios.contains(&0.0));
    }
    assert!(share_beyond(1.79, &ratios(&[], 20)) > 0.5);
}

#[test]
fn off_by_three_always_breaks_the_promise() {
    assert_eq!(share_beyond(1.8, &ratios(&["off-by-three"], 20)), 1.0);
}

/// Pearson's statistic, of 200 expected draws for each solution.
fn chi_squared(faults: &[&str], problem: &Problem, solutions: usize) -> f64 {
    let options = Options { samples: 200 * solutions, ..Options::default() };
    let output = output(Species::Sample, faults, options, problem);
    let mut draws = BTreeMap::new();
    output.lines().skip(1).for_each(|sample| *draws.entry(sample).or_insert(0.0) += 1.0);
    let missed = (solutions - draws.len()) as f64;
    draws.values().map(|drawn: &f64| (drawn - 200.0).powi(2) / 200.0).sum::<f64>() + 200.0 * missed
}

#[test]
fn the_sampler_is_uniform_unless_biased() {
    let chain = |vars: Lit| Problem::new(vars as u32, (1..vars).map(|var| [-var, var + 1]));
    let wide = chain(20).and((1..=20).collect::<Vec<_>>());
    // Each has 20 solutions, and 19 degrees of freedom pass 50 once in 7,000 times.
    for problem in [chain(19), chain(38).projected((1..=38).step_by(2)), wide] {
        assert!(chi_squared(&[], &problem, 20) < 50.0);
        assert!(chi_squared(&["biased"], &problem, 20) > 100.0);
    }
}
