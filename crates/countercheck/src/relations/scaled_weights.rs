use countercheck_cnf::Task::{Pwmc, Wmc};
use countercheck_cnf::{Weight, number};

use super::{Law, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "scaled-weights",
    about: "multiplying both weights of a shown variable multiplies the count",
    tasks: &[Wmc, Pwmc],
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let var = f.pick("scaled", f.problem.shown())?;
    let factor = number::int(f.pick("factor", [1, 5, 20, 30, 1000])?) / number::int(10);
    let [positive, negative] = f.problem.weight(var).both().map(|weight| weight * &factor);
    let mut scaled = f.problem.clone();
    scaled.weights.as_mut()?.insert(var, Weight::new(positive, negative));
    let label = format!("F with the weights of {var} times {}", number::spell(&factor));
    f.scaled(factor, f.answer(label, scaled))
}
