//! Looking ahead in a value tree, so that candidates can be tried in parallel.

use std::cell::Cell;

use countercheck_gen::{CaseTree, Input};
use proptest::strategy::ValueTree;

/// A value tree whose value is the current candidate, and then those that follow if each passes.
pub(super) struct Lookahead<'a> {
    tree: CaseTree,
    /// How many candidates in a row have passed. Guessing further ahead pays as this grows.
    misses: usize,
    width: usize,
    /// Set to end the walk early.
    over: &'a Cell<bool>,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(input: Input, width: usize, over: &'a Cell<bool>) -> Self {
        Self { tree: CaseTree::new(input), misses: 0, width, over }
    }
}

impl ValueTree for Lookahead<'_> {
    type Value = Vec<Input>;

    fn current(&self) -> Vec<Input> {
        let mut candidates = vec![self.tree.current()];
        let mut ahead = None;
        while candidates.len() < self.width.min(1 + self.misses / 3) {
            let ahead = ahead.get_or_insert_with(|| self.tree.clone());
            if !ahead.complicate() {
                break;
            }
            candidates.push(ahead.current());
        }
        candidates
    }

    fn simplify(&mut self) -> bool {
        self.misses = 0;
        !self.over.get() && self.tree.simplify()
    }

    fn complicate(&mut self) -> bool {
        self.misses += 1;
        !self.over.get() && self.tree.complicate()
    }
}
