//! The uniform sampler: takes each branch of the search with its share of the solutions.

use std::fmt::Write;

use countercheck_cnf::{Problem, Var};
use num_bigint::{BigInt, Sign};
use num_traits::Zero;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::Counter;
use super::formula::Formula;
use super::search::Search;
use crate::crash::with_stack;
use crate::fault::{Faults, Slip};
use crate::literal::{literal, var};

/// Draws independent samples over the shown variables, and gives the whole output.
pub(crate) fn report_samples(counter: &Counter, problem: &Problem) -> String {
    let shown: Vec<Var> = problem.shown().collect();
    let formula = counter.prepare(problem).ok();
    let drawn = formula.and_then(|f| with_stack(f.vars(), || draw(counter, &f, &shown)));
    let Some(samples) = drawn else {
        return "s UNSATISFIABLE\n".into();
    };
    let mut output = String::from("s SATISFIABLE\n");
    for sample in samples {
        for (&var, value) in shown.iter().zip(sample) {
            let _ = write!(output, "{} ", literal(var as usize, value));
        }
        output.push_str("0\n");
    }
    output
}

fn draw(counter: &Counter, formula: &Formula, shown: &[Var]) -> Option<Vec<Vec<bool>>> {
    let mut search = Search::new(formula, counter.faults, counter.options);
    if search.count().is_zero() {
        return None;
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(counter.options.seed);
    // A variable that the search leaves free keeps its coin.
    let coins = |_| shown.iter().map(|_| rng.random()).collect();
    let samples = (0..counter.options.samples).map(coins).collect();
    let columns = formula.variables.iter().map(|v| shown.binary_search(&v.number?).ok()).collect();
    let mut sampler = Sampler { search, faults: counter.faults, rng, columns, samples };
    let everyone: Vec<usize> = (0..counter.options.samples).collect();
    sampler.record(0..sampler.search.trail.literals().len(), &everyone);
    sampler.fill(&(1..=formula.vars() as u32).collect::<Vec<_>>(), &everyone);
    Some(sampler.samples)
}

struct Sampler<'a> {
    search: Search<'a>,
    faults: Faults,
    rng: Xoshiro256PlusPlus,
    /// Where each variable of the formula stands in a sample, if it does.
    columns: Vec<Option<usize>>,
    samples: Vec<Vec<bool>>,
}

impl Sampler<'_> {
    /// Draws the open variables of `scope` for a group of samples that agree on the trail.
    fn fill(&mut self, scope: &[u32], group: &[usize]) {
        for component in self.search.split(scope) {
            let sampled = |&var: &u32| self.columns[var as usize].is_some();
            let Some(var) = self.search.choose(component.vars.iter().copied().filter(sampled))
            else {
                continue;
            };
            let lits = [true, false].map(|value| literal(var, value));
            let [yes, no] = lits.map(|lit| BigInt::from(self.search.count_with(&component, lit)));
            let (with, without) = group.iter().partition(|_| self.takes_first(&yes, &no));
            let groups: [Vec<usize>; 2] = [with, without];
            for (lit, group) in lits.into_iter().zip(groups).filter(|(_, group)| !group.is_empty())
            {
                let start = self.search.trail.literals().len();
                self.search.trail.assume(lit);
                let end = match self.faults.has(Slip::InvalidSample) {
                    true => start + 1,
                    false => self.search.trail.literals().len(),
                };
                self.record(start..end, &group);
                self.fill(&component.vars, &group);
                self.search.trail.undo(start);
            }
        }
    }

    fn record(&mut self, stretch: std::ops::Range<usize>, group: &[usize]) {
        for &lit in &self.search.trail.literals()[stretch] {
            if let Some(column) = self.columns[var(lit)] {
                group.iter().for_each(|&sample| self.samples[sample][column] = lit > 0);
            }
        }
    }

    /// True with chance exactly `first / (first + second)`.
    fn takes_first(&mut self, first: &BigInt, second: &BigInt) -> bool {
        if first.is_zero() || second.is_zero() {
            return second.is_zero();
        }
        if self.faults.has(Slip::Biased) {
            return self.rng.random();
        }
        let total = first + second;
        let words = total.bits().div_ceil(32);
        loop {
            let random = (0..words).map(|_| self.rng.random()).collect();
            let drawn = BigInt::new(Sign::Plus, random) >> (32 * words - total.bits());
            if drawn < total {
                return drawn < *first;
            }
        }
    }
}
