//! What every command shares: who runs it, and how it ends.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Instant;

use countercheck_subject::Runner;

use crate::report::{Conclusion, Report};
use crate::text;

/// The exit code of a run that has a finding, as under `cargo test`.
pub(super) const FAILED: u8 = 101;
/// The exit code of a question that its budget did not settle: in the competition, 0 means solved.
pub(super) const GAVE_UP: u8 = 1;
/// The exit code for bad usage, input or set-up, and for work left undone.
pub(super) const UNUSABLE: u8 = 2;
/// The exit code after Ctrl-C or SIGTERM, as a shell has it.
pub(super) const INTERRUPTED: u8 = 130;

/// The exit code of a run. If that is for work left undone, this says what to do about it.
pub(super) fn exit_code(report: &Report) -> u8 {
    match report.conclusion() {
        Conclusion::Passed => 0,
        Conclusion::Failed => FAILED,
        Conclusion::Undone => {
            report.undone.iter().for_each(|it| eprintln!("error: {}", text::one_line(it)));
            UNUSABLE
        }
    }
}

/// The layout of `--help`, for commands whose libtest arguments would bring in their own.
pub(super) const HELP: &str =
    "{about-with-newline}\n{usage-heading} {usage}\n\n{all-args}{after-help}";

/// Who is running the command: the installed program, `cargo xtask`, or a user's test.
pub(crate) struct Host {
    /// The tool's name as the user types it, and then the arguments.
    pub(crate) invocation: Vec<String>,
    pub(crate) started: Instant,
    /// The corpus of a run that names no source of cases.
    pub(crate) corpus: Option<PathBuf>,
    pub(crate) snapshots: PathBuf,
    pub(crate) out: PathBuf,
    /// Under nextest: the output folders of `cargo test` and of each trial, for their findings.
    pub(crate) other_outs: Vec<PathBuf>,
    /// The subject of a run that names none, ahead of the configuration's.
    pub(crate) subject: Option<Runner>,
    /// The cases a trial in a run that gives neither `--cases` nor `--time`, at most.
    pub(crate) cases: u64,
}

impl Host {
    pub(crate) fn new(tool: &str, args: &[OsString]) -> Self {
        let args = args.iter().map(|arg| arg.to_string_lossy().into_owned());
        Self {
            invocation: [tool.to_owned()].into_iter().chain(args).collect(),
            started: Instant::now(),
            corpus: None,
            snapshots: "snapshots".into(),
            out: "countercheck-out".into(),
            other_outs: Vec::new(),
            subject: None,
            cases: 5000,
        }
    }
}
