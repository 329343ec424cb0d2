use countercheck_cnf::{Lit, Weight};

use super::{Law, Needs, Relation, Setting, UNQUANTIFIED};

pub(super) const RELATION: Relation = Relation {
    name: "defined-variable",
    about: "a new variable that a gate defines changes nothing",
    tasks: UNQUANTIFIED,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let (mut defined, var) = f.with_variable(Weight::default());
    // A shown gate over hidden inputs would tell more solutions apart.
    let inputs = || (1..var).filter(|&input| !defined.is_shown(var) || defined.is_shown(input));
    let a = f.literal("first", inputs())?;
    let b = f.literal("second", inputs().filter(|&input| input != a.unsigned_abs()))?;
    let gate = var as Lit;
    let (operator, clauses) = match f.coin("gate") {
        true => ("∧", vec![vec![-gate, a], vec![-gate, b], vec![gate, -a, -b]]),
        false => (
            "⊕",
            [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]].map(Vec::from).into(),
        ),
    };
    defined.clauses.extend(clauses);
    let [gate, a, b] = [gate, a, b].map(super::setting::name);
    f.unchanged(format!("F ∧ ({gate} ↔ {a} {operator} {b})"), defined)
}
