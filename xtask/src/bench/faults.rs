//! Does the default run catch each specimen fault with no stored formula, and how soon?

use anyhow::Result;

use super::kit::specimen::{Fault, SPECIES};
use super::kit::table::{self, list, percent, whole};
use super::kit::{Bench, mean, median};

/// How the seeds fared against one fault.
struct Hunt {
    fault: Fault,
    catches: Vec<Catch>,
    missed_seeds: Vec<u32>,
}

struct Catch {
    /// Of the whole run, with shrinking.
    seconds: f64,
    /// Of the search alone.
    calls: f64,
    taken_off: f64,
}

pub(super) fn run(bench: &Bench) -> Result<()> {
    let hunts = bench.faults(&SPECIES)?.into_iter().map(|fault| hunt(bench, fault));
    let mut hunts = hunts.collect::<Result<Vec<_>>>()?;
    let columns =
        "runs caught | median calls | most calls | median time | longest | bytes taken off";

    let summaries = SPECIES.into_iter().filter_map(|species| {
        let own: Vec<_> = hunts.iter().filter(|hunt| hunt.fault.species == species).collect();
        let target = bench.target("all", own.iter().all(|hunt| hunt.missed_seeds.is_empty()));
        (!own.is_empty()).then(|| format!("{species} | {} | {} | {target}", own.len(), cells(&own)))
    });
    table::print(&format!("specimen | faults | {columns} | target"), summaries);

    let missed = hunts.iter().filter(|hunt| !hunt.missed_seeds.is_empty());
    let missed = missed.map(|hunt| format!("{} on seeds {:?}", hunt.fault.name, hunt.missed_seeds));
    println!("Missed: {}.\n", list(missed));

    let hardness = |hunt: &Hunt| {
        (hunt.missed_seeds.len(), median(hunt.catches.iter().map(|catch| catch.calls)) as u64)
    };
    hunts.sort_by_key(|hunt| std::cmp::Reverse(hardness(hunt)));
    let hardest = hunts.iter().take(10).map(|it| format!("{} | {}", it.fault.name, cells(&[it])));
    table::print(&format!("hardest faults | {columns}"), hardest);
    Ok(())
}

fn hunt(bench: &Bench, fault: Fault) -> Result<Hunt> {
    let (mut catches, mut missed_seeds) = (Vec::new(), Vec::new());
    for seed in 1..=bench.size(bench.args.seeds, 1) {
        let mut test = bench.countercheck(&format!("test --no-corpus --fail-fast --seed {seed}"));
        let run = bench.against(&[&fault], test.args(bench.size(None, Some("--time=2s"))))?;
        let calls = run.report.counters.iter().map(|counter| counter.calls as f64).sum();
        let seconds = run.usage.wall;
        let catch = run.taken_off()?.map(|taken_off| Catch { seconds, calls, taken_off });
        let verdict = if catch.is_some() { "caught" } else { "missed" };
        eprintln!("{}, seed {seed}: {verdict} after {calls} calls, {seconds:.1} s", fault.name);
        match catch {
            Some(catch) => catches.push(catch),
            None => missed_seeds.push(seed),
        }
    }
    Ok(Hunt { fault, catches, missed_seeds })
}

fn cells(hunts: &[&Hunt]) -> String {
    let catches = || hunts.iter().flat_map(|hunt| &hunt.catches);
    let caught = catches().count();
    let runs = caught + hunts.iter().map(|hunt| hunt.missed_seeds.len()).sum::<usize>();
    if caught == 0 {
        return format!("0 of {runs} | - | - | - | - | -");
    }
    format!(
        "{caught} of {runs} | {} | {} | {:.1} s | {:.1} s | {}",
        whole(median(catches().map(|catch| catch.calls))),
        whole(catches().map(|catch| catch.calls).fold(0.0, f64::max)),
        median(catches().map(|catch| catch.seconds)),
        catches().map(|catch| catch.seconds).fold(0.0, f64::max),
        percent(mean(catches().map(|catch| catch.taken_off)))
    )
}
