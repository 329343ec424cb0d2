use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use countercheck_cnf::number::{int, parse};
use countercheck_cnf::{Block, Case, Feature, Goal, Lit, Problem, Quantifier, Quirk, Task, Weight};
use countercheck_gen::{CaseTree, Input};
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, TestCaseError, TestError, TestRunner};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{assert_sound, inputs, inputs_with, oracle, pairings};

/// The simplest failing case, and how many different candidates it took.
fn shrink(input: Input, fails: impl Fn(&Input) -> bool) -> (Case, usize) {
    let tried = RefCell::new(Vec::new());
    let config =
        Config { max_shrink_iters: 1_000_000, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run_one(CaseTree::new(input), |input| {
        tried.borrow_mut().push(hash(&input.case));
        if fails(&input) { Err(TestCaseError::fail("the fault")) } else { Ok(()) }
    });
    let Err(TestError::Fail(_, simplest)) = outcome else { panic!("the draw did not fail") };
    assert!(fails(&simplest));
    let tried = tried.into_inner();
    assert!(tried.len() < 1_000_000 && tried.windows(2).all(|pair| pair[0] != pair[1]));
    (simplest.case, HashSet::<u64>::from_iter(tried).len() - 1)
}

fn hash(case: &Case) -> u64 {
    let mut hasher = DefaultHasher::new();
    case.hash(&mut hasher);
    hasher.finish()
}

/// What the first few failing inputs shrink to.
fn shrunk(inputs: impl Iterator<Item = Input>, fails: impl Fn(&Case) -> bool) -> Vec<Case> {
    let failing = inputs.take(2000).filter(|input| fails(&input.case)).take(8);
    let cases: Vec<Case> = failing.map(|input| shrink(input, |it| fails(&it.case)).0).collect();
    assert_eq!(cases.len(), 8);
    cases
}

fn largest_component(problem: &Problem) -> usize {
    let mut components: Vec<BTreeSet<Lit>> = Vec::new();
    for clause in problem.clauses.iter() {
        let mut joined: BTreeSet<Lit> = clause.iter().map(|lit| lit.abs()).collect();
        components.retain_mut(|other| {
            let apart = other.is_disjoint(&joined);
            if !apart {
                joined.append(other);
            }
            apart
        });
        components.push(joined);
    }
    components.iter().map(BTreeSet::len).max().unwrap_or(0)
}

#[test]
fn opposite_units_among_2400_clauses_take_at_most_70_candidates() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let edges = [(0, 1), (0, 2399), (2398, 2399), (351, 352), (1199, 1200), (2047, 2048)];
    let scattered = (0..40).map(|_| (rng.random_range(0..2399), rng.random_range(0..2400)));
    let haystacks = inputs_with("3satgen", Task::Mc, 1, &[("variables", "600"), ("ratio", "4")]);
    for ((first, second), input) in edges.into_iter().chain(scattered).zip(haystacks) {
        let mut clauses = input.case.problem.clauses.to_vecs();
        clauses.truncate(2398);
        let lit = clauses[0][0];
        clauses.insert(first, vec![lit]);
        clauses.insert(second, vec![-lit]);
        let input = Input::new(Case::new(Problem::new(600, clauses), Goal::Count), None);
        let (case, calls) = shrink(input, |it| {
            Feature::OppositeUnits.is_in(&it.case) && !Feature::EmptyClause.is_in(&it.case)
        });
        assert_eq!(case.problem, Problem::new(1, [[1], [-1]]));
        assert!(calls <= 70, "{calls} candidates with the units at {first} and {second}");
    }
}

#[test]
fn a_threshold_on_declared_variables_is_found_by_bisection() {
    let input = Input::new(Case::new(Problem::new(30_000, [[7, 20_000]]), Goal::Count), None);
    let (case, calls) = shrink(input, |it| it.case.problem.vars > 500);
    assert_eq!((case.problem.vars, case.problem.clauses.len()), (501, 0));
    assert!(calls < 60, "{calls}");
}

#[test]
fn a_fault_at_every_tenth_variable_shrinks_to_the_first() {
    let input = Input::new(Case::new(Problem::new(91, [[91]]), Goal::Sat), None);
    let (case, _) = shrink(input, |it| {
        it.case.problem.clauses.literals().iter().any(|lit| lit % 10 == 1 && *lit > 1)
    });
    assert_eq!(case.problem, Problem::new(11, [[11]]));
}

#[test]
fn a_fault_at_scattered_sizes_shrinks_past_the_gaps_between_them() {
    let input = Input::new(Case::new(Problem::new(240, [[1]]), Goal::Sat), None);
    let (case, _) = shrink(input, |it| matches!(it.case.problem.vars, 60..=80 | 240));
    assert_eq!(case.problem.vars, 60);
}

#[test]
fn a_long_weight_keeps_only_the_digits_that_matter() {
    let long = Weight::new(parse("0.12345678901234567890123456789012").unwrap(), int(1));
    let problem = Problem::new(1, [[1]]).weighted([(1, long)]);
    let (case, _) = shrink(Input::new(Case::new(problem, Goal::Count), None), |it| {
        oracle(&it.case).numer().bits() > 40
    });
    assert_eq!(case.problem.weight(1).positive, parse("0.12345678901234").unwrap());
}

#[test]
fn a_wide_clause_shrinks_to_the_width_that_matters() {
    let problem = Problem::new(3000, [Vec::from_iter((1..=3000).map(|var| -var))]);
    let input = Input::new(Case::new(problem, Goal::Count), None);
    let (case, _) = shrink(input, |it| {
        it.case.problem.clauses.iter().any(|clause| clause.len() > 64)
            && !Feature::RepeatedLiteral.is_in(&it.case)
    });
    assert_eq!(case.problem, Problem::new(65, [Vec::from_iter(1..=65)]));
}

#[test]
fn a_clause_amid_thousands_of_needed_repeats_is_still_dropped() {
    let mut clauses = vec![[1, 2]; 2000];
    clauses.insert(1234, [-1, 2]);
    let input = Input::new(Case::new(Problem::new(2, clauses), Goal::Count), None);
    let (case, _) = shrink(input, |it| {
        let clauses = &it.case.problem.clauses;
        let repeats = clauses.iter().filter(|clause| *clause == [1, 2]).count();
        repeats == 2000 && (clauses.len() == 2000 || clauses[1234] == [-1, 2])
    });
    assert_eq!(case.problem.clauses.len(), 2000);
}

#[test]
fn a_projected_component_of_eleven_variables_ends_at_eleven() {
    let fails = |case: &Case| {
        let shown = case.problem.shown().count();
        0 < shown && shown < case.problem.vars as usize && largest_component(&case.problem) > 10
    };
    for name in ["cnfuzz", "fuzzsat", "composed"] {
        for Case { problem, .. } in shrunk(inputs(name, Task::Pmc, 50), fails) {
            assert_eq!((problem.vars, problem.shown().count()), (11, 1));
            assert!(problem.clauses.len() <= 10, "{problem:?}");
        }
    }
}

#[test]
fn a_free_hidden_variable_needs_no_clause() {
    let fails = |case: &Case| {
        let occurs = case.problem.occurs();
        let free = |var: u32| !occurs[var as usize] && !case.problem.is_shown(var);
        !Feature::EmptyProjection.is_in(case) && (1..=case.problem.vars).any(free)
    };
    for name in ["degenerate", "composed", "extremes"] {
        for Case { problem, .. } in shrunk(inputs(name, Task::Pwmc, 200), fails) {
            assert_eq!((problem.vars, problem.clauses.len(), problem.weights), (2, 0, None));
        }
    }
}

#[test]
fn merging_shortens_a_cycle_that_no_removal_can() {
    // A cycle of implications through a variable and its negation, with no unit clause.
    let path = |from: Lit, to: Lit, via: std::ops::Range<Lit>| {
        let stops: Vec<Lit> = [from].into_iter().chain(via).chain([to]).collect();
        stops.windows(2).map(|pair| [-pair[0], pair[1]]).collect::<Vec<_>>()
    };
    let problem = Problem::new(41, [path(1, -1, 2..22), path(-1, 1, 22..42)].concat());
    let (case, _) = shrink(Input::new(Case::new(problem, Goal::Sat), None), |it| {
        it.case.problem.clauses.iter().all(|clause| clause.len() == 2) && oracle(&it.case) == int(0)
    });
    assert!(case.problem.vars <= 3 && case.problem.clauses.len() <= 4, "{case:?}");
}

#[test]
fn weights_shrink_to_the_plainest_that_fail() {
    for case in shrunk(inputs("degenerate", Task::Pwmc, 8), |it| Feature::NegativeWeight.is_in(it))
    {
        let weight = case.problem.weight(1);
        assert_eq!(case.problem.vars, 1);
        assert_eq!(BTreeSet::from(weight.both()), BTreeSet::from([&int(-1), &int(1)]));
    }
    let huge = Weight::new(parse("7.25e50").unwrap(), parse("0.37").unwrap());
    let input =
        Input::new(Case::new(Problem::new(2, [[1, 2]]).weighted([(2, huge)]), Goal::Count), None);
    let (case, _) = shrink(input, |it| oracle(&it.case) > int(u128::MAX));
    assert_eq!(case.problem.weight(1), Weight::new(parse("7e39").unwrap(), int(1)));
}

#[test]
fn only_the_quirks_and_options_that_matter_stay() {
    let mut input = inputs("composed", Task::Mc, 60).next().unwrap();
    input.case.options = ["a", "b", "c"].map(|name| (name.to_owned(), "1".to_owned())).into();
    input.case.layout = [Quirk::Comments, Quirk::BlankLines].into();
    input.case.seed = 77;
    let (case, _) = shrink(input, |it| it.case.layout.contains(&Quirk::Comments));
    assert_eq!((case.options.len(), case.layout.len(), case.seed), (0, 1, Case::PLAIN_SEED));
    assert_eq!(case.problem, Problem::default());
}

#[test]
fn a_prefix_shrinks_to_the_alternation_that_matters() {
    let quantifiers =
        |prefix: &[Block]| Vec::from_iter(prefix.iter().map(|block| block.quantifier));
    let wanted = [Quantifier::Forall, Quantifier::Exists];
    let fails = |case: &Case| {
        let alternates = quantifiers(&case.problem.prefix).windows(2).any(|pair| pair == wanted);
        alternates && case.problem.clauses.iter().any(|clause| clause.len() >= 4)
    };
    for Case { problem, .. } in shrunk(inputs("qbfuzz", Task::Qbf, 40), fails) {
        assert_eq!(quantifiers(&problem.prefix), wanted);
        assert!(problem.vars <= 5 && problem.prefix[0].vars.len() == 1, "{problem:?}");
    }
}

#[test]
fn a_recipe_shrinks_with_no_oracle() {
    let fails = |input: &Input| input.known.as_ref().is_some_and(|count| *count > int(u64::MAX));
    for input in inputs("composed", Task::Mc, 2000).filter(fails).take(8) {
        let (case, _) = shrink(input, fails);
        assert!(case.problem.vars < 300, "{}", case.problem.vars);
    }
}

#[test]
fn a_recipe_is_forgotten_when_its_problem_is_replaced() {
    let mut input = inputs("composed", Task::Mc, 100).next().unwrap();
    (input.case.problem, input.known) = (Problem::new(2, [[1, 2]]), None);
    let (case, _) = shrink(input, |it| {
        assert!(it.case.problem.vars <= 2);
        it.case.problem.vars == 2
    });
    assert_eq!(case.problem.vars, 2);
}

#[test]
fn whatever_fails_every_candidate_is_sound_and_shrinking_ends() {
    for (generator, task) in pairings() {
        for (input, odds) in inputs(generator.name, task, 14).zip([2, 5, 12, 30]) {
            let original = input.case.clone();
            shrink(input, |it| {
                assert_sound(it);
                it.case == original || hash(&it.case).is_multiple_of(odds)
            });
        }
    }
}

#[test]
fn a_clone_looks_ahead_to_the_same_candidates() {
    let mut tree = CaseTree::new(inputs("cnfuzz", Task::Pwmc, 8).next().unwrap());
    let original = tree.current().case;
    assert!(tree.simplify());
    loop {
        let mut ahead = tree.clone();
        let more = tree.complicate();
        assert_eq!((ahead.complicate(), ahead.current().case), (more, tree.current().case));
        if !more {
            break;
        }
    }
    assert_eq!(tree.current().case, original);
}

#[test]
fn resolving_joins_clauses_that_no_other_pass_can() {
    // Only the formula and its resolvent fail.
    let problem = Problem::new(4, [vec![1, 2, 4], vec![3, -4]]);
    let (case, _) = shrink(Input::new(Case::new(problem.clone(), Goal::Sat), None), |it| {
        it.case.problem == problem || it.case.problem == Problem::new(3, [[1, 2, 3]])
    });
    assert_eq!(case.problem, Problem::new(3, [[1, 2, 3]]));
}

#[test]
fn a_formula_that_must_stay_unsatisfiable_is_cut_in_few_steps() {
    let settings = [("variables", "60"), ("ratio", "5")];
    let is_unsatisfiable = |input: &Input| oracle(&input.case) == int(0);
    for input in inputs_with("3satgen", Task::Sat, 1, &settings).filter(is_unsatisfiable).take(3) {
        let (case, calls) = shrink(input, is_unsatisfiable);
        assert!(case.problem.clauses.len() == 1 && calls < 150, "{calls} calls to {case:?}");
    }
}

#[test]
fn options_go_last_so_that_they_can_help_the_formula_shrink() {
    let mut case = Case::new(Problem::new(9, (1..9).map(|var| [var, var + 1])), Goal::Count);
    case.options = ["--idle", "--low", "--needed"].map(|it| (it.into(), "1".into())).into();
    let (case, _) = shrink(Input::new(case, None), |Input { case, .. }| {
        let clauses = if case.options.contains_key("--low") { 1 } else { 8 };
        case.options.contains_key("--needed") && case.problem.clauses.len() >= clauses
    });
    assert_eq!(Vec::from_iter(case.options.keys()), ["--low", "--needed"]);
    assert_eq!(case.problem.clauses.len(), 1);
}
