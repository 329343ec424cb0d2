//! Random choices that several generators make.

use countercheck_cnf::{Goal, Lit, Var};
use rand::RngExt;
use rand::seq::index;

pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

/// The variable or its negation, evenly.
pub(crate) fn literal(var: Var, rng: &mut Random) -> Lit {
    if rng.random() { var as Lit } else { -(var as Lit) }
}

/// `count` different variables of `1..=vars`, or all if there are fewer, in random order.
pub(crate) fn variables(vars: Var, count: u32, rng: &mut Random) -> Vec<Var> {
    let picked = index::sample(rng, vars as usize, count.min(vars) as usize);
    picked.into_iter().map(|index| index as Var + 1).collect()
}

/// A clause over `width` different variables of `1..=vars`, or over all if there are fewer.
pub(crate) fn clause(vars: Var, width: u32, rng: &mut Random) -> Vec<Lit> {
    variables(vars, width, rng).into_iter().map(|var| literal(var, rng)).collect()
}

/// A number of `low..=high`, as likely in one octave as in another.
pub(crate) fn log_uniform(low: u32, high: u32, rng: &mut Random) -> u32 {
    let exponent = rng.random_range(f64::from(low).ln()..(f64::from(high) + 1.0).ln());
    (exponent.exp() as u32).clamp(low, high)
}

/// A secret assignment that every clause drawn through it satisfies; or none, for free signs.
pub(crate) struct Plant(Option<Vec<Lit>>);

impl Plant {
    pub(crate) fn new(vars: Var, rng: &mut Random) -> Self {
        Self(Some((1..=vars).map(|var| literal(var, rng)).collect()))
    }

    pub(crate) fn when(wanted: bool, vars: Var, rng: &mut Random) -> Self {
        if wanted { Self::new(vars, rng) } else { Self(None) }
    }

    /// Whether the literal is true in the assignment. Without one, any is.
    pub(crate) fn allows(&self, lit: Lit) -> bool {
        self.0.as_ref().is_none_or(|solution| solution[lit.unsigned_abs() as usize - 1] == lit)
    }

    /// A clause over `vars`, which must not be empty, with signs uniform among those allowed.
    pub(crate) fn clause(&self, vars: &[Var], rng: &mut Random) -> Vec<Lit> {
        loop {
            let clause: Vec<Lit> = vars.iter().map(|&var| literal(var, rng)).collect();
            if clause.iter().any(|&lit| self.allows(lit)) {
                return clause;
            }
        }
    }
}

/// How many random clauses a variable make a formula that is quick to count or fit to sample.
///
/// Counting is hardest between the sparse formulas, which fall apart, and the dense ones, which
/// have few solutions. So the ratio aims at a number of solutions, given that one clause takes
/// `bits_per_clause` off its logarithm.
pub(crate) fn easy_ratio(goal: Goal, vars: Var, bits_per_clause: f64, rng: &mut Random) -> f64 {
    // Past a few dozen variables, a formula that preprocessing cannot mostly settle costs a counter
    // many times more, for its tree decomposition alone.
    let tight = if vars > 26 { 0.65 } else { 0.15 };
    let vars = f64::from(vars);
    let bits = match goal {
        Goal::Sample => rng.random_range(1.0..5.0_f64).min(0.7 * vars),
        _ if rng.random_bool(tight) => rng.random_range(-0.15..0.0) * vars,
        _ => rng.random_range(0.3..1.0) * (0.8 * vars).min(16.0),
    };
    (1.0 - bits / vars) / bits_per_clause
}
