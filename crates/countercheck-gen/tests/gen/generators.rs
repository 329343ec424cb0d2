use std::collections::BTreeSet;

use countercheck_cnf::number::{int, power};
use countercheck_cnf::{Case, Feature, Goal, Lit, Quantifier, Task};
use num_traits::Zero;
use strum::VariantArray;

use crate::{assert_sound, inputs, oracle, pairings};

fn features(case: &Case) -> BTreeSet<Feature> {
    Feature::VARIANTS.iter().copied().filter(|feature| feature.is_in(case)).collect()
}

#[test]
fn every_draw_fits_its_task_and_size_and_has_the_answer_it_claims() {
    for (generator, task) in pairings() {
        let larger: &[u32] = if generator.name == "hard" { &[20] } else { &[16, 24, 40] };
        for size in (1..=12).chain(larger.iter().copied()) {
            for input in inputs(generator.name, task, size).take(12) {
                assert_eq!(input.case.task(), task, "{}", generator.name);
                assert!(input.case.problem.vars <= size, "{} at {size}", generator.name);
                assert!(input.case.options.is_empty() && input.case.seed == Case::PLAIN_SEED);
                assert_sound(&input);
            }
        }
    }
}

#[test]
fn answers_by_construction_hold_at_large_sizes() {
    for (name, size) in [("composed", 120), ("composed", 500), ("parity", 100), ("extremes", 300)] {
        for task in Task::COUNTING.into_iter().chain([Task::Sat]) {
            for input in inputs(name, task, size).take(12) {
                assert!(input.known.is_some() && input.case.problem.vars <= size);
                assert_sound(&input);
            }
        }
    }
}

#[test]
fn hard_formulas_have_the_answers_they_claim() {
    for task in Task::COUNTING.into_iter().chain([Task::Sat]) {
        let known = inputs("hard", task, 50).filter(|input| input.known.is_some());
        known.take(10).for_each(|input| assert_sound(&input));
    }
}

#[test]
fn a_size_past_the_range_is_its_end() {
    for (generator, task) in pairings() {
        let input = inputs(generator.name, task, u32::MAX).next().unwrap();
        assert!(input.case.problem.vars <= *generator.sizes(task).unwrap().end());
    }
}

#[test]
fn the_same_seed_gives_the_same_draws() {
    for (generator, task) in pairings() {
        let cases =
            || inputs(generator.name, task, 20).take(4).map(|it| it.case).collect::<Vec<_>>();
        assert_eq!(cases(), cases());
    }
}

#[test]
fn only_degenerate_draws_hold_what_a_subject_may_refuse() {
    use Feature::*;
    let odd = [
        Layout,
        NoVariables,
        EmptyClause,
        EmptyProjection,
        ZeroWeight,
        NegativeWeight,
        FractionWeight,
        MissingWeight,
        HiddenWeight,
        FreeVariable,
        EmptyBlock,
        SplitBlock,
    ];
    for (generator, task) in
        pairings().filter(|(generator, task)| generator.name != "degenerate" && task.is_ordered())
    {
        for input in
            [3, 10, 40].into_iter().flat_map(|size| inputs(generator.name, task, size).take(20))
        {
            assert!(!odd.iter().any(|feature| feature.is_in(&input.case)), "{input:?}");
        }
    }
}

#[test]
fn each_oddity_also_comes_without_the_others() {
    use Feature::*;
    let of_clauses =
        [NoClauses, EmptyClause, OppositeUnits, Tautology, RepeatedLiteral, RepeatedClause];
    let of_counts = [
        Layout,
        EmptyProjection,
        ZeroWeight,
        NegativeWeight,
        FractionWeight,
        MissingWeight,
        HiddenWeight,
        BeyondDoubles,
    ];
    let of_prefixes = [FreeVariable, EmptyBlock, SplitBlock];
    for (task, own) in [(Task::Pwmc, &of_counts[..]), (Task::Qbf, &of_prefixes)] {
        let odd: BTreeSet<Feature> = of_clauses.iter().chain(own).copied().collect();
        let held: Vec<_> =
            inputs("degenerate", task, 6).take(2000).map(|it| &features(&it.case) & &odd).collect();
        for feature in odd {
            let alone = held.iter().filter(|&held| *held == BTreeSet::from([feature])).count();
            assert!(alone >= 5, "{feature} came alone {alone} times");
        }
    }
    for clauses in [0, 1] {
        let mut problems = inputs("degenerate", Task::Mc, 6).take(200).map(|it| it.case.problem);
        assert!(problems.any(|it| it.vars == 0 && it.clauses.len() == clauses));
    }
}

#[test]
fn most_formulas_for_counters_are_satisfiable() {
    for name in [
        "3satgen",
        "cnfuzz",
        "fuzzsat",
        "clause-builder",
        "composed",
        "parity",
        "encoded",
        "banded",
    ] {
        for size in [8, 30, 70] {
            let cases = inputs(name, Task::Mc, size)
                .take(30)
                .map(|it| Case::new(it.case.problem, Goal::Sat));
            let satisfiable = cases.filter(|case| !oracle(case).is_zero()).count();
            assert!(satisfiable >= 20, "{name} at {size}: {satisfiable}");
        }
    }
}

#[test]
fn samplers_mostly_get_a_few_dozen_solutions_and_half_the_time_a_projection() {
    for (generator, _) in pairings().filter(|&(_, task)| task == Task::Sample) {
        let size = *generator.sizes(Task::Sample).unwrap().end();
        let cases = inputs(generator.name, Task::Sample, size).take(60);
        let cases: Vec<Case> = cases.map(|it| Case::new(it.case.problem, Goal::Count)).collect();
        let few = cases.iter().filter(|case| (int(2)..=int(60)).contains(&oracle(case))).count();
        assert!(few >= 45, "{}: {few}", generator.name);
        let projected = cases.iter().filter(|case| case.problem.projection.is_some()).count();
        assert!((15..=45).contains(&projected), "{}: {projected}", generator.name);
    }
}

#[test]
fn extremes_reach_wide_clauses_and_the_limits_of_machine_numbers() {
    let mut widest = inputs("extremes", Task::Mc, 21_000).take(40);
    assert!(widest.any(|it| it.case.problem.clauses.iter().any(|clause| clause.len() > 20_000)));
    let counts: Vec<_> =
        inputs("extremes", Task::Mc, 1100).take(400).filter_map(|it| it.known).collect();
    for bits in [31, 32, 53, 63, 64, 128, 1024] {
        assert!(counts.iter().any(|count| (count - power(2, bits)).abs() <= int(3)), "2^{bits}");
    }
}

#[test]
fn composed_counts_reach_a_thousand_bits_whose_lowest_matter() {
    let mut counts = inputs("composed", Task::Mc, 3000).take(40).filter_map(|it| it.known);
    assert!(counts.any(|it| it.numer().bits() > 1000 && it.numer().trailing_zeros() < Some(32)));
}

#[test]
fn quantified_formulas_are_forall_reduced_and_both_true_and_false() {
    for (name, size) in [("blocksqbf", 12), ("blocksqbf", 30), ("qbfuzz", 12), ("qbfuzz", 30)] {
        let mut truths = 0;
        for input in inputs(name, Task::Qbf, size).take(60) {
            let problem = &input.case.problem;
            let depth = |lit: &Lit| {
                problem.prefix.iter().position(|it| it.vars.contains(&lit.unsigned_abs()))
            };
            for clause in problem.clauses.iter() {
                let innermost = clause.iter().filter_map(depth).max().unwrap();
                assert_eq!(problem.prefix[innermost].quantifier, Quantifier::Exists);
            }
            assert!(!Feature::RepeatedClause.is_in(&input.case));
            truths += usize::from(!oracle(&input.case).is_zero());
        }
        assert!((10..=50).contains(&truths), "{name} at {size}: {truths}");
    }
}
