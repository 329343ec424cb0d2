//! The competition's output lines.

use std::f64::consts::LN_10;

use countercheck_cnf::{Number, Problem, number};
use num_traits::Zero;

use super::Counter;
use crate::fault::{Faults, Slip};

/// Counts the problem, and gives the whole output.
pub(crate) fn report(counter: &Counter, problem: &Problem) -> String {
    let faults = counter.faults;
    let mut log = String::new();
    let count = counter.count_and_describe(problem, &mut log);
    // Weights can make the count of a satisfiable formula 0.
    let has_solution = || {
        let bare = Problem::new(problem.vars, problem.clauses.iter()).projected([]);
        !counter.count(&bare).is_zero()
    };
    let satisfiable = !count.is_zero()
        || faults.has(Slip::StatusMismatch)
        || (problem.weights.is_some() && has_solution());
    let sign = if count.is_negative() && !faults.has(Slip::MinusSignUnprinted) { "-" } else { "" };
    let above = digits(count.numer().magnitude().to_string(), faults);
    let value = match problem.weights {
        Some(_) => format!("frac {sign}{above}/{}", count.denom()),
        None => format!("int {sign}{above}"),
    };
    format!("{log}{}c s exact arb {value}\n", heading(problem, satisfiable, &count, faults))
}

/// The lines before the count: status, task and logarithm.
pub(crate) fn heading(
    problem: &Problem,
    satisfiable: bool,
    count: &Number,
    faults: Faults,
) -> String {
    let status = if satisfiable { "SATISFIABLE" } else { "UNSATISFIABLE" };
    let projected = if problem.projection.is_some() { "p" } else { "" };
    let weighted = if problem.weights.is_some() { "w" } else { "" };
    let negative = if count.is_negative() { "neg" } else { "" };
    let log = number::log10(count) * if faults.has(Slip::Log10Mismatch) { LN_10 } else { 1.0 };
    format!("s {status}\nc s type {projected}{weighted}mc\nc s {negative}log10-estimate {log:.9}\n")
}

fn digits(all: String, faults: Faults) -> String {
    if !faults.has(Slip::DigitGroupsUnpadded) {
        return all;
    }
    let word =
        |group: &[u8]| group.iter().fold(0, |word, digit| 10 * word + u64::from(digit - b'0'));
    all.as_bytes().rchunks(19).rev().map(|group| word(group).to_string()).collect()
}
