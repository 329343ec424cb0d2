use super::{ANY_FORMULA, Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "reorder",
    about: "the order of clauses, of literals and of a block's variables changes nothing",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let mut reordered = f.edited(|clauses| {
        clauses.sort_by_cached_key(|clause| f.rank("order", &clause[..]));
        for clause in clauses {
            clause.sort_by_cached_key(|lit| f.rank("order", *lit));
        }
    });
    for block in &mut reordered.prefix {
        block.vars.sort_by_cached_key(|&var| f.rank("order", var));
    }
    (reordered != *f.problem).then(|| f.unchanged("F reordered", reordered))?
}
