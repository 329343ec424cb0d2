use countercheck_cnf::Lit;

use super::{ANY_FORMULA, Law, Needs, Relation, Setting, setting::spell};

pub(super) const RELATION: Relation = Relation {
    name: "redundant-clause",
    about: "adding a repeated, weakened or resolved clause changes nothing",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let mut clause = f.problem.clauses[f.clause(|_| true)?].to_vec();
    match f.pick("how", ["repeated", "weakened", "resolved"])? {
        "repeated" => {}
        "weakened" => clause.extend(f.any_literal("weaker")),
        _ => clause = resolvent(f, &clause).unwrap_or(clause),
    }
    f.unchanged(format!("F ∧ {}", spell(&clause)), f.with_clause(clause))
}

fn resolvent(f: &Setting, clause: &[Lit]) -> Option<Vec<Lit>> {
    let pivot = f.pick("pivot", clause.iter().copied())?;
    let other = &f.problem.clauses[f.clause(|other| other.contains(&-pivot))?];
    let rest = clause.iter().filter(|&&lit| lit != pivot);
    Some(rest.chain(other.iter().filter(|&&lit| lit != -pivot)).copied().collect())
}
