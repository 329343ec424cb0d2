//! Variables by how recently they took part in conflicts.

use std::collections::BinaryHeap;

const GROWTH: f64 = 1.05;
const CEILING: f64 = 1e100;

pub(super) struct Activity {
    scores: Vec<f64>,
    increment: f64,
    /// Scores are kept as bits, which order as non-negative doubles do. An entry is stale unless
    /// `queued` has the same score for its variable.
    heap: BinaryHeap<(u64, usize)>,
    queued: Vec<Option<u64>>,
}

impl Activity {
    pub(super) fn new(vars: usize) -> Self {
        let heap = (1..=vars).map(|var| (0, var)).collect();
        let mut queued = vec![Some(0); vars + 1];
        queued[0] = None;
        Self { scores: vec![0.0; vars + 1], increment: 1.0, heap, queued }
    }

    /// Takes effect when the variable is next queued.
    pub(super) fn bump(&mut self, var: usize) {
        self.scores[var] += self.increment;
    }

    /// Makes later bumps count for more, and sweeps out stale entries once they abound.
    pub(super) fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > CEILING {
            self.increment /= CEILING;
            self.scores.iter_mut().for_each(|score| *score /= CEILING);
        } else if self.heap.len() < 4 * self.scores.len() {
            return;
        }
        self.heap.clear();
        for var in 1..self.scores.len() {
            if self.queued[var].take().is_some() {
                self.queue(var);
            }
        }
    }

    pub(super) fn queue(&mut self, var: usize) {
        let score = self.scores[var].to_bits();
        if self.queued[var].replace(score) != Some(score) {
            self.heap.push((score, var));
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        loop {
            let (score, var) = self.heap.pop()?;
            if self.queued[var].take_if(|queued| *queued == score).is_some() {
                return Some(var);
            }
        }
    }
}
