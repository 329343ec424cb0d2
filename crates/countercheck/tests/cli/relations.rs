//! No relation is a check that cannot fail.

use crate::support::Place;

/// Runs one relation's trial alone, until its law is seen to break.
#[track_caller]
fn assert_broken(place: &Place, relation: &str, args: &str) {
    place.search(&format!("{args} relation::{relation}")).says(&["relation: ", "broken: "]);
    assert_eq!(place.report().trial(relation).status, "failed");
}

macro_rules! broken_by_faults {
    ($($test:ident: $relation:literal, $fault:literal, $tasks:literal, $generator:literal;)*) => {
        const BROKEN_BY_FAULTS: &[&str] = &[$($relation),*];
        $(#[test]
        fn $test() {
            let place = Place::testing("specimen", concat!("--fault ", $fault));
            assert_broken(&place, $relation, concat!("--task ", $tasks, " --generator ", $generator));
        })*
    };
}

broken_by_faults! {
    sc1_catches_doubling_by_hidden_variables:
        "sc1", "free-hidden-doubles", "pmc", "enumerator";
    mr1_catches_a_contradiction_that_counts_one:
        "mr1", "opposite-units-count-one", "mc", "clause-builder";
    mr2_catches_a_fixed_variable_that_counts_as_free:
        "mr2", "fixed-variable-counted-free", "mc", "enumerator";
    mr3_catches_a_dropped_repeated_literal:
        "mr3", "repeated-literal", "mc", "enumerator";
    mr4_catches_a_shortened_tautology:
        "mr4", "tautology", "mc", "enumerator";
    renaming_catches_a_forgotten_last_variable:
        "rename", "last-variable-forgotten", "mc", "degenerate";
    flipping_signs_catches_a_branch_that_is_taken_twice:
        "flip-signs", "seed-repeats-branch", "mc", "3satgen";
    reordering_catches_a_lost_last_unit:
        "reorder", "last-unit-lost", "mc", "enumerator";
    a_redundant_clause_catches_dropped_repeats:
        "redundant-clause", "repeated-clause-dropped", "mc", "enumerator";
    another_layout_catches_a_parser_that_reads_one_clause_a_line:
        "layout", "one-clause-a-line", "mc", "enumerator";
    an_unused_variable_catches_a_forgotten_last_variable:
        "unused-variable", "last-variable-forgotten", "mc", "enumerator";
    a_defined_variable_catches_doubling_by_hidden_variables:
        "defined-variable", "free-hidden-doubles", "pmc", "enumerator";
    a_disjoint_product_catches_a_lost_last_unit:
        "disjoint-product", "last-unit-lost", "mc", "enumerator";
    inclusion_and_exclusion_catch_a_fixed_variable_that_counts_as_free:
        "inclusion-exclusion", "fixed-variable-counted-free", "mc", "enumerator";
    a_wider_projection_catches_doubling_by_hidden_variables:
        "widen-projection", "free-hidden-doubles", "pmc", "enumerator";
    unit_weights_catch_weights_that_are_taken_to_sum_to_one:
        "unit-weights", "weights-assumed-to-sum-to-one", "mc,wmc", "clause-builder";
    scaled_weights_catch_weights_that_are_taken_to_sum_to_one:
        "scaled-weights", "weights-assumed-to-sum-to-one", "wmc", "clause-builder";
}

#[test]
fn a_full_projection_catches_a_fault_that_only_projections_meet() {
    let place = Place::new();
    let fault = "grep -q show \"$1\" && fault='--fault fixed-variable-counted-free'";
    place.script("mc", &format!("{fault}\nexec specimen count $fault \"$1\""));
    let args = "--command './mc {cnf}' --task mc,pmc --generator enumerator";
    assert_broken(&place, "full-projection", args);
}

#[test]
fn asking_twice_catches_an_answer_that_changes() {
    let place = Place::new();
    place.script("mc", "echo s mc $$");
    assert_broken(&place, "same-twice", "--command './mc {cnf}' --generator enumerator");
}

#[test]
fn swapping_blocks_catches_a_solver_that_negates_its_answer() {
    let place = Place::new();
    let negated = "if [ $? = 10 ]; then echo s cnf 0; exit 20; else echo s cnf 1; exit 10; fi";
    place.script("qbf", &format!("specimen qbf \"$1\" >/dev/null\n{negated}"));
    assert_broken(&place, "swap-blocks", "--command './qbf {cnf}' --task qbf");
}

#[test]
fn every_relation_has_a_test_here() {
    let run = Place::new().run("test --counter specimen --counter specimen-qbf --list").passes();
    let names = run.stdout.lines().filter_map(|line| line.split_once("::relation::"));
    let mut listed: Vec<_> = names.map(|(_, name)| name.trim_end_matches(": test")).collect();
    let mut tested = [BROKEN_BY_FAULTS, &["full-projection", "same-twice", "swap-blocks"]].concat();
    listed.sort_unstable();
    listed.dedup();
    tested.sort_unstable();
    assert_eq!(listed, tested);
}
