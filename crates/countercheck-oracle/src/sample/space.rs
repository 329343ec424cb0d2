//! The formula that is sampled, and where its shown variables lie in a sample.

use countercheck_cnf::{Lit, Problem, Var};

use super::bits::Bits;
use crate::formula::{Code, Formula, code, literal};

pub(super) struct Space {
    pub(super) formula: Formula,
    /// For each variable of the formula, whether it is shown.
    pub(super) shown: Vec<bool>,
    /// For each place in a sample, the problem's variable.
    names: Vec<Var>,
    /// For each place, the formula's variable, unless no clause uses it.
    vars: Vec<Option<u32>>,
}

impl Space {
    pub(super) fn new(problem: &Problem) -> Self {
        let formula = Formula::new(problem);
        let names: Vec<Var> = match &problem.projection {
            Some(shown) => shown.iter().copied().collect(),
            None => (1..=problem.vars).collect(),
        };
        let vars = names.iter().map(|&name| formula.find(name).map(|var| var as u32)).collect();
        Self { shown: formula.shown(problem), formula, names, vars }
    }

    /// The number of places in a sample.
    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn var(&self, place: usize) -> Option<usize> {
        self.vars[place].map(|var| var as usize)
    }

    /// The sample's literals of the variables that the formula uses.
    pub(super) fn codes(&self, sample: &Bits) -> impl Iterator<Item = Code> {
        (0..self.len()).filter_map(|place| Some(code(self.var(place)?, sample.get(place))))
    }

    pub(super) fn spell(&self, sample: &Bits) -> Vec<Lit> {
        self.names.iter().enumerate().map(|(at, &name)| literal(name, sample.get(at))).collect()
    }
}
