//! The speed of the DIMACS reader on random 3-CNF, which should not fall as files grow.

use std::fs::{self, File};
use std::time::Instant;

use anyhow::{Result, ensure};
use countercheck_cnf::{Lit, Problem, dimacs};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::kit::table::{self, whole};
use super::kit::{Bench, median};

const ROUNDS: usize = 5;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    let mut rows = Vec::new();
    for clauses in bench.size([300_000, 3_000_000], [3_000, 30_000]) {
        let problem = random_problem(clauses);
        let text = dimacs::plain(&problem);
        fs::write(&file, &text)?;
        let mut times = Vec::new();
        for _ in 0..ROUNDS {
            let started = Instant::now();
            let document = dimacs::read(File::open(&file)?)?;
            times.push(started.elapsed().as_secs_f64());
            ensure!(document.problem == problem, "the file was misread");
        }
        let (megabytes, seconds) = (text.len() as f64 / 1e6, median(times));
        let speed = megabytes / seconds;
        rows.push(format!(
            "{} | {megabytes:.1} MB | {:.0} ms | {speed:.0} | {}",
            whole(clauses.into()),
            seconds * 1e3,
            bench.target("200", speed >= 200.0)
        ));
    }
    table::print(&format!("clauses | file | median of {ROUNDS} | MB/s | target"), rows);
    Ok(())
}

fn random_problem(clauses: u32) -> Problem {
    let (vars, mut rng) = (clauses / 4, Xoshiro256PlusPlus::seed_from_u64(1));
    let mut literal = || rng.random_range(1..=vars as Lit) * if rng.random() { 1 } else { -1 };
    Problem::new(vars, (0..clauses).map(|_| [literal(), literal(), literal()]))
}
