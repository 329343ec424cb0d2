//! Taking one feature out of a case, while changing as little else as can be.
//!
//! If a failure survives the ablation, it did not need the feature. Most ablations keep the solutions as
//! they are, so that faults which depend on the meaning of the formula do survive them.

use std::collections::{HashMap, HashSet};

use countercheck_cnf::{
    Block, Clauses, Feature, Field, Lit, Number, Problem, Quantifier, Quirk, Weight, number,
};
use countercheck_gen::{Input, transform};
use num_traits::{One, Signed, Zero};

use crate::check::relations::prefix;

/// The features that a fault may depend on. An ablation can bring in only features that come later.
pub(crate) const REMOVABLE: [Feature; 27] = [
    Feature::Layout,
    Feature::Complex,
    Feature::Modulus,
    Feature::EmptyXor,
    Feature::RepeatInXor,
    Feature::Xor,
    Feature::Weights,
    Feature::ZeroWeight,
    Feature::NegativeWeight,
    Feature::FractionWeight,
    Feature::HiddenWeight,
    Feature::EmptyProjection,
    Feature::Projection,
    Feature::HiddenVariable,
    Feature::MissingWeight,
    Feature::Tautology,
    Feature::RepeatedLiteral,
    Feature::EmptyClause,
    Feature::OppositeUnits,
    Feature::NoVariables,
    Feature::NoClauses,
    Feature::UnitClause,
    Feature::RepeatedClause,
    Feature::UnusedVariable,
    Feature::FreeVariable,
    Feature::EmptyBlock,
    Feature::SplitBlock,
];

/// One way to take a feature out.
#[derive(Clone, Copy)]
pub(crate) enum Ablation {
    Usual(Feature),
    /// Where a clause has a variable again, it gets an equivalent new one. So it stays as long, and
    /// propagates as late, as in a subject that keeps the repeats.
    ByCopies(Feature),
    /// The unit clauses are applied to the others, which may be all that the subject does with them.
    ApplyUnits,
    /// A unit clause rules out each literal that weighs 0, so the count stays as it is.
    ZerosAsUnits,
    /// One quirk of the file's layout goes, and the others stay.
    Quirk(Quirk),
}

impl Ablation {
    /// The ablations to try for a feature, in order.
    pub(crate) fn all_for(feature: Feature) -> impl Iterator<Item = Self> {
        let other = match feature {
            Feature::Tautology | Feature::RepeatedLiteral | Feature::RepeatInXor => {
                Some(Self::ByCopies(feature))
            }
            Feature::UnitClause => Some(Self::ApplyUnits),
            Feature::ZeroWeight => Some(Self::ZerosAsUnits),
            _ => None,
        };
        [Self::Usual(feature)].into_iter().chain(other)
    }
}

/// A case with some features taken out.
#[derive(Clone)]
pub(crate) struct Ablated {
    pub(crate) input: Input,
    /// Two added variables that three binary clauses force to be true.
    anchors: Option<[Lit; 2]>,
}

impl Ablated {
    pub(crate) fn new(mut input: Input) -> Self {
        input.case.text = None;
        Self { input, anchors: None }
    }

    pub(crate) fn apply(mut self, ablation: Ablation) -> Self {
        match ablation {
            Ablation::Usual(feature) => self.without(feature),
            Ablation::ByCopies(feature) => self.with_copies(feature).without(feature),
            Ablation::ApplyUnits => self.with_units_applied().without(Feature::UnitClause),
            Ablation::ZerosAsUnits => self.with_zeros_ruled_out().without(Feature::ZeroWeight),
            Ablation::Quirk(quirk) => {
                self.input.case.layout.remove(&quirk);
                self
            }
        }
    }

    fn with_copies(self, feature: Feature) -> Self {
        let old = &self.input.case.problem;
        if !old.prefix.is_empty() || !feature.is_in(&self.input.case) {
            return self;
        }
        let (mut problem, mut copies) = (old.clone(), HashMap::new());
        let mut rewritten = Clauses::default();
        let in_xors = feature == Feature::RepeatInXor;
        for clause in if in_xors { &old.xors } else { &old.clauses }.iter() {
            let mut seen = HashMap::from_iter(clause.iter().map(|&lit| (lit, 0)));
            rewritten.push(Vec::from_iter(clause.iter().map(|&lit| {
                match copy_for(feature, lit, &mut seen) {
                    0 => lit,
                    nth => {
                        let add = || add_copy(&mut problem, lit.abs());
                        lit.signum() * *copies.entry((lit.abs(), nth)).or_insert_with(add)
                    }
                }
            })));
        }
        if in_xors {
            problem.xors = rewritten;
        } else {
            // The copies are defined first, so that the file ends as it did.
            let definitions = problem.clauses.iter().skip(old.clauses.len());
            problem.clauses = definitions.chain(rewritten.iter()).collect();
        }
        let case = self.input.case.with_problem(problem);
        Self { input: Input::new(case, self.input.known), ..self }
    }

    fn with_zeros_ruled_out(self) -> Self {
        let (old, mut problem) = (&self.input.case, self.input.case.problem.clone());
        for var in old.problem.weights.iter().flat_map(|weights| weights.keys()) {
            let signs = [-1, 1].into_iter().zip(old.problem.weight(*var).both().map(Zero::is_zero));
            let zeros = signs.filter(|(_, is_zero)| *is_zero && old.problem.is_shown(*var));
            problem.clauses.extend(zeros.map(|(sign, _)| [sign * *var as Lit]));
        }
        Self { input: Input::new(old.with_problem(problem), None), ..self }
    }

    /// Changes nothing where that would bring in a feature that has been looked at already.
    fn with_units_applied(self) -> Self {
        let old = &self.input.case;
        let units = Vec::from_iter(old.problem.clauses.iter().filter(|it| it.len() == 1)).concat();
        let case = old.with_problem(transform::assign(&old.problem, &units));
        let mut earlier = REMOVABLE.into_iter().take_while(|&it| it != Feature::UnitClause);
        let is_new = |it: Feature| it != Feature::NoClauses && it.is_in(&case) && !it.is_in(old);
        if units.is_empty() || earlier.any(is_new) {
            return self;
        }
        Self::new(Input::new(case, None))
    }

    pub(crate) fn without(mut self, feature: Feature) -> Self {
        if !feature.is_in(&self.input.case) {
            return self;
        }
        let Input { mut case, mut known, .. } = self.input;
        let problem = &mut case.problem;
        let anchors = &mut self.anchors;
        let mut anchor =
            |problem: &mut Problem| *anchors.get_or_insert_with(|| add_anchors(problem));
        let mut clauses = problem.clauses.to_vecs();
        let mut reweigh = |problem: &mut Problem, is_odd: fn(&Number) -> bool| {
            known = None;
            let below = number::int(if matches!(problem.field, Field::Modulo(_)) { 1 } else { 10 });
            for weight in problem.weights.iter_mut().flat_map(|weights| weights.values_mut()) {
                let plain = |w: &Number| {
                    match is_odd(w) {
                        // A weight of 1 is as good as none, and would hide any fault of weights.
                        true if feature == Feature::NegativeWeight && !w.abs().is_one() => w.abs(),
                        // Like most weights, it is not exact in binary.
                        true => number::int(7) / &below,
                        false => w.clone(),
                    }
                };
                *weight = Weight::new(plain(&weight.positive), plain(&weight.negative));
            }
        };
        let before = clauses.len();
        match feature {
            Feature::Layout => case.layout.clear(),
            Feature::Weights if problem.field != Field::Complex => {
                (problem.weights, known) = (None, None)
            }
            Feature::Weights => (*problem, known) = (problem.clone().unweighted(), None),
            Feature::Complex | Feature::Modulus => {
                reweigh(problem, |weight| !weight.is_real());
                problem.field = Field::Rational;
            }
            Feature::EmptyXor | Feature::RepeatInXor | Feature::Xor => {
                for xor in std::mem::take(&mut problem.xors).iter() {
                    let has_repeat = HashSet::<Lit>::from_iter(xor.iter().map(|lit| lit.abs()))
                        .len()
                        < xor.len();
                    match feature {
                        Feature::EmptyXor if xor.is_empty() => {
                            let [truth, _] = anchor(problem);
                            problem.xors.push([-truth]);
                        }
                        Feature::RepeatInXor if has_repeat => {
                            let [truth, _] = anchor(problem);
                            problem.xors.push(without_repeats(xor, truth));
                        }
                        Feature::Xor => problem.encode_xor(xor),
                        _ => problem.xors.push(xor),
                    }
                }
            }
            Feature::ZeroWeight => reweigh(problem, Number::is_zero),
            Feature::NegativeWeight => reweigh(problem, Number::is_negative),
            Feature::FractionWeight => reweigh(problem, |weight| !number::is_decimal(weight)),
            Feature::MissingWeight => {
                let shown: Vec<_> = problem.shown().map(|var| (var, problem.weight(var))).collect();
                problem.weights.get_or_insert_default().extend(shown);
            }
            Feature::HiddenWeight => {
                problem.weights =
                    Some(problem.shown().map(|var| (var, problem.weight(var))).collect());
            }
            Feature::Projection => (problem.projection, known) = (None, None),
            Feature::HiddenVariable => {
                (problem.projection, known) = (Some((1..=problem.vars).collect()), None)
            }
            Feature::EmptyProjection => {
                let [shown, _] = anchor(problem);
                problem.projection = Some([shown.unsigned_abs()].into());
            }
            Feature::Tautology => clauses.retain(|clause| {
                let literals: HashSet<&Lit> = clause.iter().collect();
                !clause.iter().any(|lit| literals.contains(&-lit))
            }),
            Feature::RepeatedLiteral => clauses.iter_mut().for_each(|clause| {
                let mut seen = HashSet::new();
                clause.retain(|&lit| seen.insert(lit));
            }),
            Feature::RepeatedClause => {
                let mut seen = HashSet::new();
                clauses.retain(|clause| {
                    let mut sorted = clause.clone();
                    sorted.sort_unstable();
                    seen.insert(sorted)
                });
            }
            Feature::EmptyClause => {
                let falsehood = anchor(problem).map(|lit| -lit);
                clauses.iter_mut().filter(|c| c.is_empty()).for_each(|c| c.extend(falsehood));
            }
            Feature::OppositeUnits | Feature::UnitClause => {
                let [truth, _] = anchor(problem);
                let units: HashSet<Lit> =
                    clauses.iter().filter(|c| c.len() == 1).map(|c| c[0]).collect();
                let is_due =
                    |lit: Lit| feature == Feature::UnitClause || lit < 0 && units.contains(&-lit);
                clauses
                    .iter_mut()
                    .filter(|c| c.len() == 1 && is_due(c[0]))
                    .for_each(|c| c.push(-truth));
            }
            Feature::NoVariables | Feature::NoClauses => drop(anchor(problem)),
            Feature::UnusedVariable => {
                let [truth, _] = anchor(problem);
                let occurs = problem.occurs();
                let unused = (1..=problem.vars).filter(|&var| !occurs[var as usize]);
                clauses.extend(unused.map(|var| vec![var as Lit, truth]));
            }
            Feature::FreeVariable => {
                let vars = prefix::free(problem).into_iter().collect();
                problem.prefix.insert(0, Block { quantifier: Quantifier::Exists, vars });
            }
            Feature::EmptyBlock | Feature::SplitBlock => *problem = prefix::tidied(problem.clone()),
            Feature::BeyondDoubles => reweigh(problem, |_| true),
            Feature::LongWeight => reweigh(problem, number::is_long),
            Feature::LargeWeight => reweigh(problem, |weight| *weight > Number::one()),
            Feature::UnnormalisedWeight => {
                let [yes, no] = [3, 7].map(|tenths| number::int(tenths) / number::int(10));
                let all = problem.weights.iter_mut().flat_map(|weights| weights.values_mut());
                all.filter(|it| !it.is_normalised())
                    .for_each(|it| *it = Weight::new(yes.clone(), no.clone()));
                known = None;
            }
            Feature::Options => case.options.clear(),
        }
        // The anchors' own clauses, if they are new, stay where they were added.
        clauses.extend(problem.clauses.iter().skip(before).map(<[Lit]>::to_vec));
        problem.clauses = clauses.into_iter().collect();
        Self { input: Input::new(case, known), ..self }
    }
}

/// Which copy of its variable is to stand for a literal, or 0 for none. `seen` has each literal of
/// the clause, with the times that it has come so far.
fn copy_for(feature: Feature, lit: Lit, seen: &mut HashMap<Lit, usize>) -> usize {
    if feature == Feature::Tautology {
        return usize::from(lit < 0 && seen.contains_key(&-lit));
    }
    let times = seen.entry(if feature == Feature::RepeatInXor { lit.abs() } else { lit });
    let times = times.or_default();
    *times += 1;
    *times - 1
}

/// Adds a variable that two binary clauses make equal to `original`, so no answer changes.
fn add_copy(problem: &mut Problem, original: Lit) -> Lit {
    problem.vars += 1;
    let (var, copy) = (problem.vars, problem.vars as Lit);
    problem.clauses.extend([[original, -copy], [-original, copy]]);
    if problem.is_shown(original.unsigned_abs()) {
        problem.projection.iter_mut().for_each(|shown| shown.extend([var]));
        problem.weights.iter_mut().for_each(|all| all.extend([(var, Weight::default())]));
    }
    copy
}

/// The same XOR clause with each pair of one variable cancelled. `truth` stands for what that leaves.
fn without_repeats(xor: &[Lit], truth: Lit) -> Vec<Lit> {
    let (mut rest, mut constant) = (Vec::<Lit>::new(), -truth);
    for &lit in xor {
        match rest.iter().position(|other| other.abs() == lit.abs()) {
            Some(at) if rest.remove(at) != lit => constant = -constant,
            Some(_) => {}
            None => rest.push(lit),
        }
    }
    [rest, vec![constant]].concat()
}

/// Adds two variables with exactly one solution, and no unit clause, so no answer changes.
fn add_anchors(problem: &mut Problem) -> [Lit; 2] {
    problem.vars += 2;
    let vars = [problem.vars - 1, problem.vars];
    let [a, b] = vars.map(|var| var as Lit);
    problem.clauses.extend([[a, b], [a, -b], [-a, b]]);
    if let Some(shown) = problem.projection.as_mut().filter(|shown| !shown.is_empty()) {
        shown.extend(vars);
    }
    if problem.is_shown(vars[0])
        && let Some(weights) = &mut problem.weights
    {
        weights.extend(vars.map(|var| (var, Weight::default())));
    }
    if !problem.prefix.is_empty() {
        problem.prefix.push(Block { quantifier: Quantifier::Exists, vars: vars.into() });
        *problem = prefix::tidied(std::mem::take(problem));
    }
    [a, b]
}

#[cfg(test)]
mod tests {
    use countercheck_cnf::{Case, Goal, Task};
    use countercheck_gen::{GENERATORS, Parameters};
    use countercheck_oracle::{Budget, answer};

    use super::*;
    use crate::source::random::generate;

    #[test]
    fn an_ablation_removes_its_feature_and_keeps_a_known_answer_right() {
        let degenerate =
            GENERATORS.iter().find(|generator| generator.name == "degenerate").unwrap();
        let truth =
            |input: &Input| answer(&input.case.problem, input.case.goal, Budget::millis(100));
        for seed in 0..1500 {
            let task = [Task::Mc, Task::Pwmc, Task::Qbf][seed as usize % 3];
            let mut input = generate(degenerate, task, 6, &Parameters::default(), seed).unwrap();
            input.known = truth(&input);
            for (feature, ablation) in REMOVABLE
                .into_iter()
                .flat_map(|it| Ablation::all_for(it).map(move |ablation| (it, ablation)))
            {
                let stripped = Ablated::new(input.clone()).apply(ablation).input;
                assert!(!feature.is_in(&stripped.case), "{feature} is still in {stripped:?}");
                assert!(
                    stripped.known.is_none() || stripped.known == truth(&stripped),
                    "{feature} {input:?}"
                );
            }
        }
    }

    #[test]
    fn copies_keep_the_length_of_a_clause_and_the_count() {
        let mut problem = Problem::new(2, [[1, 1, -1, 2], [2, 2, 1, 1]]);
        problem.xors.push([1, -1, 2, 1]);
        let count = |problem: &Problem| answer(problem, Goal::Count, Budget::millis(100));
        for feature in [Feature::Tautology, Feature::RepeatedLiteral, Feature::RepeatInXor] {
            let input = Input::new(Case::new(problem.clone(), Goal::Count), None);
            let case = Ablated::new(input).apply(Ablation::ByCopies(feature)).input.case;
            let all = case.problem.clauses.iter().chain(case.problem.xors.iter());
            assert_eq!(all.filter(|it| it.len() == 4).count(), 3, "{feature}");
            assert!(!feature.is_in(&case) && count(&case.problem) == count(&problem), "{feature}");
        }
    }

    #[test]
    fn a_unit_clause_can_stand_for_a_weight_of_zero() {
        let weight = Weight::new(number::int(3), number::int(0));
        let case = Case::new(Problem::new(2, [[1, 2]]).weighted([(1, weight)]), Goal::Count);
        let case = Ablated::new(Input::new(case, None)).apply(Ablation::ZerosAsUnits).input.case;
        assert!(!Feature::ZeroWeight.is_in(&case));
        assert_eq!(answer(&case.problem, Goal::Count, Budget::millis(100)), Some(number::int(6)));
    }

    #[test]
    fn a_weight_of_minus_one_stays_a_weight_when_its_sign_goes() {
        let weight = Weight::new(number::int(-1), number::int(1));
        let case = Case::new(Problem::new(1, [[1]]).weighted([(1, weight)]), Goal::Count);
        let stripped = Ablated::new(Input::new(case, None)).without(Feature::NegativeWeight);
        let left = stripped.input.case.problem.weight(1);
        assert!(left.positive > number::int(0) && left != Weight::default(), "{left:?}");
    }
}
