//! A counter written in Rust, tested in process. Run it with `cargo test --example rust_counter`.
//!
//! In your own crate, put `main` into `tests/countercheck.rs`, and add to `Cargo.toml`:
//!
//! ```toml
//! [[test]]
//! name = "countercheck"
//! harness = false
//! ```

use std::process::ExitCode;

use countercheck::{Formula, Harness, Task};

fn main() -> ExitCode {
    Harness::new("splitter", count).tasks([Task::Mc, Task::Pmc]).max_variables(12).cases(50).run()
}

/// The number of assignments to the shown variables that extend to a solution.
fn count(formula: &Formula) -> u64 {
    let shown: Vec<u32> = match formula.projection() {
        Some(shown) => shown.collect(),
        None => (1..=formula.variables()).collect(),
    };
    count_over(&shown, formula.clauses().map(<[i32]>::to_vec).collect())
}

fn count_over(shown: &[u32], clauses: Vec<Vec<i32>>) -> u64 {
    if clauses.iter().any(Vec::is_empty) {
        return 0;
    }
    let Some(clause) = clauses.first() else { return 1 << shown.len() };
    let branch = |rest, literal| count_over(rest, assume(&clauses, literal));
    match shown {
        [var, rest @ ..] => branch(rest, *var as i32) + branch(rest, -(*var as i32)),
        // Only hidden variables are left, so one solution is enough.
        [] => u64::from(branch(&[], clause[0]) > 0 || branch(&[], -clause[0]) > 0),
    }
}

/// What is left of the clauses once `literal` is true.
fn assume(clauses: &[Vec<i32>], literal: i32) -> Vec<Vec<i32>> {
    let open = clauses.iter().filter(|clause| !clause.contains(&literal));
    open.map(|clause| clause.iter().copied().filter(|&other| other != -literal).collect()).collect()
}
