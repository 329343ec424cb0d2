use countercheck_cnf::Task::{Complex, Modular, Pwmc, Wmc};

use super::{Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "scaled-weights",
    about: "multiplying both weights of a shown variable multiplies the count",
    tasks: &[Wmc, Pwmc, Complex, Modular],
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.with_weights_times(f.tenths(f.pick("factor", [1, 5, 20, 30, 1000])?))
}
