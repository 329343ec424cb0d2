use countercheck_cnf::Task::{Mc, Wmc};

use super::{Law, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "full-projection",
    about: "projecting on every variable is the same as not projecting",
    tasks: &[Mc, Wmc],
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.unchanged("F projected on all", f.problem.clone().projected(1..=f.problem.vars))
}
