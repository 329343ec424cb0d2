//! BlocksQBF (Brummayer, Lonsing and Biere, 2010): Chen and Interian's model of random QBF, where
//! every clause takes a fixed number of literals from each block.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use countercheck_cnf::{Block, Case, Goal, Lit, Problem, Quantifier, Task, Var};
use rand::RngExt;

use crate::generator::Request;
use crate::parameters::{Settings, Values};
use crate::random::{self, Random};
use crate::{Generator, Input, Parameter, ParameterError};

pub(super) const GENERATOR: Generator = Generator {
    name: "blocksqbf",
    about: "random QBF whose clauses take a fixed number of literals from each block",
    share: 1.0,
    sizes: |task| (task == Task::Qbf).then_some(10..=PAPER_SIZE),
    parameters: &[CLAUSES, BLOCKS, VARIABLES, LITERALS],
    check: |size, settings| Model::new(size, settings).map(drop),
    generate,
};

const CLAUSES: Parameter = Parameter {
    name: "clauses",
    about: "the number of clauses",
    values: Values::Whole(1, 100_000),
};
const BLOCKS: Parameter =
    Parameter { name: "blocks", about: "the number of blocks", values: Values::Whole(1, 100) };
const VARIABLES: Parameter = Parameter {
    name: "variables",
    about: "the variables in each block, outermost first, such as 15,10,25",
    values: Values::List(1, 10_000),
};
const LITERALS: Parameter = Parameter {
    name: "literals",
    about: "the literals that a clause takes from each block, such as 2,2,1",
    values: Values::List(1, 100),
};

const PAPER_SIZE: Var = 50;
const PAPER_CLAUSES: f64 = 160.0;

struct Model {
    clauses: RangeInclusive<usize>,
    variables: Vec<Var>,
    literals: Vec<u32>,
}

impl Model {
    fn new(size: Var, settings: &Settings) -> Result<Self, ParameterError> {
        let impossible = |why: String| Err(ParameterError(why));
        let (variables, literals) = (settings.list(&VARIABLES), settings.list(&LITERALS));
        let listed = variables.as_ref().or(literals.as_ref()).map(|list| list.len() as u32);
        let blocks = settings.whole(&BLOCKS).or(listed).unwrap_or(size.min(3));
        let variables = variables.unwrap_or_else(|| {
            let least = |index| literals.as_ref().and_then(|it| it.get(index)).map_or(1, |&n| n);
            let scaled = split(size, blocks).into_iter().enumerate();
            scaled.map(|(index, vars)| vars.max(least(index))).collect()
        });
        let literals = literals.unwrap_or_else(|| {
            let usual = |block| if block == blocks && blocks > 1 { 1 } else { 2 };
            (1..).zip(&variables).map(|(block, &vars)| vars.min(usual(block))).collect()
        });
        for (name, list) in [(VARIABLES.name, &variables), (LITERALS.name, &literals)] {
            if list.len() != blocks as usize {
                return impossible(format!(
                    "`{name}` needs one number for each of {blocks} blocks"
                ));
            }
        }
        let mut distinct = 1.0;
        for (&vars, &taken) in variables.iter().zip(&literals) {
            if taken > vars {
                return impossible(format!(
                    "a block of {vars} variables cannot give {taken} literals"
                ));
            }
            distinct = (0..taken).fold(distinct, |ways: f64, index| {
                (ways * f64::from(2 * (vars - index)) / f64::from(index + 1)).round()
            });
        }
        let scale = f64::from(variables.iter().sum::<Var>()) / f64::from(PAPER_SIZE);
        let [least, most] = match settings.whole(&CLAUSES).map(f64::from) {
            Some(clauses) if clauses > distinct => {
                return impossible(format!(
                    "these blocks allow {distinct} different clauses, not {clauses}"
                ));
            }
            Some(clauses) => [clauses; 2],
            // A smaller formula needs more than its share of clauses to be false as often.
            None => [1.0, (2.8 - 1.8 * scale).max(1.0)]
                .map(|factor| (factor * scale * PAPER_CLAUSES).round().min(distinct / 2.0)),
        };
        Ok(Self { clauses: least as usize..=most as usize, variables, literals })
    }
}

/// The paper's proportions: the innermost block has half the variables, and an outer existential
/// block has three for every two of a universal one.
fn split(size: Var, blocks: u32) -> Vec<Var> {
    let share = |depth: u32| if depth % 2 == 1 { 2 } else { 3 };
    let shares: u32 = (1..blocks).map(share).sum();
    let outer = (1..blocks).rev().map(|depth| (size * share(depth) / (2 * shares)).max(1));
    let mut variables: Vec<Var> = outer.collect();
    variables.push(size.saturating_sub(variables.iter().sum()).max(1));
    variables
}

fn generate(request: &Request, rng: &mut Random) -> Input {
    let model = Model::new(request.size, request.settings).expect("the settings were checked");
    let mut problem = Problem::default();
    for (depth, &vars) in (0..model.variables.len()).rev().zip(&model.variables) {
        let quantifier = if depth % 2 == 0 { Quantifier::Exists } else { Quantifier::Forall };
        let vars_of_block = (problem.vars + 1..=problem.vars + vars).collect();
        problem.prefix.push(Block { quantifier, vars: vars_of_block });
        problem.vars += vars;
    }
    let clauses = rng.random_range(model.clauses);
    let mut seen = HashSet::new();
    while seen.len() < clauses {
        let mut clause: Vec<Lit> = Vec::new();
        for (block, &taken) in problem.prefix.iter().zip(&model.literals) {
            let picked = random::variables(block.vars.len() as Var, taken, rng);
            clause
                .extend(picked.iter().map(|&at| random::literal(block.vars[at as usize - 1], rng)));
        }
        clause.sort_unstable_by_key(|lit| lit.abs());
        if seen.insert(clause.clone()) {
            problem.clauses.push(clause);
        }
    }
    Input::new(Case::new(problem, Goal::Qbf), None)
}
