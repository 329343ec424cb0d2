//! Property testing for model counters, knowledge compilers, preprocessors, solvers and samplers.
//!
//! Most users want the `countercheck` program. This library is for a counter that is written in
//! Rust: [`Harness`] gives it the same trials from a test with `harness = false`.
//!
//! ```no_run
//! use countercheck::{Formula, Harness};
//!
//! /// Tries every assignment.
//! fn count(formula: &Formula) -> usize {
//!     let is_true = |bits: u32, lit: i32| (bits >> (lit.abs() - 1) & 1 == 1) == (lit > 0);
//!     let is_solution = |&bits: &u32| formula.clauses().all(|c| c.iter().any(|&l| is_true(bits, l)));
//!     (0..1 << formula.variables()).filter(is_solution).count()
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     Harness::new("brute-force", count).max_variables(10).run()
//! }
//! ```
//!
//! [`sample`] draws distinct solutions of a formula. The big numbers are those of `num` 0.4.

// Unlike the standard ones, these do not panic once the reader has gone, as after `| head`.
#[macro_use(print, println, eprint, eprintln)]
extern crate anstream;

mod check;
mod cli;
mod files;
mod finding;
mod library;
mod minimise;
mod report;
mod run;
mod seed;
mod setup;
mod shrink;
#[cfg(test)]
mod simulation;
mod source;
mod state;
mod subject;
mod text;
mod triage;
mod tuning;

pub use countercheck_cnf::Task;
pub use library::{Count, Formula, Harness, sample};
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;

/// The entry points of this repository's own programs. They are no part of the stable interface.
#[doc(hidden)]
pub mod internal {
    use std::ffi::OsString;
    use std::path::Path;
    use std::process::ExitCode;

    use crate::cli::{self, Host};
    pub use crate::setup::init::origin::web_address;
    pub use crate::source::corpus::alloy::{Event as AlloyEvent, export as export_alloy};
    pub use crate::text::grouped;

    /// The `countercheck` program.
    pub fn main(args: Vec<OsString>) -> ExitCode {
        cli::main(Host::new("countercheck", &args), args)
    }

    /// The same as `cargo xtask` runs it, with the corpora and snapshots of the repository at `root`.
    pub fn main_in_repository(root: &Path, args: Vec<OsString>) -> ExitCode {
        let (corpus, snapshots) = (Some(root.join("corpora")), root.join("snapshots"));
        cli::main(Host { corpus, snapshots, ..Host::new("cargo xtask", &args) }, args)
    }
}
