//! Clauses as plain lists, for the specimens that need not be quick.

use countercheck_cnf::{Lit, Problem};

use crate::literal::{is_tautology, tidy};

pub(crate) type Clause = Vec<Lit>;

/// The problem's clauses, sorted within, and without tautologies or repeated literals.
pub(crate) fn tidied(problem: &Problem) -> Vec<Clause> {
    let mut clauses = problem.clauses.to_vecs();
    clauses.iter_mut().for_each(tidy);
    clauses.retain(|clause| !is_tautology(clause));
    clauses
}

/// Leaves what the clauses still ask once `lit` is true.
pub(crate) fn assume(clauses: &mut Vec<Clause>, lit: Lit) {
    clauses.retain(|clause| !clause.contains(&lit));
    clauses.iter_mut().for_each(|clause| clause.retain(|&other| other != -lit));
}

/// Assumes each unit clause in turn, and gives their literals; `None` on a conflict.
pub(crate) fn propagate(clauses: &mut Vec<Clause>) -> Option<Vec<Lit>> {
    let mut units = Vec::new();
    while let Some(short) = clauses.iter().find(|clause| clause.len() < 2) {
        let unit = *short.first()?;
        assume(clauses, unit);
        units.push(unit);
    }
    Some(units)
}
