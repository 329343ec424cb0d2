use countercheck_cnf::Number;
use countercheck_cnf::Task::Complex;

use super::{Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "times-i",
    about: "multiplying both weights of a shown variable by i multiplies the count by i",
    tasks: &[Complex],
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.with_weights_times(Number::i())
}
