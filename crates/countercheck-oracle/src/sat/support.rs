//! Whether the shown variables determine the hidden ones.

use countercheck_cnf::{Lit, Problem, Var};

use super::Solver;
use crate::budget::{Budget, Meter};
use crate::formula::{Formula, code};

/// Two full solutions that agree on the projection but not on a variable that `matters`, if the
/// projection is no independent support of those.
///
/// `Some(None)` means that it is one.
pub fn support_counterexample(
    problem: &Problem,
    matters: impl Fn(Var) -> bool,
    budget: Budget,
) -> Option<Option<[Vec<Lit>; 2]>> {
    if problem.projection.is_none() {
        return Some(None);
    }
    let meter = &mut Meter::new(budget);
    let declared = problem.vars;
    let matters = |var| var <= declared && matters(var);
    let problem = &problem.clone().without_xors();
    let mut formula = Formula::metered(problem, meter)?;
    // One hidden variable that is in no clause is as good as a million.
    let mut names = (1..=problem.vars).filter(|&name| matters(name));
    if let Some(name) = names.find(|&name| !problem.is_shown(name) && formula.find(name).is_none())
    {
        formula.add(name);
    }
    let mut twins = Twins::new(&formula, &formula.shown(problem));
    twins.undecided.retain(|&var| matters(formula.names[var]));
    if !twins.next_difference(meter)? {
        return Some(None);
    }
    meter.spend(problem.vars as usize / 2)?;
    let both = twins.solver.model();
    let (first, second) = both.split_at(formula.vars());
    Some(Some(
        [first, second].map(|model| formula.spell(problem, model)[..declared as usize].to_vec()),
    ))
}

/// Two copies of a formula that agree on the shown variables.
pub(crate) struct Twins {
    solver: Solver,
    /// For each variable, whether the copies are known to agree on it.
    determined: Vec<bool>,
    /// The variables that may be determined or not.
    undecided: Vec<usize>,
}

impl Twins {
    pub(crate) fn new(formula: &Formula, shown: &[bool]) -> Self {
        let vars = formula.vars();
        let mut solver = Solver::with_vars(2 * vars);
        for clause in formula.clauses.iter() {
            for offset in [0, code(vars, true)] {
                solver.add(clause.iter().map(|lit| lit + offset));
            }
        }
        let mut twins = Self {
            solver,
            determined: vec![false; vars],
            undecided: outputs_first(formula, shown),
        };
        (0..vars).filter(|&var| shown[var]).for_each(|var| twins.tie(var));
        twins
    }

    fn tie(&mut self, var: usize) {
        self.determined[var] = true;
        for value in [false, true] {
            self.solver.add([code(var, value), code(var + self.determined.len(), !value)]);
        }
    }

    /// Looks for twin solutions that differ in an undecided variable, and says if it found any.
    pub(crate) fn next_difference(&mut self, meter: &mut Meter) -> Option<bool> {
        let vars = self.determined.len();
        while let Some(var) = self.undecided.pop() {
            if self.solver.solve(&[code(var, true), code(var + vars, false)], meter)? {
                self.undecided.retain(|&v| self.solver.value(v) == self.solver.value(v + vars));
                return Some(true);
            }
            self.tie(var);
        }
        Some(false)
    }

    /// For each variable, whether it is shown or proved to follow from those that are.
    pub(crate) fn into_determined(self) -> Vec<bool> {
        self.determined
    }
}

/// The hidden variables, those that depend most directly on the shown ones last.
///
/// Once a gate's inputs are tied, proving the gate is trivial. In any other order it can be hard.
fn outputs_first(formula: &Formula, shown: &[bool]) -> Vec<usize> {
    let occurrences = formula.occurrences();
    let mut unknown: Vec<usize> = formula.clauses.iter().map(<[u32]>::len).collect();
    // A variable looks like a gate once placed variables can force it each way.
    let mut ready = vec![[false; 2]; formula.vars()];
    let mut placed = shown.to_vec();
    let mut order: Vec<usize> = (0..formula.vars()).filter(|&var| shown[var]).collect();
    let mut by_name: Vec<usize> = (0..formula.vars()).collect();
    by_name.sort_unstable_by_key(|&var| formula.names[var]);
    let mut by_name = by_name.into_iter();
    for next in 0..formula.vars() {
        if next == order.len() {
            order.extend(by_name.find(|&var| !placed[var]));
            placed[order[next]] = true;
        }
        for &clause in
            [true, false].map(|value| &occurrences[code(order[next], value)]).into_iter().flatten()
        {
            unknown[clause as usize] -= 1;
            if unknown[clause as usize] != 1 {
                continue;
            }
            let mut literals = formula.clauses[clause].iter();
            if let Some(&lit) = literals.find(|&&lit| !placed[lit as usize / 2]) {
                let var = lit as usize / 2;
                ready[var][lit as usize % 2] = true;
                if ready[var] == [true; 2] {
                    placed[var] = true;
                    order.push(var);
                }
            }
        }
    }
    order.into_iter().rev().filter(|&var| !shown[var]).collect()
}
