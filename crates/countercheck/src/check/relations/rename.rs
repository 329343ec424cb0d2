use countercheck_cnf::Lit;
use countercheck_gen::transform;

use super::{ANY_FORMULA, Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "rename",
    about: "renaming the variables changes nothing",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let vars = Some(f.problem.vars).filter(|&vars| vars > 1)?;
    let mut names: Vec<Lit> = (1..=vars as Lit).collect();
    names.sort_by_cached_key(|&name| f.rank("name", name));
    f.unchanged("F renamed", transform::rename(f.problem, |var| names[var as usize - 1], vars))
}
