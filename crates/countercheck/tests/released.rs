//! The last release as a test: its files open, and its flags, trial names and library still work.
//! That release wrote what is in `stored/`. Never edit it: add to it.

use std::path::Path;

#[path = "stored/format-1/library.rs"]
mod library;

/// The run that left `stored/format-1/`, whose subject says 1 to everything.
const RUN: &str =
    "test --cases 5 --seed 1 --corpus corpus --generator enumerator --skip relation::";

/// Runs a script in a copy of the files, sees its exit code, and gives all that it printed.
#[track_caller]
fn run(script: &str, code: i32) -> String {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1/.");
    let copy = tempfile::tempdir().unwrap();
    duct::cmd!("cp", "-R", stored, copy.path()).run().unwrap();
    let script = format!("set -e; countercheck() {{ \"$0\" \"$@\"; }}; countercheck {script}");
    let shell = duct::cmd!("sh", "-c", script, env!("CARGO_BIN_EXE_countercheck"));
    let shell = shell.dir(copy.path()).env_remove("GITHUB_ACTIONS").stderr_to_stdout();
    let output = shell.stdout_capture().unchecked().run().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert_eq!(output.status.code(), Some(code), "{printed}");
    printed
}

#[test]
fn its_configuration_snapshot_and_known_finding_open() {
    // Nothing sets its known finding apart, so that covers its own case alone.
    let printed = run(RUN, 101);
    assert!(printed.contains("known finding one-wrong-count-81647b"), "{printed}");
    assert!(
        printed.contains("saved-findings ... ok") && !printed.contains("three.snap"),
        "{printed}"
    );
    assert!(run("bless --corpus corpus", 0).contains("three: unchanged"));
}

#[test]
fn its_progress_resumes_and_merges() {
    assert!(run(&format!("{RUN} --out run --resume"), 101).contains("resuming after"));
    assert!(run("merge run --out whole", 101).contains("one-wrong-count-81647b (9 failing cases"));
    let sweep = "sweep --max-vars 2 --max-clauses 2 --resume";
    let both =
        format!("{sweep} --shard 1/2 --out sweep-1 || countercheck {sweep} --shard 2/2 --out new");
    assert!(
        run(&format!("{both} || countercheck merge sweep-1 new --out whole"), 101)
            .contains("36 cases")
    );
}

#[test]
fn its_findings_replay() {
    assert!(run("replay run/findings/*", 101).contains("it answers 1"));
    assert!(run("replay snapshots/accepted/*", 101).contains("it answers 1"));
}

#[test]
fn the_keys_of_its_report_are_still_written() {
    let (old, new) = (
        include_str!("stored/format-1/run/report.json"),
        run(&format!("{RUN} || cat countercheck-out/report.json"), 0),
    );
    for (key, _) in old.lines().filter_map(|line| line.split_once(": ")) {
        assert!(new.contains(&format!("\n{key}: ")), "{key}");
    }
}

#[test]
fn each_of_its_flags_is_taken() {
    for line in include_str!("stored/format-1/flags.txt").lines() {
        let (command, flags) = line.split_once(", ").unwrap_or((line, ""));
        let calls: Vec<_> =
            flags.split(", ").map(|flag| format!("{command} {flag} --help")).collect();
        run(&calls.join("; countercheck "), 0);
    }
    run("test --no-such-flag --help", 2);
}

#[test]
fn each_of_its_trials_is_listed() {
    for line in include_str!("stored/format-1/trials.txt").lines() {
        let (profiles, topics) = line.split_once(" have ").unwrap();
        for profile in profiles.split(' ') {
            let listed = run(&format!("test --list --counter {profile}"), 0);
            let lost =
                topics.split(' ').find(|it| !listed.contains(&format!("{profile}::{it}: test")));
            assert_eq!(lost, None, "{profile}");
        }
    }
}
