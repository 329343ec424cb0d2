//! A quantified formula under a partial assignment, with the moves that it forces.

use crate::budget::Meter;
use crate::formula::{Code, Formula, code, is_positive, var_of};
use crate::lists::Lists;

/// Why a literal was played.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    Choice,
    /// The other value cannot be better for the variable's player.
    Pure,
    /// The clause is lost without it.
    Unit(u32),
}

/// What the forced moves lead to.
pub(super) enum Position {
    Open,
    Satisfied,
    /// The universal player can falsify this clause.
    Falsified(u32),
}

pub(super) struct Board<'a> {
    clauses: &'a Lists,
    pub(super) occurrences: Lists,
    /// For each variable, the number of alternations outside it: odd if it is universal.
    depths: &'a [u32],
    values: Vec<Option<bool>>,
    moves: Vec<(Code, Reason)>,
    /// For each clause, its true literals.
    true_literals: Vec<u32>,
    unsatisfied: usize,
    /// For each literal, the unsatisfied clauses that hold it.
    pub(super) live: Vec<u32>,
    /// Clauses that may have become unit or false.
    shortened: Vec<u32>,
    /// Literals that are in no unsatisfied clause.
    vanished: Vec<Code>,
}

impl<'a> Board<'a> {
    pub(super) fn new(formula: &'a Formula, depths: &'a [u32]) -> Self {
        let (clauses, occurrences) = (&formula.clauses, formula.occurrences());
        Self {
            clauses,
            depths,
            values: vec![None; formula.vars()],
            moves: Vec::new(),
            true_literals: vec![0; clauses.len()],
            unsatisfied: clauses.len(),
            live: occurrences.iter().map(|list| list.len() as u32).collect(),
            shortened: (0..clauses.len() as u32).collect(),
            vanished: (0..code(formula.vars(), true))
                .filter(|&l| occurrences[l].is_empty())
                .collect(),
            occurrences,
        }
    }

    pub(super) fn is_open(&self, var: usize) -> bool {
        self.values[var].is_none()
    }

    pub(super) fn is_universal(&self, lit: Code) -> bool {
        self.depths[var_of(lit)] % 2 == 1
    }

    pub(super) fn is_satisfied(&self, clause: u32) -> bool {
        self.true_literals[clause as usize] > 0
    }

    pub(super) fn play(&mut self, lit: Code, reason: Reason, meter: &mut Meter) {
        self.values[var_of(lit)] = Some(is_positive(lit));
        self.moves.push((lit, reason));
        meter.charge(5 + self.occurrences[lit].len() + self.occurrences[lit ^ 1].len());
        for &clause in &self.occurrences[lit] {
            self.true_literals[clause as usize] += 1;
            if self.true_literals[clause as usize] == 1 {
                self.unsatisfied -= 1;
                meter.charge(self.clauses[clause].len());
                for &other in &self.clauses[clause] {
                    self.live[other as usize] -= 1;
                    if self.live[other as usize] == 0 {
                        self.vanished.push(other);
                    }
                }
            }
        }
        self.shortened.extend(&self.occurrences[lit ^ 1]);
    }

    /// Takes back the last move.
    pub(super) fn undo(&mut self) -> Option<(Code, Reason)> {
        let (lit, reason) = self.moves.pop()?;
        self.values[var_of(lit)] = None;
        self.shortened.clear();
        self.vanished.clear();
        for &clause in &self.occurrences[lit] {
            self.true_literals[clause as usize] -= 1;
            if !self.is_satisfied(clause) {
                self.unsatisfied += 1;
                self.clauses[clause].iter().for_each(|&other| self.live[other as usize] += 1);
            }
        }
        Some((lit, reason))
    }

    /// Plays unit and pure literals until there are none.
    pub(super) fn play_forced(&mut self, meter: &mut Meter) -> Option<Position> {
        while self.unsatisfied > 0 {
            if let Some(clause) = self.shortened.pop() {
                if self.is_satisfied(clause) {
                    continue;
                }
                meter.spend(self.clauses[clause].len())?;
                let open = self.clauses[clause].iter().filter(|&&lit| self.is_open(var_of(lit)));
                let mut existential = open.clone().filter(|&&lit| !self.is_universal(lit));
                let Some(&unit) = existential.next() else {
                    return Some(Position::Falsified(clause));
                };
                // A universal literal that is played later cannot be waited for.
                let depth = |lit: Code| self.depths[var_of(lit)];
                if existential.next().is_none() && open.clone().all(|&l| depth(l) >= depth(unit)) {
                    self.play(unit, Reason::Unit(clause), meter);
                }
            } else if let Some(lit) = self.vanished.pop() {
                if self.is_open(var_of(lit)) {
                    self.play(lit ^ Code::from(!self.is_universal(lit)), Reason::Pure, meter);
                }
            } else {
                return Some(Position::Open);
            }
        }
        Some(Position::Satisfied)
    }
}
