//! Fewer variables.

use std::collections::BTreeSet;
use std::ops::Range;

use countercheck_cnf::{Goal, Lit, Problem, Quantifier, Var, Weight};

use super::clauses::keep_literals;
use super::pass::{Pass, within};
use crate::Input;
use crate::transform::{assign, keep_variables};

pub(super) const SET_TRUE: Pass =
    Pass::in_chunks(count_used, |input, places| set(input, places, 1));

pub(super) const SET_FALSE: Pass =
    Pass::in_chunks(count_used, |input, places| set(input, places, -1));

/// Strikes variables out of every clause, whatever their sign.
pub(super) const ERASE: Pass = Pass::in_chunks(count_used, |input, places| {
    let problem = input.problem();
    let gone = marks(problem, within(used(problem), places));
    let clauses = keep_literals(&problem.clauses, |_, lit| !gone[lit.unsigned_abs() as usize]);
    Some(input.changed(keep_variables(problem, &clauses, |var| !gone[var as usize])))
});

pub(super) const DROP_UNUSED: Pass = Pass::one_by_one(
    |input| bisections(unused(input, None)),
    |input, step| drop_highest(input, unused(input, None), step),
);

/// A fault may show at only some numbers of variables, as where a line or a word is full, and
/// bisection then stops at any of them. So each small number of unused variables is tried, the
/// lowest first, then those whose count just outgrows a machine word, and a few others.
pub(super) const KEEP_FEW_UNUSED: Pass = Pass::one_by_one(
    |input| numbers_to_keep(unused(input, None).len()).len(),
    |input, step| {
        let vars = unused(input, None);
        let kept = numbers_to_keep(vars.len()).into_iter().nth_back(step.start)?;
        Some(drop_unused(input, &vars[kept..]))
    },
);

fn numbers_to_keep(unused: usize) -> Vec<usize> {
    const FEW: usize = 24;
    const PAST_A_WORD: Range<usize> = 64..72;
    let larger = (FEW..unused).step_by(unused.div_ceil(4).max(1));
    let all: BTreeSet<usize> = (0..FEW).chain(PAST_A_WORD).chain(larger).collect();
    all.range(..unused).copied().collect()
}

pub(super) const DROP_UNUSED_SHOWN: Pass = Pass::one_by_one(
    |input| bisections(unused(input, Some(Kind::Shown))),
    |input, step| drop_highest(input, unused(input, Some(Kind::Shown)), step),
);

pub(super) const DROP_UNUSED_HIDDEN: Pass = Pass::one_by_one(
    |input| bisections(unused(input, Some(Kind::Hidden))),
    |input, step| drop_highest(input, unused(input, Some(Kind::Hidden)), step),
);

pub(super) const DROP_UNUSED_MARKED: Pass = Pass::in_chunks(
    |input| unused(input, Some(Kind::Marked)).len(),
    |input, places| Some(drop_unused(input, &unused(input, Some(Kind::Marked))[places])),
);

/// Unused variables of the first two kinds are alike, so only their number needs a search.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Shown,
    Hidden,
    /// Set apart by weights other than 1, by lacking weights, or by being universal.
    Marked,
}

/// The variables that are in some clause, in rising order.
pub(super) fn used(problem: &Problem) -> impl Iterator<Item = Var> + use<> {
    (0..).zip(problem.occurs()).filter_map(|(var, occurs)| occurs.then_some(var))
}

/// For each variable, whether it is one of `vars`.
pub(super) fn marks(problem: &Problem, vars: impl IntoIterator<Item = Var>) -> Vec<bool> {
    let mut marks = vec![false; problem.vars as usize + 1];
    vars.into_iter().for_each(|var| marks[var as usize] = true);
    marks
}

pub(super) fn count_used(input: &Input) -> usize {
    used(input.problem()).count()
}

fn set(input: &Input, places: Range<usize>, sign: Lit) -> Option<Input> {
    let chosen = within(used(input.problem()), places);
    let literals: Vec<Lit> = chosen.map(|var| sign * var as Lit).collect();
    Some(input.changed(assign(input.problem(), &literals)))
}

/// The variables in no clause: all, or those of one kind.
fn unused(input: &Input, kind: Option<Kind>) -> Vec<Var> {
    let problem = input.problem();
    let universal = problem.prefix.iter().filter(|block| block.quantifier == Quantifier::Forall);
    let universal = marks(problem, universal.flat_map(|block| block.vars.iter().copied()));
    let one = Weight::default();
    let kind_of = |var: Var| {
        let shown = problem.is_shown(var);
        let plain = shown.then_some(&one);
        let weighed = problem.weights.as_ref().is_some_and(|weights| weights.get(&var) != plain);
        match shown {
            _ if weighed || universal[var as usize] => Kind::Marked,
            true => Kind::Shown,
            false => Kind::Hidden,
        }
    };
    let occurs = problem.occurs();
    let unused = (1..=problem.vars).filter(|&var| !occurs[var as usize]);
    unused.filter(|&var| kind.is_none_or(|kind| kind == kind_of(var))).collect()
}

/// One step for each power of two, up to the first that takes all.
fn bisections(vars: Vec<Var>) -> usize {
    if vars.is_empty() { 0 } else { vars.len().next_power_of_two().ilog2() as usize + 1 }
}

fn drop_highest(input: &Input, vars: Vec<Var>, step: Range<usize>) -> Option<Input> {
    Some(drop_unused(input, &vars[vars.len().saturating_sub(1 << step.start)..]))
}

fn drop_unused(input: &Input, vars: &[Var]) -> Input {
    let problem = input.problem();
    let gone = marks(problem, vars.iter().copied());
    let smaller = keep_variables(problem, &problem.clauses, |var| !gone[var as usize]);
    let counted = input.case.goal == Goal::Count && vars.iter().any(|&var| problem.is_shown(var));
    if counted { input.changed(smaller) } else { input.equivalent(smaller) }
}
