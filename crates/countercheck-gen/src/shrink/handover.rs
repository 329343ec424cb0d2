//! Plainer ways to hand over the same problem.

use countercheck_cnf::Case;

use super::pass::{Pass, without};

pub(super) const DROP_OPTIONS: Pass = Pass::in_chunks(
    |draw| draw.case.options.len(),
    |draw, places| {
        let options = without(draw.case.options.clone(), places).collect();
        Some(draw.handed_over(|case| case.options = options))
    },
);

pub(super) const DROP_QUIRKS: Pass = Pass::in_chunks(
    |draw| draw.case.layout.len(),
    |draw, places| {
        let layout = without(draw.case.layout.clone(), places).collect();
        Some(draw.handed_over(|case| case.layout = layout))
    },
);

pub(super) const PLAIN_SEED: Pass =
    Pass::once(|draw, _| Some(draw.handed_over(|case| case.seed = Case::PLAIN_SEED)));
