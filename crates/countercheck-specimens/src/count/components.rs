//! Splits what is left of a formula into parts that share no variable.

use super::formula::Formula;
use super::trail::Trail;
use crate::fault::{Faults, Slip};
use crate::literal::var;

/// Open variables that unsatisfied clauses connect. The two lists determine what is left of them.
pub(super) struct Component {
    /// In rising order.
    pub(super) vars: Vec<u32>,
    /// The unsatisfied clauses that have lost a literal, in rising order.
    pub(super) shortened: Vec<u32>,
}

pub(super) struct Splitter<'a> {
    formula: &'a Formula,
    faults: Faults,
    /// Marks a variable or clause as seen in the current split.
    stamp: u64,
    var_stamps: Vec<u64>,
    clause_stamps: Vec<u64>,
    found: Vec<u32>,
    shortened: Vec<u32>,
    /// How much each variable occurred in short clauses at its last split.
    pub(super) scores: Vec<u32>,
    /// The open variables that the last split found in no clause.
    pub(super) free: Vec<u32>,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(formula: &'a Formula, faults: Faults) -> Self {
        Self {
            formula,
            faults,
            stamp: 0,
            var_stamps: vec![0; formula.vars() + 1],
            clause_stamps: vec![0; formula.clauses.len()],
            found: Vec::new(),
            shortened: Vec::new(),
            scores: vec![0; formula.vars() + 1],
            free: Vec::new(),
        }
    }

    /// The components among the variables of `scope`, smallest first.
    pub(super) fn split(&mut self, scope: &[u32], trail: &Trail) -> Vec<Component> {
        self.stamp += 1;
        self.free.clear();
        let mut components = Vec::new();
        for &start in scope {
            if !trail.is_open(start as usize) || self.var_stamps[start as usize] == self.stamp {
                continue;
            }
            self.explore(start as usize, trail);
            if self.scores[start as usize] == 0 {
                self.free.push(start);
                continue;
            }
            self.found.sort_unstable();
            self.shortened.sort_unstable();
            components
                .push(Component { vars: self.found.clone(), shortened: self.shortened.clone() });
        }
        if self.faults.has(Slip::ComponentsPast64Lost) {
            components.truncate(64);
        }
        components.sort_by_key(|component| component.vars.len());
        components
    }

    fn explore(&mut self, start: usize, trail: &Trail) {
        let followed = if self.faults.has(Slip::SplitFollowsSixLiterals) { 6 } else { usize::MAX };
        self.found.clear();
        self.shortened.clear();
        self.reach(start);
        let mut explored = 0;
        while let Some(&next) = self.found.get(explored) {
            explored += 1;
            for &id in trail.clauses_of(next as usize) {
                let Some(open) = trail.open_literals(id as usize) else { continue };
                if std::mem::replace(&mut self.clause_stamps[id as usize], self.stamp) == self.stamp
                {
                    continue;
                }
                let clause = &self.formula.clauses[id as usize];
                if open < clause.len() {
                    self.shortened.push(id);
                }
                let score = 1 << 4usize.saturating_sub(open);
                for &lit in &clause[..clause.len().min(followed)] {
                    if trail.is_open(var(lit)) {
                        self.reach(var(lit));
                        self.scores[var(lit)] += score;
                    }
                }
            }
        }
    }

    #[inline]
    fn reach(&mut self, var: usize) {
        if self.var_stamps[var] != self.stamp {
            self.var_stamps[var] = self.stamp;
            self.scores[var] = 0;
            self.found.push(var as u32);
        }
    }
}
