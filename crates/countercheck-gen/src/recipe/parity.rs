//! Systems of XOR equations, counted by Gaussian elimination.

use countercheck_cnf::{Clauses, Goal, Lit, Var};
use num_bigint::BigInt;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Part, Solved};
use crate::mode::{Mode, Role};
use crate::random::{self, Random};

/// The most variables of a system: an equation is one machine number.
pub(crate) const MOST: Var = u128::BITS;

/// Rank says nothing of variables whose two weights differ, so their assignments are listed.
const MOST_SKEWED: usize = 6;

/// The variables whose sum is odd or even, variable 1 in the lowest bit.
#[derive(Clone, Copy)]
struct Equation {
    vars: u128,
    odd: bool,
}

/// Equations among nearby variables, which are quick to count at any size.
pub(crate) fn banded(part: &Part, mode: Mode) -> Solved {
    let (vars, rng) = (part.size.min(MOST), &mut part.rng());
    let window = rng.random_range(4..=8).min(vars);
    let equations = (rng.random_range(0.4..1.1) * f64::from(vars)).ceil() as u32;
    let mut scopes = Vec::new();
    for index in 0..equations {
        let offset = index * (vars - window + 1) / equations;
        let scope = random::variables(window, rng.random_range(2..=5), rng);
        scopes.push(scope.into_iter().map(|var| offset + var).collect());
    }
    system(part.roles(mode, vars), &scopes, mode, rng)
}

/// Nearly as many equations as variables, among any of them. Resolution finds these hard.
pub(crate) fn tangled(part: &Part, mode: Mode) -> Solved {
    let (vars, rng) = (part.size.min(MOST), &mut part.rng());
    let equations = vars.saturating_sub(rng.random_range(0..=6)).max(1);
    let scopes: Vec<_> = (0..equations).map(|_| random::variables(vars, 4, rng)).collect();
    system(part.roles(mode, vars), &scopes, mode, rng)
}

/// The system has a solution, save that for a solver one equation may be turned against it.
fn system(mut roles: Vec<Role>, scopes: &[Vec<Var>], mode: Mode, rng: &mut Random) -> Solved {
    let solution: u128 = rng.random();
    let mut spoil = mode.goal == Goal::Sat && rng.random();
    let mut clauses = Clauses::default();
    let mut equations = Vec::new();
    for scope in scopes {
        let vars = scope.iter().map(|var| 1 << (var - 1)).sum();
        let odd = is_odd(vars & solution) ^ std::mem::take(&mut spoil);
        equations.push(Equation { vars, odd });
        for wrong in (0..1u128 << scope.len()).filter(|&values| is_odd(values) != odd) {
            let sign = |place: usize| if wrong >> place & 1 == 1 { -1 } else { 1 };
            let literals = scope.iter().enumerate().map(|(place, &var)| sign(place) * var as Lit);
            clauses.push(literals.collect::<Vec<_>>());
        }
    }
    let mut skewed: Vec<usize> = (0..roles.len()).filter(|&at| is_skewed(roles[at])).collect();
    skewed.shuffle(rng);
    for at in skewed.split_off(skewed.len().min(MOST_SKEWED)) {
        roles[at].weight[1] = roles[at].weight[0];
    }
    Solved { total: count(equations, &roles, &skewed), clauses, roles }
}

fn is_odd(bits: u128) -> bool {
    bits.count_ones() % 2 == 1
}

fn is_skewed(role: Role) -> bool {
    role.shown && role.weight[0] != role.weight[1]
}

fn count(mut equations: Vec<Equation>, roles: &[Role], skewed: &[usize]) -> BigInt {
    for hidden in (0..roles.len()).filter(|&at| !roles[at].shown) {
        eliminate(&mut equations, hidden);
    }
    let balanced = (0..roles.len()).filter(|&at| roles[at].shown && !is_skewed(roles[at]));
    let values = |at| if eliminate(&mut equations, at) { 1u32 } else { 2 };
    let factors = balanced.clone().map(values).zip(balanced.map(|at| roles[at].weight[0]));
    let of_balanced: BigInt = factors.map(|(values, weight)| values * weight).product();
    let weigh = |choice: usize| {
        let values = skewed.iter().enumerate().map(|(place, &at)| (at, choice >> place & 1));
        let bits: u128 = values.clone().map(|(at, value)| (value as u128) << at).sum();
        let holds = equations.iter().all(|equation| is_odd(equation.vars & bits) == equation.odd);
        holds.then(|| values.map(|(at, value)| roles[at].weight[value]).product::<BigInt>())
    };
    of_balanced * (0..1 << skewed.len()).filter_map(weigh).sum::<BigInt>()
}

/// Solves one equation for the variable and puts that into the others, if any holds it.
fn eliminate(equations: &mut Vec<Equation>, at: usize) -> bool {
    let holds = |equation: &Equation| equation.vars >> at & 1 == 1;
    let Some(index) = equations.iter().position(holds) else { return false };
    let pivot = equations.swap_remove(index);
    for equation in equations.iter_mut().filter(|equation| holds(equation)) {
        equation.vars ^= pivot.vars;
        equation.odd ^= pivot.odd;
    }
    true
}
