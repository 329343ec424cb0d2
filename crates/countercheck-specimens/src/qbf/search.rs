//! QDPLL: units under universal reduction, pure literals, and backjumping from both outcomes.

use std::cmp::Reverse;

use countercheck_cnf::{Clauses, Lit};

use super::prefix::Prefix;
use crate::fault::{Faults, Slip};
use crate::literal::{literal, slot, slots, var};

pub(super) struct Search<'a> {
    prefix: &'a Prefix,
    matrix: &'a Clauses,
    faults: Faults,
    /// For each true literal, its place on the trail.
    places: Vec<Option<u32>>,
    /// Each true literal, with the clause that forced it.
    trail: Vec<(Lit, Option<usize>)>,
    /// How much each open literal occurs in short unsatisfied clauses.
    scores: Vec<u32>,
    /// The variables with a score.
    active: Vec<usize>,
    /// The outermost block at the last leaf that its player won.
    winning_move: Option<Vec<bool>>,
}

/// A subtree's value, and the loser's assignments that it rests on.
struct Outcome {
    is_true: bool,
    /// A bit for each variable.
    causes: Vec<u64>,
}

impl Outcome {
    fn blame(&mut self, lit: Lit) {
        self.causes[var(lit) / 64] |= 1 << (var(lit) % 64);
    }

    fn rests_on(&self, lit: Lit) -> bool {
        self.causes[var(lit) / 64] >> (var(lit) % 64) & 1 == 1
    }
}

enum State {
    Satisfied,
    Falsified,
    Unit(Lit),
    Open(u32),
}

impl<'a> Search<'a> {
    pub(super) fn new(prefix: &'a Prefix, matrix: &'a Clauses, faults: Faults) -> Self {
        let (places, scores) =
            (vec![None; slots(prefix.depths.len())], vec![0; slots(prefix.depths.len())]);
        let (trail, active) = Default::default();
        Self { prefix, matrix, faults, places, trail, scores, active, winning_move: None }
    }

    pub(super) fn solve(&mut self) -> bool {
        self.node((0..self.matrix.len()).collect(), None).is_true
    }

    /// The values of the outermost block, if its player has won.
    pub(super) fn winning_move(self) -> Vec<bool> {
        self.winning_move.unwrap_or_default()
    }

    /// Solves the clauses `open` after a decision, and takes back what it assigned.
    fn node(&mut self, mut open: Vec<usize>, decision: Option<Lit>) -> Outcome {
        let start = self.trail.len();
        decision.into_iter().for_each(|lit| self.assign(lit, None));
        let mut outcome = match self.simplify(&mut open) {
            Err(conflict) => self.leaf(Some(conflict)),
            Ok(None) => self.leaf(None),
            Ok(Some(lit)) => self.branch(open, lit),
        };
        for (lit, reason) in self.trail.drain(start..).rev() {
            self.places[slot(lit)] = None;
            let needed = !outcome.is_true && outcome.rests_on(lit);
            if let Some(id) = reason.filter(|_| needed)
                && !self.faults.has(Slip::QbfBackjumpForgetsUnits)
            {
                self.matrix[id].iter().for_each(|&cause| outcome.blame(cause));
            }
        }
        outcome
    }

    fn branch(&mut self, open: Vec<usize>, lit: Lit) -> Outcome {
        let universal = self.prefix.is_universal(var(lit));
        let settles = |outcome: &Outcome| outcome.is_true != universal || !outcome.rests_on(lit);
        let first = self.node(open.clone(), Some(lit));
        if settles(&first) {
            return first;
        }
        let mut second = self.node(open, Some(-lit));
        if !settles(&second) && !self.faults.has(Slip::QbfBackjumpForgetsBranch) {
            second.causes.iter_mut().zip(first.causes).for_each(|(all, more)| *all |= more);
        }
        second
    }

    fn leaf(&mut self, conflict: Option<usize>) -> Outcome {
        let causes = vec![0; self.prefix.depths.len().div_ceil(64)];
        let mut outcome = Outcome { is_true: conflict.is_none(), causes };
        let falsified = conflict.map_or(&[][..], |id| &self.matrix[id]);
        falsified.iter().for_each(|&lit| outcome.blame(lit));
        if outcome.is_true {
            self.matrix.iter().filter_map(|c| self.sole_support(c)).for_each(|l| outcome.blame(l));
        }
        let stale = self.faults.has(Slip::QbfStaleAssignment) && self.winning_move.is_some();
        if outcome.is_true != self.prefix.starts_universal() && !stale {
            // Universals that reduction took out of the false clause must falsify it too.
            let reduced =
                if self.faults.has(Slip::QbfReducedLeftUnassigned) { &[] } else { falsified };
            let value = |lit: Lit| self.places[slot(lit)].is_some() || reduced.contains(&-lit);
            let outermost = self.prefix.outermost.iter();
            self.winning_move = Some(outermost.map(|&var| value(literal(var, true))).collect());
        }
        outcome
    }

    /// The oldest true literal of a clause that only universals satisfy. It is never a pure one.
    fn sole_support(&self, clause: &[Lit]) -> Option<Lit> {
        let true_literals = clause.iter().filter_map(|&lit| Some((self.places[slot(lit)]?, lit)));
        if true_literals.clone().any(|(_, lit)| !self.prefix.is_universal(var(lit))) {
            return None;
        }
        true_literals.min().map(|(_, lit)| lit)
    }

    fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        self.places[slot(lit)] = Some(self.trail.len() as u32);
        self.trail.push((lit, reason));
    }

    /// Assigns units and pure literals. Gives a false clause, or else the next decision if any.
    fn simplify(&mut self, open: &mut Vec<usize>) -> Result<Option<Lit>, usize> {
        loop {
            let before = self.trail.len();
            self.scan(open)?;
            if self.trail.len() == before {
                self.assign_pure_literals();
            }
            if self.trail.len() == before {
                return Ok(self.choose());
            }
        }
    }

    /// Drops satisfied clauses, assigns units and scores the literals of the rest.
    fn scan(&mut self, open: &mut Vec<usize>) -> Result<(), usize> {
        self.active.drain(..).for_each(|var| self.scores[2 * var..][..2].fill(0));
        let mut kept = 0;
        for index in 0..open.len() {
            let id = open[index];
            match self.state(&self.matrix[id]) {
                State::Satisfied => {}
                State::Falsified => return Err(id),
                State::Unit(lit) => self.assign(lit, Some(id)),
                State::Open(length) => {
                    self.score(id, 1 << 6u32.saturating_sub(length));
                    open[kept] = id;
                    kept += 1;
                }
            }
        }
        open.truncate(kept);
        Ok(())
    }

    fn score(&mut self, id: usize, score: u32) {
        for &lit in self.matrix[id].iter().filter(|&&lit| self.places[slot(-lit)].is_none()) {
            if self.scores[slot(lit)] == 0 && self.scores[slot(-lit)] == 0 {
                self.active.push(var(lit));
            }
            self.scores[slot(lit)] += score;
        }
    }

    fn state(&self, clause: &[Lit]) -> State {
        let (mut length, mut existentials, mut unit, mut outermost_universal) = (0, 0, 0, u32::MAX);
        for &lit in clause {
            if self.places[slot(lit)].is_some() {
                return State::Satisfied;
            }
            if self.places[slot(-lit)].is_some() {
                continue;
            }
            length += 1;
            if self.prefix.is_universal(var(lit)) {
                outermost_universal = outermost_universal.min(self.prefix.depths[var(lit)]);
            } else {
                (existentials, unit) = (existentials + 1, lit);
            }
        }
        match existentials {
            0 => State::Falsified,
            1 if self.prefix.depths[var(unit)] < outermost_universal => State::Unit(unit),
            1 if self.faults.has(Slip::QbfReducesOuterUniversals) => State::Unit(unit),
            _ => State::Open(length),
        }
    }

    fn assign_pure_literals(&mut self) {
        for index in 0..self.active.len() {
            let var = self.active[index];
            if self.scores[2 * var..][..2].contains(&0) {
                let careless = self.faults.has(Slip::QbfPureUniversalSatisfied);
                self.assign(if careless { self.commoner(var) } else { self.preferred(var) }, None);
            }
        }
    }

    fn choose(&self) -> Option<Lit> {
        let score =
            |var: usize| u64::from(self.scores[2 * var]) * u64::from(self.scores[2 * var + 1]);
        let rank = |&var: &usize| (self.prefix.depths[var], Reverse(score(var)));
        self.active.iter().copied().min_by_key(rank).map(|var| self.preferred(var))
    }

    fn commoner(&self, var: usize) -> Lit {
        literal(var, self.scores[2 * var] > self.scores[2 * var + 1])
    }

    /// The existential player satisfies as much as it can, the universal one as little.
    fn preferred(&self, var: usize) -> Lit {
        if self.prefix.is_universal(var) { -self.commoner(var) } else { self.commoner(var) }
    }
}
