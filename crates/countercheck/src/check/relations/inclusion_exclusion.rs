use super::{COUNTING, Law, Needs, Relation, Setting, setting::spell};

pub(super) const RELATION: Relation = Relation {
    name: "inclusion-exclusion",
    about: "count(F ∧ (a ∨ b)) + count(F ∧ a ∧ b) = count(F ∧ a) + count(F ∧ b), for shown a and b",
    tasks: COUNTING,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let a = f.literal("first", f.problem.shown())?;
    let b = f.literal("second", f.problem.shown().filter(|&var| var != a.unsigned_abs()))?;
    let either = f.answer(format!("F ∧ {}", spell(&[a, b])), f.with_clause(vec![a, b]));
    Some(vec![Law::Equal(either + f.assuming(&[a, b]), f.assuming(&[a]) + f.assuming(&[b]))])
}
