//! QBFuzz (Brummayer, Lonsing and Biere, 2010): random prefixes, and clauses of many lengths.

use std::collections::HashSet;

use countercheck_cnf::{Block, Case, Goal, Lit, Problem, Quantifier, Task, Var};
use rand::RngExt;

use crate::generator::Request;
use crate::parameters::{Settings, Values};
use crate::random::{self, Random};
use crate::{Generator, Input, Parameter, ParameterError, transform};

pub(super) const GENERATOR: Generator = Generator {
    name: "qbfuzz",
    about: "random QBF with many blocks and forall-reduced clauses of many lengths",
    share: 1.0,
    sizes: |task| (task == Task::Qbf).then_some(5..=PAPER_SIZE),
    parameters: &[CLAUSES, VARIABLES, BLOCKS, MIN, MAX, RATIO],
    check,
    generate,
};

const CLAUSES: Parameter =
    Parameter { name: "clauses", about: "the most clauses", values: Values::Whole(1, 100_000) };
const VARIABLES: Parameter =
    Parameter { name: "variables", about: "the most variables", values: Values::Whole(1, 100_000) };
const BLOCKS: Parameter =
    Parameter { name: "blocks", about: "the most blocks", values: Values::Whole(1, 1000) };
const MIN: Parameter = Parameter {
    name: "min",
    about: "the fewest literals in a clause, before forall-reduction",
    values: Values::Whole(1, 1000),
};
const MAX: Parameter = Parameter {
    name: "max",
    about: "the most literals in a clause",
    values: Values::Whole(1, 1000),
};
const RATIO: Parameter = Parameter {
    name: "ratio",
    about: "the share of existential variables, in the formula and in each clause",
    values: Values::Real(0.0, 1.0),
};

const PAPER_SIZE: Var = 40;

fn check(size: Var, settings: &Settings) -> Result<(), ParameterError> {
    let vars = settings.whole(&VARIABLES).unwrap_or(size);
    let why = match (settings.whole(&MIN), settings.whole(&MAX)) {
        (Some(min), Some(max)) if min > max => {
            format!("`min` is {min}, which is above `max`, {max}")
        }
        (Some(min), _) if min > vars => format!("{vars} variables cannot fill a clause of {min}"),
        _ => return Ok(()),
    };
    Err(ParameterError(why))
}

fn generate(request: &Request, rng: &mut Random) -> Input {
    let settings = request.settings;
    let vars = settings.whole(&VARIABLES).unwrap_or(request.size);
    let scaled = |paper: u32| (paper * vars.min(PAPER_SIZE)).div_ceil(PAPER_SIZE);
    let ratio = settings.real(&RATIO).unwrap_or(0.4);
    let existential_of = |count: u32| ((f64::from(count) * ratio) as u32).max(1);
    let max = settings.whole(&MAX).unwrap_or(scaled(10) + 5);
    let min = settings.whole(&MIN).unwrap_or(max.min(5));
    let blocks = settings.whole(&BLOCKS).unwrap_or(scaled(13) + 2);

    let clauses = settings.whole(&CLAUSES).unwrap_or(2 * vars);
    // With all the variables allowed, nearly every formula is true.
    let vars = rng.random_range((vars - scaled(2 * vars / 3)).max(min).min(vars)..=vars);

    let mut problem = Problem::default();
    problem.prefix = prefix(existential_of(vars), vars - existential_of(vars), blocks, rng);
    problem.vars = problem.prefix.iter().map(|block| block.vars.len() as Var).sum();
    let [existential, universal] = [Quantifier::Exists, Quantifier::Forall].map(|quantifier| {
        let blocks = problem.prefix.iter().filter(|block| block.quantifier == quantifier);
        blocks.flat_map(|block| block.vars.iter().copied()).collect::<Vec<Var>>()
    });
    let mut seen = HashSet::new();
    for _ in 0..clauses {
        let length = rng.random_range(min..=max.max(min));
        let mut clause = pick(&existential, existential_of(length), rng);
        // Variables are numbered from the outside in, so this bound is forall-reduction.
        let innermost = clause.iter().map(|lit| lit.abs()).max();
        let others = pick(&universal, length - clause.len() as u32, rng);
        clause.extend(others.into_iter().filter(|lit| Some(lit.abs()) < innermost));
        clause.sort_unstable_by_key(|lit| lit.abs());
        if seen.insert(clause.clone()) {
            problem.clauses.push(clause);
        }
    }
    Input::new(Case::new(transform::close_gaps(&problem), Goal::Qbf), None)
}

fn pick(pool: &[Var], count: u32, rng: &mut Random) -> Vec<Lit> {
    let picked = random::variables(pool.len() as Var, count, rng);
    picked.iter().map(|&at| random::literal(pool[at as usize - 1], rng)).collect()
}

/// At most `most` alternating blocks of random sizes.
fn prefix(existential: Var, universal: Var, most: u32, rng: &mut Random) -> Vec<Block> {
    let most = most.min(2 * existential).min(2 * universal + 1);
    let blocks = rng.random_range(most.min(2)..=most);
    // Forall-reduction empties an innermost universal block, and so shortens clauses.
    let innermost = usize::from(blocks % 2 == 0 && rng.random());
    let mut sizes =
        [(existential, blocks.div_ceil(2)), (universal, blocks / 2)].map(|(vars, blocks)| {
            let mut sizes = vec![1; blocks as usize];
            for _ in (blocks..vars).filter(|_| blocks > 0) {
                sizes[rng.random_range(0..blocks as usize)] += 1;
            }
            sizes.into_iter()
        });
    let mut next = 1..;
    let block = |depth: usize| Block {
        quantifier: [Quantifier::Exists, Quantifier::Forall][depth % 2],
        vars: next.by_ref().take(sizes[depth % 2].next().unwrap_or(0)).collect(),
    };
    (innermost..innermost + blocks as usize).rev().map(block).collect()
}
