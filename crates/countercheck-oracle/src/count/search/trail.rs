//! A partial assignment, with unit propagation.

use crate::budget::Meter;
use crate::formula::{Code, Formula, code, var_of};
use crate::lists::Lists;

#[derive(Clone, Copy)]
struct Tally {
    true_literals: u32,
    /// The literals that are not false.
    width: u32,
}

pub(super) struct Trail<'a> {
    pub(super) formula: &'a Formula,
    occurrences: Lists,
    tallies: Vec<Tally>,
    values: Vec<Option<bool>>,
    /// The true literals, oldest first.
    pub(super) literals: Vec<Code>,
    /// How many of them the tallies reflect.
    tallied: usize,
}

impl<'a> Trail<'a> {
    pub(super) fn new(formula: &'a Formula) -> Self {
        let tally = |clause: &[Code]| Tally { true_literals: 0, width: clause.len() as u32 };
        Self {
            formula,
            occurrences: formula.occurrences(),
            tallies: formula.clauses.iter().map(tally).collect(),
            values: vec![None; formula.vars()],
            literals: Vec::with_capacity(formula.vars()),
            tallied: 0,
        }
    }

    #[inline]
    pub(super) fn is_open(&self, var: usize) -> bool {
        self.values[var].is_none()
    }

    /// The number of the clause's unassigned literals, unless it is satisfied.
    #[inline]
    pub(super) fn width(&self, clause: u32) -> Option<usize> {
        let tally = self.tallies[clause as usize];
        (tally.true_literals == 0).then_some(tally.width as usize)
    }

    /// The clause's unassigned literals.
    #[inline]
    pub(super) fn open_literals(&self, clause: u32) -> impl Iterator<Item = Code> + Clone {
        self.formula.clauses[clause].iter().copied().filter(|&lit| self.is_open(var_of(lit)))
    }

    /// Assumes the unit clauses, and says whether that and the empty clauses leave hope.
    pub(super) fn assume_units(&mut self, meter: &mut Meter) -> bool {
        self.formula.clauses.iter().all(|clause| match *clause {
            [] => false,
            [unit] => self.assume(unit, meter),
            _ => true,
        })
    }

    /// Makes the literal true with all that follows, and says whether no clause is false.
    pub(super) fn assume(&mut self, lit: Code, meter: &mut Meter) -> bool {
        let mut consistent = self.enqueue(lit);
        while consistent && let Some(&lit) = self.literals.get(self.tallied) {
            self.tallied += 1;
            meter.charge(4 + self.occurrences[lit].len() + 2 * self.occurrences[lit ^ 1].len());
            for &clause in &self.occurrences[lit] {
                self.tallies[clause as usize].true_literals += 1;
            }
            for &clause in &self.occurrences[lit ^ 1] {
                let tally = &mut self.tallies[clause as usize];
                tally.width -= 1;
                if tally.width > 1 || tally.true_literals > 0 {
                    continue;
                }
                let is_false = |lit: Code| self.values[var_of(lit)] == Some(lit & 1 == 1);
                match self.formula.clauses[clause].iter().find(|&&lit| !is_false(lit)) {
                    None => consistent = false,
                    Some(&unit) if self.values[var_of(unit)].is_none() => {
                        self.values[var_of(unit)] = Some(unit & 1 == 0);
                        self.literals.push(unit);
                    }
                    Some(_) => {}
                }
            }
        }
        consistent
    }

    fn enqueue(&mut self, lit: Code) -> bool {
        let value = *self.values[var_of(lit)].get_or_insert_with(|| {
            self.literals.push(lit);
            lit & 1 == 0
        });
        code(var_of(lit), value) == lit
    }

    /// Takes back all but the first `len` literals.
    pub(super) fn undo(&mut self, len: usize) {
        for &lit in &self.literals[len..self.tallied] {
            for &clause in &self.occurrences[lit] {
                self.tallies[clause as usize].true_literals -= 1;
            }
            for &clause in &self.occurrences[lit ^ 1] {
                self.tallies[clause as usize].width += 1;
            }
        }
        for lit in self.literals.drain(len..) {
            self.values[var_of(lit)] = None;
        }
        self.tallied = len;
    }
}
