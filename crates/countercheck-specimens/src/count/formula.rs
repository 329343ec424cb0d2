//! A problem as the counter holds it: variables without gaps, and whole weights.

use std::borrow::Borrow;

use countercheck_cnf::{Clauses, Lit, Var};
use num_bigint::BigInt;

use super::integer::Integer;
use crate::fault::{Faults, Slip};
use crate::literal::var;

/// A longer clause would tie too many variables together.
pub(super) const WIDE: usize = 16;

/// The count is `factor / denominator` times the weight of the clauses' solutions.
pub(super) struct Formula {
    /// Indexed by variable; entry 0 is unused.
    pub(super) variables: Vec<Variable>,
    /// No clause is empty or holds a variable twice.
    pub(super) clauses: Clauses,
    pub(super) factor: Integer,
    pub(super) denominator: Option<BigInt>,
}

pub(super) struct Variable {
    /// Its number in the problem, unless the counter added it.
    pub(super) number: Option<Var>,
    pub(super) shown: bool,
    /// Of the true and the false literal; `None` is 1 and 1.
    pub(super) weights: Option<Box<[Integer; 2]>>,
}

impl Formula {
    pub(super) fn vars(&self) -> usize {
        self.variables.len() - 1
    }

    pub(super) fn weight(&self, lit: Lit) -> Option<&Integer> {
        self.variables[var(lit)].weights.as_ref().map(|both| &both[usize::from(lit < 0)])
    }

    /// Counts a wide clause as all assignments less those that falsify it, by a new variable that
    /// weighs -1 and falsifies the clause when true. That is unsound with a hidden literal.
    pub(super) fn replace_wide_clauses(&mut self) {
        if self.clauses.iter().all(|clause| clause.len() <= WIDE) {
            return;
        }
        for clause in std::mem::take(&mut self.clauses).iter() {
            if clause.len() <= WIDE || clause.iter().any(|&lit| !self.variables[var(lit)].shown) {
                self.clauses.push(clause);
                continue;
            }
            let falsified = self.variables.len() as Lit;
            let weights = Some(Box::new([Integer::Word(-1), Integer::ONE]));
            self.variables.push(Variable { number: None, shown: true, weights });
            self.clauses.extend(clause.iter().map(|&lit| [-lit, -falsified]));
        }
    }
}

/// What variables that no clause constrains multiply a count by.
pub(super) fn free_factor(
    variables: impl Iterator<Item = impl Borrow<Variable>>,
    faults: Faults,
) -> Integer {
    let (mut factor, mut doublings) = (Integer::ONE, 0);
    for variable in variables {
        let variable = variable.borrow();
        match variable.weights.as_deref() {
            Some(_) if faults.has(Slip::WeightsAssumedToSumToOne) => {}
            Some([yes, no]) => factor = factor.times(&yes.clone().plus(no, faults), faults),
            None if variable.shown || faults.has(Slip::FreeHiddenDoubles) => doublings += 1,
            None => {}
        }
    }
    factor.times(&Integer::power_of_two(doublings, faults), faults)
}

/// Why a formula has no solution, found before any search.
pub(super) enum Refuted {
    NoVariables,
    EmptyClause,
    OppositeUnits,
    Propagation,
}
