//! Large formulas put together from solved parts, so that their answers are known.
//!
//! A recipe is a few numbers and seeds. Whatever is dropped from it or lowered, the rest still
//! builds a formula and its right answer.

pub(crate) mod disguise;
pub(crate) mod parity;
pub(crate) mod simple;
mod solved;
pub(crate) mod tree;

use countercheck_cnf::{Case, Number, Problem, Var};
use rand::{RngExt, SeedableRng};

use crate::mode::{Mode, Role};
use crate::random::Random;
use disguise::Disguise;
pub(crate) use solved::Solved;

/// The product of some parts, in disguise.
#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub mode: Mode,
    pub parts: Vec<Part>,
    pub disguises: Vec<Disguise>,
}

/// Builds one copy of a part, over at most as many variables as its size.
pub(crate) type Shape = fn(&Part, Mode) -> Solved;

/// Some copies of one solved formula.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub shape: Shape,
    pub size: Var,
    pub copies: u32,
    /// Decides the clauses.
    pub seed: u64,
    /// Decides the projection and the weights.
    pub role_seed: u64,
    /// Unless 0, a slight change to the clauses, for shapes that offer one.
    pub twist: u64,
    /// Whether a projection hides the whole part.
    pub hidden: bool,
    /// Whether the part is an alternative to the one before it, which takes one variable more.
    pub alternative: bool,
}

impl Part {
    pub(crate) fn new(shape: Shape, size: Var, rng: &mut Random) -> Self {
        let (seed, role_seed) = rng.random();
        Self {
            shape,
            size,
            copies: 1,
            seed,
            role_seed,
            twist: 0,
            hidden: false,
            alternative: false,
        }
    }

    /// The randomness of the clauses.
    pub(crate) fn rng(&self) -> Random {
        Random::seed_from_u64(self.seed)
    }

    /// Roles for the part's variables.
    pub(crate) fn roles(&self, mode: Mode, vars: Var) -> Vec<Role> {
        mode.roles(vars, &mut Random::seed_from_u64(self.role_seed))
    }

    /// The most variables that the part takes.
    pub(crate) fn vars(&self) -> Var {
        self.size * self.copies + Var::from(self.alternative)
    }

    fn build(&self, mode: Mode) -> Solved {
        let mut one = (self.shape)(self, mode);
        if self.hidden && mode.projected {
            one.hide();
        }
        one.power(self.copies)
    }
}

impl Recipe {
    /// The parts under some disguises that add no variable and no clause.
    pub(crate) fn scrambled(mode: Mode, parts: Vec<Part>, rng: &mut Random) -> Self {
        Self { mode, parts, disguises: disguise::scrambles(rng) }
    }

    /// Every number that can be lowered as far as 1.
    pub(crate) fn sizes(&mut self) -> impl Iterator<Item = &mut u32> {
        let of_parts = self.parts.iter_mut().flat_map(|part| [&mut part.size, &mut part.copies]);
        of_parts.chain(self.disguises.iter_mut().map(|disguise| &mut disguise.amount))
    }

    /// The case, and its right answer.
    pub(crate) fn solve(&self) -> (Case, Number) {
        let mode = self.mode;
        let mut whole = Solved::default();
        for group in self.parts.chunk_by(|_, next| next.alternative) {
            let or = |sum: Solved, part: &Part| sum.or(part.build(mode), mode, &mut part.rng());
            whole.and(&group[1..].iter().fold(group[0].build(mode), or));
        }
        self.disguises.iter().for_each(|disguise| disguise.apply(&mut whole, mode));
        let mut problem = Problem::default();
        problem.vars = whole.vars();
        problem.clauses = whole.clauses;
        (mode.case(problem, &whole.roles), mode.answer(whole.total, &whole.roles))
    }
}
