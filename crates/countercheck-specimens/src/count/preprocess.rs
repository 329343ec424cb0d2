//! Simplifies a formula without changing its count.

use countercheck_cnf::{Clauses, Lit};

use super::eliminate::eliminate_hidden;
use super::formula::Formula;
use super::formula::Refuted;
use super::trail::Trail;
use crate::crash::segfault;
use crate::fault::{Faults, Slip};
use crate::literal::var;

pub(super) fn simplify(
    formula: &mut Formula,
    eliminates: bool,
    faults: Faults,
) -> Result<(), Refuted> {
    if formula.clauses.iter().any(|clause| clause.len() == 1) {
        formula.clauses = propagate_units(formula, faults)?;
    }
    formula.clauses = drop_repeats(&formula.clauses, faults);
    if eliminates && formula.variables[1..].iter().any(|variable| !variable.shown) {
        formula.clauses = eliminate_hidden(formula, faults)?;
    }
    Ok(())
}

/// Leaves each fixed variable in one unit clause, which carries its weight, and in no other.
fn propagate_units(formula: &Formula, faults: Faults) -> Result<Clauses, Refuted> {
    let mut trail = Trail::new(formula);
    if !trail.assume_units() {
        return Err(Refuted::Propagation);
    }
    let mut clauses = Clauses::default();
    let mut open: Vec<Lit> = Vec::new();
    for (id, clause) in formula.clauses.iter().enumerate() {
        if trail.open_literals(id).is_some() {
            open.clear();
            open.extend(clause.iter().filter(|&&lit| trail.is_open(var(lit))));
            clauses.push(&open);
        }
    }
    if faults.has(Slip::SegfaultAllSatisfied)
        && clauses.is_empty()
        && formula.clauses.iter().any(|clause| clause.len() > 1)
    {
        segfault();
    }
    if !faults.has(Slip::FixedVariableCountedFree) {
        clauses.extend(trail.literals().chunks(1));
    }
    Ok(clauses)
}

fn drop_repeats(clauses: &Clauses, faults: Faults) -> Clauses {
    let compared = if faults.has(Slip::RepeatsComparedByFour) { 4 } else { usize::MAX };
    let mut sorted: Vec<&[Lit]> = clauses.iter().collect();
    sorted.sort_unstable();
    sorted
        .chunk_by(|a, b| a.iter().take(compared).eq(b.iter().take(compared)))
        .filter(|copies| !(faults.has(Slip::RepeatedClauseDropped) && copies.len() > 1))
        .map(|copies| copies[0])
        .collect()
}
