//! The outermost variables of a quantified formula.

use std::collections::BTreeSet;

use countercheck_cnf::{Block, Lit, Problem, Quantifier, Var};

/// The variables that are in a clause, and in no block.
pub(crate) fn free(problem: &Problem) -> BTreeSet<Var> {
    let mut vars: BTreeSet<Var> =
        problem.clauses.literals().iter().map(|l| l.unsigned_abs()).collect();
    for var in problem.prefix.iter().flat_map(|block| &block.vars) {
        vars.remove(var);
    }
    vars
}

/// The variables that are set first, and by whom. Free variables come before every block.
pub(crate) fn outermost(problem: &Problem) -> (Quantifier, BTreeSet<Var>) {
    let blocks = || problem.prefix.iter().filter(|block| !block.vars.is_empty());
    let mut vars = free(problem);
    let first = blocks().next().filter(|_| vars.is_empty());
    let quantifier = first.map_or(Quantifier::Exists, |block| block.quantifier);
    vars.extend(blocks().take_while(|block| block.quantifier == quantifier).flat_map(|b| &b.vars));
    (quantifier, vars)
}

/// The problem with these outermost literals true: each becomes existential and a unit clause.
pub(crate) fn fixed(problem: &Problem, literals: &[Lit]) -> Problem {
    let vars: BTreeSet<Var> = literals.iter().map(|lit| lit.unsigned_abs()).collect();
    let mut problem = literals.iter().fold(problem.clone(), |problem, &lit| problem.and([lit]));
    for block in &mut problem.prefix {
        block.vars.retain(|var| !vars.contains(var));
    }
    problem
        .prefix
        .insert(0, Block { quantifier: Quantifier::Exists, vars: vars.into_iter().collect() });
    tidied(problem)
}

/// The same problem with no empty block, and no two adjacent blocks of one quantifier.
pub(crate) fn tidied(mut problem: Problem) -> Problem {
    problem.prefix.retain(|block| !block.vars.is_empty());
    problem.prefix.dedup_by(|inner, outer| {
        let alike = inner.quantifier == outer.quantifier;
        if alike {
            outer.vars.append(&mut inner.vars);
        }
        alike
    });
    problem
}
