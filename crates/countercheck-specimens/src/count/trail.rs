//! A partial assignment, with unit propagation by counting each clause's true and open literals.

use countercheck_cnf::Lit;

use super::formula::Formula;
use crate::literal::{slot, slots, var};

pub(super) struct Trail<'a> {
    formula: &'a Formula,
    /// The clauses that hold a literal are `occurrences[starts[slot]..starts[slot + 1]]`.
    starts: Vec<u32>,
    occurrences: Vec<u32>,
    assigned: Vec<Option<bool>>,
    tallies: Vec<Tally>,
    literals: Vec<Lit>,
    queue: Vec<Lit>,
}

#[derive(Clone, Copy)]
struct Tally {
    true_literals: u32,
    not_false: u32,
}

impl<'a> Trail<'a> {
    pub(super) fn new(formula: &'a Formula) -> Self {
        let clauses = &formula.clauses;
        let mut starts = vec![0; slots(formula.vars()) + 1];
        clauses.literals().iter().for_each(|&lit| starts[slot(lit)] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut occurrences = vec![0; clauses.literals().len()];
        for (id, clause) in clauses.iter().enumerate().rev() {
            for &lit in clause {
                starts[slot(lit)] -= 1;
                occurrences[starts[slot(lit)] as usize] = id as u32;
            }
        }
        let tally = |clause: &[Lit]| Tally { true_literals: 0, not_false: clause.len() as u32 };
        Self {
            formula,
            starts,
            occurrences,
            assigned: vec![None; formula.vars() + 1],
            tallies: clauses.iter().map(tally).collect(),
            literals: Vec::with_capacity(formula.vars()),
            queue: Vec::new(),
        }
    }

    /// The true literals, oldest first.
    pub(super) fn literals(&self) -> &[Lit] {
        &self.literals
    }

    #[inline]
    pub(super) fn is_open(&self, var: usize) -> bool {
        self.assigned[var].is_none()
    }

    /// How many literals of the clause are open, unless it is satisfied.
    #[inline]
    pub(super) fn open_literals(&self, clause: usize) -> Option<usize> {
        let tally = self.tallies[clause];
        (tally.true_literals == 0).then_some(tally.not_false as usize)
    }

    /// The clauses that hold the variable, with either sign.
    #[inline]
    pub(super) fn clauses_of(&self, var: usize) -> &[u32] {
        &self.occurrences[self.starts[2 * var] as usize..self.starts[2 * var + 2] as usize]
    }

    /// Assigns the unit clauses and what they imply; false on a conflict.
    pub(super) fn assume_units(&mut self) -> bool {
        let clauses = &self.formula.clauses;
        clauses.iter().filter(|clause| clause.len() == 1).all(|unit| self.assume(unit[0]))
    }

    /// Assigns the literal and what it implies; false on a conflict.
    pub(super) fn assume(&mut self, lit: Lit) -> bool {
        self.queue.clear();
        self.queue.push(lit);
        while let Some(lit) = self.queue.pop() {
            let consistent = match self.assigned[var(lit)] {
                Some(value) => value == (lit > 0),
                None => self.assign(lit),
            };
            if !consistent {
                return false;
            }
        }
        true
    }

    /// Takes back all but the oldest `kept` literals.
    pub(super) fn undo(&mut self, kept: usize) {
        for index in kept..self.literals.len() {
            let lit = self.literals[index];
            self.assigned[var(lit)] = None;
            for &id in &self.occurrences[self.range(lit)] {
                self.tallies[id as usize].true_literals -= 1;
            }
            for &id in &self.occurrences[self.range(-lit)] {
                self.tallies[id as usize].not_false += 1;
            }
        }
        self.literals.truncate(kept);
    }

    fn assign(&mut self, lit: Lit) -> bool {
        self.assigned[var(lit)] = Some(lit > 0);
        self.literals.push(lit);
        for &id in &self.occurrences[self.range(lit)] {
            self.tallies[id as usize].true_literals += 1;
        }
        let mut consistent = true;
        for &id in &self.occurrences[self.range(-lit)] {
            let tally = &mut self.tallies[id as usize];
            tally.not_false -= 1;
            if tally.true_literals == 0 && tally.not_false <= 1 {
                let clause = &self.formula.clauses[id as usize];
                match clause.iter().find(|&&lit| self.assigned[var(lit)].is_none()) {
                    Some(&unit) => self.queue.push(unit),
                    None => consistent = false,
                }
            }
        }
        consistent
    }

    #[inline]
    fn range(&self, lit: Lit) -> std::ops::Range<usize> {
        self.starts[slot(lit)] as usize..self.starts[slot(lit) + 1] as usize
    }
}
