//! Answers from a list of all solutions.
//!
//! A solution is a row number. Mostly its bits are the variables' values, variable 1 lowest.

use countercheck_cnf::number::int;
use countercheck_cnf::{Case, Clauses, Goal, Lit, Number, Var};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// A counted variable, with whole weights for false and for true.
pub(crate) type Factor = (Var, [BigInt; 2]);

/// The value of a variable in a row whose bits are the values.
pub(crate) fn bit(row: u32, var: Var) -> bool {
    row >> (var - 1) & 1 == 1
}

/// The variables that a clause holds negated, and those it holds plain, as bits.
pub(crate) fn masks(clause: &[Lit]) -> [u64; 2] {
    let mut masks = [0; 2];
    for &lit in clause {
        masks[usize::from(lit > 0)] |= 1 << (lit.unsigned_abs() - 1);
    }
    masks
}

/// Every assignment to a few variables that satisfies the clauses.
pub(crate) fn of_clauses(vars: Var, clauses: &Clauses) -> Vec<u32> {
    let mut rows: Vec<u32> = (0..1 << vars).collect();
    for [negative, positive] in clauses.iter().map(masks) {
        rows.retain(|&row| u64::from(row) & positive | !u64::from(row) & negative != 0);
    }
    rows
}

/// The answer to an unquantified case that has exactly these solutions, all different.
pub(crate) fn answer(case: &Case, mut rows: Vec<u32>, value: impl Fn(u32, Var) -> bool) -> Number {
    let problem = &case.problem;
    if case.goal != Goal::Count {
        return int(u8::from(!rows.is_empty()));
    }
    if problem.projection.is_none() && problem.weights.is_none() {
        return int(rows.len());
    }
    let mut denominator = BigInt::one();
    let whole = |var| {
        let weight = problem.weight(var);
        let [yes, no] = weight.both();
        denominator *= yes.denom() * no.denom();
        (var, [no.numer() * yes.denom(), yes.numer() * no.denom()])
    };
    let factors: Vec<Factor> = problem.shown().map(whole).collect();
    Number::new(total(&mut rows, &factors, &value), denominator)
}

/// The summed weight of the different assignments that the rows give to the counted variables.
pub(crate) fn total(
    rows: &mut [u32],
    factors: &[Factor],
    value: &impl Fn(u32, Var) -> bool,
) -> BigInt {
    if rows.is_empty() {
        return BigInt::zero();
    }
    let Some(((var, [no, yes]), rest)) = factors.split_first() else { return BigInt::one() };
    let mut falses = 0;
    for index in 0..rows.len() {
        if !value(rows[index], *var) {
            rows.swap(index, falses);
            falses += 1;
        }
    }
    let (low, high) = rows.split_at_mut(falses);
    total(low, rest, value) * no + total(high, rest, value) * yes
}
