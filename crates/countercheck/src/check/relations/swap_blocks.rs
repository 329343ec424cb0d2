use countercheck_cnf::Quantifier;
use countercheck_cnf::Task::Qbf;

use super::{Law, Needs, Relation, Setting, prefix};

pub(super) const RELATION: Relation = Relation {
    name: "swap-blocks",
    about: "∃X ∀Y implies ∀Y ∃X",
    tasks: &[Qbf],
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let blocks = &f.problem.prefix;
    let inner = f.pick(
        "block",
        (1..blocks.len()).filter(|&at| blocks[at - 1].quantifier != blocks[at].quantifier),
    )?;
    let mut swapped = f.problem.clone();
    swapped.prefix.swap(inner - 1, inner);
    let label = format!("F with blocks {inner} and {} swapped", inner + 1);
    let swapped = f.answer(label, prefix::tidied(swapped));
    Some(vec![match blocks[inner].quantifier {
        Quantifier::Forall => Law::AtMost(f.original(), swapped),
        Quantifier::Exists => Law::AtMost(swapped, f.original()),
    }])
}
