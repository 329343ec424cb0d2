//! The usual encodings, within a number of variables.

use countercheck_cnf::{Lit, Problem, Var};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::random::{self, Random};

pub(super) struct Builder<'a> {
    pub(super) rng: &'a mut Random,
    pub(super) clauses: Vec<Vec<Lit>>,
    /// For each variable, whether an encoding has brought it in.
    is_auxiliary: Vec<bool>,
    most: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(most: Var, rng: &'a mut Random) -> Self {
        Self { rng, clauses: Vec::new(), is_auxiliary: Vec::new(), most: most as usize }
    }

    pub(super) fn finish(self) -> (Problem, Vec<bool>) {
        (Problem::new(self.is_auxiliary.len() as Var, self.clauses), self.is_auxiliary)
    }

    /// How many more variables there may be.
    pub(super) fn room(&self) -> usize {
        self.most - self.is_auxiliary.len()
    }

    /// So many new variables of the model, as far as there is room.
    pub(super) fn inputs(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map_while(|_| self.variable(false)).collect()
    }

    fn variable(&mut self, is_auxiliary: bool) -> Option<Lit> {
        (self.room() > 0).then(|| {
            self.is_auxiliary.push(is_auxiliary);
            self.is_auxiliary.len() as Lit
        })
    }

    /// Up to `count` of the variables, with random signs.
    pub(super) fn some_of(&mut self, vars: &[Lit], count: usize) -> Vec<Lit> {
        let chosen = Vec::from_iter(vars.sample(self.rng, count).copied());
        chosen.into_iter().map(|var| random::literal(var.unsigned_abs(), self.rng)).collect()
    }

    pub(super) fn and(&mut self, inputs: &[Lit]) -> Option<Lit> {
        let out = self.variable(true)?;
        self.clauses.extend(inputs.iter().map(|&input| vec![-out, input]));
        self.clauses.push(inputs.iter().map(|input| -input).chain([out]).collect());
        Some(out)
    }

    pub(super) fn or(&mut self, inputs: &[Lit]) -> Option<Lit> {
        let out = self.variable(true)?;
        self.clauses.extend(inputs.iter().map(|&input| vec![out, -input]));
        self.clauses.push([inputs, &[-out]].concat());
        Some(out)
    }

    pub(super) fn if_then_else(&mut self, [test, then, other]: [Lit; 3]) -> Option<Lit> {
        let out = self.variable(true)?;
        for (test, value) in [(test, then), (-test, other)] {
            self.clauses.extend([vec![-test, -value, out], vec![-test, value, -out]]);
        }
        // Many encoders add two clauses that only help propagation.
        if self.rng.random_bool(0.3) {
            self.clauses.extend([vec![-then, -other, out], vec![then, other, -out]]);
        }
        Some(out)
    }

    /// Any function, with a clause for each row of its truth table.
    pub(super) fn table(&mut self, inputs: &[Lit], value: impl Fn(u32) -> bool) -> Option<Lit> {
        let out = self.variable(true)?;
        for row in 0..1 << inputs.len() {
            let unless = inputs
                .iter()
                .zip(0..)
                .map(|(&lit, at)| if row >> at & 1 == 1 { -lit } else { lit });
            self.clauses.push(unless.chain([if value(row) { out } else { -out }]).collect());
        }
        Some(out)
    }

    /// Pairwise, or else by a sequential counter.
    pub(super) fn at_most_one(&mut self, literals: &[Lit]) {
        if literals.len() > 3 && self.rng.random_bool(0.3) && self.at_most(1, literals).is_some() {
            return;
        }
        for (at, &one) in literals.iter().enumerate() {
            self.clauses.extend(literals[..at].iter().map(|&other| vec![-other, -one]));
        }
    }

    pub(super) fn exactly_one(&mut self, literals: &[Lit]) {
        self.clauses.push(literals.to_vec());
        self.at_most_one(literals);
    }

    /// Sinz's sequential counter, whose variables are implied but not defined.
    pub(super) fn at_most(&mut self, bound: usize, literals: &[Lit]) -> Option<()> {
        (self.room() >= bound * literals.len()).then_some(())?;
        let mut before: Vec<Lit> = Vec::new();
        for &lit in literals {
            let width = bound.min(before.len() + 1);
            let sums = (0..width).map(|_| self.variable(true)).collect::<Option<Vec<_>>>()?;
            self.clauses.push(vec![-lit, sums[0]]);
            for (at, &sum) in before.iter().enumerate() {
                self.clauses.push(vec![-sum, sums[at]]);
                self.clauses
                    .push([-lit, -sum].into_iter().chain(sums.get(at + 1).copied()).collect());
            }
            before = sums;
        }
        Some(())
    }

    /// Bailleux and Boufkhad's totalizer. Its n-th output holds if more than n literals do.
    pub(super) fn totalizer(&mut self, literals: &[Lit]) -> Option<Vec<Lit>> {
        if literals.len() < 2 {
            return Some(literals.to_vec());
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let (left, right) = (self.totalizer(left)?, self.totalizer(right)?);
        (self.room() >= literals.len()).then_some(())?;
        let sums = literals.iter().map(|_| self.variable(true)).collect::<Option<Vec<_>>>()?;
        for (i, j) in (0..=left.len()).flat_map(|i| (0..=right.len()).map(move |j| (i, j))) {
            let at_least = |sums: &[Lit], count: usize| count.checked_sub(1).map(|at| sums[at]);
            if let Some(sum) = at_least(&sums, i + j) {
                let given = [at_least(&left, i), at_least(&right, j)].into_iter().flatten();
                self.clauses.push(given.map(|lit| -lit).chain([sum]).collect());
            }
            if let Some(&sum) = sums.get(i + j) {
                self.clauses.push(
                    [left.get(i), right.get(j), Some(&-sum)]
                        .into_iter()
                        .flatten()
                        .copied()
                        .collect(),
                );
            }
        }
        Some(sums)
    }
}

#[cfg(test)]
mod tests {
    use countercheck_cnf::{Goal, number};
    use countercheck_oracle::{Budget, answer};
    use rand::SeedableRng;

    use super::*;

    /// The solutions over five inputs.
    fn count(build: impl Fn(&mut Builder, &[Lit])) -> Option<countercheck_cnf::Number> {
        let rng = &mut Random::seed_from_u64(1);
        let mut builder = Builder::new(40, rng);
        let inputs = builder.inputs(5);
        build(&mut builder, &inputs);
        answer(&builder.finish().0.projected(1..=5), Goal::Count, Budget::millis(100))
    }

    #[test]
    fn each_encoding_means_what_it_is_named_for() {
        let holds =
            |builder: &mut Builder, out: Option<Lit>| builder.clauses.push(vec![out.unwrap()]);
        let counts = [
            count(|it, all| it.at_most(2, all).unwrap()),
            count(|it, all| it.exactly_one(all)),
            count(|it, all| {
                let sums = it.totalizer(all).unwrap();
                it.clauses.extend([vec![sums[1]], vec![-sums[2]]]);
            }),
            count(|it, all| {
                let out = it.or(all);
                holds(it, out);
            }),
            count(|it, all| {
                let both = it.and(&all[..2]).unwrap();
                let out = it.if_then_else([all[2], both, all[3]]);
                holds(it, out);
            }),
        ];
        assert_eq!(counts, [16, 5, 10, 31, 12].map(|it| Some(number::int(it))));
    }
}
