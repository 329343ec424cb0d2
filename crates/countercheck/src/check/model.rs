//! Checking a SAT solver's model.

use std::collections::HashSet;

use countercheck_cnf::{Lit, Problem};
use countercheck_gen::Input;
use countercheck_subject::{Answer, Reply};

use super::failure::Miss;
use super::{Failure, Kind, Reference, Verdict};
use crate::text;

/// Checks the model that came with "satisfiable". A partial one is legal.
pub(super) fn check(
    reference: Reference,
    input: &Input,
    answer: &Answer,
    reply: &Reply,
) -> Verdict {
    let Some(model) = answer.assignments.first().filter(|_| answer.is_positive()) else {
        return Ok(());
    };
    let problem = &input.case.problem;
    let holds: HashSet<Lit> = model.iter().copied().collect();
    let satisfied = |clause: &[Lit]| {
        clause.iter().any(|lit| holds.contains(lit)) || clause.iter().any(|l| clause.contains(&-l))
    };
    let falsified = || {
        let clause = problem.clauses.iter().find(|clause| !satisfied(clause))?;
        Some(format!("does not satisfy the clause {}", line(clause)))
    };
    // A variable that occurs twice cancels, and so needs no value.
    let is_odd = |xor: &[Lit]| {
        let is_open = |var: Lit| !holds.contains(&var) && !holds.contains(&-var);
        let is_single = |var: Lit| xor.iter().filter(|lit| lit.abs() == var).count() % 2 == 1;
        let is_true = |&&lit: &&Lit| holds.contains(&lit) || lit < 0 && is_open(lit);
        !xor.iter().any(|lit| is_open(lit.abs()) && is_single(lit.abs()))
            && xor.iter().filter(is_true).count() % 2 == 1
    };
    let even = || {
        problem
            .xors
            .iter()
            .find(|xor| !is_odd(xor))
            .map(|xor| format!("does not satisfy the XOR clause {}", line(xor)))
    };
    let Some(flaw) = malformed(problem, model).or_else(falsified).or_else(even) else {
        return Ok(());
    };
    Err(match reference.answer(input).filter(|truth| *truth != answer.value) {
        Some(truth) => {
            Failure::wrong_answer((input, reply), (&answer.value, &truth), "", Miss::default())
        }
        None => Failure::new(Kind::InvalidModel, input, reply, format!("its model {flaw}")),
    }
    .into())
}

/// Why these literals are no assignment to the problem's variables, if they are not.
pub(super) fn malformed(problem: &Problem, literals: &[Lit]) -> Option<String> {
    let mut seen = HashSet::new();
    literals.iter().find_map(|&lit| {
        let var = lit.unsigned_abs();
        if var > problem.vars {
            return Some(format!("sets variable {var}, which is not declared"));
        }
        seen.insert(lit);
        seen.contains(&-lit).then(|| format!("sets variable {var} both ways"))
    })
}

pub(super) fn line(literals: &[Lit]) -> String {
    format!("`{}`", text::clip(&text::literals(literals), 100))
}
