use countercheck_cnf::{Field, Problem, Weight, number};
use countercheck_gen::transform;

use super::{Law, Needs, Relation, Setting, UNQUANTIFIED};

pub(super) const RELATION: Relation = Relation {
    name: "disjoint-product",
    about: "the answer for two formulas with no variable in common is the product of theirs",
    tasks: UNQUANTIFIED,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    // A copy of F makes twin components, which test a cache; a large F gets a small partner.
    let (label, partner) = match f.problem.vars <= 6 || f.problem.vars > 40 && f.coin("copy") {
        true => ("F", f.problem.clone()),
        false => ("G", small_partner(f.problem)),
    };
    let product = transform::disjoint_product(f.problem, &partner);
    let product = f.answer(format!("F ∧ {label} on new variables"), product);
    Some(vec![Law::Equal(f.original() * f.answer(label, partner), product)])
}

/// A formula of three variables, for the same task as `problem`.
fn small_partner(problem: &Problem) -> Problem {
    let mut partner = Problem::new(3, [[1, 2], [-2, 3]]);
    partner.projection = problem.projection.as_ref().map(|_| [1, 3].into());
    partner.field = problem.field;
    let below = number::int(if matches!(problem.field, Field::Modulo(_)) { 1 } else { 4 });
    let weight = |var| (var, Weight::new(number::int(var) / &below, number::int(1)));
    partner.weights = problem.weights.as_ref().map(|_| partner.shown().map(weight).collect());
    partner
}
