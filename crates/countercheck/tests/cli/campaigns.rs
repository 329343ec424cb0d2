//! Sweeps, shards and interruptions.

use std::process::ExitCode;
use std::{env, fs};

use countercheck::{Formula, Harness, Task};
use countercheck_cnf::Problem;
use countercheck_specimens::Counter;
use rustix::process::Signal;
use serde_json::Value;

use crate::support::{Place, Run, eventually, quoted};

const FAULTS: &str = "--fault free-hidden-doubles --fault opposite-units-abort";
const TEST: &str = "test --task pmc --generator enumerator --seed 1 --cases 40 --skip relation::";
const SWEEP: &str = "sweep --max-vars 2 --max-clauses 3 --seed 1";

fn assert_shards_equal_the_whole(command: &str) {
    let place = Place::testing("specimen", FAULTS);
    place.run(&format!("{command} --out whole")).fails();
    for part in 1..=4 {
        place.run(&format!("{command} --shard {part}/4 --out part-{part}"));
    }
    place.run("merge part-3 part-1 part-4 part-2 --out merged").fails();
    assert_eq!(place.report_in("merged"), place.report_in("whole"));
    for finding in place.report_in("merged").findings {
        place.run(&format!("replay merged/{}", finding.reproducer)).fails();
    }
}

#[test]
fn four_merged_shards_equal_one_whole_test() {
    assert_shards_equal_the_whole(TEST);
}

#[test]
fn four_merged_shards_equal_one_whole_sweep() {
    assert_shards_equal_the_whole(SWEEP);
}

#[test]
fn merging_names_a_missing_repeated_or_mismatched_shard() {
    let place = Place::new();
    for (out, args) in [
        ("one", "--seed 1 --shard 1/3"),
        ("two", "--seed 1 --shard 2/3"),
        ("three", "--seed 1 --shard 3/3"),
        ("reseeded", "--seed 2 --shard 3/3"),
        ("quarter", "--seed 1 --shard 3/4"),
        ("rival", "--seed 1 --shard 3/3 --counter specimen"),
    ] {
        place.run(&format!("test --cases 8 generator::enumerator {args} --out {out}")).passes();
    }
    let merge = |shards| place.run(&format!("merge {shards} --out whole"));
    merge("one three").refuses(&["missing", "2/3"]);
    merge("one two two three").refuses(&["repeated", "2/3"]);
    merge("one two reseeded").refuses(&["reseeded", "seed"]);
    merge("one two quarter").refuses(&["quarter", "3/4"]);
    merge("one two rival").refuses(&["rival"]);
    merge("one two nowhere").refuses(&["nowhere"]);
    merge("one two three").passes();
}

/// The subject crawls while the file `mc-slow` is there, so that each kill meets a run under way.
fn assert_resuming_equals_the_whole(command: &str) {
    let place = Place::new();
    let crawl = "[ -e \"$0-slow\" ] && sleep 0.02";
    place
        .script("mc", &format!("{crawl}\nexec specimen count --fault opposite-units-abort \"$1\""));
    let command = format!("{command} --command './mc {{cnf}}' --task pmc --test-threads 2");
    place.run(&format!("{command} --out whole")).fails();

    let cases_saved = || {
        let progress = fs::read_to_string(place.path("broken/progress.json")).unwrap_or_default();
        let progress: Value = serde_json::from_str(&progress).unwrap_or_default();
        let tallies = progress["trials"].as_array().into_iter().flatten();
        tallies.map(|tally| tally["cases"].as_u64().unwrap()).sum::<u64>()
    };
    place.write("mc-slow", "");
    for signal in [Signal::KILL, Signal::INT, Signal::KILL] {
        let before = cases_saved();
        let running = place.start(&format!("{command} --out broken --resume"));
        eventually("it has saved more cases", || cases_saved() > before);
        running.signal(signal);
        assert_ne!(running.wait().code, Some(101), "it ended before the signal");
    }
    fs::remove_file(place.path("mc-slow")).unwrap();
    let name = command.split(' ').next().unwrap();
    place.run(&format!("{name} --out broken --resume")).fails().says(&["resuming after"]);
    assert_eq!(place.report_in("broken"), place.report_in("whole"));
    assert_eq!(place.list("broken/findings"), place.list("whole/findings"));
}

#[test]
fn a_test_that_is_killed_three_times_equals_one_whole_run() {
    let test = "test --generator enumerator --seed 1 --cases 400 --skip relation::";
    assert_resuming_equals_the_whole(test);
}

#[test]
fn a_sweep_that_is_killed_three_times_equals_one_whole_run() {
    assert_resuming_equals_the_whole("sweep --max-vars 3 --max-clauses 2 --seed 1");
}

#[test]
fn resuming_with_other_flags_refuses() {
    let place = Place::new();
    place.run("test --seed 1 --cases 2 mr2").passes();
    place.run("test --seed 2 --cases 2 mr2 --resume").refuses(&["seed", "--seed 1"]);
}

#[test]
fn resuming_with_other_trials_generators_or_files_refuses() {
    let place = Place::new();
    place.run("test --seed 1 --cases 2 --generator parity mr2").passes();
    for other in ["--generator parity mr3", "--generator parity", "--generator cnfuzz mr2"] {
        let resumed = place.run(&format!("test --seed 1 --cases 2 {other} --resume"));
        resumed.refuses(&["cannot resume", "parity mr2 --resume"]);
    }
    place.write("corpus/one.cnf", "p cnf 1 0\n");
    place.run("test --cases 1 --corpus corpus").passes();
    place.write("corpus/two.cnf", "p cnf 2 0\n");
    place.run("test --cases 1 --corpus corpus --resume").refuses(&["other trials"]);
}

#[test]
fn two_runs_cannot_share_an_output_folder() {
    let place = Place::testing("specimen", "--misbehave hang");
    place.write("corpus/unit.cnf", "p cnf 1 1\n1 0\n");
    let first = place.start("test --corpus corpus --timeout 10m --cases 1 --out out");
    eventually("the first run has begun", || place.path("out/report.json").exists());
    place.run("test --counter builtin --cases 1 mr2 --out out").refuses(&["another run"]);
    first.signal(Signal::KILL);
    first.wait();
    place.run("test --counter builtin --cases 1 mr2 --out out").passes();
}

/// The cells of the row for `mine` in the table under `title`.
fn row<'a>(run: &'a Run, title: &str) -> Vec<&'a str> {
    let mut table = run.stdout.lines().skip_while(|line| *line != title);
    table.find(|line| line.starts_with("mine")).unwrap().split_whitespace().skip(1).collect()
}

#[test]
fn a_sweep_prints_the_papers_two_tables() {
    let place = Place::testing("specimen", FAULTS);
    let run = place.run(SWEEP).fails().says(&["181 formulas", "SC1", "MR4"]);
    let findings = place.report().findings;
    let tally = |kind| findings.iter().find(|f| f.kind == kind).unwrap().failing_cases.to_string();
    // Opposite units on 1 or on 2, alone or with one of the 6 other clauses, under each projection.
    assert_eq!(tally("crash"), (1 + 6 * 2 + 7 * 2).to_string());
    let wrong = tally("wrong-count");
    assert_eq!(row(&run, "Failures by kind"), ["181", "0", &wrong, "0", &tally("crash")]);
    let caught = row(&run, "Wrong counts that each relation catches");
    assert_eq!(caught[0], wrong);
    assert_ne!(caught[1], "0.0%", "SC1 sees a count above that of all assignments");
    assert_eq!(caught[4], "0.0%", "MR3 cannot see this fault");
}

#[test]
fn sweeps_have_the_reference_sizes() {
    let place = Place::new();
    for (bound, formulas) in [
        ("--max-vars 2 --max-clauses 3", 181),
        ("--max-vars 2 --max-clauses 3 --up-to-symmetry", 48),
        ("--max-vars 3 --max-clauses 3", 8758),
        ("--max-vars 3 --max-clauses 3 --up-to-symmetry", 636),
    ] {
        place.run(&format!("sweep {bound}")).passes();
        assert_eq!(place.report().trial("enumerator").cases, formulas);
    }
}

/// Sweeps the paper's bound through the library, with a specimen in this process.
fn sweep_in_process() -> ExitCode {
    let counter = Counter::new(&["opposite-units-count-one"]).unwrap();
    let count = move |formula: &Formula| {
        let problem = Problem::new(formula.variables(), formula.clauses());
        counter
            .count(&match formula.projection() {
                Some(shown) => problem.projected(shown),
                None => problem,
            })
            .into_real()
    };
    let args = "--max-vars 3 --max-clauses 3 --seed 1 --out countercheck-out";
    Harness::new("mine", count).tasks([Task::Mc, Task::Pmc]).sweep_with(args.split(' '))
}

/// The harness takes over a process's output and signals, so this test starts itself once more.

#[test]
fn a_sweep_in_process_puts_all_formulas_with_opposite_units_in_one_finding() {
    if env::var_os("IS_THE_SWEEP").is_some() {
        return assert_eq!(sweep_in_process(), ExitCode::from(101));
    }
    let place = Place::new().with_variable("IS_THE_SWEEP", "1");
    place.shell(&format!("{} a_sweep_in_process", quoted(&env::current_exe().unwrap()))).passes();
    assert_eq!(place.report().trial("enumerator").cases, 8_758);
    assert_eq!(place.report().only_finding().failing_cases, 210);
}

#[test]
fn a_bare_resume_takes_a_library_test_back_to_its_flags() {
    if let Ok(args) = env::var("HARNESS_ARGS") {
        let counter = Counter::new(&["opposite-units-count-one"]).unwrap();
        let count = move |it: &Formula| {
            counter.count(&Problem::new(it.variables(), it.clauses())).into_real()
        };
        let args = args.split(' ').chain(["--out", "countercheck-out"]);
        return assert_eq!(Harness::new("mine", count).run_with(args), ExitCode::from(101));
    }
    let place = Place::new();
    let test = format!("{} a_bare_resume_takes --nocapture", quoted(&env::current_exe().unwrap()));
    let run = |args| place.shell(&format!("env HARNESS_ARGS='{args}' {test}")).passes();
    run("--seed 1 --cases 300 generator::degenerate");
    run("--resume").says(&["resuming after 300 saved cases", "running 1 test\n"]);
}
