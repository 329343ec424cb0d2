//! A formula with its count, and the products and sums of two.

use countercheck_cnf::{Clauses, Lit, Var};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rand::RngExt;

use crate::mode::{Mode, Role};
use crate::random::Random;

/// Counters branch on shown variables first, so a hidden selector ties all its variables together.
const MOST_UNDER_HIDDEN_SELECTOR: Var = 14;

/// A formula over one variable for each role.
#[derive(Clone, Debug)]
pub(crate) struct Solved {
    pub clauses: Clauses,
    pub roles: Vec<Role>,
    /// The count under the roles' scaled weights. It is 0 only if there is no solution.
    pub total: BigInt,
}

impl Default for Solved {
    fn default() -> Self {
        Self { clauses: Clauses::default(), roles: Vec::new(), total: BigInt::one() }
    }
}

impl Solved {
    /// The product, over the shown variables, of a number made from each one's weights.
    pub(crate) fn product(roles: &[Role], factor: impl Fn([u32; 2]) -> u32) -> BigInt {
        let factors: Vec<u32> =
            roles.iter().filter(|role| role.shown).map(|role| factor(role.weight)).collect();
        // Twos are most factors of the largest formulas, and a shift takes them all at once.
        let twos: u32 = factors.iter().map(|factor| factor.trailing_zeros()).sum();
        let odd = factors.iter().map(|factor| factor >> factor.trailing_zeros());
        odd.filter(|&factor| factor > 1).product::<BigInt>() << twos
    }

    /// The count of these variables under no clause.
    pub(crate) fn free(roles: &[Role]) -> BigInt {
        Self::product(roles, |[no, yes]| no + yes)
    }

    pub(crate) fn vars(&self) -> Var {
        self.roles.len() as Var
    }

    /// Hides every variable.
    pub(super) fn hide(&mut self) {
        self.roles.iter_mut().for_each(|role| role.shown = false);
        self.total = u8::from(!self.total.is_zero()).into();
    }

    /// Adds another formula on new variables.
    pub(super) fn and(&mut self, other: &Self) {
        self.append(other);
        self.total *= &other.total;
    }

    /// So many copies, each on its own variables.
    pub(super) fn power(&self, copies: u32) -> Self {
        let mut all = Self { total: self.total.pow(copies), ..Self::default() };
        (0..copies).for_each(|_| all.append(self));
        all
    }

    /// This formula if a new selector variable is false, and the other if it is true. The
    /// variables of the one not chosen are either left free or pinned to false.
    pub(super) fn or(mut self, mut other: Self, mode: Mode, rng: &mut Random) -> Self {
        let mut role = mode.roles(1, rng)[0];
        let few = self.vars() + other.vars() <= MOST_UNDER_HIDDEN_SELECTOR;
        role.shown = !(mode.projected && few && rng.random());
        let pinned = role.shown && rng.random_bool(0.7);
        let idle = |side: &Self| match pinned {
            true => Self::product(&side.roles, |[no, _]| no),
            false => Self::free(&side.roles),
        };
        let (first, second) = (&self.total * idle(&other), &other.total * idle(&self));
        self.total = match role.shown {
            true => first * role.weight[0] + second * role.weight[1],
            false => first + second - &self.total * &other.total,
        };
        let offset = self.vars() as Lit;
        let selector = offset + other.vars() as Lit + 1;
        self.guard(selector, pinned);
        other.guard(offset - selector, pinned);
        self.append(&other);
        self.roles.push(role);
        self
    }

    /// Lets `escape` satisfy every clause and, if `pinned`, force every variable to false.
    fn guard(&mut self, escape: Lit, pinned: bool) {
        self.clauses = self.clauses.iter().map(|clause| [clause, &[escape]].concat()).collect();
        if pinned {
            self.clauses.extend((1..=self.vars() as Lit).map(|var| [-var, -escape]));
        }
    }

    fn append(&mut self, other: &Self) {
        let offset = self.vars() as Lit;
        self.clauses.extend(other.clauses.map_literals(|lit| lit + lit.signum() * offset).iter());
        self.roles.extend(&other.roles);
    }
}
