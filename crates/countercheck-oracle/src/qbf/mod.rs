//! Quantified formulas, evaluated as a game with backjumping.
//!
//! Each result comes with a set of clauses that explains it. For false, they are unsatisfied
//! clauses that suffice to lose. For true, they are the satisfied clauses that the win takes for
//! granted. A choice that does not bear on the set need not be tried the other way.

mod board;

use countercheck_cnf::{Problem, Quantifier};
use fixedbitset::FixedBitSet;

use crate::budget::Meter;
use crate::formula::{Code, Formula, code};
use crate::sat::Solver;
use board::{Board, Position, Reason};

pub(crate) fn is_true(problem: &Problem, meter: &mut Meter) -> Option<bool> {
    // Tautologies are gone from a formula, which is what makes its unit rule sound.
    let formula = Formula::metered(problem, meter)?;
    let depths = depths(problem, &formula);
    if depths.iter().all(|&depth| depth == 0) {
        return Solver::new(&formula).solve(&[], meter);
    }
    let mut order: Vec<usize> = (0..formula.vars()).collect();
    order.sort_by_key(|&var| depths[var]);
    let mut game = Game {
        board: Board::new(&formula, &depths),
        depths: &depths,
        order,
        choices: Vec::new(),
        explanation: FixedBitSet::with_capacity(formula.clauses.len()),
        memory: meter.left().memory(),
    };
    game.evaluate(meter)
}

/// For each variable, how often the quantifier changes before it, starting from existential.
fn depths(problem: &Problem, formula: &Formula) -> Vec<u32> {
    let mut depths = vec![0; formula.vars()];
    let mut depth = 0;
    for block in &problem.prefix {
        for var in block.vars.iter().filter_map(|&name| formula.find(name)) {
            depth += u32::from((block.quantifier == Quantifier::Forall) != (depth % 2 == 1));
            depths[var] = depth;
        }
    }
    depths
}

struct Choice {
    /// All variables before this place in the order were assigned when it was made.
    place: usize,
    /// The explanation for the first value, once the second is being tried.
    first: Option<FixedBitSet>,
}

struct Game<'a> {
    board: Board<'a>,
    depths: &'a [u32],
    /// The variables, outermost first.
    order: Vec<usize>,
    choices: Vec<Choice>,
    explanation: FixedBitSet,
    /// The bytes that saved explanations may still take.
    memory: usize,
}

impl Game<'_> {
    fn evaluate(&mut self, meter: &mut Meter) -> Option<bool> {
        loop {
            let truth = match self.board.play_forced(meter)? {
                Position::Open => {
                    self.choose(meter)?;
                    continue;
                }
                Position::Satisfied => {
                    self.explanation.insert_range(..);
                    true
                }
                Position::Falsified(clause) => {
                    self.explanation.clear();
                    self.explanation.insert(clause as usize);
                    false
                }
            };
            meter.spend(20 + self.explanation.len() / 64)?;
            let Some(retry) = self.backtrack(truth)? else { return Some(truth) };
            self.board.play(retry, Reason::Choice, meter);
        }
    }

    /// Plays the busiest variable of the outermost open block, the way that suits its player.
    fn choose(&mut self, meter: &mut Meter) -> Option<()> {
        let start = self.choices.last().map_or(0, |choice| choice.place);
        let place = start + self.order[start..].iter().position(|&var| self.board.is_open(var))?;
        let rest = &self.order[place..];
        let block = &rest[..rest.partition_point(|&v| self.depths[v] == self.depths[rest[0]])];
        meter.spend(10 + (place - start + block.len()) / 2)?;
        let live = |var, value| u64::from(self.board.live[code(var, value) as usize]);
        let open = block.iter().copied().filter(|&var| self.board.is_open(var));
        let var = open.max_by_key(|&var| (live(var, true) + 1) * (live(var, false) + 1))?;
        let commoner = code(var, live(var, true) >= live(var, false));
        self.choices.push(Choice { place, first: None });
        let lit = commoner ^ Code::from(self.board.is_universal(commoner));
        self.board.play(lit, Reason::Choice, meter);
        Some(())
    }

    /// Takes moves back until the loser has one worth trying the other way, and gives that.
    fn backtrack(&mut self, truth: bool) -> Option<Option<Code>> {
        let bytes = self.explanation.len() / 8;
        while let Some((lit, reason)) = self.board.undo() {
            let by_loser = self.board.is_universal(lit) == truth;
            // A win leans on the clauses that only this move satisfied, a loss on those it shortened.
            let touched = &self.board.occurrences[lit ^ Code::from(!truth)];
            let mattered = by_loser
                && (touched.iter())
                    .any(|&c| self.explanation[c as usize] && !self.board.is_satisfied(c));
            if truth && (mattered || !by_loser) {
                touched.iter().for_each(|&clause| self.explanation.remove(clause as usize));
            }
            match reason {
                Reason::Unit(clause) if mattered => self.explanation.insert(clause as usize),
                Reason::Unit(_) | Reason::Pure => {}
                Reason::Choice => match self.choices.pop()? {
                    Choice { place, first: None } if mattered => {
                        self.memory = self.memory.checked_sub(bytes)?;
                        self.choices.push(Choice { place, first: Some(self.explanation.clone()) });
                        return Some(Some(lit ^ 1));
                    }
                    Choice { first: Some(first), .. } => {
                        self.memory += bytes;
                        if mattered {
                            self.explanation.union_with(&first);
                        }
                    }
                    Choice { first: None, .. } => {}
                },
            }
        }
        Some(None)
    }
}
