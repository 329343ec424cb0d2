//! Pairs of cases that show one fault, and pairs that show two.

use crate::finding::{Evidence, sketch};

fn holds(relation: impl Fn(&Evidence, &Evidence) -> bool, one: &str, other: &str) -> bool {
    relation(&sketch(one), &sketch(other))
}

#[track_caller]
fn assert_all(are_same: bool, pairs: &[(&str, &str)]) {
    let is_same = |one, other| holds(|a, b| a.sighting().is_same_fault(b.sighting()), one, other);
    for (one, other) in pairs {
        assert_eq!([is_same(one, other), is_same(other, one)], [are_same; 2], "{one} | {other}");
    }
}

#[test]
fn an_accepted_case_does_not_silence_one_that_needs_less() {
    let silences = |one, other| holds(|a, b| a.sighting().silences(b.sighting()), one, other);
    let (narrow, wide) = ("tiny 1 empty-clause no-variables", "tiny 1 empty-clause");
    assert!(silences(wide, narrow) && !silences(narrow, wide));
}

#[test]
fn a_case_with_default_options_stands_for_those_that_need_more() {
    let is_plainer =
        |one, other| holds(|a, b| a.sighting().is_plainer_than(b.sighting()), one, other);
    assert!(is_plainer("cut 20 projection", "cut 20 projection options --ties has:--ties"));
    assert!(!is_plainer("cut 20 has:--cache", "cut 20 options --ties has:--ties"));
    assert!(!is_plainer("cut 20 projection", "cut 20 options --ties has:--ties"));
    assert!(!is_plainer("cut 20 weights", "cut 20 weights modulus"));
}

#[test]
fn smallest_cases_that_differ_by_chance_show_one_fault() {
    assert_all(
        true,
        &[
            ("tiny 1 says:free()", "intricate 9 says:malloc():"),
            ("tiny 1 tautology", "intricate 9 tautology weights zero-weight"),
            ("tiny 2 unused-variable unit-clause", "tiny 1 unused-variable no-clauses"),
            ("tiny 1 unused-variable", "many-variables 26 unused-variable"),
            ("tiny 2 unit-clause", "tiny 3"),
            ("tiny 3", "tiny 3 weights"),
            ("intricate 6 differs", "cut 21 rough projection"),
            ("tiny 4 xor", "intricate 5 xor repeat-in-xor"),
            ("tiny 2 --eliminate", "cut 16"),
            ("intricate 12 repeated-clause", "intricate 19"),
            ("cut 12 repeated-clause", "intricate 19"),
            ("intricate 6 weights bits=22 most=35", "cut 68 projection bits=61"),
            ("intricate 13 projection --look", "cut 16 --look"),
            ("tiny 1 no-clauses unused-variable", "tiny 0 no-clauses no-variables empty-block"),
            ("tiny 2", "tiny 2 model"),
            ("many-variables 282 projection", "wide-clause 284"),
            ("wide-clause 4 width=65", "wide-clause 65 width=65"),
            ("intricate 12 weights bits=84 most=133", "wide-clause 129 bits=129"),
            ("intricate 9 weights bits=21 most=35", "many-variables 33 bits=33"),
            ("tiny 3 projection --preprocess", "intricate 18 projection"),
            ("intricate 9 --look --cutoff --order", "intricate 7 --look --cutoff --polarity"),
            ("tiny 1 weights", "cut 40 weights projection --cache"),
            ("tiny 4 flaky", "cut 40 --cache"),
            ("tiny 2 unit-clause", "cut 1 unit-clause"),
            ("intricate 6 --look", "cut 9 --no-preprocess has:--look"),
            ("tiny 2 weights modulus", "many-variables 31 modulus"),
            ("tiny 1 weights complex", "tiny 3 weights complex negative-weight"),
        ],
    );
}

#[test]
fn a_message_a_feature_a_limit_a_task_or_an_option_tells_faults_apart() {
    assert_all(
        false,
        &[
            ("tiny 1 says:a.cpp:1", "tiny 1 says:a.cpp:2"),
            ("tiny 1 tautology", "tiny 1"),
            ("tiny 2 repeated-clause", "intricate 19"),
            ("tiny 1 comments", "tiny 1 blank-lines"),
            ("many-variables 32", "many-variables 501"),
            ("many-variables 32", "tiny 2"),
            ("intricate 12 weights bits=84 most=133", "wide-clause 256 bits=256"),
            ("intricate 9 weights bits=21 most=28", "many-variables 33 bits=33"),
            ("many-variables 501", "cut 40"),
            ("tiny 1 weights", "tiny 1"),
            ("tiny 2 projection", "tiny 3"),
            ("intricate 6 differs", "tiny 3 rough"),
            ("tiny 3 projection", "tiny 3 weights"),
            ("tiny 1 weights", "intricate 9"),
            ("tiny 1 weights", "cut 9"),
            ("tiny 3", "tiny 3 --cache"),
            ("many-variables 31 modulus", "cut 40 weights --look"),
            ("many-variables 31 modulus", "many-variables 32"),
            ("tiny 2 weights modulus", "many-variables 501 modulus"),
            ("intricate 6 --look", "cut 9 --no-preprocess"),
            ("intricate 6 weights modulus", "intricate 11 weights --look"),
            ("intricate 9 --look --no-preprocess", "intricate 9 --cache --no-preprocess"),
            ("tiny 4 flaky", "tiny 2"),
        ],
    );
}

#[test]
fn a_cure_tells_faults_apart_only_where_chance_is_unlikely() {
    assert_all(
        false,
        &[
            ("tiny 3 cures:--cache", "tiny 3 cures:--preprocess"),
            ("tiny 1 unit-clause cures:--preprocess", "tiny 2 unit-clause cures:"),
            ("intricate 5 cures:--preprocess", "intricate 15 cures:--cache"),
            ("intricate 9 --evict cures:--cache", "intricate 11 --restarts cures:--cache"),
        ],
    );
    assert_all(
        true,
        &[
            ("tiny 3 cures:--cache", "intricate 16 cures:--cache,--preprocess"),
            ("tiny 3 cures:--cache", "tiny 3 --ties cures:--cache"),
            ("tiny 3 cures:--cache", "tiny 3"),
            ("intricate 12 cures:--preprocess", "intricate 15 cures:"),
            ("intricate 8 weights cures:--preprocess", "intricate 9 weights cures:"),
            ("intricate 6 --look cures:--preprocess", "intricate 6 --look cures:"),
            (
                "intricate 9 weights --ties bits=21 most=35 cures:--cache",
                "intricate 11 weights --restarts bits=23 most=40 cures:--cache",
            ),
        ],
    );
}

#[test]
fn a_case_that_stays_far_larger_than_a_tiny_one_shows_another_fault() {
    assert_all(
        false,
        &[
            ("tiny 1 unit-clause", "intricate 7"),
            ("tiny 1 unit-clause", "tiny 3 weights"),
            ("tiny 2", "cut 12 stuck"),
            ("tiny 3 --cache", "cut 131 stuck"),
        ],
    );
    assert_all(
        true,
        &[
            ("tiny 2", "cut 12"),
            ("tiny 3", "cut 16 stuck"),
            ("tiny 2 projection --eliminate", "intricate 20 projection"),
            ("tiny 1 weights modulus", "intricate 8 weights modulus"),
            ("intricate 9 weights bits=65", "intricate 11 weights fraction-weight bits=66"),
        ],
    );
}

#[test]
fn a_solver_that_loses_solutions_has_another_fault_than_one_that_makes_them_up() {
    assert_all(
        false,
        &[("intricate 7 sat=1", "intricate 7 sat=0"), ("cut 9 sat=1", "tiny 3 sat=1 model")],
    );
    assert_all(true, &[("intricate 7 sat=0", "intricate 9 sat=1 model")]);
}

#[test]
fn a_rounding_error_is_another_fault_than_a_gross_one() {
    assert_all(
        false,
        &[
            ("tiny 1 weights slight", "tiny 2 weights gross"),
            ("tiny 1 weights slight", "cut 30 weights gross"),
        ],
    );
    assert_all(
        true,
        &[
            ("tiny 2 weights gross", "cut 30 weights slight"),
            ("intricate 12 weights slight", "intricate 14 weights gross"),
            ("tiny 1 weights slight", "tiny 2 weights"),
        ],
    );
}
