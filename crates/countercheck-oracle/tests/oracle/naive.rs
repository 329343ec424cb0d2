//! The definitions, evaluated one assignment at a time.

use std::collections::BTreeSet;

use countercheck_cnf::{Lit, Number, Problem, Quantifier, Var};

/// Whether these literals, in rising order of variable and one for each, satisfy every clause.
pub(crate) fn satisfies(problem: &Problem, model: &[Lit]) -> bool {
    let holds = |&lit: &Lit| model[lit.unsigned_abs() as usize - 1] == lit;
    model.iter().map(|lit| lit.unsigned_abs()).eq(1..=problem.vars)
        && problem.clauses.iter().all(|clause| clause.iter().any(holds))
}

/// Extends assignments a variable at a time, dropping those that falsify a clause.
pub(crate) fn models(problem: &Problem) -> impl Iterator<Item = Vec<Lit>> {
    let mut models = vec![Vec::new()];
    for var in 0..=problem.vars as Lit {
        if var > 0 {
            models =
                models.iter().flat_map(|m| [var, -var].map(|l| [m, &[l][..]].concat())).collect();
        }
        let is_complete = |clause: &&[Lit]| clause.iter().fold(0, |max, l| l.abs().max(max)) == var;
        for clause in problem.clauses.iter().filter(is_complete) {
            models
                .retain(|model| clause.iter().any(|&l| model[l.unsigned_abs() as usize - 1] == l));
        }
    }
    models.into_iter()
}

pub(crate) fn project(problem: &Problem, model: &[Lit]) -> Vec<Lit> {
    model.iter().copied().filter(|lit| problem.is_shown(lit.unsigned_abs())).collect()
}

pub(crate) fn solutions(problem: &Problem) -> BTreeSet<Vec<Lit>> {
    models(problem).map(|model| project(problem, &model)).collect()
}

pub(crate) fn count(problem: &Problem) -> Number {
    let weight = |&lit: &Lit| {
        let weight = problem.weight(lit.unsigned_abs());
        if lit > 0 { weight.positive } else { weight.negative }
    };
    solutions(problem).iter().map(|solution| solution.iter().map(weight).product::<Number>()).sum()
}

/// Expands every quantifier.
pub(crate) fn is_true(problem: &Problem) -> bool {
    fn expand(problem: &Problem, order: &[(Quantifier, Var)], model: &mut [Lit]) -> bool {
        let Some((&(quantifier, var), rest)) = order.split_first() else {
            return satisfies(problem, model);
        };
        let mut branches = [var as Lit, -(var as Lit)].into_iter().map(|lit| {
            model[var as usize - 1] = lit;
            expand(problem, rest, model)
        });
        match quantifier {
            Quantifier::Exists => branches.any(|truth| truth),
            Quantifier::Forall => branches.all(|truth| truth),
        }
    }
    let bound = problem.prefix.iter().flat_map(|b| b.vars.iter().map(|&var| (b.quantifier, var)));
    let free = (1..=problem.vars).filter(|&var| bound.clone().all(|(_, other)| other != var));
    let order: Vec<_> = free.map(|var| (Quantifier::Exists, var)).chain(bound.clone()).collect();
    expand(problem, &order, &mut vec![0; problem.vars as usize])
}
