//! `countercheck reduce`.

use rustix::process::Signal;

use crate::support::{Place, assert_holds, clauses, eventually, quoted, three_sat};

/// Writes `big.cnf`: `total` random clauses, among them the units 77 and -77, far apart.
fn hide_opposite_units(place: &Place, total: usize) {
    let random = three_sat(600, total);
    let mut lines: Vec<_> = random.lines().collect();
    (lines[total * 2 / 7], lines[total * 5 / 6]) = ("77 0", "-77 0");
    place.write("big.cnf", lines.join("\n") + "\n");
}

#[track_caller]
fn assert_reduced_to_opposite_units(place: &Place) {
    let small = place.read("small.cnf");
    let mut clauses = clauses(&small);
    clauses.sort_unstable();
    assert_eq!(clauses, ["-1 0", "1 0"]);
}

#[test]
fn opposite_units_among_2400_clauses_are_reached_in_100_calls_without_slipping_to_another_bug() {
    let place = Place::new();
    let faults = "--fault opposite-units-abort --fault empty-clause-abort";
    place.set_subject("specimen", &format!("{faults} --pid-file {}", quoted(&place.path("pids"))));
    hide_opposite_units(&place, 2400);
    place.run("reduce big.cnf -o small.cnf --timeout 1s").passes();
    assert_reduced_to_opposite_units(&place);
    assert_eq!(place.report_in("countercheck-out/reduced").only_finding().kind, "crash");
    let calls = place.read("pids").lines().count();
    assert!(calls <= 100, "it took {calls} calls");
}

#[test]
fn the_oracle_judges_a_wrong_count() {
    let place = Place::testing("specimen", "--fault opposite-units-count-one");
    hide_opposite_units(&place, 60);
    let original = place.read("big.cnf");
    place.run("reduce big.cnf -o small.cnf").passes().says(&["reduced 60 clauses to 2"]);
    assert_reduced_to_opposite_units(&place);
    assert_eq!(place.read("big.cnf"), original);
}

#[test]
fn a_script_judges_and_gets_no_candidate_twice() {
    let place = Place::new();
    hide_opposite_units(&place, 60);
    let log = "cksum < \"$1\" >> \"$(dirname \"$0\")/asked\"";
    place.script("fails", &format!("{log}\n! specimen count --fault opposite-units-abort \"$1\""));
    place.run("reduce big.cnf -o small.cnf --script './fails {cnf}'").passes();
    assert_reduced_to_opposite_units(&place);
    let asked = place.read("asked");
    let mut repeated: Vec<_> = asked.lines().filter(|sum| asked.matches(sum).count() > 1).collect();
    repeated.sort_unstable();
    repeated.dedup();
    assert!(
        repeated.len() <= 3,
        "only the first, the last and its neighbour are confirmed: {repeated:?}"
    );
}

#[test]
fn a_second_counter_judges_where_the_oracle_gives_up() {
    let place = Place::new();
    place.write("big.cnf", three_sat(125, 310));
    place.script("right", "echo s mc 1000000");
    place.script("wrong", &format!("echo s mc {}", "9".repeat(100)));
    place.write("countercheck.toml", "[counter.trusted]\nprogram = './right'\n");
    let run = place.run("reduce big.cnf -o small.cnf --command './wrong {cnf}' --against trusted");
    run.passes().says(&["according to trusted"]);
    place.report_in("countercheck-out/reduced").only_finding().assert_within(1, 2);
}

#[test]
fn a_named_relation_is_kept_broken() {
    let place = Place::testing("specimen", "--fault repeated-literal");
    place.write("big.cnf", "p cnf 5 4\n1 2 3 0\n-1 4 0\n-2 -4 5 0\n3 -5 0\n");
    place.run("reduce big.cnf -o small.cnf --relation mr3").passes().says(&["repeated-literal"]);
    assert_eq!(clauses(&place.read("small.cnf")).len(), 1);
    place.run("reduce big.cnf -o small.cnf --relation rename").refuses(&["no fault"]);
    place.run("reduce big.cnf -o small.cnf --relation mr9").refuses(&["`mr9`", "mr3"]);
}

#[test]
fn a_prefix_is_reduced_with_its_formula() {
    let place = Place::testing("specimen-qbf", "--fault qbf-universal-clause-abort");
    let prefix = "e 1 2 0\na 3 4 0\ne 5 0\na 6 0\ne 7 0\n";
    place.write("big.qdimacs", format!("p cnf 7 4\n{prefix}1 3 5 0\n-2 6 7 0\n4 -6 0\n-5 -7 0\n"));
    place.run("reduce big.qdimacs -o small.qdimacs").passes();
    assert!(place.read("small.qdimacs").starts_with("p cnf 1 1\na 1 0\n"));
}

#[test]
fn the_best_so_far_is_left_when_it_is_stopped() {
    let place = Place::new();
    hide_opposite_units(&place, 400);
    let stall = "[ $(wc -l < \"$1\") -lt 40 ] && touch \"$(dirname \"$0\")/stalled\" && sleep 100";
    place.script("fails", &format!("grep -qx '77 0' \"$1\" || exit 1\n{stall}\nexit 0"));
    let running = place.start("reduce big.cnf -o small.cnf --script './fails {cnf}' --timeout 5m");
    eventually("it stalls", || place.path("stalled").exists());
    running.signal(Signal::INT);
    running.wait().exits(130);
    let small = place.read("small.cnf");
    assert!(clauses(&small).len() < 400 && clauses(&small).contains(&"77 0"), "{small}");
}

#[test]
fn a_file_without_a_fault_is_refused_and_the_original_is_never_overwritten() {
    let place = Place::testing("specimen", "");
    place.write("fine.cnf", "p cnf 2 1\n1 2 0\n");
    place.run("reduce fine.cnf -o small.cnf").refuses(&["fine.cnf", "no fault"]);
    assert!(!place.path("small.cnf").exists());
    place.run("reduce fine.cnf -o ./fine.cnf").refuses(&["the original"]);
}

#[test]
fn a_hang_keeps_its_progress_when_the_time_runs_out() {
    let place = Place::new();
    let others = (2..=7).flat_map(|var| [1, -1].map(|lit| format!("{lit} {var} {} 0\n", var + 1)));
    place.write("big.cnf", format!("p cnf 8 13\n1 0\n{}", String::from_iter(others)));
    place.script(
        "mc",
        "grep -qx '1 0' \"$1\" && grep -q '^p cnf 8' \"$1\" && sleep 100\nspecimen count \"$1\"",
    );
    place.run("reduce big.cnf -o small.cnf --command ./mc --timeout 100ms --time 13s").passes();
    assert!(clauses(&place.read("small.cnf")).len() < 13);
}

#[test]
fn a_file_that_shrinks_to_a_finding_of_the_last_run_is_named_as_such() {
    let place = Place::testing("specimen", "--fault opposite-units-abort");
    place.write("big.cnf", "p cnf 3 3\n2 3 0\n1 0\n-1 0\n");
    assert!(!place.run("reduce big.cnf -o small.cnf").passes().stdout.contains("same bug"));
    place.write("corpus/units.cnf", "p cnf 2 2\n2 0\n-2 0\n");
    place.test("--corpus corpus --cases 1 corpus::units").fails();
    let id = place.report().only_finding().id;
    assert_holds(
        place.run("reduce big.cnf -o small.cnf").passes().after("this seems to be the same bug"),
        &[&id],
    );
}
