use countercheck_cnf::Task::{Pmc, Pwmc};
use countercheck_cnf::{Weight, number};

use super::{Law, Needs, Relation, Setting, Term};

pub(super) const RELATION: Relation = Relation {
    name: "widen-projection",
    about: "showing one more variable multiplies the count by from 1 to 2",
    tasks: &[Pmc, Pwmc],
    needs: Needs::Order,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.monotone()?;
    let var = f.pick("hidden", (1..=f.problem.vars).filter(|&var| !f.problem.is_shown(var)))?;
    let mut wider = f.problem.clone();
    wider.projection.as_mut()?.insert(var);
    if let Some(weights) = &mut wider.weights {
        weights.insert(var, Weight::default());
    }
    let wider = f.answer(format!("F with {var} shown too"), wider);
    let twice = Term::Constant(number::int(2)) * f.original();
    Some(vec![Law::AtMost(f.original(), wider.clone()), Law::AtMost(wider, twice)])
}
