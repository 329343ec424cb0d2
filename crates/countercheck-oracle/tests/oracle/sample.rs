use std::collections::BTreeSet;

use countercheck_cnf::number::int;
use countercheck_cnf::{Goal, Problem};
use countercheck_oracle::{Budget, End, Sampler, SolutionChecker, answer};

use crate::formulas::{banded, chain, circuit, maybe_projected, pigeons, seeds, untidy};
use crate::{AMPLE, naive};

/// Checks that up to `limit` samples are distinct solutions over the shown variables, and says
/// how many there were.
pub(crate) fn check_samples(problem: &Problem, sampler: &mut Sampler, limit: usize) -> usize {
    let mut checker = SolutionChecker::new(problem);
    let mut seen = BTreeSet::new();
    for sample in sampler.take(limit) {
        assert!(sample.iter().map(|lit| lit.unsigned_abs()).eq(problem.shown()));
        assert_eq!(checker.extends(&sample, AMPLE), Some(true), "{sample:?}");
        assert!(seen.insert(sample));
    }
    seen.len()
}

#[test]
fn a_small_formula_yields_each_solution_once() {
    for (seed, mut rng) in (0..).zip(seeds(400)) {
        let problem = untidy(&mut rng, 0..=10);
        let problem = maybe_projected(&mut rng, problem);
        let mut sampler = Sampler::new(&problem, seed);
        let mut samples: Vec<_> = sampler.by_ref().collect();
        samples.sort();
        assert!(samples.iter().eq(&naive::solutions(&problem)), "{problem:?}");
        assert_eq!(sampler.end(), Some(End::Exhausted));
    }
}

#[test]
fn thousands_of_solutions_are_exhausted_whether_or_not_the_support_is_true() {
    for (first, mut rng) in [1, 1, 3, 3].into_iter().zip(seeds(4)) {
        let problem = circuit(&mut rng, 14, 40).projected(first..=first + 13);
        let mut sampler = Sampler::new(&problem, 1);
        let samples = check_samples(&problem, &mut sampler, usize::MAX);
        assert_eq!(Some(int(samples)), answer(&problem, Goal::Count, AMPLE));
        assert_eq!(sampler.end(), Some(End::Exhausted));
    }
}

#[test]
fn the_seed_decides_the_samples() {
    let problem = banded(&mut seeds(1).next().unwrap(), 60, 120, 59);
    let samples = |seed| Sampler::new(&problem, seed).take(2_000).collect::<Vec<_>>();
    assert_eq!(samples(1), samples(1));
    assert_ne!(samples(1), samples(2));
}

#[test]
fn an_epoch_combines_up_to_six_mutations_without_repeats() {
    let mut sampler = Sampler::new(&Problem::new(8, [[1, -1]]), 1);
    assert_eq!(sampler.by_ref().take(247).count(), 247);
    assert_eq!(sampler.end(), None);
    let stats = sampler.stats();
    assert_eq!((stats.epochs, stats.cut_short), (1, 0));
    assert_eq!(stats.candidates, [8, 28, 56, 70, 56, 28]);
    assert_eq!(stats.valid, stats.candidates);
}

#[test]
fn a_hard_formula_ends_in_giving_up() {
    let mut sampler = Sampler::new(&pigeons(14), 1).with_budget(Budget::millis(20));
    assert_eq!((sampler.next(), sampler.end()), (None, Some(End::GaveUp)));
}

#[test]
fn long_chains_and_large_headers_are_sampled() {
    for problem in [chain(100_000), Problem::new(1_000_000, [[1, 2]])] {
        let samples: BTreeSet<_> = Sampler::new(&problem, 1).take(3).collect();
        assert_eq!(samples.iter().filter(|model| naive::satisfies(&problem, model)).count(), 3);
    }
}

#[test]
fn combinations_that_break_a_constraint_are_counted_but_not_given() {
    let at_most_one = (1..=30).flat_map(|a| (1..a).map(move |b| [-a, -b]));
    let problem = Problem::new(30, at_most_one);
    let mut sampler = Sampler::new(&problem, 1);
    assert_eq!(check_samples(&problem, &mut sampler, usize::MAX), 31);
    let stats = sampler.stats();
    assert!(stats.candidates[1] > 0 && stats.valid[1] == 0, "{stats:?}");
}
