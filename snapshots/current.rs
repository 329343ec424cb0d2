//! The snapshots in this folder are current and right.
//!
//! The test lies here because `cargo insta review` looks only in folders that hold a cargo target.

use std::path::Path;

#[test]
fn each_snapshot_is_of_its_file_and_the_oracle_agrees() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let out = tempfile::tempdir().unwrap();
    let test = [
        "test-counters",
        "--counter=builtin",
        "--corpus=corpora",
        "--seed=1",
        "--cases=1",
        "--out",
    ];
    let args = test.map(Path::new).into_iter().chain([out.path()]);
    let run = duct::cmd(env!("CARGO_BIN_EXE_xtask"), args).dir(root).env_remove("GITHUB_ACTIONS");
    let output = run.stderr_to_stdout().stdout_capture().unchecked().run().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && !printed.contains("warning"), "{printed}");
}
