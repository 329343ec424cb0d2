//! A formula, with what says how to count or decide it.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::One;

use crate::{Clauses, Lit, Number, Var};

/// Clauses and XOR clauses, with an optional projection, weights or quantifier prefix.
///
/// Every variable that a field mentions lies in `1..=vars`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Problem {
    /// The number of variables declared, used or not.
    pub vars: Var,
    /// The clauses, as written.
    pub clauses: Clauses,
    /// XOR clauses, as written. Each holds if an odd number of its literals is true.
    pub xors: Clauses,
    /// The variables that are counted; the rest are hidden. `None` counts all.
    pub projection: Option<BTreeSet<Var>>,
    /// `None` for an unweighted problem. A variable without an entry weighs 1 either way, and the
    /// weights of hidden variables are ignored.
    pub weights: Option<BTreeMap<Var, Weight>>,
    /// The numbers that it is counted in.
    pub field: Field,
    /// Quantifier blocks, outermost first. A variable in none is outermost and existential.
    pub prefix: Vec<Block>,
}

/// The numbers that a problem is counted in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Field {
    /// The rationals, which include plain counts.
    #[default]
    Rational,
    /// Complex numbers with rational parts. The problem has weights, though all may be real.
    Complex,
    /// The whole numbers modulo a prime. No weight has a multiple of it as its denominator.
    Modulo(u64),
}

impl Field {
    /// The field modulo this number, if it is a prime.
    pub fn modulo(prime: u64) -> Option<Self> {
        primal_check::miller_rabin(prime).then_some(Self::Modulo(prime))
    }

    /// The field modulo the largest prime up to `limit`, or modulo 2.
    pub fn modulo_at_most(limit: u64) -> Self {
        (2..=limit).rev().find_map(Self::modulo).unwrap_or(Self::Modulo(2))
    }

    /// The number as a value of this field.
    pub fn reduce(self, number: Number) -> Number {
        match self {
            Self::Modulo(prime) => number.modulo(prime).unwrap_or(number),
            _ => number,
        }
    }
}

/// The weights of a variable's two literals.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weight {
    /// The weight of the variable being true.
    pub positive: Number,
    /// The weight of the variable being false.
    pub negative: Number,
}

/// Variables under one quantifier.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    /// How the variables are bound.
    pub quantifier: Quantifier,
    /// The variables, in the order written.
    pub vars: Vec<Var>,
}

/// How a block binds its variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// For some value.
    Exists,
    /// For both values.
    Forall,
}

impl Weight {
    /// The weights of the true and of the false literal.
    pub fn new(positive: Number, negative: Number) -> Self {
        Self { positive, negative }
    }

    /// What the variable multiplies a count by when nothing constrains it.
    pub fn sum(&self) -> Number {
        &self.positive + &self.negative
    }

    /// Whether the two sum to 1, or are both 1.
    pub fn is_normalised(&self) -> bool {
        self.sum().is_one() || *self == Self::default()
    }

    /// The positive and the negative literal's weight.
    pub fn both(&self) -> [&Number; 2] {
        [&self.positive, &self.negative]
    }
}

impl Default for Weight {
    fn default() -> Self {
        Self::new(Number::one(), Number::one())
    }
}

impl Problem {
    /// A plain problem over the variables `1..=vars`.
    pub fn new<C: AsRef<[Lit]>>(vars: Var, clauses: impl IntoIterator<Item = C>) -> Self {
        Self { vars, clauses: clauses.into_iter().collect(), ..Self::default() }
    }

    /// The same problem, projected on `shown`.
    pub fn projected(mut self, shown: impl IntoIterator<Item = Var>) -> Self {
        self.projection = Some(shown.into_iter().collect());
        self
    }

    /// The same problem with these weights.
    pub fn weighted(mut self, weights: impl IntoIterator<Item = (Var, Weight)>) -> Self {
        self.weights = Some(weights.into_iter().collect());
        self
    }

    /// The same problem with one clause more, at the end.
    pub fn and(mut self, clause: impl AsRef<[Lit]>) -> Self {
        self.clauses.push(clause);
        self
    }

    /// Whether solutions that differ in `var` count as different.
    pub fn is_shown(&self, var: Var) -> bool {
        self.projection.as_ref().is_none_or(|shown| shown.contains(&var))
    }

    /// The counted variables, in rising order.
    pub fn shown(&self) -> impl Iterator<Item = Var> + '_ {
        (1..=self.vars).filter(|&var| self.is_shown(var))
    }

    /// The weights of `var`: 1 and 1 unless given.
    pub fn weight(&self, var: Var) -> Weight {
        let given = self.weights.as_ref().and_then(|weights| weights.get(&var));
        given.cloned().unwrap_or_default()
    }

    /// The same problem with every weight replaced by its absolute value.
    pub fn with_absolute_weights(mut self) -> Self {
        self.field = Field::Rational;
        for weight in self.weights.iter_mut().flat_map(BTreeMap::values_mut) {
            *weight = Weight::new(weight.positive.abs(), weight.negative.abs());
        }
        self
    }

    /// The same problem, counted with no weights and in whole numbers.
    pub fn unweighted(mut self) -> Self {
        (self.weights, self.field) = (None, Field::Rational);
        self
    }

    /// Has it counted in `field`, which is modulo a prime, or says why it cannot be.
    pub fn set_modulus(&mut self, field: Field) -> Result<(), String> {
        if self.field == Field::Complex {
            return Err("complex weights cannot be counted modulo a prime".into());
        }
        let mut weights = self.weights.iter().flatten().flat_map(|(_, weight)| weight.both());
        if let Some(weight) = weights.find(|&weight| !field.reduce(weight.clone()).is_integer()) {
            return Err(format!("the weight {weight} has no value modulo this prime"));
        }
        self.field = field;
        Ok(())
    }

    /// A problem in ordinary clauses whose shown solutions are this one's, variable for variable.
    pub fn with_xors_hidden(&self) -> Self {
        let plain = self.clone().without_xors();
        if plain.vars > self.vars { plain.projected(self.shown()) } else { plain }
    }

    /// The number of clauses, with the XOR clauses.
    pub fn all_clauses(&self) -> usize {
        self.clauses.len() + self.xors.len()
    }

    /// For each variable, whether a clause mentions it. Index 0 is unused.
    pub fn occurs(&self) -> Vec<bool> {
        let mut occurs = vec![false; self.vars as usize + 1];
        for lit in self.clauses.literals().iter().chain(self.xors.literals()) {
            occurs[lit.unsigned_abs() as usize] = true;
        }
        occurs
    }
}
