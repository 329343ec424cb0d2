use countercheck_cnf::Lit;

use super::{Law, Needs, Relation, Setting, UNQUANTIFIED};
use crate::text;

pub(super) const RELATION: Relation = Relation {
    name: "xor-encoding",
    about: "an XOR clause means the same as its encoding in ordinary clauses",
    tasks: UNQUANTIFIED,
    needs: Needs::Xors,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    if !f.problem.xors.is_empty() {
        return f.unchanged("F with its XOR clauses encoded", f.problem.clone().without_xors());
    }
    let mut vars: Vec<_> = (1..=f.problem.vars).collect();
    vars.sort_by_key(|&var| f.rank("xor", var));
    vars.truncate(f.pick("length", 1..=8usize)?);
    let signed =
        |&var| if f.rank("sign", var).is_multiple_of(2) { var as Lit } else { -(var as Lit) };
    let xor: Vec<Lit> = vars.iter().map(signed).collect();
    let mut native = f.problem.clone();
    native.xors.push(&xor);
    let encoded = f.answer("the same in clauses", native.clone().without_xors());
    (!xor.is_empty()).then(|| {
        vec![Law::Equal(f.answer(format!("F ∧ x{}", text::literals(&xor)), native), encoded)]
    })
}
