//! How `count` scales on large circuits, which it reads, checks and counts.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::kit::table::{self, whole};
use super::kit::{Bench, Usage, median};

const ROUNDS: usize = 3;

/// Gives the levels and the nodes a level of a decision diagram with this many arcs.
type Shape = fn(u32) -> (u32, u32);

const SHAPES: [(&str, Shape); 2] = [
    ("1,000 variables", |arcs| (1000, arcs / 2000)),
    ("one node a variable", |arcs| (arcs / 2, 1)),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let (file, mut rows) = (tempfile::NamedTempFile::new()?, Vec::new());
    for (name, shape) in SHAPES {
        let mut first = None;
        for arcs in bench.size([1_000_000, 10_000_000], [4_000, 40_000]) {
            write_diagram(File::create(&file)?, shape(arcs))?;
            let mut usages = Vec::new();
            for _ in 0..ROUNDS {
                let mut count = Command::new(bench.binaries.join("countercheck"));
                count.arg("count").arg(file.path()).stdout(Stdio::null()).stderr(Stdio::null());
                let (status, usage) = Usage::measure(&mut count)?;
                ensure!(status.success(), "the circuit was refused");
                usages.push(usage);
            }
            let (time, memory) = (
                median(usages.iter().map(|it| it.wall)),
                median(usages.iter().map(|it| it.own_peak)),
            );
            let verdict = match first.replace((time, memory)) {
                None => bench.target("2 s", time < 2.0),
                Some((short, small)) => {
                    let (times, more) = (time / short, memory / small);
                    format!(
                        "{times:.1} and {more:.1} times; {}",
                        bench.target("12", times.max(more) <= 12.0)
                    )
                }
            };
            rows.push(format!(
                "{name} | {} | {time:.2} s | {memory:.0} MB | {verdict}",
                whole(arcs.into())
            ));
        }
    }
    table::print(&format!("circuit | arcs | median of {ROUNDS} | memory | target"), rows);
    Ok(())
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
