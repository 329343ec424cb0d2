//! The number of symmetry classes, by Burnside's lemma: it is the mean, over all symmetries, of
//! the number of clause sets that one leaves as they are.

use std::collections::BTreeMap;

use countercheck_cnf::Var;
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

/// For d from 1, how many cycles of a symmetry's d-th power flip an even number of signs. That
/// power fixes a clause exactly when the clause avoids all other cycles and takes each of these
/// whole, in one of two ways, or not at all.
type Signature = Vec<u32>;

/// How many symmetries have each signature.
type Census = BTreeMap<Signature, BigUint>;

/// The classes of the whole bound.
pub(super) fn classes(max_vars: Var, max_clauses: u32) -> u128 {
    let groups = groups(max_vars, max_clauses);
    let mut classes = BigUint::zero();
    for shown in 1..groups.len() {
        let without_hidden = orbits(&groups[shown]);
        for hidden in &groups[1..groups.len() - shown] {
            let mut both = Census::new();
            for (signature, count) in hidden {
                add_shifted(&mut both, &groups[shown], signature, count);
            }
            // The highest variable is hidden, so some hidden variable must be used.
            classes += orbits(&both) - &without_hidden;
        }
        classes += without_hidden;
    }
    classes.to_u128().expect("there are no more classes than formulas")
}

/// The census of all renamings with sign flips of 0, 1, ... `max_vars` variables.
fn groups(max_vars: Var, powers: u32) -> Vec<Census> {
    let mut groups = vec![Census::from([(vec![0; powers as usize], BigUint::one())])];
    for vars in 1..=max_vars {
        let mut census = Census::new();
        // The cycles of each length through the last variable, for either parity of flips.
        let mut cycles = BigUint::one();
        for length in 1..=vars {
            for odd in [false, true] {
                let even_cycles = |power: u32| {
                    let pieces = gcd(length, power);
                    if odd && (power / pieces) % 2 == 1 { 0 } else { pieces }
                };
                let signature: Signature = (1..=powers).map(even_cycles).collect();
                add_shifted(&mut census, &groups[(vars - length) as usize], &signature, &cycles);
            }
            cycles *= 2 * (vars - length);
        }
        groups.push(census);
    }
    groups
}

/// Adds every pairing of a symmetry of `from` with one of `count` others on other variables.
fn add_shifted(to: &mut Census, from: &Census, signature: &[u32], count: &BigUint) {
    for (base, symmetries) in from {
        let sum = base.iter().zip(signature).map(|(a, b)| a + b).collect();
        *to.entry(sum).or_default() += symmetries * count;
    }
}

fn orbits(group: &Census) -> BigUint {
    let fixed: BigUint = group.iter().map(|(signature, count)| fixed_sets(signature) * count).sum();
    fixed / group.values().sum::<BigUint>()
}

/// The non-empty sets, of at most as many clauses as the signature is long, that are unions of
/// the symmetry's cycles on clauses.
fn fixed_sets(signature: &[u32]) -> BigUint {
    let most = signature.len();
    let mut cycles = vec![0u64; most + 1];
    let mut sets = vec![BigUint::zero(); most + 1];
    sets[0] = BigUint::one();
    for length in 1..=most {
        let divisors = (1..length).filter(|shorter| length % shorter == 0);
        let in_shorter: u64 = divisors.map(|shorter| shorter as u64 * cycles[shorter]).sum();
        cycles[length] = (super::clause_count(signature[length - 1]) - in_shorter) / length as u64;
        for size in (length..=most).rev() {
            let mut ways = BigUint::one();
            for taken in 1..=size / length {
                ways = ways * cycles[length].saturating_sub(taken as u64 - 1) / taken;
                let more = &ways * &sets[size - taken * length];
                sets[size] += more;
            }
        }
    }
    sets[1..].iter().sum()
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}
