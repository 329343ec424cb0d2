use std::collections::HashMap;

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariableSet};
use countercheck_cnf::number::{int, power};
use countercheck_cnf::{Goal, Lit, Number, Problem, Var, Weight};
use countercheck_oracle::{Budget, SECOND_OPINION_VARS, answer, second_opinion};
use rand::RngExt;

use crate::formulas::{any_task, banded, chain, circuit, maybe_weighted, pigeons, seeds, untidy};
use crate::{AMPLE, naive};

#[track_caller]
fn check(problem: &Problem, expected: Number) {
    let count = answer(problem, Goal::Count, AMPLE);
    assert!(count.as_ref() == Some(&expected), "{count:?} is not {expected} on {problem:?}");
}

/// The count by a binary decision diagram.
fn diagram_count(problem: &Problem) -> Number {
    let set = BddVariableSet::new_anonymous(problem.vars as u16);
    let vars = set.variables();
    let mut clauses = problem.clauses.to_vecs();
    clauses.sort_by_key(|clause| clause.iter().map(|lit| lit.abs()).max());
    let mut diagram = clauses.iter().fold(set.mk_true(), |all, clause| {
        let literal = |&lit: &Lit| set.mk_literal(vars[lit.unsigned_abs() as usize - 1], lit > 0);
        all.and(&clause.iter().map(literal).fold(set.mk_false(), |any, lit| any.or(&lit)))
    });
    for var in (1..=problem.vars).rev().filter(|&var| !problem.is_shown(var)) {
        diagram = diagram.var_exists(vars[var as usize - 1]);
    }
    weigh(problem, &diagram, (diagram.root_pointer(), 1), &mut HashMap::new())
}

/// The weight of a node's solutions over the variables from `var` on.
fn weigh(
    problem: &Problem,
    diagram: &Bdd,
    (node, var): (BddPointer, Var),
    known: &mut HashMap<(BddPointer, Var), Number>,
) -> Number {
    if node.is_zero() || var > problem.vars {
        return int(u8::from(node.is_one()));
    }
    if !problem.is_shown(var) {
        return weigh(problem, diagram, (node, var + 1), known);
    }
    if !known.contains_key(&(node, var)) {
        let tests_var = diagram.var_of(node).to_index() + 1 == var as usize;
        let [low, high] = [diagram.low_link_of(node), diagram.high_link_of(node)].map(|child| {
            weigh(problem, diagram, (if tests_var { child } else { node }, var + 1), known)
        });
        let weight = problem.weight(var);
        known.insert((node, var), low * weight.negative + high * weight.positive);
    }
    known[&(node, var)].clone()
}

#[test]
fn both_engines_agree_with_the_definition() {
    for mut rng in seeds(3_000) {
        let rng = &mut rng;
        let problem = untidy(rng, 0..=8);
        let problem = any_task(rng, problem);
        let expected = naive::count(&problem);
        assert_eq!(second_opinion(&problem, AMPLE).as_ref(), Some(&expected), "{problem:?}");
        check(&problem, expected);
    }
}

#[test]
fn the_engines_agree_with_each_other_as_far_as_tables_go() {
    for mut rng in seeds(300) {
        let problem = untidy(&mut rng, 9..=21);
        let problem = any_task(&mut rng, problem);
        check(&problem, second_opinion(&problem, AMPLE).unwrap());
    }
}

#[test]
fn a_second_opinion_ends_at_its_stated_size() {
    let vars = SECOND_OPINION_VARS as Var;
    assert_eq!(second_opinion(&chain(vars), AMPLE), Some(int(vars + 1)));
    assert_eq!(second_opinion(&chain(vars + 1), AMPLE), None);
}

#[test]
fn narrow_formulas_count_as_their_decision_diagrams_do() {
    for mut rng in seeds(40) {
        let (vars, reach) = (rng.random_range(50..120), rng.random_range(5..11));
        let clauses = rng.random_range(vars..2 * vars);
        let problem = banded(&mut rng, vars, clauses, reach);
        let problem = any_task(&mut rng, problem);
        check(&problem, diagram_count(&problem));
    }
}

#[test]
fn projected_circuits_count_as_the_definition_says() {
    for (round, mut rng) in seeds(18).enumerate() {
        let problem = circuit(&mut rng, 12, 90);
        let problem = match round % 3 {
            0 => problem.projected(1..=12),
            1 => problem.projected(2..=14),
            _ => problem.projected((1..=102).step_by(9)),
        };
        let problem = maybe_weighted(&mut rng, problem);
        check(&problem, naive::count(&problem));
    }
}

#[test]
fn long_chains_need_no_deep_stack() {
    check(&chain(100_000), int(100_001));
    check(&chain(100_000).projected([1, 50_000, 100_000]), int(4));
    check(&chain(10_000).projected((1..=10_000).step_by(2)), int(5_001));
}

#[test]
fn trees_products_and_long_clauses_of_thousands_of_variables_take_a_small_budget() {
    let quickly = |problem: &Problem| answer(problem, Goal::Count, Budget::millis(100));
    let tree = Problem::new(4_095, (2..=4_095).map(|child| [-child, child / 2]));
    assert_eq!(quickly(&tree), Some((0..12).fold(int(1), |below, _| &below * &below + int(1))));
    let product = Problem::new(6_000, (1..=3_000).map(|pair| [2 * pair - 1, 2 * pair]));
    assert_eq!(quickly(&product), Some(power(3, 3_000)));
    let clause = Problem::new(5_000, [Vec::from_iter(1..=5_000)]);
    assert_eq!(quickly(&clause), Some(power(2, 5_000) - int(1)));
    assert_eq!(quickly(&chain(5_000)), Some(int(5_001)));
}

#[test]
fn millions_of_unused_variables_take_a_small_budget() {
    let weighted = [(1, Weight::new(int(1) / int(3), int(1) / int(3)))];
    let problem = Problem::new(3_000_002, [[1, 2]]);
    for (problem, factor) in [(problem.clone(), 3), (problem.weighted(weighted), 1)] {
        let expected = Some(int(num_bigint::BigInt::from(factor) << 3_000_000));
        assert!(answer(&problem, Goal::Count, Budget::millis(5)) == expected);
        assert!(second_opinion(&problem, Budget::millis(5)) == expected);
    }
}

#[test]
fn a_hard_formula_gives_no_answer() {
    let wide = banded(&mut seeds(1).next().unwrap(), 300, 600, 299);
    assert_eq!(answer(&wide, Goal::Count, Budget::millis(50)), None);
    for goal in [Goal::Count, Goal::Sat, Goal::Qbf, Goal::Sample] {
        assert_eq!(answer(&pigeons(14), goal, Budget::millis(50)), None);
    }
}

#[test]
fn no_budget_gives_a_wrong_answer() {
    let mut refusals = 0;
    for mut rng in seeds(6) {
        let problem = circuit(&mut rng, 14, 120).projected(2..=16);
        let expected = answer(&problem, Goal::Count, AMPLE).unwrap();
        for millis in [0, 1, 2, 4, 8, 16, 32] {
            match answer(&problem, Goal::Count, Budget::millis(millis)) {
                Some(count) => assert_eq!(count, expected),
                None => refusals += 1,
            }
        }
    }
    assert!((6..42).contains(&refusals), "{refusals}");
}
