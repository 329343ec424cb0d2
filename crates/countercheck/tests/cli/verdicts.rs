//! Who passes, who fails, and with what kind of failure.

use crate::support::{Place, three_sat};

#[track_caller]
fn assert_paper_bug(fault: &str, kind: &str, failed: &[&str], passed: &[&str]) {
    let place = Place::testing("specimen", &format!("--fault {fault}"));
    let cases = "--task mc,pmc --generator enumerator --no-corpus";
    for trial in failed {
        place.search(&format!("{cases} {trial}"));
        let finding = place.report().only_finding();
        assert_eq!(finding.kind, kind);
        finding.assert_within(2, 2);
    }
    for trial in passed {
        place.run(&format!("test --seed 1 --cases 30 {cases} {trial}")).passes();
    }
}

#[test]
fn a_free_hidden_variable_that_doubles_the_count_is_found_and_shrunk() {
    assert_paper_bug("free-hidden-doubles", "wrong-count", &["enumerator", "sc1"], &["mr3", "mr4"]);
}

#[test]
fn an_abort_on_opposite_units_is_found_and_shrunk() {
    assert_paper_bug("opposite-units-abort", "crash", &["enumerator", "mr1", "mr2"], &[]);
}

#[test]
fn opposite_units_that_count_one_are_found_and_shrunk() {
    assert_paper_bug("opposite-units-count-one", "wrong-sat", &["enumerator", "mr2"], &["mr4"]);
}

#[test]
fn the_counter_without_faults_passes_every_trial() {
    let place = Place::testing("specimen", "");
    place.run("test --seed 1 --cases 5").passes().says(&["testing mine", "seed 1"]);
    let report = place.report();
    assert!(report.trials.iter().all(|trial| trial.status == "passed" && trial.cases > 0));
    for name in ["enumerator", "3satgen", "cnfuzz", "fuzzsat", "clause-builder"] {
        assert_eq!(report.trial(&format!("mine::generator::{name}")).cases, 5);
    }
    for name in ["sc1", "mr1", "mr2", "mr3", "mr4"] {
        assert_eq!(report.trial(&format!("mine::relation::{name}")).cases, 5);
    }
}

#[test]
fn the_built_in_counter_is_tested_when_no_subject_is_named() {
    let place = Place::new().with_variable("PATH", "");
    place.run("test --seed 1 --cases 4").passes().says(&["testing builtin"]);
    assert_eq!(place.report().trial("builtin::relation::mr2").cases, 4);
}

#[test]
fn a_trial_that_does_not_apply_is_ignored_with_the_reason() {
    let place = Place::testing("specimen", "");
    place.run("test --task mc --seed 1 --cases 2 scaled-weights").passes().says(&["wmc"]);
    assert_eq!(place.report().trial("scaled-weights").status, "ignored");
}

#[test]
fn a_run_that_reaches_no_verdict_is_no_pass_and_says_why() {
    let place = Place::new();
    // A preprocessor whose formula is too hard for the oracle, whatever it is given.
    place.write("hard.cnf", three_sat(300, 700));
    place.script("pre", "cat \"${0%/*}/hard.cnf\"");
    let run = place.test("--command './pre {cnf} > {reduced}' --cases 1 generator::cnfuzz");
    run.exits(2).says(&["no case reached a verdict", "too hard to count"]);
    assert_eq!(place.report().findings, []);
}

#[test]
fn a_wrong_answer_on_a_textbook_formula_is_a_finding_and_no_set_up_error() {
    let place = Place::new();
    place.script("mc", "echo s mc 5");
    place.run("test --command './mc {cnf}' --seed 1 --cases 1 textbook").fails();
    assert!(!place.report().findings.is_empty());
}

#[test]
fn a_status_line_that_contradicts_the_count_fails() {
    let place = Place::testing("specimen", "--fault status-mismatch");
    place.search("--task mc --generator enumerator generator::").says(&["status line"]);
    assert_eq!(place.report().only_finding().kind, "wrong-sat");
}

#[test]
fn a_logarithm_that_contradicts_the_count_fails() {
    let place = Place::testing("specimen", "--fault log10-mismatch");
    place.search("--task mc --generator enumerator generator::").says(&["log10 line"]);
    assert_eq!(place.report().only_finding().kind, "wrong-count");
}

#[test]
fn a_segfault_is_told_from_other_crashes_and_shrunk_to_its_threshold() {
    let place = Place::testing("specimen", "--fault segfault-wide-clause");
    place.search("--task mc --fail-fast generator::extremes");
    let findings = place.report().findings;
    assert!(findings.iter().all(|finding| finding.kind == "segfault"), "{findings:#?}");
    findings.iter().for_each(|finding| finding.assert_within(65, 1));
}

#[test]
fn a_wrong_weighted_count_is_found_and_shrunk() {
    let place = Place::testing("specimen", "--fault weights-assumed-to-sum-to-one");
    place.search("--task wmc --generator clause-builder generator::");
    place.report().only_finding().assert_within(1, 0);
}

#[test]
fn wrong_low_digits_of_a_huge_count_are_found() {
    let place = Place::testing("specimen", "--fault count-through-double");
    place.search("--task mc --fail-fast generator::extremes");
    assert_eq!(place.report().only_finding().kind, "wrong-count");
}

#[test]
fn a_known_answer_outranks_a_majority() {
    let place = Place::new();
    let faulty = "--command 'specimen count --fault last-variable-forgotten {cnf}'";
    let subjects = format!("{faulty} {faulty} --counter specimen");
    place.search(&format!("{subjects} --task mc --generator degenerate generator::"));
    let blamed: Vec<_> = place.report().findings.into_iter().map(|f| f.counter).collect();
    assert_eq!(blamed, ["custom", "custom-2"]);
}

/// Who is blamed on a formula that is too hard for the oracle, when each counter answers its claim.
fn blamed_for_claims(formula: &str, claims: &[&str]) -> Vec<String> {
    let place = Place::new();
    place.write("corpus/hard.cnf", formula);
    place.script("mc", "echo s mc $1");
    let commands: String = claims
        .iter()
        .zip(1..)
        .map(|(n, at)| format!("--command './mc {n} {at} {{cnf}}' "))
        .collect();
    place.run(&format!("test {commands} --corpus corpus --seed 1 --cases 1 hard")).fails();
    place.report().findings.into_iter().map(|finding| finding.counter).collect()
}

#[test]
fn the_majority_decides_where_the_oracle_gives_up() {
    let claims = ["1000000", &"9".repeat(100), "1000000"];
    assert_eq!(blamed_for_claims(&three_sat(125, 310), &claims), ["custom-2"]);
}

#[test]
fn a_tie_goes_against_the_counter_that_breaks_a_relation() {
    let unsatisfiable = three_sat(280, 1400);
    assert_eq!(blamed_for_claims(&unsatisfiable, &[&"9".repeat(100), "0"]), ["custom"]);
}
