use countercheck_cnf::{Goal, Weight, number};

use super::{ANY_FORMULA, Law, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "unused-variable",
    about: "a variable in no clause multiplies the count by its two weights' sum, if it is shown",
    tasks: ANY_FORMULA,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let tenths = |tenths: u8| number::int(tenths) / number::int(10);
    let (wider, var) = f.with_variable(Weight::new(tenths(3), tenths(12)));
    let is_counted = f.case.goal == Goal::Count && wider.is_shown(var);
    let factor = if is_counted { wider.weight(var).sum() } else { number::int(1) };
    f.scaled(factor, f.answer(format!("F with variable {var} declared"), wider))
}
