//! The QBF solver: search in prefix order, with QDIMACS output.

mod prefix;
mod search;

use std::fmt::Write;

use countercheck_cnf::{Clauses, Problem};

use crate::Reply;
use crate::crash::{assertion, with_stack};
use crate::fault::{Faults, Slip};
use crate::literal::{is_tautology, literal, tidy, var};
use prefix::Prefix;
use search::Search;

pub(crate) fn reply(problem: &Problem, faults: Faults) -> Reply {
    let prefix = Prefix::new(problem, faults);
    let matrix = matrix(problem, &prefix, faults);
    let mut search = Search::new(&prefix, &matrix, faults);
    let depth = matrix.literals().len().min(problem.vars as usize);
    let is_true = with_stack(depth, || search.solve());
    let mut output =
        format!("s cnf {} {} {}\n", u8::from(is_true), problem.vars, problem.clauses.len());
    if is_true != prefix.starts_universal() {
        for (&var, value) in prefix.outermost.iter().zip(search.winning_move()) {
            let _ = writeln!(output, "V {} 0", literal(var, value));
        }
    }
    Reply {
        output,
        file: String::new(),
        code: if is_true && !faults.has(Slip::QbfExitCode) { 10 } else { 20 },
    }
}

fn matrix(problem: &Problem, prefix: &Prefix, faults: Faults) -> Clauses {
    let mut clauses = problem.clauses.to_vecs();
    clauses.retain_mut(|clause| {
        tidy(clause);
        !is_tautology(clause) || faults.has(Slip::QbfTautologyKept)
    });
    if faults.has(Slip::QbfUniversalClauseAbort) {
        let mut written = clauses.iter().filter(|clause| !clause.is_empty());
        if written.any(|clause| clause.iter().all(|&lit| prefix.is_universal(var(lit)))) {
            assertion("reduce", "clause->size > 0");
        }
    }
    clauses.into_iter().collect()
}
