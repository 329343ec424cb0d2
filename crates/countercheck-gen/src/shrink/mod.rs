//! Shrinking of any case, whichever generator made it.

mod clauses;
mod cosmetics;
mod field;
mod invocation;
mod merge;
mod pass;
mod prefix;
mod projection;
mod recipe;
mod resolve;
mod search;
mod text;
mod variables;
mod weights;

use std::sync::Arc;

use proptest::strategy::ValueTree;

use crate::Input;
use search::Search;

/// A failing input and the search for a simpler one, by delta debugging on the case itself.
///
/// [`simplify`](ValueTree::simplify) says that the current input fails and
/// [`complicate`](ValueTree::complicate) that it does not. Either moves on to the next candidate.
/// When one returns false, the current input is the simplest that failed.
///
/// A clone copies no formula, so looking ahead is cheap.
#[derive(Clone, Debug)]
pub struct CaseTree {
    best: Arc<Input>,
    candidate: Option<Arc<Input>>,
    /// `None` until shrinking starts.
    search: Option<Search>,
}

impl CaseTree {
    /// A tree whose current value is the input.
    pub fn new(input: Input) -> Self {
        Self { best: Arc::new(input), candidate: None, search: None }
    }

    /// Moves on to a candidate that is neither the best input nor the one that just `passed`.
    fn propose(&mut self, passed: Option<Arc<Input>>) -> bool {
        let search = self.search.get_or_insert_with(|| {
            recipe::forget_if_stale(&mut self.best);
            Search::new()
        });
        while let Some((pass, places)) = search.next(&self.best) {
            let is_new = |input: &Input| {
                input.case != self.best.case
                    && passed.as_ref().is_none_or(|it| it.case != input.case)
            };
            let Some(input) = (pass.edit)(&self.best, places) else { continue };
            if !is_new(&input) {
                if pass.chunked {
                    search.repeated();
                }
            } else if search.accepts() {
                self.candidate = Some(Arc::new(input));
                return true;
            }
        }
        false
    }
}

impl ValueTree for CaseTree {
    type Value = Input;

    fn current(&self) -> Input {
        Input::clone(self.candidate.as_ref().unwrap_or(&self.best))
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
