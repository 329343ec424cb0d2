use rand::seq::SliceRandom;

use super::{ANY_FORMULA, Law, Needs, Relation, Setting, setting::spell};

pub(super) const RELATION: Relation = Relation {
    name: "mr4",
    about: "adding a tautology changes nothing",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let lit = f.any_literal("tautology")?;
    let mut clause = vec![lit, -lit];
    clause.extend(
        f.any_literal("bystander").filter(|other| f.coin("wider") && other.abs() != lit.abs()),
    );
    clause.shuffle(&mut f.rng());
    f.unchanged(format!("F ∧ {}", spell(&clause)), f.with_clause(clause))
}
