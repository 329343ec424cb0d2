//! The search: two watched literals, saved phases, restarts and clause deletion.

use countercheck_cnf::Lit;

use super::activity::Activity;
use crate::crash::assertion;
use crate::fault::{Faults, Slip};
use crate::literal::{literal, slot, slots, var};

const FIRST_RESTART: usize = 16;
const FIRST_DELETION: usize = 100;

pub(super) struct Solver {
    pub(super) faults: Faults,
    /// The first two literals are watched, and a reason's first is the one it implied. A deleted
    /// clause is empty.
    pub(super) clauses: Vec<Vec<Lit>>,
    /// The clauses that may be deleted.
    learnt: Vec<usize>,
    /// For each literal, the clauses that watch it, each with another of its literals.
    watches: Vec<Vec<(usize, Lit)>>,
    is_true: Vec<bool>,
    pub(super) vars: Vec<Variable>,
    pub(super) trail: Vec<Lit>,
    /// Where on the trail each decision stands.
    pub(super) decisions: Vec<usize>,
    propagated: usize,
    pub(super) activity: Activity,
}

#[derive(Clone, Default)]
pub(super) struct Variable {
    pub(super) level: usize,
    pub(super) reason: Option<usize>,
    pub(super) seen: bool,
    phase: bool,
}

impl Solver {
    pub(super) fn new(vars: usize, faults: Faults) -> Self {
        Self {
            faults,
            clauses: Vec::new(),
            learnt: Vec::new(),
            watches: vec![Vec::new(); slots(vars)],
            is_true: vec![false; slots(vars)],
            vars: vec![Variable::default(); vars + 1],
            trail: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            activity: Activity::new(vars),
        }
    }

    /// Adds a clause of distinct variables before the search; false if that refutes the formula.
    pub(super) fn add(&mut self, clause: Vec<Lit>) -> bool {
        match clause[..] {
            [] => false,
            [unit] => {
                if self.faults.has(Slip::SatRepeatedUnitAbort) && self.is_true[slot(unit)] {
                    assertion("enqueue", "value(literal) == UNASSIGNED");
                }
                self.fix_if_open(unit);
                self.is_true[slot(unit)]
            }
            _ => {
                let id = self.attach(clause);
                if self.faults.has(Slip::SatDeletesOriginal) {
                    self.learnt.push(id);
                }
                true
            }
        }
    }

    pub(super) fn fix_if_open(&mut self, lit: Lit) {
        if self.is_open(var(lit)) {
            self.assign(lit, None);
        }
    }

    pub(super) fn solve(&mut self) -> bool {
        let (mut conflicts, mut next_restart, mut next_deletion) =
            (0, FIRST_RESTART, FIRST_DELETION);
        loop {
            if let Some(conflict) = self.propagate() {
                if self.decisions.is_empty() {
                    return false;
                }
                conflicts += 1;
                self.learn_from(conflict);
            } else if conflicts >= next_deletion {
                next_deletion += FIRST_DELETION + conflicts / 20;
                self.delete_clauses();
            } else if conflicts >= next_restart {
                next_restart += FIRST_RESTART + conflicts / 8;
                self.restart();
            } else if !self.decide() {
                return true;
            }
        }
    }

    pub(super) fn model(&self) -> Vec<Lit> {
        (1..self.vars.len()).map(|var| literal(var, self.vars[var].phase)).collect()
    }

    fn is_open(&self, var: usize) -> bool {
        !self.is_true[2 * var] && !self.is_true[2 * var + 1]
    }

    fn attach(&mut self, clause: Vec<Lit>) -> usize {
        let id = self.clauses.len();
        self.watches[slot(clause[0])].push((id, clause[1]));
        self.watches[slot(clause[1])].push((id, clause[0]));
        self.clauses.push(clause);
        id
    }

    fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        self.is_true[slot(lit)] = true;
        let level = self.decisions.len();
        self.vars[var(lit)] = Variable { level, reason, seen: false, phase: lit > 0 };
        self.trail.push(lit);
    }

    fn decide(&mut self) -> bool {
        while let Some(var) = self.activity.pop() {
            if self.is_open(var) {
                self.decisions.push(self.trail.len());
                self.assign(literal(var, self.vars[var].phase), None);
                return true;
            }
        }
        false
    }

    /// Gives a clause that has become false, if any.
    fn propagate(&mut self) -> Option<usize> {
        let mut conflict = None;
        while conflict.is_none() {
            let falsified = -*self.trail.get(self.propagated)?;
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[slot(falsified)]);
            watches.retain_mut(|(id, other)| match conflict {
                Some(_) => !self.faults.has(Slip::SatConflictDropsWatches),
                None if self.is_true[slot(*other)] => true,
                None => {
                    let Some(last) = self.move_watch(*id, falsified) else { return false };
                    *other = last;
                    if self.is_true[slot(-last)] {
                        conflict = Some(*id);
                    } else if !self.is_true[slot(last)] {
                        self.assign(last, Some(*id));
                    }
                    true
                }
            });
            self.watches[slot(falsified)] = watches;
        }
        conflict
    }

    /// Gives the clause's other watched literal if the watch has to stay on the false one.
    fn move_watch(&mut self, id: usize, falsified: Lit) -> Option<Lit> {
        let clause = &mut self.clauses[id];
        if *clause.first()? == falsified {
            clause.swap(0, 1);
        }
        let not_false = |&index: &usize| !self.is_true[slot(-clause[index])];
        if !self.is_true[slot(clause[0])]
            && let Some(index) = (2..clause.len()).find(not_false)
        {
            clause.swap(1, index);
            self.watches[slot(clause[1])].push((id, clause[0]));
            return None;
        }
        Some(clause[0])
    }

    fn learn_from(&mut self, conflict: usize) {
        let clause = self.analyse(conflict);
        self.backtrack(clause.get(1).map_or(0, |&lit| self.vars[var(lit)].level));
        let asserted = clause[0];
        let reason = (clause.len() > 1).then(|| self.attach(clause));
        self.learnt.extend(reason);
        self.assign(asserted, reason);
        self.activity.decay();
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.decisions.get(level) else { return };
        for lit in self.trail.drain(kept..) {
            self.is_true[slot(lit)] = false;
            self.activity.queue(var(lit));
        }
        self.decisions.truncate(level);
        self.propagated = kept;
    }

    fn restart(&mut self) {
        if self.faults.has(Slip::SatRestartKeepsDecision) {
            self.backtrack(1);
            self.decisions.clear();
            self.trail.iter().for_each(|&lit| self.vars[var(lit)].level = 0);
        }
        self.backtrack(0);
    }

    /// Deletes the longer half of the learnt clauses, but for binary ones and reasons.
    fn delete_clauses(&mut self) {
        self.learnt.sort_by_key(|&id| self.clauses[id].len());
        for id in self.learnt.split_off(self.learnt.len() / 2) {
            let first = self.clauses[id][0];
            let is_reason = self.is_true[slot(first)] && self.vars[var(first)].reason == Some(id);
            let locked = is_reason && !self.faults.has(Slip::SatDeletesReasonAbort);
            if locked || self.clauses[id].len() == 2 {
                self.learnt.push(id);
            } else {
                self.clauses[id] = Vec::new();
            }
        }
    }
}
