//! The search itself: branch, propagate, split, and remember each component's count.

use super::cache::{self, Cache};
use super::int::Int;
use super::split::{Component, Splitter};
use super::trail::Trail;
use super::weights::Weights;
use crate::budget::Meter;
use crate::formula::{Code, code, var_of};
use crate::sat::Solver;

/// From this many variables on, clause learning repays starting a solver for a hidden component.
const SOLVER_VARS: usize = 80;

/// A component that is being counted.
struct Frame {
    component: Component,
    /// The branch that is yet to be taken.
    untried: Option<Code>,
    /// The count of the finished branch.
    sum: Int,
    /// The count of the current branch, without its pending components.
    product: Int,
    /// The heights of the stacks before the current branch.
    trail: usize,
    members: usize,
    pending: usize,
    /// Where the component's key starts.
    key: usize,
}

struct Counter<'a, 'f> {
    trail: &'a mut Trail<'f>,
    shown: &'a [bool],
    weights: &'a Weights,
    meter: &'a mut Meter,
    splitter: Splitter<'a>,
    cache: Cache,
    /// The cache keys of the frames, as a stack.
    keys: Vec<u8>,
}

/// The scaled count of the solutions that extend the trail, which is left as it was.
pub(super) fn count(
    trail: &mut Trail,
    shown: &[bool],
    weights: &Weights,
    priorities: &[u64],
    meter: &mut Meter,
) -> Option<Int> {
    let (height, memory) = (trail.literals.len(), meter.left().memory());
    let (splitter, cache) = (Splitter::new(shown, priorities), Cache::new(memory));
    let count =
        Counter { trail, shown, weights, meter, splitter, cache, keys: Vec::new() }.run(memory);
    trail.undo(height);
    count
}

impl Counter<'_, '_> {
    fn run(&mut self, memory: usize) -> Option<Int> {
        let whole = self.splitter.whole(self.trail);
        let mut frame = Frame { trail: 0, ..self.frame(whole, 0) };
        frame.product = self.expand(&frame)?;
        let mut outer = Vec::new();
        loop {
            self.meter.spend(20)?;
            if self.splitter.members.len() * size_of::<u32>() + self.keys.len() > memory {
                return None;
            }
            if self.splitter.pending.len() > frame.pending && !frame.product.is_zero() {
                let (component, key) = (self.splitter.pending.pop()?, self.keys.len());
                if let Some(count) = self.count_at_once(&component)? {
                    self.keys.truncate(key);
                    frame.product.multiply(&count, self.meter)?;
                } else {
                    let branch = component.branch;
                    outer.push(frame);
                    frame = Frame { untried: Some(branch ^ 1), ..self.frame(component, key) };
                    frame.product = self.branch(&frame, branch)?;
                }
                continue;
            }
            if outer.is_empty() {
                return Some(frame.product);
            }

            frame.sum.add(&frame.product);
            self.trail.undo(frame.trail);
            self.splitter.pending.truncate(frame.pending);
            self.splitter.members.truncate(frame.members);
            // One solution settles a hidden component.
            let settled = self.splitter.is_hidden(&frame.component) && !frame.sum.is_zero();
            if let Some(branch) = frame.untried.take().filter(|_| !settled) {
                frame.product = self.branch(&frame, branch)?;
            } else {
                let Frame { sum, key, .. } = frame;
                frame = outer.pop()?;
                frame.product.multiply(&sum, self.meter)?;
                self.cache.insert(&self.keys[key..], sum);
                self.keys.truncate(key);
            }
        }
    }

    fn frame(&self, component: Component, key: usize) -> Frame {
        Frame {
            component,
            untried: None,
            sum: Int::ZERO,
            product: Int::ONE,
            trail: self.trail.literals.len(),
            members: self.splitter.members.len(),
            pending: self.splitter.pending.len(),
            key,
        }
    }

    fn branch(&mut self, frame: &Frame, lit: Code) -> Option<Int> {
        if self.trail.assume(lit, self.meter) { self.expand(frame) } else { Some(Int::ZERO) }
    }

    /// Pushes the components that are left of the frame's, and gives the weight of all else.
    fn expand(&mut self, frame: &Frame) -> Option<Int> {
        self.splitter.split(&frame.component, self.trail, self.meter);
        let free = self.splitter.free.iter().map(|&var| var as usize);
        let mut product = self.weights.of_free(free, self.meter)?;
        for weight in self.trail.literals[frame.trail..].iter().filter_map(|&l| self.weights.of(l))
        {
            product.multiply(weight, self.meter)?;
        }
        Some(product)
    }

    /// The component's count if that needs no branching. If it does, its key is left pushed.
    fn count_at_once(&mut self, component: &Component) -> Option<Option<Int>> {
        let vars = &self.splitter.members[component.vars.clone()];
        let clauses = &self.splitter.members[component.clauses.clone()];
        if let &[clause] = clauses {
            return self.count_clause(clause).map(Some);
        }
        // A clause that has lost no literal belongs to the component if its variables do.
        let shortened = |&clause: &u32| {
            self.trail.width(clause) != Some(self.trail.formula.clauses[clause].len())
        };
        let key = self.keys.len();
        cache::encode(&mut self.keys, vars.iter().copied());
        cache::encode(&mut self.keys, clauses.iter().copied().filter(shortened));
        self.meter.spend(30 + (vars.len() + clauses.len()) / 2)?;
        if let Some(count) = self.cache.get(&self.keys[key..]) {
            return Some(Some(count.clone()));
        }
        if vars.len() < SOLVER_VARS || !self.splitter.is_hidden(component) {
            return Some(None);
        }
        let mut solver = Solver::with_vars(vars.len());
        let renumber = |lit: Code| {
            code(vars.partition_point(|&var| (var as usize) < var_of(lit)), true) | lit & 1
        };
        for &clause in clauses {
            solver.add(self.trail.open_literals(clause).map(renumber));
        }
        let count = Int::Small(solver.solve(&[], self.meter)?.into());
        self.cache.insert(&self.keys[key..], count.clone());
        Some(Some(count))
    }

    /// A lone clause rules out one assignment, or none if a hidden variable can satisfy it.
    fn count_clause(&mut self, clause: u32) -> Option<Int> {
        let mut literals = self.trail.open_literals(clause);
        let vars = literals.clone().map(var_of).filter(|&var| self.shown[var]);
        let mut count = self.weights.of_free(vars, self.meter)?;
        if literals.clone().all(|lit| self.shown[var_of(lit)]) {
            let mut excluded = Int::Small(-1);
            literals.try_for_each(|lit| match self.weights.of(lit ^ 1) {
                Some(weight) => excluded.multiply(weight, self.meter),
                None => Some(()),
            })?;
            count.add(&excluded);
        }
        Some(count)
    }
}
