//! Odd projections.

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Quirk, Var};
use rand::RngExt;

use super::edits::{Oddity, fix, set_free, some_variables};
use crate::random::Random;

pub(super) const ODDITIES: &[Oddity] = &[
    |case, _| show(case, BTreeSet::new()),
    |case, _| show(case, (1..=case.problem.vars).collect()),
    |case, rng| {
        let vars = some_variables(case, rng);
        set_free(case, &vars);
        show_or_hide(case, vars, rng);
    },
    |case, rng| {
        let vars = some_variables(case, rng);
        fix(case, &vars, rng);
        show_or_hide(case, vars, rng);
    },
    |case, _| case.layout.extend([Quirk::SplitProjection]),
];

/// Shows only these variables, or hides only them unless they are all.
fn show_or_hide(case: &mut Case, vars: Vec<Var>, rng: &mut Random) {
    let shown = rng.random() || vars.len() == case.problem.vars as usize;
    show(case, (1..=case.problem.vars).filter(|var| vars.contains(var) == shown).collect());
}

/// Weights follow the projection: missing and hidden ones are oddities of their own.
fn show(case: &mut Case, shown: BTreeSet<Var>) {
    let problem = &mut case.problem;
    if problem.weights.is_some() {
        problem.weights = Some(shown.iter().map(|&var| (var, problem.weight(var))).collect());
    }
    problem.projection = Some(shown);
}
