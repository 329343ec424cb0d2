//! Without faults the specimens are right, and with any one fault they are not.

mod faulty;
mod inputs;
mod judge;
mod sound;
mod statistics;

use countercheck_cnf::{Problem, dimacs};

use crate::{Options, Specimen, Subject};

/// What a specimen prints for a problem in the plainest layout.
fn output(subject: Subject, faults: &[&str], options: Options, problem: &Problem) -> String {
    let specimen = Specimen::new(subject, faults, options).unwrap();
    specimen.reply(&dimacs::plain(problem)).unwrap().output
}
