//! Counting the solutions of a d-DNNF.
//!
//! Each node gets its share of all assignments, and not its count. A variable that a branch does not
//! mention then has the share 1, so the circuit need not be smooth.

use std::cmp::Ordering;
use std::convert::Infallible;

use countercheck_cnf::circuit::Gate;
use countercheck_cnf::{Circuit, Lit, Number, Problem, number};
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::fold::fold;

/// The count of a circuit without a [`flaw`](super::flaw), under the problem's projection and weights.
pub fn count(circuit: &Circuit, problem: &Problem) -> Number {
    if problem.weights.is_none() {
        return count_with(circuit, problem, |_| None);
    }
    let share = |lit: Lit| {
        let weight = problem.weight(lit.unsigned_abs());
        let (sum, own) = (weight.sum(), if lit > 0 { weight.positive } else { weight.negative });
        match sum.is_zero() {
            _ if !problem.is_shown(lit.unsigned_abs()) => Weighted::whole(),
            true => Weighted { value: own, zero_sums: 1 },
            false => Weighted { value: own / sum, zero_sums: 0 },
        }
    };
    let root = evaluate(circuit, share);
    let (zeros, sums): (Vec<_>, Vec<_>) =
        problem.shown().map(|var| problem.weight(var).sum()).partition(Number::is_zero);
    if root.zero_sums < zeros.len() {
        Number::zero()
    } else {
        sums.into_iter().product::<Number>() * root.value
    }
}

/// The unweighted count of the solutions in which some variables have the values that `fixed` gives.
pub(super) fn count_with(
    circuit: &Circuit,
    problem: &Problem,
    fixed: impl Fn(u32) -> Option<bool>,
) -> Number {
    let share = |lit: Lit| match fixed(lit.unsigned_abs()) {
        Some(value) if value != (lit > 0) => Dyadic::nothing(),
        None if problem.is_shown(lit.unsigned_abs()) => Dyadic { halvings: 1, ..Dyadic::whole() },
        _ => Dyadic::whole(),
    };
    let Dyadic { above, halvings } = evaluate(circuit, share);
    let open = problem.shown().filter(|&var| fixed(var).is_none()).count();
    number::int(above << open >> halvings)
}

/// The count that Ganak defines for its circuits: ORs add, ANDs multiply, and literals play no part.
pub fn count_paths(circuit: &Circuit) -> Number {
    number::int(evaluate(circuit, |_| Dyadic::whole()).above)
}

trait Share: Clone {
    fn nothing() -> Self;
    fn whole() -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
}

fn evaluate<S: Share>(circuit: &Circuit, share: impl Fn(Lit) -> S) -> S {
    let Ok(root) = fold::<S, Infallible>(circuit, |node, shares| {
        let arcs = circuit.arcs(node).map(|arc| {
            arc.literals.iter().map(|&lit| share(lit)).fold(shares[arc.target].clone(), S::times)
        });
        Ok(match circuit.nodes()[node].gate {
            Gate::Literal(lit) => share(lit),
            Gate::And => arcs.reduce(S::times).unwrap_or_else(S::whole),
            Gate::Or => arcs.reduce(S::plus).unwrap_or_else(S::nothing),
        })
    });
    root
}

/// A fraction over a power of two, which needs no greatest common divisor.
#[derive(Clone)]
struct Dyadic {
    above: BigInt,
    halvings: u64,
}

impl Share for Dyadic {
    fn nothing() -> Self {
        Self { above: BigInt::zero(), halvings: 0 }
    }

    fn whole() -> Self {
        Self { above: BigInt::one(), halvings: 0 }
    }

    fn plus(self, other: Self) -> Self {
        let most = self.halvings.max(other.halvings);
        let sum = (self.above << (most - self.halvings)) + (other.above << (most - other.halvings));
        let twos = sum.trailing_zeros().unwrap_or(most).min(most);
        Self { above: sum >> twos, halvings: most - twos }
    }

    fn times(self, other: Self) -> Self {
        let above = if other.above.is_one() { self.above } else { self.above * other.above };
        Self { above, halvings: self.halvings + other.halvings }
    }
}

/// A share under weights. A variable whose weights sum to zero cannot be divided by that sum, and a
/// branch that leaves it free adds nothing. So only the branches with the most such variables count.
#[derive(Clone)]
struct Weighted {
    value: Number,
    zero_sums: usize,
}

impl Share for Weighted {
    fn nothing() -> Self {
        Self { value: Number::zero(), zero_sums: 0 }
    }

    fn whole() -> Self {
        Self { value: Number::one(), zero_sums: 0 }
    }

    fn plus(self, other: Self) -> Self {
        match self.zero_sums.cmp(&other.zero_sums) {
            Ordering::Less => other,
            Ordering::Equal => Self { value: self.value + other.value, ..self },
            Ordering::Greater => self,
        }
    }

    fn times(self, other: Self) -> Self {
        Self { value: self.value * other.value, zero_sums: self.zero_sums + other.zero_sums }
    }
}
