//! The solutions that epochs have missed, found by blocking those that they have not.
//!
//! A solver slows with each blocking clause, so the space is cut into cells that need few.

use super::bits::Bits;
use super::space::Space;
use crate::budget::{Budget, Meter};
use crate::formula::{Code, code};
use crate::sat::Solver;

/// A cell with more known solutions than this is cut in two.
const MAX_BLOCKED: usize = 512;

/// The samples that have given values in some places.
struct Cell {
    fixed: Vec<Code>,
    known: Vec<Bits>,
}

pub(super) struct Remainder {
    /// For each place, the solver's variable. Those that no clause uses follow the formula's.
    vars: Vec<usize>,
    cells: Vec<Cell>,
    /// The solver for the last cell.
    solver: Option<Solver>,
}

impl Remainder {
    pub(super) fn new(space: &Space, mut known: Vec<Bits>) -> Self {
        // A set's order must not decide what comes out next.
        known.sort_unstable();
        let mut spare = space.formula.vars()..;
        let vars =
            (0..space.len()).filter_map(|at| space.var(at).or_else(|| spare.next())).collect();
        Self { vars, cells: vec![Cell { fixed: Vec::new(), known }], solver: None }
    }

    /// A solution that was not known, or `Some(None)` if there is none.
    pub(super) fn find(&mut self, space: &Space, budget: Budget) -> Option<Option<Bits>> {
        while let Some(mut cell) = self.cells.pop() {
            if cell.known.len() > MAX_BLOCKED {
                self.solver = None;
                self.cut(cell);
                continue;
            }
            let mut solver = self.solver.take().unwrap_or_else(|| self.solver_for(space, &cell));
            if solver.solve(&[], &mut Meter::new(budget))? {
                let sample = Bits::from_fn(space.len(), |place| solver.value(self.vars[place]));
                solver.add(self.blocking(&sample));
                cell.known.push(sample.clone());
                self.cells.push(cell);
                self.solver = Some(solver);
                return Some(Some(sample));
            }
        }
        Some(None)
    }

    /// Cuts the cell at the first place in which its known solutions differ.
    fn cut(&mut self, cell: Cell) {
        let differences =
            cell.known.iter().filter_map(|other| other.xor(&cell.known[0]).ones().next());
        let place = differences.min().expect("known solutions are distinct");
        let (ones, zeros) = cell.known.into_iter().partition(|sample| sample.get(place));
        for (value, known) in [(true, ones), (false, zeros)] {
            let fixed = [&cell.fixed[..], &[code(self.vars[place], value)]].concat();
            self.cells.push(Cell { fixed, known });
        }
    }

    fn solver_for(&self, space: &Space, cell: &Cell) -> Solver {
        let mut solver = Solver::new(&space.formula);
        for _ in (0..space.len()).filter(|&place| space.var(place).is_none()) {
            solver.add_var(None);
        }
        cell.fixed.iter().for_each(|&lit| solver.add([lit]));
        cell.known.iter().for_each(|sample| solver.add(self.blocking(sample)));
        solver
    }

    fn blocking(&self, sample: &Bits) -> impl Iterator<Item = Code> {
        self.vars.iter().enumerate().map(|(place, &var)| code(var, !sample.get(place)))
    }
}
