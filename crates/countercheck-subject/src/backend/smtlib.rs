//! A quantified formula as SMT-LIB, so that an SMT solver can be a second QBF solver.

use countercheck_cnf::{Block, Lit, Problem, Quantifier, Var};

pub(super) fn write(problem: &Problem) -> String {
    // A variable that a block binds is declared too; the binding shadows the constant.
    let mut text: String =
        (1..=problem.vars).map(|var| format!("(declare-const x{var} Bool)\n")).collect();
    let blocks: Vec<&Block> = problem.prefix.iter().filter(|b| !b.vars.is_empty()).collect();
    text += "(assert\n";
    for block in &blocks {
        let word = if block.quantifier == Quantifier::Exists { "exists" } else { "forall" };
        let bound = |var: &Var| format!("(x{var} Bool)");
        text += &format!("({word} ({})\n", block.vars.iter().map(bound).collect::<String>());
    }
    text += "(and true\n";
    for clause in problem.clauses.iter() {
        let literal = |&lit: &Lit| match lit > 0 {
            true => format!(" x{lit}"),
            false => format!(" (not x{})", -lit),
        };
        text += &format!("(or false{})\n", clause.iter().map(literal).collect::<String>());
    }
    text + &")".repeat(blocks.len() + 2) + "\n(check-sat-using qsat)\n"
}
