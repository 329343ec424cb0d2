//! Shrinking of any case, whichever generator made it.

mod clauses;
mod cosmetics;
mod handover;
mod merge;
mod pass;
mod prefix;
mod projection;
mod recipe;
mod resolve;
mod search;
mod variables;
mod weights;

use std::sync::Arc;

use proptest::strategy::ValueTree;

use crate::Draw;
use search::Search;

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
