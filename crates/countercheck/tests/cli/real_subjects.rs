//! Counters and samplers that other people wrote.

use crate::support::{Finding, Place, clauses, has};

#[track_caller]
fn assert_passes(needs: &str, args: &str) {
    if has(needs) {
        let place = Place::new();
        place.run(&format!("test --seed 1 {args}")).passes();
        assert!(place.report().trials.iter().any(|trial| trial.cases > 0));
    }
}

/// The findings of a search on a counter that installs itself. `None` if it cannot here.
#[track_caller]
fn findings(args: &str) -> Option<Vec<Finding>> {
    let place = has("python3").then(Place::new)?;
    place.search(&format!("--fail-fast {args}"));
    Some(place.report().findings)
}

#[track_caller]
fn assert_found(args: &str, variables: u64, clauses: u64) {
    let Some(findings) = findings(args) else { return };
    let is_it =
        |f: &Finding| f.kind == "wrong-count" && f.variables <= variables && f.clauses <= clauses;
    assert!(findings.iter().any(is_it), "{findings:#?}");
}

#[test]
fn ganak_passes_where_no_clause_is_empty() {
    assert_passes("python3", "--counter ganak --cases 4 --generator enumerator,cnfuzz,fuzzsat");
}

#[test]
fn ganak_is_wrong_on_the_empty_clause_and_its_finding_reproduces_with_python_alone() {
    let Some(place) = has("python3").then(Place::new) else { return };
    let run = place.search("--counter pyganak --task mc generator::degenerate");
    run.says(&["pyganak 2.9.0"]);
    let finding = place.report().only_finding();
    assert_eq!(finding.kind, "wrong-sat");
    assert_eq!(clauses(&place.read(finding.file("shrunk.cnf"))), ["0"]);
    let report = place.read(finding.file("report.md"));
    let commands = report.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0;
    let folder = finding.file("reproduce");
    let last = commands.lines().last().unwrap();
    let packages = r#"export PYTHONPATH="$(echo "$COUNTERCHECK_CACHE"/*/pyganak-2.9.0)""#;
    let by_hand = place.shell(&format!("{packages}; cd {folder:?} && {last}")).passes();
    assert!(by_hand.stdout.trim_end().ends_with('1'));
}

#[test]
fn a_worker_that_dies_is_replaced_and_the_run_goes_on() {
    let Some(place) = has("python3").then(Place::new) else { return };
    // This module dies of SIGFPE on a formula without variables.
    place.write("corpus/a.cnf", "p cnf 0 0\n");
    place.write("corpus/b.cnf", "p cnf 2 1\n1 2 0\n");
    let args = "test --counter d4v2 --task mc --corpus corpus --seed 1 --cases 1 --test-threads 1";
    place.run(args).fails().says(&["SIGFPE"]);
    let report = place.report();
    assert_eq!(report.trial("corpus::b").status, "passed");
    assert!(!report.only_finding().flaky);
}

#[test]
fn two_runs_can_install_one_counter_at_once() {
    if !has("python3") {
        return;
    }
    let place = Place::new().with_variable("COUNTERCHECK_CACHE", "cache");
    let start =
        |out| place.start(&format!("test --counter pyganak --task mc textbook --out {out}"));
    let runs = [start("one"), start("two")].map(|running| running.wait().passes());
    assert_eq!(runs.iter().filter(|run| run.stderr.contains("installing pyganak")).count(), 1);
    place.run("test --counter pyganak --task mc textbook --offline").passes();
}

#[test]
fn approxmcs_lost_free_variables_are_found() {
    assert_found("--counter pyapproxmc --task mc generator::enumerator", 2, 1);
}

#[test]
fn an_older_approxmc_passes() {
    let args = "--counter pyapproxmc@4.1.24 --cases 6 --generator enumerator,clause-builder";
    assert_passes("python3", args);
}

#[test]
fn tididis_wrong_projected_count_is_found() {
    assert_found("--counter tididi --task pmc generator::clause-builder", 5, 3);
}

#[test]
fn d4s_wrong_projected_count_is_found() {
    if cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        assert_found("--counter d4 --task pmc generator::composed", 11, 10);
    }
}

#[test]
fn picosat_counts_rightly() {
    assert_passes("picosat", "--counter picosat-all --cases 4");
}

#[test]
fn clasp_counts_rightly() {
    assert_passes("clasp", "--counter clasp-all --cases 6 generator::");
}

#[test]
fn unigen_passes() {
    assert_passes("python3", "--counter unigen --cases 3 generator::clause-builder");
}

#[test]
fn cmsgen_passes() {
    assert_passes("python3", "--counter cmsgen --cases 5 generator::clause-builder");
}

#[test]
fn our_own_sampler_passes() {
    Place::new()
        .run("test --counter quicksampler --seed 1 --cases 4")
        .passes()
        .says(&["chi-squared"]);
}
