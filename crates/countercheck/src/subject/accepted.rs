//! What an accepted finding lets pass. `check/accepted.rs` holds each failing case against it.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Feature, Layout, Options, Quirk};

use super::options::OptionSpace;

pub(crate) struct Accepted {
    pub(crate) id: String,
    /// Its ending and its message.
    pub(crate) symptom: String,
    pub(crate) case: Case,
    pub(crate) cover: Cover,
}

/// Which failures with its symptom it covers, beside its own case.
#[derive(PartialEq)]
pub(crate) enum Cover {
    /// All, as the message names the fault.
    Message,
    /// Those that have all of this, and pass without it.
    Needs(Needs),
    /// None.
    OwnCase,
}

#[derive(PartialEq)]
pub(crate) struct Needs {
    pub(crate) features: BTreeSet<Feature>,
    pub(crate) quirks: Layout,
    pub(crate) options: Options,
}

impl Needs {
    /// Whether the case has all of them.
    pub(crate) fn are_in(&self, case: &Case, space: &OptionSpace) -> bool {
        // However a fraction gets into the file, it is the same thing to a parser.
        let has = |feature: &Feature| {
            feature.is_in(case)
                || *feature == Feature::FractionWeight
                    && case.layout.contains(&Quirk::FractionWeights)
        };
        let has_option = |(name, value): (&String, &String)| {
            case.options.get(name).is_some_and(|own| space.act_alike(name, own, value))
        };
        self.options.iter().all(has_option)
            && self.quirks.is_subset(&case.layout)
            && self.features.iter().all(has)
    }

    /// Whether needing it sets a fault apart. Nearly every fault of weights needs weights, and
    /// options and layouts count one by one.
    pub(crate) fn is_narrow(feature: Feature) -> bool {
        use Feature::{HiddenVariable, Layout, Options, Projection, Weights};
        !matches!(feature, Weights | Projection | HiddenVariable | Options | Layout)
    }
}
