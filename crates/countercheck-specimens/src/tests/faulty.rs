//! The specimens with one fault each.

use std::panic::catch_unwind;

use countercheck_cnf::Task;
use strum::VariantArray;

use super::inputs::Input;
use super::judge::is_right;
use crate::{Counter, FAULTS, Specimen, Subject};

/// No single reply convicts these; `statistics` has their witnesses.
const STATISTICAL: [&str; 2] = ["off-by-three", "biased"];

#[test]
fn every_fault_has_a_witness_on_its_task() {
    let mut unseen = Vec::new();
    for &task in Task::VARIANTS {
        let faults = FAULTS.iter().filter(|f| f.task == task && !STATISTICAL.contains(&f.name));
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
    assert!(Specimen::new(Subject::Sample, &["biased"], Default::default()).is_ok());
}
