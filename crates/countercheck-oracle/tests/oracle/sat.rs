use countercheck_cnf::number::int;
use countercheck_cnf::{Goal, Lit};
use countercheck_oracle::{Budget, SolutionChecker, answer, support_counterexample};
use rand::RngExt;

use crate::formulas::{chain, circuit, literal, maybe_projected, pigeons, seeds, untidy};
use crate::{AMPLE, naive};

#[test]
fn a_formula_is_satisfiable_exactly_when_it_has_a_model() {
    for mut rng in seeds(1_000) {
        let problem = untidy(&mut rng, 0..=9);
        let satisfiable = naive::models(&problem).next().is_some();

        assert_eq!(answer(&problem, Goal::Sat, AMPLE), Some(int(u8::from(satisfiable))));
    }
    assert_eq!(answer(&pigeons(6), Goal::Sat, AMPLE), Some(int(0)));
    assert_eq!(answer(&chain(100_000), Goal::Sat, AMPLE), Some(int(1)));
}

#[test]
fn literals_extend_exactly_when_a_model_holds_them() {
    for mut rng in seeds(200) {
        let problem = untidy(&mut rng, 0..=8);
        let models: Vec<_> = naive::models(&problem).collect();
        let mut checker = SolutionChecker::new(&problem);
        for _ in 0..30 {
            let len = rng.random_range(0..5);
            let asked: Vec<Lit> =
                (0..len).map(|_| literal(&mut rng, 1..=problem.vars + 1)).collect();
            let expected = models.iter().any(|model| asked.iter().all(|lit| model.contains(lit)));
            assert_eq!(checker.extends(&asked, AMPLE), Some(expected), "{asked:?} {problem:?}");
        }
    }
}

#[test]
fn a_checker_still_works_after_giving_up() {
    let mut checker = SolutionChecker::new(&pigeons(14));
    assert_eq!(checker.extends(&[], Budget::millis(10)), None);
    assert_eq!(checker.extends(&[1, 15], AMPLE), Some(false));
}

#[test]
fn a_counterexample_is_found_exactly_when_the_support_is_false() {
    for mut rng in seeds(1_500) {
        let problem = untidy(&mut rng, 0..=7);
        let problem = maybe_projected(&mut rng, problem);
        let is_false = naive::models(&problem).count() > naive::solutions(&problem).len();
        let found = support_counterexample(&problem, |_| true, AMPLE).unwrap();
        assert_eq!(found.is_some(), is_false, "{problem:?}");
        if let Some([first, second]) = found {
            assert!(naive::satisfies(&problem, &first) && naive::satisfies(&problem, &second));
            assert_ne!(first, second);
            assert_eq!(naive::project(&problem, &first), naive::project(&problem, &second));
        }
    }
}

#[test]
fn the_inputs_of_a_large_circuit_are_proved_a_support() {
    let problem = circuit(&mut seeds(1).next().unwrap(), 60, 2_000).projected(1..=60);
    assert_eq!(support_counterexample(&problem, |_| true, Budget::millis(1_000)), Some(None));
}
