//! The specimens with one fault each.

use std::panic::catch_unwind;

use countercheck_cnf::number::int;
use countercheck_cnf::{Problem, Task};

use super::inputs::Input;
use super::judge::is_right;
use crate::{Counter, FAULTS, Species, Specimen};

/// No single reply convicts these; `statistics` has their witnesses.
const STATISTICAL: [&str; 2] = ["off-by-three", "biased"];

#[test]
fn every_fault_has_a_witness_on_its_task() {
    let mut unseen = Vec::new();
    for &task in Task::ALL {
        // The later species are judged by the product itself, in its own tests.
        let is_later = |species| species as usize > Species::Sample as usize;
        let faults = FAULTS
            .iter()
            .filter(|f| f.task == task && !STATISTICAL.contains(&f.name) && !is_later(f.species));
        let mut names: Vec<&str> = faults.map(|fault| fault.name).collect();
        for seed in 0..2000 {
            if names.is_empty() {
                break;
            }
            let input = Input::new(task, seed);
            let sound = input.reply(&[]).unwrap();
            names.retain(|&name| match catch_unwind(|| input.reply(&[name]).unwrap()) {
                Ok(reply) => reply == sound || is_right(&input, &reply),
                Err(_) => {
                    assert!(name.contains("abort") || name.contains("segfault"), "{name} crashed");
                    false
                }
            });
        }
        unseen.extend(names);
    }
    assert_eq!(unseen, [""; 0]);
}

#[test]
fn a_fault_is_refused_unless_the_specimen_has_it() {
    let error = Counter::new(&["biased"]).unwrap_err().to_string();
    assert_eq!(error, "`count` has no fault `biased`; `specimen faults` lists them");
    assert!(Specimen::new(Species::Sample, &["biased"], Default::default()).is_ok());
}

#[test]
fn each_of_testmcs_relations_is_broken_by_a_fault() {
    type Relation = fn(&Counter, Problem) -> bool;
    let sc1: Relation = |c, f| c.count(&f.projected([1])) <= int(2);
    let mr1: Relation = |c, f| c.count(&f) >= c.count(&f.and([1]));
    let mr2: Relation = |c, f| c.count(&f) == c.count(&f.clone().and([1])) + c.count(&f.and([-1]));
    let mr3: Relation = |c, f| c.count(&f) == c.count(&Problem::new(2, [[1, 2, 2]]));
    let mr4: Relation = |c, f| c.count(&f) == c.count(&f.and([1, -1]));
    for (relation, fault) in [
        (sc1, "free-hidden-doubles"),
        (mr1, "fixed-variable-counted-free"),
        (mr2, "last-unit-lost"),
        (mr3, "repeated-literal"),
        (mr4, "tautology"),
    ] {
        let holds =
            |faults: &[&str]| relation(&Counter::new(faults).unwrap(), Problem::new(2, [[1, 2]]));
        assert!(holds(&[]) && !holds(&[fault]), "{fault}");
    }
}

#[test]
fn the_table_of_500_variables_is_right_until_it_is_full() {
    let counter = Counter::new(&["wrong-above-500-vars"]).unwrap();
    let all_fixed = |vars| Problem::new(vars, (1..=vars).map(|var| [var as i32]));
    assert_eq!(counter.count(&all_fixed(500)), int(1));
    assert_eq!(counter.count(&all_fixed(501)), int(2));
}
