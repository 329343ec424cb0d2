//! Formulas from the field, whose answers other tools have published.

use std::fs;
use std::io::{Write, stderr};
use std::path::Path;

use countercheck_cnf::Problem;
use countercheck_cnf::dimacs::{self, Document};
use countercheck_cnf::number::{self, int};
use countercheck_oracle::{Budget, Sampler, Slicer, answer, support_counterexample};

use crate::AMPLE;
use crate::sample::check_samples;

/// A file's name, its contents, and its answer if the manifest has one.
type Real = (String, Document, Option<String>);

fn real_files() -> Vec<Real> {
    let folder = Path::new(option_env!("COUNTERCHECK_REFERENCE").unwrap_or_default()).join("real");
    let Ok(manifest) = fs::read_to_string(folder.join("MANIFEST.tsv")) else {
        writeln!(stderr(), "SKIPPED: COUNTERCHECK_REFERENCE holds no real/").ok();
        return Vec::new();
    };
    let rows = manifest.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let read = |row: Vec<&str>| {
        let document = dimacs::read(fs::File::open(folder.join(row[0])).unwrap()).unwrap();
        let mut answers = [row[8], row[6]].into_iter().filter_map(|cell| cell.split(' ').next());
        let known = answers.find(|word| !["", "timeout"].contains(word));
        (row[0].to_owned(), document, known.map(str::to_owned))
    };
    rows.filter(|row| !row[5].starts_with("xor")).map(read).collect()
}

/// The satisfiable files with hundreds of variables.
fn large_problems() -> impl Iterator<Item = (String, Problem)> {
    let is_large = |(_, file, _): &Real| file.problem.vars > 500 && file.problem.prefix.is_empty();
    real_files().into_iter().filter(is_large).map(|(name, file, _)| (name, file.problem))
}

#[test]
fn no_answer_contradicts_the_manifest_and_most_are_found() {
    let (mut asked, mut answered) = (0, 0);
    for (name, Document { mut problem, goal, declares_support, .. }, known) in real_files() {
        let Some(known) = known else { continue };
        if declares_support {
            problem.projection = None;
        }
        asked += 1;
        let Some(found) = answer(&problem, goal, Budget::millis(300)) else { continue };
        answered += 1;
        let known = number::parse(&known.replace("true", "1").replace("false", "0")).unwrap();
        // The manifest's weighted counts are doubles.
        let slack =
            if problem.weights.is_some() { &known * number::power(10, -12) } else { int(0) };
        assert!((&found - &known).abs() <= slack, "{name}: {found} is not {known}");
    }
    assert!(answered + 3 >= asked, "{answered} of {asked}");
}

#[test]
fn a_declared_support_is_refuted_exactly_when_projecting_on_it_loses_solutions() {
    for (name, Document { problem, goal, declares_support, .. }, known) in real_files() {
        if declares_support && let Some(count) = answer(&problem, goal, Budget::millis(300)) {
            let refuted = support_counterexample(&problem, |_| true, AMPLE).unwrap().is_some();
            assert_eq!(refuted, Some(count.to_string()) != known, "{name}");
        }
    }
}

#[test]
fn large_files_give_distinct_solutions() {
    for (name, problem) in large_problems() {
        assert_eq!(check_samples(&problem, &mut Sampler::new(&problem, 1), 700), 700, "{name}");
    }
}

#[test]
fn slices_of_large_files_mostly_have_many_solutions() {
    for (name, problem) in large_problems() {
        let slicer = Slicer::new(&problem, 1, Budget::millis(200)).unwrap();
        let counts = (0..5).map(|seed| slicer.slice(seed, Budget::millis(20)).unwrap().1);
        assert!(counts.filter(|count| *count >= int(4)).count() >= 3, "{name}");
    }
}
