//! Without faults the specimens are right, and with any one fault they are not.

mod faulty;
mod inputs;
mod judge;
mod sound;
mod statistics;

use countercheck_cnf::{Problem, dimacs};

use crate::{Options, Species, Specimen};

/// What a specimen prints for a problem in the plainest layout.
fn output(species: Species, faults: &[&str], options: Options, problem: &Problem) -> String {
    let specimen = Specimen::new(species, faults, options).unwrap();
    specimen.reply(&dimacs::plain(problem)).unwrap().output
}
