//! Counting by search, with unit propagation, components and a cache.
//!
//! Most formulas are easy, so each kind of preparation waits until a search without it has failed.

mod cache;
mod counter;
mod int;
mod order;
mod split;
mod trail;
mod weights;

use countercheck_cnf::{Number, Problem};

use crate::budget::{Budget, Meter};
use crate::formula::{Formula, code};
use crate::sat::{Solver, Twins};
use int::Int;
use trail::Trail;
use weights::Weights;

pub(super) fn count(problem: &Problem, meter: &mut Meter) -> Option<Number> {
    let formula = Formula::metered(problem, meter)?;
    let shown = formula.shown(problem);
    let weights = Weights::new(problem, &formula, &shown, meter)?;
    let count = scaled_count(&formula, shown, &weights, meter)?;
    weights.unscale(count, meter)
}

fn scaled_count(
    formula: &Formula,
    mut shown: Vec<bool>,
    weights: &Weights,
    meter: &mut Meter,
) -> Option<Int> {
    let size = formula.clauses.size();
    meter.spend(2 * size)?;
    let trail = &mut Trail::new(formula);
    if !trail.assume_units(meter) {
        return Some(Int::ZERO);
    }

    let unordered = vec![0; formula.vars()];
    let glance = |meter: &mut Meter| counter::count(trail, &shown, weights, &unordered, meter);
    if let Some(count) = meter.within(Budget::millis(1).plus(5 * size), glance) {
        return Some(count);
    }

    let ordered = |trail: &mut Trail, shown: &[bool], meter: &mut Meter| {
        let order = meter.within(meter.share(2), |meter| order::priorities(trail, shown, meter));
        counter::count(trail, shown, weights, order.as_ref().unwrap_or(&unordered), meter)
    };
    let mut effort = Budget::millis(1).plus(500 * size);
    if shown.contains(&false) {
        effort = effort.min(meter.share(3));
    } else if effort > meter.share(3) {
        // Too little would be left to repay starting again.
        effort = meter.left();
    }
    if let Some(count) = meter.within(effort, |meter| ordered(trail, &shown, meter)) {
        return Some(count);
    }

    meter.spend(size)?;
    let mut solver = Solver::new(formula);
    if !solver.solve(&[], meter)? {
        return Some(Int::ZERO);
    }

    let effort = |meter: &Meter| meter.share(4).min(Budget::millis(2).plus(3_000 * size));
    meter.within(effort(meter), |meter| assume_backbone(trail, &mut solver, meter));
    if shown.contains(&false) {
        // A hidden variable that the shown ones determine can be counted, and so branched on.
        let mut twins = Twins::new(formula, &shown);
        meter.within(effort(meter), |meter| while twins.next_difference(meter) == Some(true) {});
        shown = twins.into_determined();
    }
    ordered(trail, &shown, meter)
}

/// Assumes literals that hold in all solutions, given a solver that has just found one.
///
/// The search learns no clauses, so it would refute their negations over and over.
fn assume_backbone(trail: &mut Trail, solver: &mut Solver, meter: &mut Meter) -> Option<()> {
    let mut suspects: Vec<_> = solver.model().into_iter().map(Some).collect();
    for var in 0..suspects.len() {
        let Some(value) = suspects[var].filter(|_| trail.is_open(var)) else { continue };
        if solver.solve(&[code(var, !value)], meter)? {
            for (var, suspect) in suspects.iter_mut().enumerate() {
                suspect.take_if(|value| *value != solver.value(var));
            }
        } else {
            solver.add([code(var, value)]);
            trail.assume(code(var, value), meter);
        }
    }
    Some(())
}
