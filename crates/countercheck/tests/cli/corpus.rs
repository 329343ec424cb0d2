//! Formulas in files as trials, and snapshots of their counts.

use std::collections::BTreeSet;

use crate::support::{Place, assert_holds, quoted, real_formulas, satisfies, three_sat};

const TRIAL: &str = "test --corpus corpus --seed 1 --cases 1";

fn with_small_corpus() -> Place {
    let place = Place::testing("specimen", "");
    place.write("corpus/pair.cnf", "p cnf 2 1\n1 2 0\n");
    place
}

/// A corpus of one satisfiable formula that the oracle cannot count, and a counter `./mc N` that
/// always answers N.
fn with_hard_corpus() -> Place {
    let place = Place::new();
    place.write("corpus/hard.cnf", three_sat(125, 310));
    place.script("mc", "echo s mc $1");
    place
}

#[test]
fn a_blessed_count_waits_for_review_unless_it_is_accepted() {
    let place = with_small_corpus();
    place.run("bless --corpus corpus").passes().says(&["--accept"]);
    assert_eq!(place.list("snapshots"), ["pair.snap.new"]);
    place.run("bless --corpus corpus --accept").passes();
    assert_eq!(place.list("snapshots"), ["pair.snap"]);
    assert_holds(&place.read("snapshots/pair.snap"), &["count: 3", "source: the oracle"]);
    place.run("bless --corpus corpus").passes().says(&["unchanged"]);
    place.run(TRIAL).passes();
}

#[test]
fn a_disputed_count_is_not_blessed() {
    let place = with_small_corpus();
    place.script("mc", "echo s mc 4");
    let run = place.run("bless --corpus corpus --accept --command './mc {cnf}'");
    run.fails().says(&["disagree", "says 3", "says 4"]);
    place.write("corpus/pair.cnf", "c expected: 2; a slip\np cnf 2 1\n1 2 0\n");
    place.run("bless --corpus corpus --accept").fails();
    assert_eq!(place.list("snapshots"), [""; 0]);
}

#[test]
fn a_wrong_snapshot_fails_its_trial_but_blames_no_counter() {
    let place = with_small_corpus();
    place.run("bless --corpus corpus --accept").passes();
    let snapshot = place.read("snapshots/pair.snap");
    place.write("snapshots/pair.snap", snapshot.replace("count: 3", "count: 4"));
    place.run(TRIAL).refuses(&["pair.snap", "bless"]);
    assert_eq!(place.report().findings, []);
    place.write("snapshots/pair.snap", snapshot.replace("format: 1", "format: 2"));
    place.run(TRIAL).refuses(&["pair.snap", "upgrade"]);
}

#[test]
fn beyond_the_oracle_a_count_needs_two_counters_and_then_judges_a_third() {
    let place = with_hard_corpus();
    place.shell("cp mc copy; cp mc other; echo '# another program' >> other").passes();
    let bless = "bless --corpus corpus --accept --command './mc 1000000 {cnf}'";
    place
        .run(&format!("{bless} --command './copy 1000000 {{cnf}}'"))
        .passes()
        .says(&["not blessed"]);
    assert_eq!(place.list("snapshots"), [""; 0]);
    place.run(&format!("{bless} --command './other 1000000 {{cnf}}'")).passes();
    place.run(&format!("{TRIAL} --command './mc 9999 {{cnf}}' hard")).fails();
    assert_eq!(place.report().only_finding().kind, "wrong-count");
}

#[test]
fn witnesses_refute_a_count_that_is_too_low() {
    let place = with_hard_corpus();
    place.run(&format!("{TRIAL} --command './mc 10 {{cnf}}' hard")).fails();
    let finding = place.report().only_finding();
    let (witnesses, formula) =
        (place.read(finding.file("witnesses.txt")), place.read(finding.file("shrunk.cnf")));
    let witnesses: BTreeSet<_> = witnesses.lines().collect();
    assert!(witnesses.len() > 10);
    assert!(witnesses.iter().all(|witness| satisfies(witness, &formula)));
}

#[test]
fn a_file_that_is_too_hard_is_inconclusive_and_its_slices_are_still_checked() {
    let place = with_hard_corpus();
    let gives_up = "grep -qx 'p cnf 125 310' \"$1\" && echo s UNKNOWN && exit";
    place.script("mc", &format!("{gives_up}\nexec specimen count \"$1\""));
    let run = "test --corpus corpus --command './mc {cnf}' --seed 1 --cases 4 --timeout 5m";
    place.run(run).passes().says(&["inconclusive", "on the whole formula", "3 slices passed"]);
}

#[test]
fn a_false_independent_support_gets_a_warning_with_a_counterexample() {
    let place = with_small_corpus();
    place.write("corpus/pair.cnf", "c ind 1 0\np cnf 2 1\n1 2 0\n");
    place.run(TRIAL).passes().says(&["no independent support", "1 2 0", "1 -2 0"]);
    place.write("corpus/pair.cnf", "c ind 1 0\np cnf 2 2\n1 2 0\n-1 -2 0\n");
    assert!(!place.run(TRIAL).passes().stderr.contains("support"));
}

#[test]
fn a_file_of_an_unsupported_kind_is_ignored_by_name() {
    let place = with_small_corpus();
    place.write("corpus/deep/xor.cnf", "p cnf 2 1\nx1 2 0\n");
    place.run(TRIAL).passes().says(&["it has xor"]);
    assert_eq!(place.report().trial("corpus::deep/xor").status, "ignored");
}

#[test]
fn a_counter_that_is_wrong_only_above_500_variables_is_caught_on_a_real_formula() {
    let Some(real) = real_formulas() else { return };
    let place = Place::testing("specimen", "--fault wrong-above-500-vars");
    let trial = "--seed 1 --cases 3 --timeout 1s corpus::automotive";
    place.run(&format!("test --corpus {} {trial}", quoted(&real))).fails();
    place.report().only_finding().assert_within(501, 1);
}

#[test]
fn instas_variable_says_what_is_written() {
    for (mode, code, written) in [
        ("no", 101, ""),
        ("always", 0, "pair.snap"),
        ("unseen", 0, "pair.snap"),
        ("auto", 0, "pair.snap.new"),
        ("", 0, "pair.snap.new"),
        ("auto in CI", 101, ""),
        ("new in CI", 0, "pair.snap.new"),
    ] {
        let (mode, ci) = mode.split_once(" in ").unwrap_or((mode, ""));
        let place = with_small_corpus().with_variable("INSTA_UPDATE", mode).with_variable("CI", ci);
        place.run("bless --corpus corpus").exits(code);
        assert_eq!(place.list("snapshots").concat(), written);
    }
    let place = with_small_corpus().with_variable("INSTA_UPDATE", "unseen");
    place.run("bless --corpus corpus").passes();
    place.write("corpus/pair.cnf", "p cnf 2 0\n");
    place.run("bless --corpus corpus").passes().says(&["4, from the oracle; it was 3"]);
    assert_eq!(place.list("snapshots"), ["pair.snap", "pair.snap.new"]);
}

#[test]
fn a_file_does_not_fail_for_a_layout_that_it_does_not_have() {
    let place = Place::new();
    let is_odd = "grep -qEvx 'p cnf [0-9]+ [0-9]+|c t mc|(-?[1-9][0-9]* )*0' \"$f\"";
    place.build("mc", &format!("{is_odd} && kill -SEGV $$"));
    place.write("corpus/plain.cnf", "p cnf 4 3\n1 2 0\n-1 3 4 0\n2 -4 0\n");
    place.test("--command ./mc --corpus corpus --cases 60 corpus::plain").passes();
    place.test("--command ./mc --cases 10 relation::layout").fails();
}
