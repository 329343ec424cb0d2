//! The specimens without faults.

use countercheck_cnf::number::{int, power};
use countercheck_cnf::{Block, Lit, Problem, Quantifier, Task};

use super::inputs::Input;
use super::judge::is_right;
use super::output;
use crate::{Counter, Options, Species, Specimen};

fn count(problem: &Problem) -> countercheck_cnf::Number {
    Counter::new(&[]).unwrap().count(problem)
}

#[test]
fn every_task_agrees_with_the_oracle_in_every_layout_and_under_every_option() {
    for &task in Task::ALL.iter().filter(|task| task.is_ordered()) {
        for seed in 0..400 {
            let input = Input::new(task, seed);
            let reply = input.reply(&[]).unwrap();
            assert!(is_right(&input, &reply), "{task} {seed}\n{}{}", input.text, reply.output);
        }
    }
}

#[test]
fn a_clause_of_20000_literals_excludes_one_assignment() {
    let problem = Problem::new(20_000, [(1..=20_000).collect::<Vec<Lit>>()]);
    assert_eq!(count(&problem), power(2, 20_000) - int(1));
    assert_eq!(count(&problem.projected(1..20_000)), power(2, 19_999));
}

#[test]
fn a_chain_of_implications_switches_once() {
    let problem = Problem::new(5000, (1..5000).map(|var| [-var, var + 1]));
    assert_eq!(count(&problem), int(5001));
    assert_eq!(count(&problem.projected((1..=5000).step_by(2))), int(2501));
}

#[test]
fn the_winner_of_the_outermost_block_prints_its_move() {
    let solve = |quantifier, clause: [Lit; 2]| {
        let mut problem = Problem::new(2, [clause]);
        problem.prefix = vec![Block { quantifier, vars: vec![1, 2] }];
        output(Species::Qbf, &[], Options::default(), &problem)
    };
    assert_eq!(solve(Quantifier::Forall, [1, -2]), "s cnf 0 2 1\nV -1 0\nV 2 0\n");
    assert_eq!(solve(Quantifier::Exists, [1, 2]), "s cnf 1 2 1\nV 1 0\nV 2 0\n");
}

#[test]
fn a_partial_model_leaves_out_what_no_clause_needs() {
    let options = Options { partial_models: true, ..Options::default() };
    let problem = Problem::new(3, [&[2][..], &[1, 2, 3]]);
    assert_eq!(output(Species::Sat, &[], options, &problem), "s SATISFIABLE\nv 2 0\n");
}

#[test]
fn a_bad_file_is_refused_with_its_line_and_cause() {
    let specimen = Specimen::new(Species::Count, &[], Options::default()).unwrap();
    for (text, message) in [
        ("", "line 1: the file has no header"),
        ("1 0", "line 1: a clause comes before the header"),
        ("p wcnf 1 1", "line 1: the header is not `p cnf VARIABLES CLAUSES`"),
        ("p cnf 1 1\n2 0", "line 2: the header does not declare variable 2"),
        ("p cnf 1 1\nx1 0", "line 2: `x1` is not a literal"),
        ("p cnf 1 0\nc p show -1 0", "line 2: `-1` is not a variable"),
        ("p cnf 1 0\nc p weight 1 1/0 0", "line 2: `1 1/0` is no weight"),
    ] {
        assert_eq!(specimen.reply(text).unwrap_err().to_string(), message);
    }
}
