use super::{ANY_ORDERED, Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "mr1",
    about: "fixing a variable never raises the answer",
    tasks: ANY_ORDERED,
    needs: Needs::Order,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.monotone()?;
    Some(vec![Law::AtMost(f.assuming(&[f.any_literal("split")?]), f.original())])
}
