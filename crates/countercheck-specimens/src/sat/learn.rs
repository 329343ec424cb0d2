//! Conflict analysis, to the first unique implication point.

use std::cmp::Reverse;

use countercheck_cnf::Lit;

use super::solver::Solver;
use crate::crash::{assertion, segfault};
use crate::fault::Slip;
use crate::literal::var;

impl Solver {
    /// The clause to learn, with its literals by falling level: only the first is of this level.
    pub(super) fn analyse(&mut self, conflict: usize) -> Vec<Lit> {
        let mut earlier = Vec::new();
        let mut pending = self.mark(conflict, 0, &mut earlier);
        let mut place = self.trail.len();
        let implication_point = loop {
            place -= 1;
            let lit = self.trail[place];
            if !std::mem::take(&mut self.vars[var(lit)].seen) {
                continue;
            }
            pending -= 1;
            match self.vars[var(lit)].reason {
                Some(reason) if pending > 0 => pending += self.mark(reason, 1, &mut earlier),
                _ => break lit,
            }
        };
        if self.faults.has(Slip::SatSegfaultLongLearnt) && earlier.len() >= 16 {
            segfault();
        }
        let mut clause = vec![-implication_point];
        clause.extend(earlier.iter().filter(|&&lit| !self.is_redundant(lit)));
        earlier.iter().for_each(|&lit| self.vars[var(lit)].seen = false);
        clause.sort_by_key(|&lit| Reverse(self.vars[var(lit)].level));
        clause
    }

    /// Marks the clause's new literals from `start` on. Those of earlier levels go to `earlier`,
    /// and those of this level are counted.
    fn mark(&mut self, id: usize, start: usize, earlier: &mut Vec<Lit>) -> usize {
        if self.clauses[id].is_empty() {
            assertion("analyse", "!reason->deleted");
        }
        let mut current = 0;
        for &lit in &self.clauses[id][start..] {
            let variable = &mut self.vars[var(lit)];
            if variable.level == 0 || std::mem::replace(&mut variable.seen, true) {
                continue;
            }
            self.activity.bump(var(lit));
            if variable.level == self.decisions.len() {
                current += 1;
            } else {
                earlier.push(lit);
            }
        }
        current
    }

    /// Whether the rest of the learnt clause implies this literal of it.
    fn is_redundant(&self, lit: Lit) -> bool {
        let Some(reason) = self.vars[var(lit)].reason else { return false };
        let mut causes = self.clauses[reason].iter().skip(1).map(|&cause| &self.vars[var(cause)]);
        if self.faults.has(Slip::SatMinimisesTooMuch) {
            return causes.any(|cause| cause.seen);
        }
        causes.all(|cause| cause.seen || cause.level == 0)
    }
}
