use std::collections::HashSet;

use countercheck_cnf::number::int;
use countercheck_cnf::{Goal, Problem};
use countercheck_oracle::{Budget, Slicer, answer};

use crate::formulas::{any_task, banded, pigeons, seeds, untidy};
use crate::{AMPLE, naive};

#[test]
fn a_slice_is_the_problem_with_units_that_a_solution_holds() {
    for (seed, mut rng) in (0..).zip(seeds(300)) {
        let problem = untidy(&mut rng, 0..=9);
        let problem = any_task(&mut rng, problem);
        let slicer = Slicer::new(&problem, seed, AMPLE);
        assert_eq!(slicer.is_some(), naive::models(&problem).next().is_some());
        let Some(slicer) = slicer else { continue };
        let (slice, count) = slicer.slice(seed, AMPLE).unwrap();
        let units = slice.clauses.iter().skip(problem.clauses.len());
        assert!(units.clone().all(|clause| clause.len() == 1));
        assert_eq!(units.fold(problem, Problem::and), slice);
        assert!(naive::models(&slice).next().is_some());
        assert_eq!(count, naive::count(&slice));
    }
}

#[test]
fn a_formula_too_hard_to_count_gives_varied_slices_with_large_counts() {
    let problem = banded(&mut seeds(1).next().unwrap(), 600, 1_500, 599);
    let budget = Budget::millis(20);
    assert_eq!(answer(&problem, Goal::Count, budget), None);
    let slicer = Slicer::new(&problem, 1, AMPLE).unwrap();
    let counts: HashSet<_> = (0..8).map(|seed| slicer.slice(seed, budget).unwrap().1).collect();
    assert_eq!(counts.len(), 8);
    assert!(counts.iter().all(|count| *count > int(1_000)), "{counts:?}");
    let elsewhere = std::thread::scope(|scope| scope.spawn(|| slicer.slice(0, budget)).join());
    assert_eq!(elsewhere.unwrap(), slicer.slice(0, budget));
}

#[test]
fn a_formula_too_hard_to_solve_has_no_slicer() {
    assert!(Slicer::new(&pigeons(14), 1, Budget::millis(20)).is_none());
}
