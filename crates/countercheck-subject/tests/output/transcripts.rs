//! Recorded runs of real counters, read with their built-in profiles.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use countercheck_cnf::Task;
use countercheck_subject::{Outcome, output};
use serde::Deserialize;

use crate::{allows, answer, profile, value};

const PROFILES: [(&str, &str); 9] = [
    ("approxmc-4.3.0", "approxmc"),
    ("d4", "d4"),
    ("dsharp", "dsharp"),
    ("ganak-2.6.3", "ganak"),
    ("ganak-2019", "ganak-2019"),
    ("ganak-2022", "ganak-2022"),
    ("gpmc-1.1.1", "gpmc"),
    ("sharpsat-td", "sharpsat-td"),
    ("sharpsat", "sharpsat"),
];

/// Runs in which the tool printed another number than the right one: an estimate, a fault, or a
/// count under another projection. The reader must give what was printed.
const PRINTED_INSTEAD: [(&str, &str, &str); 7] = [
    (
        "dsharp",
        "big2",
        "265613988875874769323180811711942126153670951189226754665963943110187270210914792614812515827712",
    ),
    ("ganak-2019", "sat-default-mode", "1"),
    ("approxmc", "big", "565248"),
    ("dsharp", "projected", "3"),
    ("sharpsat-td", "projected", "3"),
    ("sharpsat", "projected", "3"),
    ("sharpsat", "unsat-units", "1"),
];

#[derive(Deserialize)]
struct Transcript {
    case: String,
    files: BTreeMap<String, String>,
    stdout: String,
    exit_code: i32,
    right_answer: String,
}

fn check(name: &str, run: &Transcript) {
    let (profile, place) = (profile(name), format!("{name}, {}: {:?}", run.case, run.files));
    let task = match (run.case.contains("projected"), run.case.contains("weighted")) {
        (true, true) => Task::Pwmc,
        (true, false) => Task::Pmc,
        (false, true) => Task::Wmc,
        (false, false) => Task::Mc,
    };
    // A negative code records a signal, which a shell reports as 128 and its number.
    if run.exit_code != 0 {
        let code = if run.exit_code < 0 { 128 - run.exit_code } else { run.exit_code };
        match output::read(&profile, task, &run.stdout, code) {
            Outcome::Signalled(signal) => assert_eq!(-signal, run.exit_code, "{place}"),
            Outcome::Exited(code) => assert_eq!(code, run.exit_code, "{place}"),
            other => panic!("{other:?} for {place}"),
        }
        return;
    }
    let instead = PRINTED_INSTEAD.iter().find(|row| (row.0, row.1) == (name, &run.case));
    let printed = value(instead.map_or(&run.right_answer, |row| row.2));
    let answer = answer(&profile, task, &run.stdout, 0);
    assert!(allows(&answer, &printed), "{answer:?} for {place}");
    assert!(!allows(&answer, &(printed * value("1.001") + value("0.001"))), "{place}");
    assert_eq!(answer.contradiction, None, "{place}");
}

#[test]
fn every_transcript_is_read_as_it_was_printed() {
    let folder =
        Path::new(option_env!("COUNTERCHECK_REFERENCE").unwrap_or_default()).join("transcripts");
    let Ok(files) = fs::read_dir(&folder) else {
        writeln!(io::stderr(), "SKIPPED: COUNTERCHECK_REFERENCE holds no transcripts/").ok();
        return;
    };
    assert_eq!(files.count(), PROFILES.len());
    for (file, name) in PROFILES {
        for line in fs::read_to_string(folder.join(format!("{file}.jsonl"))).unwrap().lines() {
            check(name, &serde_json::from_str(line).unwrap());
        }
    }
}
