//! A formula of the bounded space, and its count.
//!
//! A clause is coded as a number in base 3, with a digit for each variable, variable 1 lowest. So
//! the clauses over the first n variables are the codes from 1 to 3^n - 1.

use countercheck_cnf::number::int;
use countercheck_cnf::{Case, Goal, Lit, Problem, Var};

use crate::Input;

/// A clause's code must fit 64 bits.
pub(super) const MAX_VARS: Var = 40;

pub(super) const ABSENT: u8 = 0;
pub(super) const POSITIVE: u8 = 1;
pub(super) const NEGATIVE: u8 = 2;

/// How many clauses there are over so many variables.
pub(crate) fn clause_count(vars: Var) -> u64 {
    3u64.pow(vars) - 1
}

/// The digits of a code, variable 1 first, and then zeros for ever.
pub(super) fn digits(mut code: u64) -> impl Iterator<Item = u8> {
    std::iter::repeat_with(move || {
        let digit = (code % 3) as u8;
        code /= 3;
        digit
    })
}

/// At most 64 clauses, with the bit masks that count them.
pub(crate) struct Formula {
    pub problem: Problem,
    columns: Vec<Column>,
}

/// One variable's place in the formula, as sets of clauses.
#[derive(Clone, Copy, Default)]
struct Column {
    /// The clauses that false satisfies, and those that true does.
    satisfies: [u64; 2],
    /// The clauses that have no higher variable.
    ends: u64,
}

impl Formula {
    pub(crate) fn new(vars: Var, codes: &[u64]) -> Self {
        let mut problem = Problem::default();
        problem.vars = vars;
        let mut columns = vec![Column::default(); vars as usize];
        let mut clause: Vec<Lit> = Vec::with_capacity(vars as usize);
        for (index, &code) in codes.iter().enumerate() {
            clause.clear();
            for (var, digit) in (1..=vars as Lit).zip(digits(code)).filter(|it| it.1 != ABSENT) {
                clause.push(if digit == POSITIVE { var } else { -var });
                columns[var as usize - 1].satisfies[usize::from(digit == POSITIVE)] |= 1 << index;
            }
            columns[code.ilog(3) as usize].ends |= 1 << index;
            problem.clauses.push(&clause);
        }
        Self { problem, columns }
    }

    /// The formula projected on `1..=shown`, with its count.
    pub(super) fn input(&self, shown: Var) -> Input {
        let all = u64::MAX >> (64 - self.problem.clauses.len());
        let known = int(count(&self.columns, shown, all));
        Input::new(Case::new(self.problem.clone().projected(1..=shown), Goal::Count), Some(known))
    }
}

/// The assignments to the first `shown` columns that can go on to satisfy the `open` clauses.
fn count(columns: &[Column], shown: Var, open: u64) -> u64 {
    let Some((column, rest)) = columns.split_first().filter(|_| open != 0) else {
        return 1 << shown;
    };
    let branch = |open: u64| match open & column.ends {
        0 => count(rest, shown.saturating_sub(1), open),
        _ => 0,
    };
    let [low, high] = column.satisfies.map(|satisfied| open & !satisfied);
    match branch(low) {
        1 if shown == 0 => 1,
        first if low == high => 2 * first,
        first => first + branch(high),
    }
}
