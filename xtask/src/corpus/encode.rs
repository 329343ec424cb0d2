//! The constraints that the families share.

use countercheck_cnf::{Lit, Problem, Var};

/// A problem under construction.
#[derive(Default)]
pub(super) struct Encoding(pub(super) Problem);

impl Encoding {
    /// New variables.
    pub(super) fn row(&mut self, length: usize) -> Vec<Lit> {
        let first = self.0.vars as Lit + 1;
        self.0.vars += length as Var;
        (first..).take(length).collect()
    }

    /// New variables, row by row.
    pub(super) fn grid(&mut self, rows: usize, columns: usize) -> Vec<Vec<Lit>> {
        (0..rows).map(|_| self.row(columns)).collect()
    }

    pub(super) fn clause(&mut self, lits: impl AsRef<[Lit]>) {
        self.0.clauses.push(lits);
    }

    pub(super) fn at_most_one(&mut self, lits: &[Lit]) {
        for (index, first) in lits.iter().enumerate() {
            lits[index + 1..].iter().for_each(|second| self.clause([-first, -second]));
        }
    }

    pub(super) fn exactly_one(&mut self, lits: &[Lit]) {
        self.clause(lits);
        self.at_most_one(lits);
    }

    /// Makes a grid a function from its rows to its columns.
    pub(super) fn function(&mut self, grid: &[Vec<Lit>]) {
        grid.iter().for_each(|row| self.exactly_one(row));
    }

    /// Makes a grid a function that takes no column twice.
    pub(super) fn injection(&mut self, grid: &[Vec<Lit>]) {
        self.function(grid);
        (0..grid[0].len()).for_each(|index| self.at_most_one(&column(grid, index)));
    }
}

pub(super) fn column(grid: &[Vec<Lit>], index: usize) -> Vec<Lit> {
    grid.iter().map(|row| row[index]).collect()
}
