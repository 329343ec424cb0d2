use countercheck_cnf::Task::Complex;
use countercheck_cnf::Weight;

use super::{Law, Needs, Relation, Setting, Term};

pub(super) const RELATION: Relation = Relation {
    name: "conjugate",
    about: "conjugating every weight conjugates the count",
    tasks: &[Complex],
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let mut conjugated = f.problem.clone();
    for weight in conjugated.weights.as_mut()?.values_mut() {
        *weight = Weight::new(weight.positive.conjugate(), weight.negative.conjugate());
    }
    let conjugated = f.answer("F with its weights conjugated", conjugated);
    Some(vec![Law::Equal(Term::Conjugate(f.original().into()), conjugated)])
}
