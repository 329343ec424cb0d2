use super::{ANY_FORMULA, Law, Needs, Relation, Setting, Term};

pub(super) const RELATION: Relation = Relation {
    name: "same-twice",
    about: "the same call gives the same answer again",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    Some(vec![Law::Equal(f.original(), Term::Again(Box::new(f.case.clone())))])
}
