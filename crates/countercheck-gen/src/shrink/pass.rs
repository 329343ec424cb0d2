//! What each pass of the shrinker is made of.

use std::ops::Range;

use countercheck_cnf::{Case, Problem};

use crate::Draw;

/// One kind of simplification, which a draw offers in a number of places.
pub(super) struct Pass {
    pub places: fn(&Draw) -> usize,
    /// The draw simplified in these places, unless that is impossible. It takes linear time.
    pub edit: fn(&Draw, Range<usize>) -> Option<Draw>,
    /// Whether places are tried many at a time before they are tried alone.
    pub chunked: bool,
}

impl Pass {
    pub(super) const fn in_chunks(
        places: fn(&Draw) -> usize,
        edit: fn(&Draw, Range<usize>) -> Option<Draw>,
    ) -> Self {
        Self { places, edit, chunked: true }
    }

    /// The places are tried alone, the last first.
    pub(super) const fn one_by_one(
        places: fn(&Draw) -> usize,
        edit: fn(&Draw, Range<usize>) -> Option<Draw>,
    ) -> Self {
        Self { places, edit, chunked: false }
    }

    pub(super) const fn once(edit: fn(&Draw, Range<usize>) -> Option<Draw>) -> Self {
        Self::one_by_one(|_| 1, edit)
    }
}

/// The items at these places.
pub(super) fn within<T>(
    items: impl IntoIterator<Item = T>,
    places: Range<usize>,
) -> impl Iterator<Item = T> {
    items.into_iter().take(places.end).skip(places.start)
}

/// The items at all other places.
pub(super) fn without<T>(
    items: impl IntoIterator<Item = T>,
    places: Range<usize>,
) -> impl Iterator<Item = T> {
    items.into_iter().enumerate().filter(move |(at, _)| !places.contains(at)).map(|(_, item)| item)
}

impl Draw {
    pub(super) fn problem(&self) -> &Problem {
        &self.case.problem
    }

    /// Another problem, whose answer may differ.
    pub(super) fn changed(&self, problem: Problem) -> Self {
        Self::new(self.case.with_problem(problem), None)
    }

    /// An edited copy of the problem, whose answer may differ.
    pub(super) fn edited(&self, edit: impl FnOnce(&mut Problem)) -> Self {
        let mut problem = self.problem().clone();
        edit(&mut problem);
        self.changed(problem)
    }

    /// Another problem with the same answer.
    pub(super) fn equivalent(&self, problem: Problem) -> Self {
        Self::new(self.case.with_problem(problem), self.known.clone())
    }

    /// The same problem, handed over in another way.
    pub(super) fn handed_over(&self, edit: impl FnOnce(&mut Case)) -> Self {
        let mut draw = self.clone();
        edit(&mut draw.case);
        draw
    }
}
