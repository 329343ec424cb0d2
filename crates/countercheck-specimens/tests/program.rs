//! The `specimen` program. Having a test makes `cargo test --workspace` build it, which the
//! end-to-end tests of `countercheck` rely on.

use std::process::Command;

use countercheck_specimens::FAULTS;

#[test]
fn the_program_lists_every_fault() {
    let output = Command::new(env!("CARGO_BIN_EXE_specimen")).arg("faults").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let listed: Vec<_> = text.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(listed, FAULTS.iter().map(|fault| fault.name).collect::<Vec<_>>());
}
