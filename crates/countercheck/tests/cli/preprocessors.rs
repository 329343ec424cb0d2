//! Preprocessors, whose answer is a formula and a factor.

use crate::support::{Place, assert_holds, has};

#[test]
fn sound_preprocessors_pass_every_trial() {
    for specimen in ["specimen-reduce", "specimen-support"] {
        Place::testing(specimen, "").test("--cases 8").passes();
    }
}

#[test]
fn each_fault_of_the_preprocessor_is_caught() {
    for fault in [
        "unit-weighed-positive",
        "subsumes-by-three",
        "merges-into-hidden",
        "merge-ignores-sign",
        "blocked-on-shown",
        "free-hidden-doubles",
        "header-counts-shown",
        "factor-through-double",
    ] {
        Place::new().catch("specimen-reduce", &format!("reduce-{fault}")).assert_within(6, 4);
    }
}

#[test]
fn a_support_that_is_none_gets_two_solutions() {
    let place = Place::new();
    place.set_subject("specimen-support", "--fault support-checks-two-inputs");
    place.search("--no-corpus --fail-fast clause-builder degenerate");
    let finding = place.report().findings.remove(0);
    assert_holds(&finding.story, &["no independent support"]);
    let witnesses = place.read(finding.file("witnesses.txt"));
    let [one, other] = witnesses.lines().collect::<Vec<_>>()[..] else { panic!("{witnesses}") };
    assert_ne!(one, other);
    assert_holds(&place.read(finding.file("report.md")), &["case.cnf > ./reduced.cnf"]);
}

#[test]
fn what_the_oracle_cannot_count_is_inconclusive_or_goes_to_the_trusted_counter() {
    let place = Place::new();
    place.write("corpus/small.cnf", "p cnf 3 1\n1 2 3 0\n");
    // The second script knows the count of the first one's formula, and gets it wrong on purpose.
    place.write("hard.cnf", crate::support::three_sat(300, 700));
    let hard = crate::support::quoted(&place.path("hard.cnf"));
    place.script(
        "pre",
        &format!("if grep -q '^1 2 3 0' \"$1\"; then cat {hard}; else cat \"$1\"; fi"),
    );
    place.script(
        "trusted",
        "grep -q '^p cnf 300 ' \"$1\" && echo 's mc 8' || specimen count \"$1\"",
    );
    place.write("countercheck.toml", "[counter.trusted]\nprogram = './trusted'");
    let run =
        "--command './pre {cnf} > {reduced}' --corpus corpus --cases 1 --fail-fast corpus::small";
    place.test(run).says(&["too hard to count", "--against"]);
    assert_eq!(place.report().findings, []);
    place
        .test(&format!("{run} --against trusted"))
        .fails()
        .says(&["it answers 8, but the right answer is 7"]);
    place.run(&format!("replay {}", place.report().only_finding().id)).fails();
}

#[test]
fn vitri_passes_on_all_four_tasks() {
    if has("python3") {
        Place::new().test("--counter vitri --cases 8 cnfuzz mr2 textbook").passes();
    }
}
