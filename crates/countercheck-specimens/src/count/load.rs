//! From a problem to a formula: tidies clauses, renumbers variables and scales weights.

use countercheck_cnf::{Clauses, Lit, Number, Problem, Var, Weight};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::formula::Refuted;
use super::formula::{Formula, Variable, free_factor};
use super::integer::Integer;
use crate::crash::{assertion, segfault};
use crate::fault::{Faults, Slip};
use crate::literal::{is_tautology, literal, slot, slots, tidy, var};

pub(super) fn load(problem: &Problem, faults: Faults) -> Result<Formula, Refuted> {
    if faults.has(Slip::NoVariablesCountZero) && problem.vars == 0 {
        return Err(Refuted::NoVariables);
    }
    check_short_clauses(problem, faults)?;
    let clauses = tidy_clauses(&problem.clauses, faults);
    if clauses.iter().any(<[Lit]>::is_empty) {
        return Err(Refuted::EmptyClause);
    }

    let mut renamed = vec![0u32; problem.vars as usize + 1];
    clauses.literals().iter().for_each(|&lit| renamed[var(lit)] = 1);
    let mut denominator = None;
    let mut variables = vec![Variable { number: None, shown: false, weights: None }];
    let unused = (1..=problem.vars).filter_map(|number| {
        let variable = variable(problem, number, &mut denominator, faults);
        if renamed[number as usize] == 0 {
            let forgotten = faults.has(Slip::LastVariableForgotten) && number == problem.vars;
            return (!forgotten).then_some(variable);
        }
        renamed[number as usize] = variables.len() as u32;
        variables.push(variable);
        None
    });
    let mut factor = free_factor(unused, faults);
    if faults.has(Slip::WrongAbove500Vars) {
        // Those past the table of variables already counted are counted again, as free.
        let unmarked = problem.vars.saturating_sub(500) as usize;
        factor = factor.times(&Integer::power_of_two(unmarked, faults), faults);
    }
    let clauses = clauses.map_literals(|lit| literal(renamed[var(lit)] as usize, lit > 0));
    Ok(Formula { variables, clauses, factor, denominator })
}

/// Looks for the empty clause and for opposite units, as they are written.
fn check_short_clauses(problem: &Problem, faults: Faults) -> Result<(), Refuted> {
    let mut is_unit = vec![false; slots(problem.vars as usize)];
    let mut outcome = Ok(());
    for clause in problem.clauses.iter() {
        match *clause {
            [] if faults.has(Slip::EmptyClauseAbort) => assertion("add_clause", "!clause.empty()"),
            [] if faults.has(Slip::EmptyClauseSkipped) => {}
            [] => outcome = Err(Refuted::EmptyClause),
            [unit] if is_unit[slot(-unit)] => {
                if faults.has(Slip::OppositeUnitsAbort) {
                    assertion("add_unit", "!is_unit(negate(literal))");
                }
                outcome = Err(Refuted::OppositeUnits);
            }
            [unit] => is_unit[slot(unit)] = true,
            _ => {}
        }
    }
    outcome
}

fn tidy_clauses(written: &Clauses, faults: Faults) -> Clauses {
    let mut clauses = Clauses::default();
    let mut clause = Vec::new();
    for (index, literals) in written.iter().enumerate().filter(|(_, lits)| !lits.is_empty()) {
        let is_last = index + 1 == written.len();
        if faults.has(Slip::LastUnitLost) && is_last && literals.len() == 1 {
            continue;
        }
        if faults.has(Slip::PrefixTakenForRepeat)
            && index > 0
            && written[index - 1].starts_with(literals)
        {
            continue;
        }
        copy(literals, &mut clause, faults);
        let length = clause.len();
        tidy(&mut clause);
        let had_repeat = clause.len() < length;
        if faults.has(Slip::RepeatedLiteral) && had_repeat {
            clause.retain(|lit| literals.iter().filter(|&other| other == lit).count() == 1);
        }
        if faults.has(Slip::Tautology) || (faults.has(Slip::RepeatHidesTautology) && had_repeat) {
            clause.dedup_by_key(|lit| var(*lit));
        }
        if !is_tautology(&clause) {
            clauses.push(&clause);
        }
    }
    clauses
}

fn copy(literals: &[Lit], buffer: &mut Vec<Lit>, faults: Faults) {
    if faults.has(Slip::SegfaultWideClause) && literals.len() > 64 {
        segfault();
    }
    buffer.clear();
    buffer.extend(literals);
    if faults.has(Slip::ClauseLength8Bits) {
        buffer.truncate(literals.len() % 256);
    }
    if faults.has(Slip::Variables16Bits) {
        buffer.iter_mut().for_each(|lit| *lit = literal((var(*lit) - 1) % 32_768 + 1, *lit > 0));
    }
}

/// Makes the weights whole, and multiplies `denominator` by what that took.
fn variable(
    problem: &Problem,
    number: Var,
    denominator: &mut Option<BigInt>,
    faults: Faults,
) -> Variable {
    let shown = problem.projection.as_ref().is_none_or(|shown| {
        shown.contains(&number) || (faults.has(Slip::EmptyProjectionIgnored) && shown.is_empty())
    });
    let counted = shown || faults.has(Slip::HiddenWeightsCounted);
    let weights = counted.then(|| weights(problem, number, faults)).flatten().map(|[yes, no]| {
        let (above, below) = (yes.numer() * no.denom(), no.numer() * yes.denom());
        *denominator.get_or_insert_with(BigInt::one) *= yes.denom() * no.denom();
        Box::new([above.into(), below.into()])
    });
    Variable { number: Some(number), shown, weights }
}

fn weights(problem: &Problem, number: Var, faults: Faults) -> Option<[Number; 2]> {
    let given = problem.weights.as_ref()?.get(&number);
    if faults.has(Slip::MissingWeightIsHalf) && given.is_none() {
        return Some([(); 2].map(|()| Number::new(1.into(), 2.into())));
    }
    let stored = |weight: &Number| match weight {
        _ if faults.has(Slip::ZeroWeightIsUnset) && weight.is_zero() => Number::one(),
        _ if faults.has(Slip::WeightsThroughDoubles) => {
            weight.to_f64().and_then(Number::from_float).unwrap_or_default()
        }
        _ => weight.clone(),
    };
    given.map(Weight::both).map(|both| both.map(stored))
}
