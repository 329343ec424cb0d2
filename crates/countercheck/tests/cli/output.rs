//! An answer is held to what it claims.

use crate::support::Place;

/// Tests a counter that prints these lines for this formula, and is right on all others.
fn test(formula: &str, lines: &str, flags: &str) -> crate::support::Run {
    let place = Place::new();
    place.write("corpus/f.cnf", formula.replace(" / ", "\n"));
    place.write("lines", lines.replace(" / ", "\n") + "\n");
    let is_it = format!("grep -q '^{}' \"$1\"", formula.split(" / ").next().unwrap());
    place.script(
        "mc",
        &format!("{is_it} && exec cat \"${{0%/*}}/lines\"\nexec specimen count \"$1\""),
    );
    place.write("countercheck.toml", "[counter.exact]\nprogram = './mc'\nargs = '{cnf}'");
    place.test(&format!("{flags} --corpus corpus --cases 1 --fail-fast corpus::"))
}

const COMMAND: &str = "--command ./mc --task mc,wmc";
const SEVEN: &str = "p cnf 3 1 / 1 2 3 0";
/// It has 2^70 - 1024 solutions.
fn large() -> String {
    format!("p cnf 70 1 / {}0", String::from_iter((1..=60).map(|var| format!("{var} "))))
}
const TINY: &str = "p cnf 1 0 / c p weight 1 1e-400 0 / c p weight -1 3e-400 0";

#[test]
fn a_whole_number_is_held_to_every_digit_however_it_is_spelt() {
    for (line, code) in [
        ("c s exact arb int 1.18059e+21", 101),
        ("c s exact arb int 1180591620717411303424.0", 101),
        ("s mc 1180591620717411303424.0", 101),
        ("c s exact arb int 1.1805916207174113024e21", 0),
        ("c s exact double prec-sci 1.18059e+21", 0),
    ] {
        test(&large(), line, COMMAND).exits(code);
    }
}

#[test]
fn result_lines_must_agree() {
    for (lines, code) in [
        ("c s exact arb int 12345 / c s exact arb int 7", 101),
        ("s mc 8 / c s exact arb int 7", 101),
        ("c s neglog10-estimate 0.845098 / c s exact arb int 7", 101),
        ("c s log10-estimate 3 / c s log10-estimate 0.845098 / c s exact arb int 7", 101),
        ("s mc 7 / c s exact double float 7.000000 / c s exact arb int 7", 0),
    ] {
        test(SEVEN, lines, COMMAND).exits(code);
    }
}

#[test]
fn only_what_underflow_can_do_is_excused_beyond_the_range_of_doubles() {
    for (line, kinds) in [
        ("c s exact arb float 42.5", 1),
        ("c s exact double float 42.5", 1),
        ("c s exact arb float 0", 1),
        ("c no count today", 1),
        ("c s exact double float 0", 0),
        ("c s exact double float nan", 0),
    ] {
        let run = test(TINY, line, COMMAND);
        assert_eq!(run.stdout.matches("\nfinding ").count(), kinds, "{line}");
    }
}

#[test]
fn a_report_of_undefined_behaviour_needs_no_place() {
    let place = Place::new();
    let report = "echo '<unknown>: runtime error: store to null pointer' >&2";
    place.script("mc", &format!("{report}\nexec specimen count \"$1\""));
    place.test("--command ./mc textbook").fails();
    assert_eq!(place.report().only_finding().kind, "sanitizer");
}

#[test]
fn a_command_that_is_judged_as_approximate_is_said_to_be_and_a_profile_stays_exact() {
    let estimate = "c s approx arb int 8";
    test(SEVEN, estimate, COMMAND).passes().says(&["ε = 0.8 and δ = 0.2"]);
    test(SEVEN, estimate, "--counter exact").fails().says(&["it answers 8"]);
}

#[test]
fn a_heuristic_count_is_read_and_promises_only_what_its_profile_does() {
    let guess = |count| format!("c s type mc / c s heuristic arb int {count}");
    test(SEVEN, &guess(7), "--counter exact").passes();
    test(SEVEN, &guess(99), "--counter exact").fails().says(&["it answers 99"]);
    test(SEVEN, &guess(99), COMMAND).exits(2).says(&["heuristic, which promises nothing"]);
    let then_exact = format!("{} / c s exact arb int 7 / c s heuristic arb int 5", guess(99));
    test(SEVEN, &then_exact, COMMAND).passes();
}

#[test]
fn the_type_line_must_name_the_task() {
    test(SEVEN, "c s type mc / c s exact arb int 7", COMMAND).passes();
    let run = test(SEVEN, "c s type pmc / c s exact arb int 7", COMMAND);
    run.fails().says(&["its `c s type` line says pmc, but the task is mc"]);
}
