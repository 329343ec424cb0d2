//! Simpler projections. None is the simplest, then a full one, then the smaller of two others.

use std::collections::BTreeSet;

use countercheck_cnf::{Problem, Var};

use super::pass::{Pass, without};
use super::variables::used;
use crate::Input;
use crate::transform::keep_variables;

pub(super) const DROP: Pass =
    Pass::once(|input, _| input.problem().projection.is_some().then(|| reproject(input, None)));

pub(super) const SHOW_ALL: Pass = Pass::once(|input, _| {
    partial(input.problem()).map(|_| reproject(input, Some((1..=input.problem().vars).collect())))
});

pub(super) const HIDE: Pass = Pass::in_chunks(
    |input| partial(input.problem()).map_or(0, BTreeSet::len),
    |input, places| {
        Some(reproject(input, Some(without(input.problem().shown(), places).collect())))
    },
);

/// Drops the unused shown variables and shows a used one instead, for faults that need only some
/// variable to be shown.
pub(super) const MOVE_TO_USED: Pass = Pass::one_by_one(
    |_| STAND_INS,
    |input, place| {
        let problem = input.problem();
        let occurs = partial(problem).map(|_| problem.occurs())?;
        let idle = |var: Var| !occurs[var as usize] && problem.is_shown(var);
        problem.shown().find(|&var| idle(var))?;
        let stand_in = used(problem).filter(|&var| !problem.is_shown(var)).nth(place.start)?;
        let wider = reproject(input, Some(problem.shown().chain([stand_in]).collect()));
        Some(input.changed(keep_variables(wider.problem(), &problem.clauses, |var| !idle(var))))
    },
);

/// How many hidden variables are tried in place of the unused ones.
const STAND_INS: usize = 4;

/// The projection, if it hides anything.
fn partial(problem: &Problem) -> Option<&BTreeSet<Var>> {
    problem.projection.as_ref().filter(|shown| shown.len() < problem.vars as usize)
}

/// Weights follow the projection, so that none goes missing or is left on a hidden variable.
fn reproject(input: &Input, projection: Option<BTreeSet<Var>>) -> Input {
    let before = input.problem();
    input.edited(|problem| {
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
