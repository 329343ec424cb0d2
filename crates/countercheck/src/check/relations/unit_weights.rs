use countercheck_cnf::Task::{Mc, Modular, Pmc};
use countercheck_cnf::Weight;

use super::{Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "unit-weights",
    about: "weighing every literal 1 is the same as not weighing",
    tasks: &[Mc, Pmc, Modular],
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.problem.weights.is_none().then_some(())?;
    let ones = f.problem.shown().map(|var| (var, Weight::default()));
    f.unchanged("F with all weights 1", f.problem.clone().weighted(ones))
}
