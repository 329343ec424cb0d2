//! Simpler projections. None is the simplest, then a full one, then the smaller of two others.

use std::collections::BTreeSet;

use countercheck_cnf::{Problem, Var};

use super::pass::{Pass, without};
use super::variables::used;
use crate::Draw;
use crate::transform::keep_variables;

pub(super) const DROP: Pass =
    Pass::once(|draw, _| draw.problem().projection.is_some().then(|| reproject(draw, None)));

pub(super) const SHOW_ALL: Pass = Pass::once(|draw, _| {
    partial(draw.problem()).map(|_| reproject(draw, Some((1..=draw.problem().vars).collect())))
});

pub(super) const HIDE: Pass = Pass::in_chunks(
    |draw| partial(draw.problem()).map_or(0, BTreeSet::len),
    |draw, places| Some(reproject(draw, Some(without(draw.problem().shown(), places).collect()))),
);

/// Drops the unused shown variables and shows a used one instead, for faults that need only some
/// variable to be shown.
pub(super) const MOVE_TO_USED: Pass = Pass::one_by_one(
    |_| STAND_INS,
    |draw, place| {
        let problem = draw.problem();
        let occurs = partial(problem).map(|_| problem.occurs())?;
        let idle = |var: Var| !occurs[var as usize] && problem.is_shown(var);
        problem.shown().find(|&var| idle(var))?;
        let stand_in = used(problem).filter(|&var| !problem.is_shown(var)).nth(place.start)?;
        let wider = reproject(draw, Some(problem.shown().chain([stand_in]).collect()));
        Some(draw.changed(keep_variables(wider.problem(), &problem.clauses, |var| !idle(var))))
    },
);

/// How many hidden variables are tried in place of the unused ones.
const STAND_INS: usize = 4;

/// The projection, if it hides anything.
fn partial(problem: &Problem) -> Option<&BTreeSet<Var>> {
    problem.projection.as_ref().filter(|shown| shown.len() < problem.vars as usize)
}

/// Weights follow the projection, so that none goes missing or is left on a hidden variable.
fn reproject(draw: &Draw, projection: Option<BTreeSet<Var>>) -> Draw {
    let before = draw.problem();
    draw.edited(|problem| {
        problem.projection = projection;
        let Some(mut weights) = problem.weights.take() else { return };
        for var in (1..=before.vars).filter(|&var| before.is_shown(var) != problem.is_shown(var)) {
            if before.is_shown(var) {
                weights.remove(&var);
            } else {
                weights.entry(var).or_default();
            }
        }
        problem.weights = Some(weights);
    })
}
