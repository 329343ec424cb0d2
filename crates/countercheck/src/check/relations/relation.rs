//! What a relation is.

use countercheck_cnf::Case;
use countercheck_cnf::Task::{self, Complex, Mc, Modular, Pmc, Pwmc, Qbf, Sat, Wmc};

use super::{Law, Setting};
use crate::subject::{NamedSubject, Subject};

/// A law between a subject's answers to related formulas, which holds whatever those answers are.
pub(crate) struct Relation {
    pub(crate) name: &'static str,
    /// The law, in words.
    pub(crate) about: &'static str,
    /// The tasks of the formulas that it starts from.
    pub(crate) tasks: &'static [Task],
    pub(super) needs: Needs,
    /// Its laws for one formula, if it applies to it.
    pub(super) laws: fn(&Setting) -> Option<Vec<Law>>,
}

/// What a relation needs beside one of its tasks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Needs {
    Nothing,
    /// Its law is an inequality, so its tasks are those whose answers have an order.
    Order,
    Xors,
}

pub(crate) const COUNTING: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Complex, Modular];
pub(crate) const UNQUANTIFIED: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Complex, Modular, Sat];
pub(crate) const ANY_FORMULA: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Complex, Modular, Sat, Qbf];
pub(crate) const ANY_ORDERED: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Sat, Qbf];

impl Relation {
    /// Whether it has a trial at all. Few subjects have complex weights or XOR clauses, and the
    /// others are spared the lines.
    pub(crate) fn is_listed_for(&self, subject: &NamedSubject) -> bool {
        match self.needs {
            Needs::Xors => subject.profile().xor,
            _ => self.tasks != [Complex] || subject.tasks.contains(&Complex),
        }
    }

    /// Why it applies to none of these tasks, if that is so.
    pub(crate) fn why_not_for(&self, tasks: &[Task]) -> Option<String> {
        if tasks.iter().any(|task| self.tasks.contains(task)) {
            None
        } else if self.needs == Needs::Order && tasks.iter().all(|task| !task.is_ordered()) {
            Some("it needs an order, and complex and modular counts have none".into())
        } else {
            Some(format!("it needs one of {}", crate::text::list(self.tasks)))
        }
    }

    /// The laws for this case, if the relation applies and the subject supports all that they ask.
    pub(crate) fn laws_for(&self, subject: &Subject, case: &Case, salt: u32) -> Option<Vec<Law>> {
        let laws =
            self.tasks.contains(&case.task()).then(|| (self.laws)(&Setting::new(case, salt)))??;
        laws.iter().flat_map(Law::cases).all(|case| subject.supports(case)).then_some(laws)
    }
}
