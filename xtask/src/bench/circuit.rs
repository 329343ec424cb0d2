//! How `count` scales on large circuits, which it reads, checks and counts.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use tempfile::NamedTempFile;

use super::kit::table::{self, whole};
use super::kit::{Bench, Usage, median};

const ROUNDS: usize = 3;

/// Gives the levels and the nodes a level of a decision diagram with this many arcs.
type Shape = fn(u32) -> (u32, u32);

const SHAPES: [(&str, Shape); 2] = [
    ("1,000 variables", |arcs| (1000, arcs / 2000)),
    ("one node a variable", |arcs| (arcs / 2, 1)),
];

/// The count is worked out in full, but printed modulo a prime. Turning a number of a million digits
/// into decimals takes more than linear time, so that is timed apart.
const SHORT_OUTPUT: &[&str] = &["--prime", "1000003"];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let sizes = bench.size([1_000_000, 10_000_000], [4_000, 40_000]);
    let (files, mut rows) = ([NamedTempFile::new()?, NamedTempFile::new()?], Vec::new());
    for (name, shape) in SHAPES {
        for (file, arcs) in files.iter().zip(sizes) {
            write_diagram(File::create(file)?, shape(arcs))?;
        }
        let [(time, memory), (longer, larger)] = measure(bench, &files, SHORT_OUTPUT)?;
        let [(printed, _), (printed_longer, _)] = measure(bench, &files, &[])?;
        let (times, more) = (longer / time, larger / memory);
        let [small, large] = sizes.map(|arcs| whole(arcs.into()));
        rows.push(format!(
            "{name} | {small} | {time:.2} s | {memory:.0} MB | {} | {printed:.2} s",
            bench.target("2 s", time < 2.0)
        ));
        rows.push(format!(
            "{name} | {large} | {times:.1} times | {more:.1} times | {} | {:.1} times",
            bench.target("12", times.max(more) <= 12.0),
            printed_longer / printed
        ));
    }
    let head =
        format!("circuit | arcs | median of {ROUNDS} | memory | target | with every digit printed");
    table::print(&head, rows);
    Ok(())
}

/// The seconds and megabytes that each file takes. They take turns, as a machine's speed drifts.
fn measure(bench: &Bench, files: &[NamedTempFile; 2], flags: &[&str]) -> Result<[(f64, f64); 2]> {
    let mut usages = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for (file, usages) in files.iter().zip(&mut usages) {
            let mut count = Command::new(bench.binaries.join("countercheck"));
            count.arg("count").arg(file.path()).args(flags);
            let (status, usage) =
                Usage::measure(count.stdout(Stdio::null()).stderr(Stdio::null()))?;
            ensure!(status.success(), "the circuit was refused");
            usages.push(usage);
        }
    }
    Ok(usages.map(|all| {
        (median(all.iter().map(|it| it.wall)), median(all.iter().map(|it| it.own_peak)))
    }))
}

/// Each node decides its level's variable, and leads to nodes of the next level.
/// Within a few levels the root reaches all of them.
fn write_diagram(file: File, (levels, width): (u32, u32)) -> Result<()> {
    let (mut out, mut rng) = (BufWriter::new(file), Xoshiro256PlusPlus::seed_from_u64(1));
    let name = |level: u32, at: u32| 1 + level * width + if level == levels { 0 } else { at };
    (1..name(levels, 0)).try_for_each(|node| writeln!(out, "o {node} 0"))?;
    writeln!(out, "t {} 0", name(levels, 0))?;
    for (level, at) in (0..levels).flat_map(|level| (0..width).map(move |at| (level, at))) {
        let (node, var) = (name(level, at), level + 1);
        writeln!(out, "{node} {} {var} 0", name(level + 1, at))?;
        // Now and then a variable is forced, so that the counts differ.
        let literals = if width > 1 && var < levels && rng.random_bool(0.2) {
            format!("-{var} {}", var + 1)
        } else {
            format!("-{var}")
        };
        let next = level + literals.split(' ').count() as u32;
        writeln!(out, "{node} {} {literals} 0", name(next, rng.random_range(0..width)))?;
    }
    Ok(out.flush()?)
}
