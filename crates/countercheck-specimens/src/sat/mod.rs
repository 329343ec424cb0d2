//! The SAT solver: conflict-driven clause learning, with the competition's output.

mod activity;
mod learn;
mod solver;

use std::fmt::Write;

use countercheck_cnf::{Lit, Problem};

use crate::Reply;
use crate::fault::{Faults, Slip};
use crate::literal::{is_tautology, slot, slots, tidy, var};
use solver::Solver;

const LITERALS_A_LINE: usize = 20;

pub(crate) fn reply(problem: &Problem, partial: bool, faults: Faults) -> Reply {
    let Some(mut model) = solve(problem, faults) else {
        let code = if faults.has(Slip::SatExitCode) { 10 } else { 20 };
        return Reply { output: "s UNSATISFIABLE\n".into(), file: String::new(), code };
    };
    if partial {
        model = needed(&model, problem);
    }
    if faults.has(Slip::SatModelOmitsLast) {
        model.retain(|&lit| var(lit) < problem.vars as usize);
    }
    let mut output = String::from("s SATISFIABLE\nv");
    for (index, lit) in model.into_iter().enumerate() {
        if index > 0 && index % LITERALS_A_LINE == 0 {
            output.push_str("\nv");
            if faults.has(Slip::SatModelWrapLosesLiteral) {
                continue;
            }
        }
        let _ = write!(output, " {lit}");
    }
    Reply { output: output + " 0\n", file: String::new(), code: 10 }
}

/// A true literal for each variable, in order.
fn solve(problem: &Problem, faults: Faults) -> Option<Vec<Lit>> {
    let mut clauses = problem.clauses.to_vecs();
    clauses.retain_mut(|clause| {
        tidy(clause);
        if faults.has(Slip::SatTautologyShortened) {
            clause.dedup_by_key(|lit| var(*lit));
        }
        let skipped = faults.has(Slip::SatEmptyClauseSkipped) && clause.is_empty();
        !skipped && !is_tautology(clause)
    });
    let vars = problem.vars as usize;
    let pure = pure_literals(&clauses, vars, faults);
    let mut solver = Solver::new(vars, faults);
    let consistent = clauses.into_iter().all(|clause| solver.add(clause));
    pure.into_iter().for_each(|lit| solver.fix_if_open(lit));
    (consistent && solver.solve()).then(|| solver.model())
}

fn pure_literals(clauses: &[Vec<Lit>], vars: usize, faults: Faults) -> Vec<Lit> {
    let mut occurs = vec![false; slots(vars)];
    for clause in clauses {
        if !(faults.has(Slip::SatPureIgnoresBinaries) && clause.len() == 2) {
            clause.iter().for_each(|&lit| occurs[slot(lit)] = true);
        }
    }
    let literals = (1..=vars as Lit).flat_map(|lit| [lit, -lit]);
    literals.filter(|&lit| occurs[slot(lit)] && !occurs[slot(-lit)]).collect()
}

/// Enough of a model to make a literal of every clause true.
fn needed(model: &[Lit], problem: &Problem) -> Vec<Lit> {
    let mut kept = vec![false; model.len() + 1];
    for clause in problem.clauses.iter() {
        let true_vars = clause.iter().filter(|&&lit| model[var(lit) - 1] == lit).map(|&l| var(l));
        if let Some(var) = true_vars.max_by_key(|&var| kept[var]) {
            kept[var] = true;
        }
    }
    model.iter().copied().filter(|&lit| kept[var(lit)]).collect()
}
