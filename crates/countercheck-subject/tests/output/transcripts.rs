//! Runs of real counters on formulas of our own, read with their built-in profiles.
//!
//! `recorded/PROFILE.jsonl` has one run a line, less the lines of output that name a folder.

use std::fs;
use std::path::Path;

use countercheck_cnf::{Task, number};
use serde::Deserialize;

use crate::{allows, answer, profile, value};

#[derive(Deserialize)]
struct Run {
    task: Task,
    right: String,
    stdout: String,
    code: i32,
}

#[test]
fn every_recorded_run_is_read_as_the_right_count_and_no_other() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/output/recorded");
    let mut runs = 0;
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let profile = profile(path.file_stem().unwrap().to_str().unwrap());
        for line in fs::read_to_string(&path).unwrap().lines() {
            let run: Run = serde_json::from_str(line).unwrap();
            let right = number::parse_complex(&run.right).unwrap();
            let answer = answer(&profile, run.task, &run.stdout, run.code);
            let place = format!("{answer:?} for {right} from {}", profile.name);
            assert!(allows(&answer, &right) && answer.contradiction.is_none(), "{place}");
            assert!(!allows(&answer, &(right * value("1.001") + value("0.001"))), "{place}");
            runs += 1;
        }
    }
    assert!(runs > 30, "{runs}");
}
