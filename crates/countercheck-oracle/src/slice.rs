//! Countable slices of a formula that is too hard to count whole.

use std::mem;

use countercheck_cnf::{Field, Number, Problem};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt, SeedableRng};

use crate::budget::{Budget, Meter};
use crate::count::count;
use crate::formula::{Formula, code, literal, var_of};
use crate::lists::Lists;
use crate::sat::Solver;

/// The most solutions in the pool, and the most moves that each keeps.
const ANCHORS: u64 = 8;
const MOVES: usize = 32;

/// Makes cases with exact answers and real structure out of one large problem.
#[derive(Debug)]
pub struct Slicer {
    problem: Problem,
    formula: Formula,
    occurrences: Lists,
    anchors: Vec<Anchor>,
}

/// A solution, with ways to other solutions near it.
#[derive(Debug)]
struct Anchor {
    model: Vec<bool>,
    /// Sets of variables that can flip together. In a circuit, a neighbourhood alone seldom can.
    moves: Lists,
    /// For each variable, the moves that flip it.
    moves_of: Lists,
}

impl Slicer {
    /// Finds a pool of varied solutions. `None` if there is no solution, or none within the budget.
    pub fn new(problem: &Problem, seed: u64, budget: Budget) -> Option<Self> {
        if !problem.xors.is_empty() || problem.field != Field::Rational {
            return None;
        }
        let meter = &mut Meter::new(budget);
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let formula = Formula::metered(problem, meter)?;
        let shown = formula.shown(problem);
        let anchors: Vec<Anchor> = (0..ANCHORS)
            .map_while(|done| Anchor::new(&formula, &shown, ANCHORS - done, rng, meter))
            .collect();
        let occurrences = formula.occurrences();
        (!anchors.is_empty()).then(|| Self {
            problem: problem.clone(),
            formula,
            occurrences,
            anchors,
        })
    }

    /// The problem with unit clauses that fix variables to a solution, and its exact count.
    ///
    /// The free variables are a neighbourhood that grows for as long as the budget can count it.
    /// An eighth of those that are known to vary stay fixed, so that slices of an easy problem
    /// differ too. Variables that are in no clause stay free.
    pub fn slice(&self, seed: u64, budget: Budget) -> Option<(Problem, Number)> {
        let meter = &mut Meter::new(budget);
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let anchor = self.anchors.choose(rng)?;
        meter.spend(2 * self.formula.clauses.size())?;
        let order = self.spread(anchor, rng);
        let movable: Vec<usize> =
            (0..order.len()).filter(|&at| anchor.can_move(order[at])).collect();
        let most = movable.get(movable.len() * 7 / 8).copied().unwrap_or(order.len() * 7 / 8);
        let mut attempt = |free: usize| {
            let mut fixed = order[free..].to_vec();
            fixed.sort_unstable_by_key(|&var| self.formula.names[var]);
            let mut slice = self.problem.clone();
            let unit = |&var: &usize| [literal(self.formula.names[var], anchor.model[var])];
            slice.clauses.extend(fixed.iter().map(unit));
            count(&slice, meter).map(|count| (slice, count))
        };
        // Each attempt reads the whole formula, so the sizes leap at first.
        let next = |&free: &usize| {
            let leap = if free < most / 8 { 4 * free } else { free + free / 2 };
            (free < most).then_some(leap.min(most))
        };
        std::iter::successors(Some(most.min(16)), next).map_while(&mut attempt).last()
    }

    /// All variables, breadth first from a random move, by way of clauses and moves.
    fn spread(&self, anchor: &Anchor, rng: &mut impl Rng) -> Vec<usize> {
        let vars = self.formula.vars();
        let mut starts: Vec<usize> = (0..vars).collect();
        starts.shuffle(rng);
        starts.sort_by_key(|&var| !anchor.can_move(var));

        let mut order = Vec::with_capacity(vars);
        let mut reached = vec![false; vars];
        let mut moves_taken = vec![false; anchor.moves.len()];
        let mut clauses_taken = vec![false; self.formula.clauses.len()];
        let mut reach = |var: usize, order: &mut Vec<usize>| {
            if !mem::replace(&mut reached[var], true) {
                order.push(var);
            }
        };
        let mut visited = 0;
        for start in starts {
            reach(start, &mut order);
            while let Some(&var) = order.get(visited) {
                visited += 1;
                let before = order.len();
                for &way in &anchor.moves_of[var as u32] {
                    if !mem::replace(&mut moves_taken[way as usize], true) {
                        anchor.moves[way].iter().for_each(|&var| reach(var as usize, &mut order));
                    }
                }
                let moved = order.len() - before;
                for value in [true, false] {
                    for &clause in &self.occurrences[code(var, value)] {
                        if !mem::replace(&mut clauses_taken[clause as usize], true) {
                            let literals = self.formula.clauses[clause].iter();
                            literals.for_each(|&lit| reach(var_of(lit), &mut order));
                        }
                    }
                }
                order[before + moved..].shuffle(rng);
            }
        }
        order
    }
}

impl Anchor {
    fn can_move(&self, var: usize) -> bool {
        !self.moves_of[var as u32].is_empty()
    }

    /// A random solution. Its moves may take one of `shares` equal shares of the budget.
    fn new(
        formula: &Formula,
        shown: &[bool],
        shares: u64,
        rng: &mut impl Rng,
        meter: &mut Meter,
    ) -> Option<Self> {
        let vars = 0..formula.vars();
        let target: Vec<bool> = vars.clone().map(|_| rng.random()).collect();
        let mut solver = Solver::preferring(formula, &target, rng);
        let model = solver.solve(&[], meter)?.then(|| solver.model())?;

        let mut solver = Solver::preferring(formula, &model, rng);
        let mut flips: Vec<usize> = vars.clone().filter(|&var| shown[var]).collect();
        flips.shuffle(rng);
        let mut moves = Lists::new();
        meter.within(meter.share(shares), |meter| {
            while moves.len() < MOVES
                && let Some(var) = flips.pop()
                && let Some(can_flip) = solver.solve(&[code(var, !model[var])], meter)
            {
                if can_flip {
                    let flipped = vars.clone().filter(|&var| solver.value(var) != model[var]);
                    moves.push(&flipped.map(|var| var as u32).collect::<Vec<_>>());
                }
            }
        });
        Some(Self { moves_of: moves.inverse(formula.vars()), moves, model })
    }
}
