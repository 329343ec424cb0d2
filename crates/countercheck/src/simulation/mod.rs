//! The real engine, on simulated builds and a simulated clock: no process starts, and nothing sleeps.
//!
//! proptest draws a [`world`]. The [`build`]s log what they answer, so [`properties`] knows the truth
//! of each run. `COUNTERCHECK_WORLDS=20000` tries more worlds, and `COUNTERCHECK_FIRST_WORLD` others.

mod build;
mod clock;
mod fault;
mod properties;
mod run;
mod world;

use std::collections::BTreeMap;
use std::env;
use std::path::Path;
use std::time::Duration;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rand::RngExt;

use self::fault::{Ending, Fault, Trigger};
use self::world::{Build, Flags, Machine, World};
use crate::report::{Conclusion, Report};

/// The worlds that every test run tries.
const USUAL_WORLDS: u64 = 300;

#[test]
fn every_verdict_is_right_in_simulated_worlds() {
    let number = |name, usual| env::var(name).map_or(usual, |it| it.parse().expect("a number"));
    let (first, worlds) =
        (number("COUNTERCHECK_FIRST_WORLD", 0), number("COUNTERCHECK_WORLDS", USUAL_WORLDS));
    let (mut endings, mut broken) = (BTreeMap::<_, u64>::new(), Vec::new());
    for number in first..first + worlds {
        let rng = TestRng::from_seed(
            RngAlgorithm::XorShift,
            &crate::seed::rng(number).random::<[u8; 16]>(),
        );
        let mut runner = TestRunner::new_with_rng(Config::default(), rng);
        let world = world::any().new_tree(&mut runner).expect("nothing is rejected").current();
        let run = run::run(&world);
        let is_undecided =
            run.report.conclusion() == Conclusion::Undone && !run.report.state.suspects.is_empty();
        let undecided = if is_undecided { ", with a failure undecided" } else { "" };
        *endings
            .entry(format!("{} {:?}{undecided}", world.story(), run.report.conclusion()))
            .or_default() += 1;
        if let Err(what) = properties::check(&world, &run) {
            println!("world {number}: {what}\n{world:?}\n{:?}\n", run.report.notes());
            broken.push(number);
        }
    }
    println!("{endings:#?}");
    assert_eq!(broken, [0; 0], "these worlds break a property");
    // An engine that ended every run with exit code 2 would break none.
    let undone: u64 = endings.iter().filter(|it| it.0.contains("Undone")).map(|it| it.1).sum();
    assert!(worlds < USUAL_WORLDS || 5 * undone < worlds, "{undone} runs left work undone");
}

#[test]
fn a_run_that_is_interrupted_past_its_time_says_which_triage_kept_it() {
    let hang = Fault { ending: Ending::Hangs, trigger: Trigger::VariablesOver(5), chance: 1.0 };
    let world = World {
        subject: Build { faults: vec![hang], heuristic: 0 },
        baseline: Some(Build { faults: Vec::new(), heuristic: 0 }),
        accepted: None,
        machine: Machine { start_up: Duration::from_millis(20), growth: 1.0, load: 1.0 },
        flags: Flags {
            seed: 0,
            threads: 1,
            time: Some(Duration::from_secs(3)),
            cases: None,
            timeout: Some(Duration::from_secs(60)),
            shards: 1,
            files: 1,
            filters: Vec::new(),
        },
        interruption: Some(Duration::from_secs(30)),
    };
    let first = run::run(&world).sittings.remove(0);
    assert!(first.log.was_interrupted);
    let notes = Report::new(first.state, Path::new("out")).notes().join("\n");
    assert!(notes.contains("the run went 27 s over its time, as judging one case took"), "{notes}");
}
