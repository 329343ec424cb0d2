//! A problem's clauses, tidied for search.

use countercheck_cnf::{Lit, Problem, Var};
use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::lists::Lists;

/// A literal of a [`Formula`]: twice its variable, plus one if negated. `code ^ 1` negates it.
pub(crate) type Code = u32;

/// The literal that gives `var` this value.
#[inline]
pub(crate) fn code(var: usize, value: bool) -> Code {
    2 * var as Code + Code::from(!value)
}

#[inline]
pub(crate) fn var_of(code: Code) -> usize {
    code as usize / 2
}

#[inline]
pub(crate) fn is_positive(code: Code) -> bool {
    code & 1 == 0
}

/// The DIMACS literal that gives `name` this value.
#[inline]
pub(crate) fn literal(name: Var, value: bool) -> Lit {
    if value { name as Lit } else { -(name as Lit) }
}

/// Clauses without tautologies or repeated literals, over the used variables numbered from 0.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) clauses: Lists,
    /// What the problem calls each variable.
    pub(crate) names: Vec<Var>,
    numbers: FxHashMap<Var, u32>,
}

impl Formula {
    pub(crate) fn new(problem: &Problem) -> Self {
        assert!(problem.xors.is_empty(), "XOR clauses are encoded before they get here");
        let mut formula =
            Self { clauses: Lists::new(), names: Vec::new(), numbers: FxHashMap::default() };
        formula.numbers.reserve(problem.clauses.literals().len().min(problem.vars as usize));
        let mut codes = Vec::new();
        for clause in problem.clauses.iter() {
            codes.clear();
            codes.extend(clause.iter().map(|&lit| code(formula.add(lit.unsigned_abs()), lit > 0)));
            codes.sort_unstable();
            codes.dedup();
            if codes.windows(2).all(|pair| pair[0] ^ 1 != pair[1]) {
                formula.clauses.push(&codes);
            }
        }
        formula
    }

    /// The formula, if the meter pays for reading it.
    pub(crate) fn metered(problem: &Problem, meter: &mut Meter) -> Option<Self> {
        meter.spend(5 * problem.clauses.literals().len() + problem.clauses.len())?;
        Some(Self::new(problem))
    }

    /// The number of the variable `name`, which gets a new one if it has none.
    pub(crate) fn add(&mut self, name: Var) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as u32 - 1
        }) as usize
    }

    /// The number of the variable `name`, unless it is unused.
    pub(crate) fn find(&self, name: Var) -> Option<usize> {
        self.numbers.get(&name).map(|&var| var as usize)
    }

    pub(crate) fn vars(&self) -> usize {
        self.names.len()
    }

    /// For each literal, the clauses that hold it.
    pub(crate) fn occurrences(&self) -> Lists {
        self.clauses.inverse(2 * self.vars())
    }

    /// For each variable, whether the problem counts it.
    pub(crate) fn shown(&self, problem: &Problem) -> Vec<bool> {
        self.names.iter().map(|&name| problem.is_shown(name)).collect()
    }

    /// A model as literals of all the problem's variables, with the unused ones false.
    pub(crate) fn spell(&self, problem: &Problem, model: &[bool]) -> Vec<Lit> {
        let mut literals: Vec<Lit> = (1..=problem.vars).map(|name| literal(name, false)).collect();
        for (&name, &value) in self.names.iter().zip(model) {
            literals[name as usize - 1] = literal(name, value);
        }
        literals
    }
}
