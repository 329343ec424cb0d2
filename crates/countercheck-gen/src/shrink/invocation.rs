//! Plainer ways to hand over the same problem.

use countercheck_cnf::Case;

use super::pass::{Pass, without};

pub(super) const DROP_EARLIER_CALLS: Pass = Pass::in_chunks(
    |input| input.case.earlier.len(),
    |input, places| {
        let earlier = without(input.case.earlier.iter().cloned(), places).collect();
        Some(input.invoked(|case| case.earlier = earlier))
    },
);

pub(super) const DROP_QUIRKS: Pass = Pass::in_chunks(
    |input| input.case.layout.len(),
    |input, places| {
        let layout = without(input.case.layout.clone(), places).collect();
        Some(input.invoked(|case| case.layout = layout))
    },
);

pub(super) const PLAIN_SEED: Pass =
    Pass::once(|input, _| Some(input.invoked(|case| case.seed = Case::PLAIN_SEED)));

pub(super) const DROP_OPTIONS: Pass = Pass::in_chunks(
    |input| input.case.options.len(),
    |input, places| {
        let options = without(input.case.options.clone(), places).collect();
        Some(input.invoked(|case| case.options = options))
    },
);
