//! What the last release stored opens whole. It wrote what is in `stored/`: never edit that, add to it.

use std::path::Path;

use serde_json::Value;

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
fn its_progress_merges_with_all_its_cases_and_findings() {
    let report =
        |text: &str| -> Value { text[text.find("\n{").map_or(0, |at| at + 1)..].parse().unwrap() };
    let old = report(include_str!("stored/format-1/run/report.json"));
    let new = report(&run("merge run --out whole || cat whole/report.json", 0));
    let column = |report: &Value, list: &str, key: &str| {
        Vec::from_iter(report[list].as_array().unwrap().iter().map(|it| it[key].clone()))
    };
    for (list, key) in [
        ("trials", "name"),
        ("trials", "cases"),
        ("findings", "counter"),
        ("findings", "failing_cases"),
    ] {
        assert_eq!(column(&new, list, key), column(&old, list, key));
    }
}

#[test]
fn its_run_keeps_its_findings_and_starts_its_search_again() {
    let kept = "cmp run/earlier/0001/findings/*/finding.json before";
    let printed = run(
        &format!(
            "-V; cp run/findings/*/finding.json before; countercheck {RUN} --out run --resume || {kept}"
        ),
        0,
    );
    assert!(
        printed.contains("search starts again") && printed.contains("test result"),
        "{printed}"
    );
    let sweep = "sweep --max-vars 2 --max-clauses 2 --resume";
    let both =
        format!("{sweep} --shard 1/2 --out sweep-1 || countercheck {sweep} --shard 2/2 --out new");
    let merged = run(&format!("{both} || countercheck merge sweep-1 new --out whole"), 101);
    assert!(merged.contains("\n36 cases and"), "{merged}");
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
