//! Splitting what is left of a formula into components that share no variable.

use std::cmp::Reverse;
use std::ops::Range;

use super::trail::Trail;
use crate::budget::Meter;
use crate::formula::{Code, code, var_of};

/// Each round of pure literals costs a pass over the component, and a chain sheds two a round.
const PURE_ROUNDS: usize = 3;

/// Unassigned variables and the unsatisfied clauses that connect them.
#[derive(Clone, Default)]
pub(super) struct Component {
    /// Where the variables lie in [`Splitter::members`], in rising order.
    pub(super) vars: Range<usize>,
    /// Where the clauses lie, likewise.
    pub(super) clauses: Range<usize>,
    /// The literal to branch on first. It is hidden only if all the variables are.
    pub(super) branch: Code,
    /// Why that literal was chosen: whether it is shown, then its score.
    merit: (bool, u64),
}

pub(super) struct Splitter<'a> {
    shown: &'a [bool],
    /// For each variable, what branching on it is worth apart from its occurrences.
    priorities: &'a [u64],
    /// The variables and clauses of all components, as a stack.
    pub(super) members: Vec<u32>,
    /// The components that wait to be counted, as a stack.
    pub(super) pending: Vec<Component>,
    /// The shown variables that the last split found in no clause.
    pub(super) free: Vec<u32>,
    /// The unassigned variables of the component being split.
    open: Vec<u32>,
    /// Its unsatisfied clauses, each with one of its variables.
    active: Vec<(u32, u32)>,
    /// A union-find forest in which a parent is never larger than its child.
    parents: Vec<u32>,
    /// For each variable, its component's place in `pending`.
    places: Vec<u32>,
    /// For each literal, its occurrences, with short clauses counting for more.
    scores: Vec<u32>,
}

impl<'a> Splitter<'a> {
    pub(super) fn new(shown: &'a [bool], priorities: &'a [u64]) -> Self {
        Self {
            shown,
            priorities,
            members: Vec::new(),
            pending: Vec::new(),
            free: Vec::new(),
            open: Vec::new(),
            active: Vec::new(),
            parents: vec![0; shown.len()],
            places: vec![0; shown.len()],
            scores: vec![0; 2 * shown.len()],
        }
    }

    /// All variables and clauses, connected or not.
    pub(super) fn whole(&mut self, trail: &Trail) -> Component {
        let (vars, clauses) = (trail.formula.vars(), trail.formula.clauses.len());
        self.members.extend((0..vars as u32).chain(0..clauses as u32));
        Component { vars: 0..vars, clauses: vars..vars + clauses, ..Component::default() }
    }

    /// Pushes the parts that the trail leaves of `whole`, the smallest on top.
    pub(super) fn split(&mut self, whole: &Component, trail: &mut Trail, meter: &mut Meter) {
        self.connect(whole, trail, meter);
        for _ in 0..PURE_ROUNDS {
            if !self.assume_pure_hidden(trail, meter) {
                break;
            }
            self.connect(whole, trail, meter);
        }
        let first = self.pending.len();
        self.measure_parts();
        self.fill_parts(first);
        self.pending[first..].sort_by_key(|part| Reverse(part.vars.len()));
    }

    /// Finds the open variables and active clauses, and joins the variables of each such clause.
    fn connect(&mut self, whole: &Component, trail: &Trail, meter: &mut Meter) {
        self.open.clear();
        self.active.clear();
        let (parents, scores) = (&mut self.parents[..], &mut self.scores[..]);
        for &var in &self.members[whole.vars.clone()] {
            if trail.is_open(var as usize) {
                self.open.push(var);
                parents[var as usize] = var;
                scores[2 * var as usize..][..2].fill(0);
            }
        }
        let mut steps = 20 + 2 * whole.vars.len() + whole.clauses.len();
        for &clause in &self.members[whole.clauses.clone()] {
            let Some(width) = trail.width(clause) else { continue };
            steps += trail.formula.clauses[clause].len();
            let score = match width {
                2 => 6,
                3 => 2,
                _ => 1,
            };
            let mut joined = u32::MAX;
            for lit in trail.open_literals(clause) {
                scores[lit as usize] += score;
                let root = find(parents, lit / 2);
                if joined != u32::MAX {
                    parents[root.max(joined) as usize] = root.min(joined);
                }
                joined = root.min(joined);
            }
            self.active.push((clause, joined));
        }
        meter.charge(steps);
    }

    /// Satisfies the hidden literals whose negation is in no active clause, which loses no
    /// projected solution. Says whether there were any.
    fn assume_pure_hidden(&self, trail: &mut Trail, meter: &mut Meter) -> bool {
        let before = trail.literals.len();
        for var in self.open.iter().map(|&var| var as usize).filter(|&var| !self.shown[var]) {
            let [positive, negative] = self.scores_of(var);
            if (positive == 0) != (negative == 0) {
                trail.assume(code(var, negative == 0), meter);
            }
        }
        trail.literals.len() > before
    }

    fn scores_of(&self, var: usize) -> [u64; 2] {
        [true, false].map(|value| u64::from(self.scores[code(var, value) as usize]))
    }

    /// Pushes a component for each tree of the forest, with its branch and its ranges' lengths.
    fn measure_parts(&mut self) {
        self.free.clear();
        for &member in &self.open {
            let var = member as usize;
            let [positive, negative] = self.scores_of(var);
            if positive + negative == 0 {
                self.free.extend(self.shown[var].then_some(member));
                continue;
            }
            // Variables come in rising order, so a parent has its place before its children ask.
            self.places[var] = if self.parents[var] == member {
                self.pending.push(Component::default());
                self.pending.len() as u32 - 1
            } else {
                self.places[self.parents[var] as usize]
            };
            let part = &mut self.pending[self.places[var] as usize];
            part.vars.end += 1;
            // Counting gains most by removing clauses, deciding by propagating in both branches.
            let score = positive + negative + if self.shown[var] { 0 } else { positive * negative };
            let merit = (self.shown[var], self.priorities[var].saturating_add(score));
            if merit > part.merit {
                (part.merit, part.branch) = (merit, code(var, positive >= negative));
            }
        }
        for &(_, var) in &self.active {
            self.pending[self.places[var as usize] as usize].clauses.end += 1;
        }
    }

    /// Gives the components from `first` on their room in `members`, and fills it.
    fn fill_parts(&mut self, first: usize) {
        let mut end = self.members.len();
        for part in &mut self.pending[first..] {
            for range in [&mut part.vars, &mut part.clauses] {
                (*range, end) = (end..end, end + range.end);
            }
        }
        self.members.resize(end, 0);
        for &var in &self.open {
            if self.scores_of(var as usize) != [0, 0] {
                let vars = &mut self.pending[self.places[var as usize] as usize].vars;
                self.members[vars.end] = var;
                vars.end += 1;
            }
        }
        for &(clause, var) in &self.active {
            let clauses = &mut self.pending[self.places[var as usize] as usize].clauses;
            self.members[clauses.end] = clause;
            clauses.end += 1;
        }
    }

    /// Whether the component has no shown variable.
    pub(super) fn is_hidden(&self, component: &Component) -> bool {
        !self.shown[var_of(component.branch)]
    }
}

#[inline]
fn find(parents: &mut [u32], mut var: u32) -> u32 {
    loop {
        let parent = parents[var as usize];
        let grandparent = parents[parent as usize];
        if parent == grandparent {
            return parent;
        }
        parents[var as usize] = grandparent;
        var = grandparent;
    }
}
