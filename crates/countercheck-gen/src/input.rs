//! What a generator hands out.

use std::sync::Arc;

use countercheck_cnf::{Case, Number};

use crate::recipe::Recipe;

/// A case, with its answer if that is known by construction.
#[derive(Clone, Debug)]
pub struct Input {
    /// The case.
    pub case: Case,
    /// The count, or 1 or 0 for a goal other than counting. No generator takes it from the oracle.
    pub known: Option<Number>,
    /// How the problem was built, so that it can be built smaller with its answer still known.
    pub(crate) recipe: Option<Arc<Recipe>>,
}

impl Input {
    /// A case from anywhere, such as a user's file.
    pub fn new(case: Case, known: Option<Number>) -> Self {
        Self { case, known, recipe: None }
    }
}

impl Recipe {
    pub(crate) fn build(self) -> Input {
        let (case, known) = self.solve();
        Input { case, known: Some(known), recipe: Some(Arc::new(self)) }
    }
}
