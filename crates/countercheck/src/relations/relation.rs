//! What a relation is.

use countercheck_cnf::Case;
use countercheck_cnf::Task::{self, Mc, Pmc, Pwmc, Qbf, Sat, Wmc};

use super::{Law, Setting};
use crate::lab::Subject;

/// A law between a subject's answers to related formulas, which holds whatever those answers are.
pub(crate) struct Relation {
    pub(crate) name: &'static str,
    /// The law, in words.
    pub(crate) about: &'static str,
    /// The tasks of the formulas that it starts from.
    pub(crate) tasks: &'static [Task],
    /// Its laws for one formula, if it applies to it.
    pub(super) laws: fn(&Setting) -> Option<Vec<Law>>,
}

pub(crate) const COUNTING: &[Task] = &Task::COUNTING;
pub(crate) const UNQUANTIFIED: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Sat];
pub(crate) const ANY_FORMULA: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Sat, Qbf];

impl Relation {
    /// The laws for this case, if the relation applies and the subject supports all that they ask.
    pub(crate) fn laws_for(&self, subject: &Subject, case: &Case, salt: u32) -> Option<Vec<Law>> {
        let laws =
            self.tasks.contains(&case.task()).then(|| (self.laws)(&Setting::new(case, salt)))??;
        laws.iter().flat_map(Law::cases).all(|case| subject.supports(case)).then_some(laws)
    }
}
