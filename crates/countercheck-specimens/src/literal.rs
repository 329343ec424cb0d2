//! Literals as indices into tables.

use countercheck_cnf::Lit;

/// The literal's variable.
#[inline]
pub(crate) fn var(lit: Lit) -> usize {
    lit.unsigned_abs() as usize
}

/// The literal's place in a table of [`slots`] entries.
#[inline]
pub(crate) fn slot(lit: Lit) -> usize {
    2 * var(lit) + usize::from(lit < 0)
}

/// The size of a table with an entry for each literal of the variables `1..=vars`.
pub(crate) fn slots(vars: usize) -> usize {
    2 * vars + 2
}

/// The literal that gives `var` this value.
#[inline]
pub(crate) fn literal(var: usize, value: bool) -> Lit {
    if value { var as Lit } else { -(var as Lit) }
}

/// Sorts a clause by variable and drops repeated literals.
pub(crate) fn tidy(clause: &mut Vec<Lit>) {
    clause.sort_unstable_by_key(|&lit| slot(lit));
    clause.dedup();
}

/// Whether a [`tidy`] clause holds a literal and its negation.
pub(crate) fn is_tautology(clause: &[Lit]) -> bool {
    clause.windows(2).any(|pair| pair[0] == -pair[1])
}
