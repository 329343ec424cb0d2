//! What each pass of the shrinker is made of.

use std::ops::Range;

use countercheck_cnf::{Case, Problem};

use crate::Input;

/// One kind of simplification, which an input offers in a number of places.
pub(super) struct Pass {
    pub places: fn(&Input) -> usize,
    /// The input simplified in these places, unless that is impossible. It takes linear time.
    pub edit: fn(&Input, Range<usize>) -> Option<Input>,
    /// Whether places are tried many at a time before they are tried alone.
    pub chunked: bool,
}

impl Pass {
    pub(super) const fn in_chunks(
        places: fn(&Input) -> usize,
        edit: fn(&Input, Range<usize>) -> Option<Input>,
    ) -> Self {
        Self { places, edit, chunked: true }
    }

    /// The places are tried alone, the last first.
    pub(super) const fn one_by_one(
        places: fn(&Input) -> usize,
        edit: fn(&Input, Range<usize>) -> Option<Input>,
    ) -> Self {
        Self { places, edit, chunked: false }
    }

    pub(super) const fn once(edit: fn(&Input, Range<usize>) -> Option<Input>) -> Self {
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

impl Input {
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
    pub(super) fn invoked(&self, edit: impl FnOnce(&mut Case)) -> Self {
        let mut input = self.clone();
        edit(&mut input.case);
        input
    }
}
