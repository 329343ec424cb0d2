use countercheck_cnf::{Goal, Weight, number};

use super::{ANY_FORMULA, Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "unused-variable",
    about: "a variable in no clause multiplies the count by its two weights' sum, if it is shown",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let (wider, var) = f.with_variable(Weight::new(f.tenths(3), f.tenths(12)));
    let is_counted = f.case.goal == Goal::Count && wider.is_shown(var);
    let factor = if is_counted { wider.weight(var).sum() } else { number::int(1) };
    f.scaled(factor, f.answer(format!("F with variable {var} declared"), wider))
}
