//! Simplifications that keep the count, up to a factor.

use std::collections::BTreeMap;

use countercheck_cnf::{Lit, Number, Problem, Var, Weight};
use num_traits::One;

use crate::clauses::{Clause, propagate, tidied};
use crate::fault::{Faults, Slip};
use crate::literal::{is_tautology, tidy};

/// The original count is `factor` times that of the clauses.
pub(super) struct Reduced {
    pub(super) clauses: Vec<Clause>,
    /// The variables that are left, each with its weights if it is shown.
    pub(super) vars: BTreeMap<Var, Option<Weight>>,
    pub(super) factor: Number,
}

/// `None` if there is no solution.
pub(super) fn simplify(problem: &Problem, faults: Faults) -> Option<Reduced> {
    let vars =
        (1..=problem.vars).map(|var| (var, problem.is_shown(var).then(|| problem.weight(var))));
    let mut it = Reduced { clauses: tidied(problem), vars: vars.collect(), factor: Number::one() };
    loop {
        it.fix_units(faults)?;
        it.drop_subsumed(faults);
        if !it.merge_equivalent(faults) && !it.drop_blocked(faults) {
            it.drop_free(faults);
            return Some(it);
        }
    }
}

fn of_literal(weight: &Weight, lit: Lit) -> &Number {
    weight.both()[usize::from(lit < 0)]
}

impl Reduced {
    fn fix_units(&mut self, faults: Faults) -> Option<()> {
        for unit in propagate(&mut self.clauses)? {
            if let Some(weight) = self.vars.remove(&unit.unsigned_abs()).flatten() {
                let lit =
                    if faults.has(Slip::ReduceUnitWeighedPositive) { unit.abs() } else { unit };
                self.factor *= of_literal(&weight, lit);
            }
        }
        Some(())
    }

    fn drop_subsumed(&mut self, faults: Faults) {
        self.clauses.sort_by_key(Vec::len);
        let mut kept: Vec<Clause> = Vec::new();
        for clause in std::mem::take(&mut self.clauses) {
            let compared = if faults.has(Slip::ReduceSubsumesByThree) { 3 } else { usize::MAX };
            if !kept.iter().any(|short| short.iter().take(compared).all(|lit| clause.contains(lit)))
            {
                kept.push(clause);
            }
        }
        self.clauses = kept;
    }

    /// Replaces one variable by a literal that two binary clauses make equal to it.
    fn merge_equivalent(&mut self, faults: Faults) -> bool {
        let binaries =
            self.clauses.iter().filter_map(|clause| <[Lit; 2]>::try_from(&clause[..]).ok());
        let pair = binaries.into_iter().find(|[a, b]| self.clauses.contains(&vec![-a, -b]));
        let Some([mut gone, mut kept]) = pair.map(|[a, b]| [a, -b]) else { return false };
        if self.vars[&kept.unsigned_abs()].is_none() && !faults.has(Slip::ReduceMergesIntoHidden) {
            (gone, kept) = (kept, gone);
        }
        if let Some(lost) = self.vars.remove(&gone.unsigned_abs()).flatten()
            && let Some(Some(weight)) = self.vars.get_mut(&kept.unsigned_abs())
        {
            let sign = if faults.has(Slip::ReduceMergeIgnoresSign) {
                1
            } else {
                gone.signum() * kept.signum()
            };
            weight.positive *= of_literal(&lost, sign);
            weight.negative *= of_literal(&lost, -sign);
        }
        for clause in &mut self.clauses {
            for lit in clause.iter_mut().filter(|lit| lit.abs() == gone.abs()) {
                *lit = if *lit == gone { kept } else { -kept };
            }
            tidy(clause);
        }
        self.clauses.retain(|clause| !is_tautology(clause));
        true
    }

    /// Drops a clause whose resolvents on a hidden literal are all tautologies.
    fn drop_blocked(&mut self, faults: Faults) -> bool {
        let blocks = |clause: &Clause, pivot: Lit| {
            let mut partners =
                self.clauses.iter().filter(|other| other.contains(&-pivot)).peekable();
            let is_safe = self.vars[&pivot.unsigned_abs()].is_none()
                || faults.has(Slip::ReduceBlockedOnShown) && partners.peek().is_some();
            is_safe
                && partners
                    .all(|other| clause.iter().any(|&lit| lit != pivot && other.contains(&-lit)))
        };
        let blocked =
            self.clauses.iter().position(|clause| clause.iter().any(|&lit| blocks(clause, lit)));
        blocked.map(|at| self.clauses.remove(at)).is_some()
    }

    fn drop_free(&mut self, faults: Faults) {
        let is_free = |var: Var| self.clauses.iter().flatten().all(|lit| lit.unsigned_abs() != var);
        let free: Vec<Var> = self.vars.keys().copied().filter(|&var| is_free(var)).collect();
        for var in free {
            let hidden = faults.has(Slip::ReduceFreeHiddenDoubles).then(Weight::default);
            self.factor *=
                self.vars.remove(&var).flatten().or(hidden).map_or(Number::one(), |it| it.sum());
        }
    }
}
