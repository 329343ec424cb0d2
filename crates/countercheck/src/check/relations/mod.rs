//! The metamorphic relations. Each is a file here and a line in [`FAMILIES`].

mod defined_variable;
mod disjoint_product;
mod flip_signs;
mod full_projection;
mod inclusion_exclusion;
mod layout;
mod mr1;
mod mr2;
mod mr3;
mod mr4;
pub(crate) mod prefix;
mod redundant_clause;
mod rename;
mod reorder;
mod same_twice;
mod sc1;
mod scaled_weights;
mod setting;
mod swap_blocks;
mod unit_weights;
mod unused_variable;
mod widen_projection;

use countercheck_cnf::Case;
use countercheck_cnf::Task::{self, Mc, Pmc, Pwmc, Qbf, Sat, Wmc};

use super::law::{Law, Term};
use crate::lab::Subject;
pub(super) use mr2::RELATION as MR2;
use setting::Setting;

/// A law between a subject's answers to related formulas, which holds whatever those answers are.
pub(crate) struct Relation {
    pub(crate) name: &'static str,
    /// The law, in words.
    pub(crate) about: &'static str,
    /// The tasks of the formulas that it starts from.
    pub(crate) tasks: &'static [Task],
    /// Its laws for one formula, if it applies to it.
    laws: fn(&Setting) -> Option<Vec<Law>>,
}

/// The sanity check and the four relations of the TestMC paper.
pub(crate) const TEST_MC: &[Relation] =
    &[sc1::RELATION, mr1::RELATION, mr2::RELATION, mr3::RELATION, mr4::RELATION];

/// The relations of a family start from one formula, and share the answers they have in common.
/// Families are small so that a slow subject still gets through each.
pub(crate) const FAMILIES: &[&[Relation]] = &[
    TEST_MC,
    &[
        rename::RELATION,
        flip_signs::RELATION,
        reorder::RELATION,
        redundant_clause::RELATION,
        layout::RELATION,
        same_twice::RELATION,
    ],
    &[
        unused_variable::RELATION,
        defined_variable::RELATION,
        disjoint_product::RELATION,
        inclusion_exclusion::RELATION,
    ],
    &[
        widen_projection::RELATION,
        full_projection::RELATION,
        unit_weights::RELATION,
        scaled_weights::RELATION,
        swap_blocks::RELATION,
    ],
];

const COUNTING: &[Task] = &Task::COUNTING;
const UNQUANTIFIED: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Sat];
const ANY_FORMULA: &[Task] = &[Mc, Pmc, Wmc, Pwmc, Sat, Qbf];

pub(crate) fn all() -> impl Iterator<Item = &'static Relation> + Clone {
    FAMILIES.iter().copied().flatten()
}

pub(crate) fn named(name: &str) -> Option<&'static Relation> {
    all().find(|relation| relation.name == name)
}

impl Relation {
    /// The laws for this case, if the relation applies and the subject supports all that they ask.
    pub(crate) fn laws_for(&self, subject: &Subject, case: &Case, salt: u32) -> Option<Vec<Law>> {
        let laws =
            self.tasks.contains(&case.task()).then(|| (self.laws)(&Setting::new(case, salt)))??;
        laws.iter().flat_map(Law::cases).all(|case| subject.supports(case)).then_some(laws)
    }
}

#[cfg(test)]
mod tests;
