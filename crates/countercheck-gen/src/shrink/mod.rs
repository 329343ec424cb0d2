//! Shrinking of any case, whichever generator made it.

mod clauses;
mod cosmetics;
mod handover;
mod merge;
mod prefix;
mod projection;
mod recipe;
mod resolve;
mod search;
mod variables;
mod weights;

use std::ops::Range;
use std::sync::Arc;

use countercheck_cnf::{Case, Problem};
use proptest::strategy::ValueTree;

use crate::Draw;
use search::Search;

/// From coarse to fine. No pass undoes what another does, unless it leaves fewer variables,
/// clauses or literals, so shrinking ends.
const PASSES: &[Pass] = &[
    recipe::DROP_PARTS,
    recipe::DROP_DISGUISES,
    recipe::CUT_SIZES,
    handover::DROP_OPTIONS,
    handover::DROP_QUIRKS,
    handover::PLAIN_SEED,
    clauses::DROP_CLAUSES,
    variables::SET_TRUE,
    variables::SET_FALSE,
    variables::ERASE,
    clauses::DROP_LITERALS,
    variables::DROP_UNUSED,
    variables::DROP_UNUSED_SHOWN,
    variables::DROP_UNUSED_HIDDEN,
    variables::DROP_UNUSED_MARKED,
    projection::DROP,
    projection::SHOW_ALL,
    projection::HIDE,
    projection::MOVE_TO_USED,
    weights::DROP,
    weights::DROP_HIDDEN,
    weights::BOTH_TO_ONE,
    weights::BOTH_TO_PLAIN,
    weights::TO_ONE,
    weights::TO_PLAIN,
    weights::TO_ONE_DIGIT,
    resolve::ELIMINATE,
    merge::AS_OPPOSITES,
    merge::AS_EQUALS,
    prefix::DROP,
    prefix::ALL_EXISTENTIAL,
    prefix::MERGE_BLOCKS,
    prefix::MOVE_INWARDS,
    cosmetics::FLIP_VARIABLES,
    cosmetics::DROP_SIGNS,
    cosmetics::SORT,
];

/// One kind of simplification, which a draw offers in a number of places.
struct Pass {
    places: fn(&Draw) -> usize,
    /// The draw simplified in these places, unless that is impossible. It takes linear time.
    edit: fn(&Draw, Range<usize>) -> Option<Draw>,
    /// Whether places are tried many at a time before they are tried alone.
    chunked: bool,
}

impl Pass {
    const fn in_chunks(
        places: fn(&Draw) -> usize,
        edit: fn(&Draw, Range<usize>) -> Option<Draw>,
    ) -> Self {
        Self { places, edit, chunked: true }
    }

    /// The places are tried alone, the last first.
    const fn one_by_one(
        places: fn(&Draw) -> usize,
        edit: fn(&Draw, Range<usize>) -> Option<Draw>,
    ) -> Self {
        Self { places, edit, chunked: false }
    }

    const fn once(edit: fn(&Draw, Range<usize>) -> Option<Draw>) -> Self {
        Self::one_by_one(|_| 1, edit)
    }
}

/// The items at these places.
fn within<T>(items: impl IntoIterator<Item = T>, places: Range<usize>) -> impl Iterator<Item = T> {
    items.into_iter().take(places.end).skip(places.start)
}

/// The items at all other places.
fn without<T>(items: impl IntoIterator<Item = T>, places: Range<usize>) -> impl Iterator<Item = T> {
    items.into_iter().enumerate().filter(move |(at, _)| !places.contains(at)).map(|(_, item)| item)
}

impl Draw {
    fn problem(&self) -> &Problem {
        &self.case.problem
    }

    /// Another problem, whose answer may differ.
    fn changed(&self, problem: Problem) -> Self {
        Self::new(self.case.with_problem(problem), None)
    }

    /// An edited copy of the problem, whose answer may differ.
    fn edited(&self, edit: impl FnOnce(&mut Problem)) -> Self {
        let mut problem = self.problem().clone();
        edit(&mut problem);
        self.changed(problem)
    }

    /// Another problem with the same answer.
    fn equivalent(&self, problem: Problem) -> Self {
        Self::new(self.case.with_problem(problem), self.known.clone())
    }

    /// The same problem, handed over in another way.
    fn handed_over(&self, edit: impl FnOnce(&mut Case)) -> Self {
        let mut draw = self.clone();
        edit(&mut draw.case);
        draw
    }
}

/// A failing draw and the search for a simpler one, by delta debugging on the case itself.
///
/// [`simplify`](ValueTree::simplify) says that the current draw fails and
/// [`complicate`](ValueTree::complicate) that it does not. Either moves on to the next candidate.
/// When one returns false, the current draw is the simplest that failed.
///
/// A clone copies no formula, so looking ahead is cheap.
#[derive(Clone, Debug)]
pub struct CaseTree {
    best: Arc<Draw>,
    candidate: Option<Arc<Draw>>,
    /// `None` until shrinking starts.
    search: Option<Search>,
}

impl CaseTree {
    /// A tree whose current value is the draw.
    pub fn new(draw: Draw) -> Self {
        Self { best: Arc::new(draw), candidate: None, search: None }
    }

    /// Moves on to a candidate that is neither the best draw nor the one that just `passed`.
    fn propose(&mut self, passed: Option<Arc<Draw>>) -> bool {
        let search = self.search.get_or_insert_with(|| {
            recipe::forget_if_stale(&mut self.best);
            Search::new()
        });
        while let Some((pass, places)) = search.next(&self.best) {
            let is_new = |draw: &Draw| {
                draw.case != self.best.case && passed.as_ref().is_none_or(|it| it.case != draw.case)
            };
            let Some(draw) = (pass.edit)(&self.best, places) else { continue };
            if !is_new(&draw) {
                if pass.chunked {
                    search.repeated();
                }
            } else if search.accepts() {
                self.candidate = Some(Arc::new(draw));
                return true;
            }
        }
        false
    }
}

impl ValueTree for CaseTree {
    type Value = Draw;

    fn current(&self) -> Draw {
        Draw::clone(self.candidate.as_ref().unwrap_or(&self.best))
    }

    fn simplify(&mut self) -> bool {
        if let (Some(failed), Some(search)) = (self.candidate.take(), &mut self.search) {
            self.best = failed;
            search.succeeded();
        }
        self.propose(None)
    }

    fn complicate(&mut self) -> bool {
        self.candidate.take().is_some_and(|passed| self.propose(Some(passed)))
    }
}
