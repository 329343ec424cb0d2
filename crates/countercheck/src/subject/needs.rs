//! What a case must have for a fault to show.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Feature, Layout, Options, Quirk};

use super::options::OptionSpace;

#[derive(Clone, PartialEq)]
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

    /// Whether they set a fault apart.
    pub(crate) fn are_narrow(&self) -> bool {
        !self.options.is_empty()
            || !self.quirks.is_empty()
            || self.features.iter().any(|it| Self::is_narrow(*it))
    }

    /// Whether needing it sets a fault apart. Nearly every fault of weights needs weights, and
    /// options and layouts count one by one.
    pub(crate) fn is_narrow(feature: Feature) -> bool {
        use Feature::{HiddenVariable, Layout, Options, Projection, Weights};
        !matches!(feature, Weights | Projection | HiddenVariable | Options | Layout)
    }
}
