use countercheck_cnf::{Goal, Quantifier};

use super::{ANY_FORMULA, Law, Needs, Relation, Setting, prefix};

pub(crate) const RELATION: Relation = Relation {
    name: "mr2",
    about: "the answers with a variable true and false make up the whole, or bound it if the variable is not counted",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let halves = if f.case.goal == Goal::Qbf {
        let (quantifier, outermost) = prefix::outermost(f.problem);
        let lit = f.literal("split", outermost)?;
        let half = |lit| f.answer(format!("F with {lit} set"), prefix::fixed(f.problem, &[lit]));
        if quantifier == Quantifier::Forall {
            return Some(vec![Law::Equal(f.original(), half(lit) * half(-lit))]);
        }
        [half(lit), half(-lit)]
    } else {
        let lit = f.any_literal("split")?;
        let (one, other) = (f.assuming(&[lit]), f.assuming(&[-lit]));
        if f.counts(lit.unsigned_abs()) {
            return Some(vec![Law::Equal(f.original(), one + other)]);
        }
        [one, other]
    };
    // On a variable that is not counted, the halves may share solutions.
    f.monotone()?;
    let [one, other] = halves;
    Some(vec![
        Law::AtMost(f.original(), one.clone() + other.clone()),
        Law::AtMost(one, f.original()),
        Law::AtMost(other, f.original()),
    ])
}
