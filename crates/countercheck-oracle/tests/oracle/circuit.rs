//! Random circuits against the definitions, which are tried on every assignment.

use std::collections::BTreeSet;

use countercheck_cnf::circuit::{Arc, Gate};
use countercheck_cnf::number::int;
use countercheck_cnf::{Circuit, Goal, Lit, Problem, Weight, dimacs};
use countercheck_oracle::answer;
use countercheck_oracle::circuit::{Flaw, Form, count, difference, flaw};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::AMPLE;

const VARS: u32 = 5;

fn read(text: &str) -> Circuit {
    dimacs::read_circuit(text.as_bytes()).unwrap()
}

/// Few of them have no flaw, but those are of every shape.
fn random_circuit(rng: &mut Xoshiro256PlusPlus) -> Circuit {
    let gates = rng.random_range(1..=4);
    let mut text = String::new();
    for node in 1..=gates {
        text += &format!("{} {node} 0\n", ["a", "o", "o"][rng.random_range(0..3)]);
        for arc in 0..rng.random_range(1..=2) {
            let decision = format!(" {}", node * [1, -1][arc]);
            let other =
                format!(" {}", rng.random_range(1..=VARS as Lit) * [1, -1][rng.random_range(0..2)]);
            let literals = [(decision, 0.7), (other, 0.3)]
                .map(|(lit, p)| if rng.random_bool(p) { lit } else { String::new() });
            let target = rng.random_range(node + 1..=gates + 1) + Lit::from(rng.random_bool(0.05));
            text += &format!("{node} {target}{} 0\n", literals.concat());
        }
    }
    read(&format!("{text}t {} 0\nf {} 0\n", gates + 1, gates + 2))
}

fn holds(circuit: &Circuit, arc: Arc, is_true: &dyn Fn(Lit) -> bool) -> bool {
    let mut arcs = circuit.arcs(arc.target).map(|arc| holds(circuit, arc, is_true));
    arc.literals.iter().all(|&lit| is_true(lit))
        && if circuit.nodes()[arc.target].gate == Gate::Or {
            arcs.any(|it| it)
        } else {
            arcs.all(|it| it)
        }
}

/// The variables of an arc, or `None` if a conjunction in it shares one.
fn scope(circuit: &Circuit, arc: Arc) -> Option<BTreeSet<u32>> {
    let mut vars = BTreeSet::new();
    for var in circuit
        .arcs(arc.target)
        .map(|arc| scope(circuit, arc))
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .flatten()
    {
        (vars.insert(var) || circuit.nodes()[arc.target].gate == Gate::Or).then_some(())?;
    }
    arc.literals.iter().all(|lit| vars.insert(lit.unsigned_abs())).then_some(vars)
}

fn rows() -> impl Iterator<Item = impl Fn(Lit) -> bool + Copy> {
    (0..1 << VARS).map(|row| move |lit: Lit| (row >> (lit.abs() - 1) & 1 == 1) == (lit > 0))
}

#[test]
fn flaws_counts_and_differences_are_those_of_the_definitions() {
    let (rng, mut seen) = (&mut Xoshiro256PlusPlus::seed_from_u64(1), [0; 5]);
    for _ in 0..6000 {
        let circuit = &random_circuit(rng);
        let root = Arc { target: circuit.root(), literals: &[] };
        let against = |row: &dyn Fn(Lit) -> bool| {
            Vec::from_iter((1..=VARS as Lit).map(|var| if row(var) { -var } else { var }))
        };
        let mut problem = Problem::new(
            VARS,
            rows().filter(|row| !holds(circuit, root, row)).map(|row| against(&row)),
        );
        if rng.random() {
            problem = problem.projected((1..=VARS).filter(|_| rng.random_bool(0.7)));
        }
        let shown = problem.clone();
        let is_shown = |lit: Lit| shown.is_shown(lit.unsigned_abs());
        let overlaps = |node: usize, row: &dyn Fn(Lit) -> bool| {
            let satisfied = circuit
                .arcs(node)
                .filter(|&arc| holds(circuit, arc, &|lit| !is_shown(lit) || row(lit)));
            circuit.nodes()[node].gate == Gate::Or && satisfied.count() > 1
        };
        let found = flaw(circuit, &problem, Form::Decomposable, AMPLE).unwrap();
        assert_eq!(
            matches!(found, Some(Flaw::Shared { .. })),
            scope(circuit, root).is_none(),
            "{circuit:?}"
        );
        match found {
            Some(Flaw::Overlap { node, assignment }) => {
                assert!(overlaps(node, &|lit| assignment.contains(&lit)), "{circuit:?}");
                seen[0] += 1;
            }
            Some(_) => seen[1] += 1,
            None => {
                assert!(
                    circuit.bottom_up().all(|node| rows().all(|row| !overlaps(node, &row))),
                    "{circuit:?}"
                );
                let mut small = || int(rng.random_range(-2..=2)) / int(2);
                let weighted = problem
                    .clone()
                    .weighted((1..=VARS).map(|var| (var, Weight::new(small(), small()))));
                for problem in [&problem, &weighted] {
                    assert_eq!(
                        Some(count(circuit, problem)),
                        answer(problem, Goal::Count, AMPLE),
                        "{circuit:?} {problem:?}"
                    );
                }
                // Another row is ruled out in place of the first, which mostly keeps the count.
                let other = rows().nth(rng.random_range(0..1 << VARS)).unwrap();
                problem.clauses = problem.clauses.iter().skip(rng.random_range(0..2)).collect();
                problem.clauses.extend(rng.random::<bool>().then(|| against(&other)));
                let in_circuit = |row: &dyn Fn(Lit) -> bool| {
                    holds(circuit, root, &|lit| !is_shown(lit) || row(lit))
                };
                let in_formula = |row: &dyn Fn(Lit) -> bool| {
                    let mut alike = rows()
                        .filter(|it| problem.shown().all(|var| it(var as Lit) == row(var as Lit)));
                    alike.any(|it| {
                        problem.clauses.iter().all(|clause| clause.iter().any(|&lit| it(lit)))
                    })
                };
                match difference(circuit, &problem, Form::Decomposable, None, AMPLE).unwrap() {
                    None => assert!(
                        rows().all(|row| in_circuit(&row) == in_formula(&row)),
                        "{circuit:?} {problem:?}"
                    ),
                    Some(Flaw::Differs { assignment, in_circuit: side }) => {
                        let row = |lit| assignment.contains(&lit);
                        assert_eq!(
                            [in_circuit(&row), in_formula(&row)],
                            [side, !side],
                            "{circuit:?} {problem:?}"
                        );
                        seen[2 + usize::from(side)] += 1;
                    }
                    other => panic!("{other:?}"),
                }
                seen[4] += 1;
            }
        }
    }
    assert!(seen.iter().all(|&times| times > 100), "{seen:?}");
}

/// The circuit of x1 → x2 → ... → xn, and the formula.
fn chain(vars: Lit) -> (String, Problem) {
    let all_true = |var| vars + 1 + var;
    let mut text: String = (1..=vars).map(|var| format!("o {var} 0\n")).collect();
    for var in 1..=vars {
        let (rest, next) = (all_true(var), all_true(var + 1));
        text += &format!(
            "a {rest} 0\n{rest} {next} {var} 0\n{var} {next} {var} 0\n{var} {} -{var} 0\n",
            var + 1
        );
    }
    text += &format!("t {} 0\nt {} 0\n", vars + 1, all_true(vars + 1));
    (text, Problem::new(vars as u32, (1..vars).map(|var| [-var, var + 1])))
}

#[test]
fn a_circuit_of_great_depth_is_checked_to_its_last_variable() {
    let (text, problem) = chain(3000);
    let circuit = read(&text);
    assert_eq!(flaw(&circuit, &problem, Form::Smooth, AMPLE), Some(None));
    assert_eq!(count(&circuit, &problem), int(3001));
    assert_eq!(difference(&circuit, &problem, Form::Decomposable, None, AMPLE), Some(None));

    let shared = read(&text.replace("\n1 2 -1 0", "\n1 2 -1 2999 0"));
    assert_eq!(
        flaw(&shared, &problem, Form::Decomposable, AMPLE),
        Some(Some(Flaw::Shared { node: 0, var: 2999 }))
    );
    let flipped = read(&text.replace("\n1 2 -1 0", "\n1 2 -1 3001 0"));
    assert_eq!(
        flaw(&flipped, &problem, Form::Loose, AMPLE),
        Some(Some(Flaw::Undeclared { node: 0, var: 3001 }))
    );
}
