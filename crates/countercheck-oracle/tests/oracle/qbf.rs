use countercheck_cnf::number::int;
use countercheck_cnf::{Block, Goal, Lit, Problem, Quantifier, Var};
use countercheck_oracle::{Budget, answer};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::formulas::{Rng, banded, literal, seeds, untidy};
use crate::{AMPLE, naive};
use Quantifier::{Exists, Forall};

fn quantified(
    mut problem: Problem,
    blocks: impl IntoIterator<Item = (Quantifier, Vec<Var>)>,
) -> Problem {
    problem.prefix =
        blocks.into_iter().map(|(quantifier, vars)| Block { quantifier, vars }).collect();
    problem
}

/// A prefix with free variables, empty blocks and neighbours of one kind.
fn any_prefix(rng: &mut Rng, problem: Problem) -> Problem {
    let mut vars: Vec<Var> = (1..=problem.vars).filter(|_| rng.random_bool(0.9)).collect();
    vars.shuffle(rng);
    let mut blocks = Vec::new();
    while !vars.is_empty() {
        let block = vars.split_off(vars.len().saturating_sub(rng.random_range(0..3)));
        let is_outer = 2 * vars.len() >= problem.vars as usize;
        blocks.push((
            if rng.random_bool(if is_outer { 0.6 } else { 0.15 }) { Forall } else { Exists },
            block,
        ));
    }
    quantified(problem, blocks)
}

#[test]
fn the_game_ends_as_expansion_does() {
    let mut truths = [0; 2];
    for (round, mut rng) in seeds(12_000).enumerate() {
        let problem =
            if round % 2 == 0 { untidy(&mut rng, 0..=11) } else { banded(&mut rng, 12, 16, 11) };
        let problem = any_prefix(&mut rng, problem);
        let truth = usize::from(naive::is_true(&problem));
        assert_eq!(answer(&problem, Goal::Qbf, AMPLE), Some(int(truth)), "{problem:?}");
        truths[truth] += 1;
    }
    assert!(truths.iter().all(|&cases| cases > 2_000), "{truths:?}");
}

#[test]
fn a_universal_tautology_is_true() {
    let problem = quantified(Problem::new(1, [[1, -1]]), [(Forall, vec![1])]);
    assert_eq!(answer(&problem, Goal::Qbf, AMPLE), Some(int(1)));
}

#[test]
fn three_blocks_of_fifty_variables_take_a_small_budget() {
    for mut rng in seeds(20) {
        let blocks = [(Exists, 1..=15), (Forall, 16..=25), (Exists, 26..=50)];
        let clause = |_| [0, 0, 1, 1, 2].map(|block| literal(&mut rng, blocks[block].1.clone()));
        let problem = Problem::new(50, (0..160).map(clause));
        let problem = quantified(problem, blocks.map(|(kind, vars)| (kind, vars.collect())));
        assert!(answer(&problem, Goal::Qbf, Budget::millis(100)).is_some());
    }
}

#[test]
fn a_hundred_thousand_blocks_need_no_deep_stack() {
    // Each existential variable is the negation of the one before, whatever the universal one is.
    let step =
        |e: Lit| [[e, e + 1, e + 2], [e, -e - 1, e + 2], [-e, e + 1, -e - 2], [-e, -e - 1, -e - 2]];
    let problem = Problem::new(100_001, (1..100_000).step_by(2).flat_map(step)).and([1]);
    let blocks = (1..=100_001).map(|var| (if var % 2 == 1 { Exists } else { Forall }, vec![var]));
    let problem = quantified(problem, blocks).and([-100_001]);
    assert_eq!(answer(&problem, Goal::Qbf, AMPLE), Some(int(0)));
}
