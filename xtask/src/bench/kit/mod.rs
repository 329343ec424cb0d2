//! What the benchmarks share: the programs, a scratch folder, and ways to measure and print.

mod report;
pub(super) mod specimen;
pub(super) mod table;
mod usage;

use std::path::{Path, PathBuf, absolute};
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use anyhow::{Context, Result, bail};
use countercheck_cnf::Problem;
use countercheck_gen::Bound;
use tempfile::{NamedTempFile, TempDir};

pub(super) use report::{Finding, Report};
pub(super) use usage::Usage;

#[derive(clap::Args)]
pub(super) struct Settings {
    /// Measure the programs in this folder, such as target/debug, instead of building them
    #[arg(long, value_name = "DIR")]
    binaries: Option<PathBuf>,
    /// The time of a run in `accept`
    #[arg(long, value_name = "N", default_value_t = 2.0)]
    pub(super) seconds: f64,
    /// Use tiny sizes, to see that the benchmarks work; no target is judged
    #[arg(long)]
    quick: bool,
    /// How many seeds `faults` and `accept` try
    #[arg(long, value_name = "N", default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) seeds: u32,
    /// Narrow `faults`, `accept` and `reduction` to this specimen fault; repeatable
    #[arg(long, value_name = "FAULT", value_delimiter = ',')]
    only: Vec<String>,
}

/// The setting of a benchmark.
pub(super) struct Bench<'a> {
    pub(super) args: &'a Settings,
    root: &'a Path,

    pub(super) threads: usize,
    pub(super) binaries: PathBuf,
}

/// What a benchmark needs and this machine does not have. It skips the benchmark.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Lacks(pub(super) String);

/// A run of countercheck that reached a verdict.
pub(super) struct Run {
    pub(super) usage: Usage,
    pub(super) report: Report,
    /// Its working folder, whose `out` has the results.
    folder: TempDir,

    _config: Option<NamedTempFile>,
}

impl<'a> Bench<'a> {
    /// Builds the programs, unless the arguments name some.
    pub(super) fn new(root: &'a Path, args: &'a Settings) -> Result<Self> {
        let binaries =
            args.binaries.as_ref().map_or_else(|| build(root), |it| Ok(absolute(it)?))?;
        Ok(Self { args, root, threads: thread::available_parallelism()?.get(), binaries })
    }

    /// `full`, or `quick` under `--quick`.
    pub(super) fn size<T>(&self, full: T, quick: T) -> T {
        if self.args.quick { quick } else { full }
    }

    /// A table cell with a target, and whether it is met.
    pub(super) fn target(&self, target: &str, is_met: bool) -> String {
        let verdict = if is_met { "met" } else { "**missed**" };
        format!("{target}: {}", self.size(verdict, "not judged"))
    }

    /// `countercheck` with these words as its first arguments.
    pub(super) fn countercheck(&self, words: &str) -> Command {
        let mut command = Command::new(self.binaries.join("countercheck"));
        command.args(words.split_whitespace());
        command
    }
}

impl Run {
    /// Runs `test`, `sweep` or `reduce` in an empty folder, where no earlier finding can help it.
    pub(super) fn measure(command: &mut Command) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let log = folder.path().join("stderr");
        command.args(["--out", "out"]).current_dir(&folder);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(fs::File::create(&log)?);
        let (status, usage) = Usage::measure(command)?;
        if !matches!(status.code(), Some(0 | 101)) {
            let printed = countercheck_subject::last_lines(&fs::read_to_string(log)?, 8);
            bail!("{command:?} ended with {status}:\n{printed}");
        }
        let report = Report::read(&folder.path().join("out"))?;

        Ok(Self { usage, report, folder, _config: None })
    }

    /// The share of bytes that shrinking took off the first finding, if there is one.
    pub(super) fn taken_off(&self) -> Result<Option<f64>> {
        let Some(finding) = self.report.findings.first() else { return Ok(None) };
        let folder = self.folder.path().join("out/findings").join(&finding.id);
        // The comments that say how to run a formula are no part of it.
        let size = |text: String| {
            let lines = text.split_inclusive('\n').filter(|it| !it.starts_with("c countercheck "));
            lines.map(str::len).sum::<usize>() as f64
        };
        let bytes = |name| fs::read_to_string(folder.join(name)).map(size);
        Ok(Some(1.0 - bytes("shrunk.cnf")? / bytes("original.cnf")?))
    }
}

/// Gives the folder of the optimised programs.
fn build(root: &Path) -> Result<PathBuf> {
    let xtask = env::current_exe()?;
    let cargo = env::var_os("CARGO").unwrap_or("cargo".into());
    duct::cmd!(cargo, "build", "--release", "--workspace").dir(root).run()?;
    Ok(xtask.ancestors().nth(2).context("xtask is outside target/")?.join("release"))
}

/// The problems that `sweep` runs for a bound.
pub(super) fn problems_within(vars: u32, clauses: u32) -> Result<impl Iterator<Item = Problem>> {
    let bound = Bound::new(vars, clauses, false)?;
    Ok((0..bound.chunks()).flat_map(move |at| bound.chunk(at, 1)).map(|input| input.case.problem))
}

/// The middle value, or NaN if there is none.
pub(super) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let count = values.len();
    if count == 0 { f64::NAN } else { values[(count - 1) / 2].midpoint(values[count / 2]) }
}

/// The average, or NaN if there is none.
pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}
