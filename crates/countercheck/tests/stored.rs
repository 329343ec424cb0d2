//! Files that users stored with a released format must go on opening. Never edit `stored/`: add to it.

use std::path::Path;

/// The run that left `stored/format-1/`, whose subject says 1 to everything.
const RUN: &str =
    "test --cases 5 --seed 1 --corpus corpus --generator enumerator --skip relation::";

/// Runs a command in a copy of a format's files, and gives its exit code and all that it printed.
fn run_on_copy(format: &str, args: &str) -> (Option<i32>, String) {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(format);
    let copy = tempfile::tempdir().unwrap();
    duct::cmd!("cp", "-R", stored.join("."), copy.path()).run().unwrap();
    let command = duct::cmd(env!("CARGO_BIN_EXE_countercheck"), args.split(' ')).dir(copy.path());
    let output = command
        .env_remove("GITHUB_ACTIONS")
        .stderr_to_stdout()
        .stdout_capture()
        .unchecked()
        .run()
        .unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn a_configuration_snapshot_and_known_findings_of_format_1_open() {
    let (code, said) = run_on_copy("format-1", RUN);
    assert!(
        code == Some(0) && said.contains("known finding one-") && !said.contains("warning"),
        "{said}"
    );
    let (code, said) = run_on_copy("format-1", "bless --corpus corpus");
    assert!(code == Some(0) && said.contains("three: unchanged"), "{said}");
}

#[test]
fn progress_of_format_1_resumes_and_merges() {
    let (code, said) = run_on_copy("format-1", &format!("{RUN} --out run --resume"));
    assert!(code == Some(0) && said.contains("resuming after"), "{said}");
    let (code, said) = run_on_copy("format-1", "merge run --out whole");
    assert!(code == Some(0) && said.contains("known finding one-"), "{said}");
}

#[test]
fn each_finding_of_format_1_replays() {
    let findings = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/format-1/run/findings");
    let ids: Vec<_> =
        findings.read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert!(!ids.is_empty());
    for id in ids {
        let (code, said) =
            run_on_copy("format-1", &format!("replay run/findings/{}", id.display()));
        assert!(code == Some(101) && said.contains("it answers 1"), "{said}");
    }
}
