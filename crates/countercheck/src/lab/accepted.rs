//! What an accepted finding lets pass. `check/excuse.rs` holds each failing case against it.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Feature, Layout, Options};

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
    /// Whether needing it sets a fault apart. Nearly every fault of weights needs weights, and
    /// options and layouts count one by one.
    pub(crate) fn is_narrow(feature: Feature) -> bool {
        use Feature::{HiddenVariable, Layout, Options, Projection, Weights};
        !matches!(feature, Weights | Projection | HiddenVariable | Options | Layout)
    }
}
