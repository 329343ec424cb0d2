//! The library under nextest, which lists the trials and then starts a process for each.

use std::process::ExitCode;
use std::{env, fs};

use countercheck::Harness;

const NAME: &str = "always-one";

/// This program as a user's test, whose counter is wrong.
fn subject() -> ExitCode {
    Harness::new(NAME, |_| 1u64).run_with(env::var("SUBJECT_ARGS").unwrap().split(' '))
}

#[test]
fn saved_findings_that_are_listed_are_run() {
    if env::var_os("SUBJECT_ARGS").is_some() {
        std::process::exit(i32::from(subject() != ExitCode::SUCCESS));
    }
    let target = tempfile::tempdir().unwrap();
    let program = target.path().join("deps/test");
    fs::create_dir(target.path().join("deps")).unwrap();
    duct::cmd!("cp", env::current_exe().unwrap(), &program).run().unwrap();
    let run = |args: &str, is_nextest: bool| {
        let test = duct::cmd!(&program, "--nocapture").dir(target.path()).env("SUBJECT_ARGS", args);
        let test = if is_nextest { test.env("NEXTEST", "1") } else { test.env_remove("NEXTEST") };
        test.stderr_to_stdout().unchecked().read().unwrap()
    };
    let trial = format!("{NAME}::corpus::saved-findings");
    run("textbook", false);
    assert!(run("--list", true).contains(&trial));
    let printed = run(&format!("--exact {trial}"), true);
    assert!(printed.contains("1 failed"), "{printed}");
}
