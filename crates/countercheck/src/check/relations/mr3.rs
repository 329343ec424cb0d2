use super::{ANY_FORMULA, Law, Needs, Relation, Setting, setting::spell};

pub(super) const RELATION: Relation = Relation {
    name: "mr3",
    about: "repeating a literal in its clause changes nothing",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let at = f.clause(|clause| !clause.is_empty())?;
    let clause = &f.problem.clauses[at];
    let lit = f.pick("repeated", clause.iter().copied())?;
    let place = f.pick("place", 0..=clause.len())?;
    let repeated = f.edited(|clauses| clauses[at].insert(place, lit));
    f.unchanged(format!("F with {lit} twice in {}", spell(clause)), repeated)
}
