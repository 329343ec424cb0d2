use countercheck_cnf::Task;

use super::{Law, Needs, Relation, Setting, Term};

pub(super) const RELATION: Relation = Relation {
    name: "sc1",
    about: "the count is at most that of all assignments to the shown variables",
    tasks: &Task::COUNTING,
    needs: Needs::Order,
    laws,
};

fn laws(f: &Setting) -> Option<Vec<Law>> {
    f.monotone()?;
    let all = f.problem.shown().map(|var| f.problem.weight(var).sum()).product();
    Some(vec![Law::AtMost(f.original(), Term::Constant(all))])
}
