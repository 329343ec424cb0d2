//! What a relation is written with: a formula F, random choices, and terms for related formulas.

use countercheck_cnf::{Case, Feature, Goal, Lit, Number, Problem, Var, Weight, number};
use rand::SeedableRng;

use super::{Law, Term};
use crate::seed::{self, Rng, StableKey};

pub(crate) struct Setting<'a> {
    pub(super) case: &'a Case,
    pub(super) problem: &'a Problem,
    salt: u32,
}

impl<'a> Setting<'a> {
    pub(super) fn new(case: &'a Case, salt: u32) -> Self {
        Self { case, problem: &case.problem, salt }
    }

    /// One of `items` at random. The choice goes by each item's own hash, so it survives the
    /// removal of other items while the formula shrinks.
    pub(super) fn pick<T: StableKey>(
        &self,
        why: &str,
        items: impl IntoIterator<Item = T>,
    ) -> Option<T> {
        items.into_iter().max_by_key(|&item| self.rank(why, item))
    }

    /// A random number that belongs to `item`.
    pub(super) fn rank(&self, why: &str, item: impl StableKey) -> u64 {
        seed::stable(self.salt, why, item)
    }

    pub(super) fn coin(&self, why: &str) -> bool {
        self.rank(why, ()).is_multiple_of(2)
    }

    pub(super) fn rng(&self) -> Rng {
        Rng::seed_from_u64(self.salt.into())
    }

    /// A literal of one of `vars`.
    pub(super) fn literal(&self, why: &str, vars: impl IntoIterator<Item = Var>) -> Option<Lit> {
        let var = self.pick(why, vars)? as Lit;
        Some(if self.coin(why) { var } else { -var })
    }

    /// A literal of any declared variable.
    pub(super) fn any_literal(&self, why: &str) -> Option<Lit> {
        self.literal(why, 1..=self.problem.vars)
    }

    /// The position of a clause for which `fits` holds.
    pub(super) fn clause(&self, fits: impl Fn(&[Lit]) -> bool) -> Option<usize> {
        let fitting = self.problem.clauses.iter().enumerate().filter(|(_, clause)| fits(clause));
        fitting.max_by_key(|&(_, clause)| self.rank("clause", clause)).map(|(at, _)| at)
    }

    /// F with its clauses edited.
    pub(super) fn edited(&self, edit: impl FnOnce(&mut Vec<Vec<Lit>>)) -> Problem {
        let (mut problem, mut clauses) = (self.problem.clone(), self.problem.clauses.to_vecs());
        edit(&mut clauses);
        problem.clauses = clauses.into_iter().collect();
        problem
    }

    /// F with one clause more, somewhere.
    pub(super) fn with_clause(&self, clause: Vec<Lit>) -> Problem {
        let at = self.clause(|_| true).map_or(0, |at| at + usize::from(self.coin("after")));
        self.edited(|clauses| clauses.insert(at, clause))
    }

    /// F with one variable more, and that variable. If it is counted it gets `weight`.
    pub(super) fn with_variable(&self, weight: Weight) -> (Problem, Var) {
        let mut problem = self.problem.clone();
        problem.vars += 1;
        let var = problem.vars;
        if let Some(shown) = problem.projection.as_mut().filter(|_| self.coin("shown")) {
            shown.insert(var);
        }
        if problem.is_shown(var)
            && let Some(weights) = &mut problem.weights
        {
            weights.insert(var, weight);
        }
        (problem, var)
    }

    /// Whether solutions that differ in `var` add to the answer.
    pub(super) fn counts(&self, var: Var) -> bool {
        self.case.goal == Goal::Count && self.problem.is_shown(var)
    }

    /// `Some` if more solutions can only raise the answer, which negative weights undo.
    pub(super) fn monotone(&self) -> Option<()> {
        (self.case.task().is_ordered() && !Feature::NegativeWeight.is_in(self.case)).then_some(())
    }

    /// A weight of so many tenths, or of so many units where weights are whole.
    pub(super) fn tenths(&self, tenths: u32) -> Number {
        number::int(tenths) / number::int(if Feature::Modulus.is_in(self.case) { 1 } else { 10 })
    }

    /// The law that multiplying both weights of a shown variable multiplies the count.
    pub(super) fn with_weights_times(&self, factor: Number) -> Option<Vec<Law>> {
        let var = self.pick("scaled", self.problem.shown())?;
        let [positive, negative] = self.problem.weight(var).both().map(|weight| weight * &factor);
        let mut scaled = self.problem.clone();
        scaled.weights.as_mut()?.insert(var, Weight::new(positive, negative));
        let label = format!("F with the weights of {var} times {}", number::spell(&factor));
        self.scaled(factor, self.answer(label, scaled))
    }

    /// The answer to F.
    pub(super) fn original(&self) -> Term {
        Term::Answer("F".into(), Box::new(self.case.clone()))
    }

    /// The answer to a related problem, handed over in the same way as F.
    pub(super) fn answer(&self, label: impl Into<String>, problem: Problem) -> Term {
        Term::Answer(label.into(), Box::new(self.case.with_problem(problem)))
    }

    /// The answer to F with these literals as unit clauses.
    pub(super) fn assuming(&self, literals: &[Lit]) -> Term {
        let label: String = literals.iter().map(|lit| format!(" ∧ {}", name(*lit))).collect();
        let problem =
            literals.iter().fold(self.problem.clone(), |problem, &lit| problem.and([lit]));
        self.answer(format!("F{label}"), problem)
    }

    /// The law that a related problem has the same answer as F.
    pub(super) fn unchanged(&self, label: impl Into<String>, problem: Problem) -> Option<Vec<Law>> {
        Some(vec![Law::Equal(self.original(), self.answer(label, problem))])
    }

    /// The law that a related problem has `factor` times F's answer.
    pub(super) fn scaled(&self, factor: Number, related: Term) -> Option<Vec<Law>> {
        Some(vec![Law::Equal(Term::Constant(factor) * self.original(), related)])
    }
}

/// A literal in words. Its number alone would read as a count.
pub(super) fn name(lit: Lit) -> String {
    format!("{}x{}", if lit < 0 { "¬" } else { "" }, lit.unsigned_abs())
}

/// A clause in words.
pub(super) fn spell(clause: &[Lit]) -> String {
    let literals: Vec<String> = clause.iter().map(|&lit| name(lit)).collect();
    format!("({})", crate::text::clip(&literals.join(" ∨ "), 60))
}
