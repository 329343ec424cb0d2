//! SAT and QBF solvers, specimens and real ones.

use crate::support::{Finding, Place, has};

#[track_caller]
fn assert_caught(specimen: &str, fault: &str, generator: &str, kind: &str, size: (u64, u64)) {
    let place = Place::testing(specimen, &format!("--fault {fault}"));
    place.search(&format!("generator::{generator}"));
    let findings = place.report().findings;
    let is_it = |f: &Finding| f.kind == kind && f.variables <= size.0 && f.clauses <= size.1;
    assert!(findings.iter().any(is_it), "{findings:#?}");
}

#[test]
fn the_solvers_without_faults_pass() {
    Place::testing("specimen-sat", "").run("test --seed 1 --cases 4").passes();
    Place::testing("specimen-qbf", "").run("test --seed 1 --cases 4").passes();
}

#[test]
fn a_partial_model_is_legal() {
    let place = Place::testing("specimen-sat", "--partial-models");
    place.run("test --seed 1 --cases 20 generator::clause-builder").passes();
}

#[test]
fn a_sat_solvers_error_is_caught_and_shrunk() {
    assert_caught("specimen-sat", "sat-repeated-unit-abort", "degenerate", "crash", (1, 2));
}

#[test]
fn a_sat_solvers_incorrect_result_is_caught_and_shrunk() {
    assert_caught("specimen-sat", "sat-tautology-shortened", "clause-builder", "wrong-sat", (1, 2));
}

#[test]
fn a_sat_solvers_invalid_model_is_caught_and_shrunk() {
    assert_caught("specimen-sat", "sat-model-omits-last", "enumerator", "invalid-model", (1, 1));
}

#[test]
fn a_sat_solvers_exit_code_must_agree_with_its_status() {
    assert_caught("specimen-sat", "sat-exit-code", "degenerate", "wrong-sat", (1, 2));
}

#[test]
fn a_qbf_solvers_error_is_caught_and_shrunk() {
    assert_caught("specimen-qbf", "qbf-segfault-unused-variable", "degenerate", "segfault", (1, 0));
}

#[test]
fn a_qbf_solvers_incorrect_result_is_caught_and_shrunk() {
    assert_caught("specimen-qbf", "qbf-reduces-outer-universals", "qbfuzz", "wrong-sat", (2, 2));
}

#[test]
fn a_qbf_solvers_invalid_assignment_is_caught_and_shrunk() {
    let fault = "qbf-reduced-left-unassigned";
    assert_caught("specimen-qbf", fault, "degenerate", "invalid-model", (2, 1));
}

#[test]
fn a_qbf_solvers_exit_code_must_agree_with_its_status() {
    assert_caught("specimen-qbf", "qbf-exit-code", "degenerate", "wrong-sat", (1, 1));
}

#[test]
fn any_solver_in_the_competitions_format_needs_only_a_command() {
    let place = Place::new();
    place.run("test --command 'specimen sat {cnf}' --task sat --seed 1 --cases 3 mr2").passes();
    assert_eq!(place.report().trial("custom::relation::mr2").status, "passed");
}

#[test]
fn the_real_sat_solvers_pass() {
    for (solver, needs, cases) in [
        ("cadical", "cadical", 5),
        ("minisat", "minisat", 5),
        ("picosat", "picosat", 5),
        ("cryptominisat", "cryptominisat5", 5),
        ("clasp", "clasp", 5),
        ("z3", "z3", 5),
        ("sat4j", "/usr/share/java/org.ow2.sat4j.core.jar", 1),
    ] {
        if has(needs) {
            let cases = format!("--seed 1 --cases {cases} --generator cnfuzz --skip relation::");
            Place::new().run(&format!("test --solver {solver} --task sat {cases}")).passes();
        }
    }
}

#[test]
fn the_real_qbf_solvers_pass_on_the_papers_generators() {
    for solver in ["depqbf", "z3"].into_iter().filter(|solver| has(solver)) {
        let cases = "--seed 1 --cases 3 --generator blocksqbf,qbfuzz --skip relation::";
        Place::new().run(&format!("test --solver {solver} --task qbf {cases}")).passes();
    }
}

#[test]
fn depqbfs_segfault_is_found() {
    let Some(place) = has("depqbf").then(Place::new) else { return };
    place.run("test --solver depqbf --seed 1 --cases 100 generator::degenerate").fails();
    let findings = place.report().findings;
    findings.iter().find(|finding| finding.kind == "segfault").unwrap().assert_within(1, 1);
}
