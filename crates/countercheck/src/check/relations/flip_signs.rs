use countercheck_cnf::{Lit, Var};
use countercheck_gen::transform;

use super::{ANY_FORMULA, Law, Needs, Relation, Setting};

pub(super) const RELATION: Relation = Relation {
    name: "flip-signs",
    about: "negating variables throughout, with their weights, changes nothing",
    tasks: ANY_FORMULA,
    needs: Needs::Nothing,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    let surely = f.pick("flipped", 1..=f.problem.vars)?;
    let flips = |var: Var| var == surely || f.rank("flip", var).is_multiple_of(2);
    let image = |var: Var| if flips(var) { -(var as Lit) } else { var as Lit };
    f.unchanged("F with signs flipped", transform::rename(f.problem, image, f.problem.vars))
}
