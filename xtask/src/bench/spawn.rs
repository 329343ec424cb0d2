//! What countercheck adds to each call of a very quick counter, against a loop that only writes
//! the formula, starts the counter and reads its count.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use countercheck_cnf::{Problem, dimacs};

use super::kit::table::{self, percent, whole};
use super::kit::{Bench, Lacks, Run, Usage, problems_within};
use crate::files::files_in;

/// Stands in for PicoSAT, and keeps a copy of each formula beside itself.
const RECORDER: &str = r#"#!/bin/sh
for last; do :; done
[ -f "$last" ] && cp "$last" "${0%/*}/$$.cnf"
exec picosat "$@"
"#;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let picosat = which::which("picosat").context(Lacks("it needs picosat on PATH".into()))?;
    let (vars, clauses) = bench.size((3, 4), (3, 2));
    let sweep = format!("sweep --max-vars {vars} --max-clauses {clauses}");
    let test = format!("test --time {}s", bench.size(20, 2));

    let mut rows = Vec::new();
    for (words, formulas) in [(&sweep, swept(vars, clauses)?), (&test, recorded(bench, &test)?)] {
        let Run { usage, report, .. } =
            Run::measure(bench.countercheck(words).args(["--seed=1", "--counter=picosat-all"]))?;
        let ours = report.calls as f64 / usage.wall;
        let bare = bare_loop(&picosat, &formulas, report.calls as usize, bench.threads)?;
        rows.push(format!(
            "`{words}` | {} | {} | {} | {} | {}",
            whole(ours),
            whole(bare),
            percent(ours / bare),
            bench.target("85%", ours / bare >= 0.85),
            usage.cells()
        ));
    }
    let heading = "picosat-all | calls/s | bare loop | ratio | target";
    table::print(&format!("{heading} | {}", Usage::COLUMNS), rows);
    Ok(())
}

/// What a sweep hands to a counter that does not project.
fn swept(vars: u32, clauses: u32) -> Result<Vec<String>> {
    let shows_all = |problem: &Problem| problem.shown().count() == problem.vars as usize;
    let plain = |it: Problem| dimacs::plain(&Problem::new(it.vars, it.clauses.iter()));
    Ok(problems_within(vars, clauses)?.filter(shows_all).map(plain).collect())
}

/// What a run with the same seed and time hands over. PicoSAT's time grows with the count, so
/// formulas of another mix would not be a fair comparison.
fn recorded(bench: &Bench, words: &str) -> Result<Vec<String>> {
    let folder = tempfile::tempdir()?;
    let recorder = folder.path().join("record");
    fs::write(&recorder, RECORDER)?;
    fs::set_permissions(&recorder, Permissions::from_mode(0o755))?;
    let counter = format!("--counter=picosat-all={}", recorder.display());
    Run::measure(bench.countercheck(words).args(["--seed=1", &counter]))?;
    files_in(folder.path(), "cnf")?.iter().map(|file| Ok(fs::read_to_string(file)?)).collect()
}

/// Makes so many calls, spread evenly over the formulas, and gives the calls a second.
fn bare_loop(picosat: &Path, formulas: &[String], calls: usize, threads: usize) -> Result<f64> {
    ensure!(!formulas.is_empty(), "there are no formulas for the bare loop");
    let (folder, next) = (tempfile::tempdir()?, AtomicUsize::new(0));
    let work = || -> Result<()> {
        let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for call in turns.take_while(|&call| call < calls) {
            // Writing a new file is quicker than truncating an old one.
            let file = folder.path().join(format!("{call}.cnf"));
            fs::write(&file, &formulas[call * formulas.len() / calls])?;
            let mut command = Command::new(picosat);
            let output = command.args(["--all", "-n"]).arg(&file).stderr(Stdio::null()).output()?;
            let output = String::from_utf8(output.stdout)?;
            let count = output.lines().find_map(|line| line.strip_prefix("s SOLUTIONS "));
            count.with_context(|| format!("picosat gave no count: {output}"))?.parse::<u64>()?;
            fs::remove_file(file)?;
        }
        Ok(())
    };
    let started = Instant::now();
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("the loop does not panic"))
    })?;
    Ok(calls as f64 / started.elapsed().as_secs_f64())
}
