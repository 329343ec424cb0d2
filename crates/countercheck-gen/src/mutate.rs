//! Small random changes to a problem, for a search that builds on the cases that it has kept.

use countercheck_cnf::{Field, Goal, Lit, Problem, Quirk, Var, Weight, number};
use rand::{RngExt, SeedableRng};

use crate::Input;
use crate::random::{self, Random};
use crate::transform::rename;

/// The problem with its variables in another order and with other signs, so that a search takes
/// another way through it. Its answer stays the same.
pub fn shuffle(problem: &Problem, seed: u64) -> Problem {
    let names = random::clause(problem.vars, problem.vars, &mut Random::seed_from_u64(seed));
    rename(problem, |var| names[var as usize - 1], problem.vars)
}

/// The problem after a few edits. Its task stays the same, and its answer is unknown.
pub fn mutate(problem: &Problem, seed: u64) -> Problem {
    let (mut problem, rng) = (problem.clone(), &mut Random::seed_from_u64(seed));
    let mut clauses = problem.clauses.to_vecs();
    if problem.vars < 3 || clauses.is_empty() {
        return problem;
    }
    for _ in 0..random::log_uniform(1, 12, rng) {
        let (at, var) = (rng.random_range(0..clauses.len()), rng.random_range(1..=problem.vars));
        match rng.random_range(0..8) {
            0 | 1 if clauses.len() > 1 => drop(clauses.swap_remove(at)),
            2 => clauses.push(random::clause(problem.vars, rng.random_range(2..=3), rng)),
            3 => clauses[at]
                .iter_mut()
                .for_each(|lit| *lit = random::literal(lit.unsigned_abs(), rng)),
            4 if clauses[at].iter().all(|lit| lit.unsigned_abs() != var) => {
                clauses[at].push(random::literal(var, rng));
            }
            5 if problem.prefix.is_empty() => clauses.extend(gate(&mut problem, rng)),
            6 if problem.is_shown(var) && problem.shown().nth(1).is_some() => {
                hide(&mut problem, var)
            }
            _ => show(&mut problem, var, rng),
        }
    }
    problem.clauses = clauses.into_iter().collect();
    problem
}

/// An ordinary formula with a few units, repeats or unused variables: first, last or in between.
/// One that cannot do without its known answer stays as it is.
pub fn with_oddities(input: Input, seed: u64) -> Input {
    let is_ordinary = matches!(input.case.goal, Goal::Count | Goal::Sat) && input.recipe.is_none();
    if !is_ordinary || input.case.problem.vars < 8 || input.case.problem.clauses.is_empty() {
        return input;
    }
    let (mut case, rng) = (input.case, &mut Random::seed_from_u64(seed));
    let place = |last: usize, rng: &mut Random| {
        [0, last, rng.random_range(0..=last)][rng.random_range(0..3)]
    };
    for _ in 0..rng.random_range(1..=3) {
        let (vars, mut clauses) = (case.problem.vars, case.problem.clauses.to_vecs());
        let (at, to) = (place(clauses.len() - 1, rng), place(clauses.len(), rng));
        let var = 1 + place(vars as usize - 1, rng) as Var;
        match (rng.random_range(0..6), clauses[at].first().copied()) {
            (0, _) => clauses.insert(to, vec![random::literal(var, rng)]),
            (1, _) => clauses.insert(to, clauses[at].clone()),
            (2, Some(lit)) => {
                let to = place(clauses[at].len(), rng);
                clauses[at].insert(to, if rng.random() { lit } else { -lit });
            }
            (3, _) => {
                let quirk =
                    [Quirk::RepeatedDirectives, Quirk::ShuffledDirectives][rng.random_range(0..2)];
                case.layout.extend(quirk.applies_to(&case.problem).then_some(quirk));
            }
            _ => {
                let unused = 1 + place(vars as usize, rng) as Var;
                case.problem =
                    rename(&case.problem, |var| (var + Var::from(var >= unused)) as Lit, vars + 1);
                if case.problem.projection.is_none() || rng.random() {
                    show(&mut case.problem, unused, rng);
                }
                continue;
            }
        }
        case.problem.clauses = clauses.into_iter().collect();
    }
    Input::new(case, None)
}

/// The clauses that define a new variable as the AND or the XOR of two literals.
fn gate(problem: &mut Problem, rng: &mut Random) -> Vec<Vec<Lit>> {
    let inputs = random::clause(problem.vars, 2, rng);
    problem.vars += 1;
    if problem.projection.is_none() || rng.random() {
        show(problem, problem.vars, rng);
    }
    let (out, a, b) = (problem.vars as Lit, inputs[0], inputs[1]);
    match rng.random() {
        true => vec![vec![-out, a], vec![-out, b], vec![out, -a, -b]],
        false => vec![vec![-out, a, b], vec![-out, -a, -b], vec![out, -a, b], vec![out, a, -b]],
    }
}

/// Has the variable counted, with new weights if the problem has any.
fn show(problem: &mut Problem, var: Var, rng: &mut Random) {
    problem.projection.iter_mut().for_each(|shown| shown.extend([var]));
    let parts = number::int(if matches!(problem.field, Field::Modulo(_)) { 1 } else { 10 });
    if let Some(weights) = &mut problem.weights {
        let is_plain = rng.random_bool(0.3);
        let mut weight = || number::int(rng.random_range(1..=15)) / &parts;
        weights.insert(
            var,
            if is_plain { Weight::default() } else { Weight::new(weight(), weight()) },
        );
    }
}

fn hide(problem: &mut Problem, var: Var) {
    if problem.projection.as_mut().is_some_and(|shown| shown.remove(&var)) {
        problem.weights.as_mut().map(|weights| weights.remove(&var));
    }
}
