use countercheck_cnf::Task::{Complex, Mc, Modular, Wmc};

use super::{Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "full-projection",
    about: "projecting on every variable is the same as not projecting",
    tasks: &[Mc, Wmc, Complex, Modular],
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.problem.projection.is_none().then_some(())?;
    f.unchanged("F projected on all", f.problem.clone().projected(1..=f.problem.vars))
}
