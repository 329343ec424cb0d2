//! The metamorphic relations. Each is a file here and a line in [`FAMILIES`].

mod conjugate;
mod defined_variable;
mod disjoint_product;
mod flip_signs;
mod full_projection;
mod inclusion_exclusion;
mod interval;
mod law;
mod layout;
mod mr1;
mod mr2;
mod mr3;
mod mr4;
pub(crate) mod prefix;
mod redundant_clause;
mod relation;
mod rename;
mod reorder;
mod same_twice;
mod sc1;
mod scaled_weights;
mod setting;
mod swap_blocks;
mod times_i;
mod unit_weights;
mod unused_variable;
mod widen_projection;
mod xor_encoding;

pub(crate) use interval::Interval;
pub(crate) use law::{Law, Term};
pub(crate) use layout::RELATION as LAYOUT;
pub(crate) use mr2::RELATION as MR2;
pub(crate) use relation::{ANY_FORMULA, ANY_ORDERED, COUNTING, Needs, Relation, UNQUANTIFIED};
pub(crate) use setting::Setting;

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
    &[conjugate::RELATION, times_i::RELATION, xor_encoding::RELATION],
];

pub(crate) fn all() -> impl Iterator<Item = &'static Relation> + Clone {
    FAMILIES.iter().copied().flatten()
}

pub(crate) fn named(name: &str) -> Option<&'static Relation> {
    all().find(|relation| relation.name == name)
}

#[cfg(test)]
mod tests;
