//! A user's own file is tested as it is written, and a corpus of any size fits in memory.

use crate::support::{Place, assert_holds, three_sat};

/// The header promises one clause too few.
const SHORT_HEADER: &str = "c mine\np cnf 4 2\n1 2 3 0\n3 4 0\n-1 -2 0\n";

/// A counter that reads as many clauses as the header promises.
fn trusting() -> Place {
    let place = Place::new();
    place.script("mc", "awk '/^c/ { next } /^p/ { n = $4; print; next } n-- > 0' \"$1\" >read.cnf\nexec specimen count read.cnf");
    place.write("corpus/a.cnf", SHORT_HEADER);
    place
}

#[test]
fn a_file_that_fails_only_as_it_is_written_shrinks_as_text_and_is_called_malformed() {
    let place = trusting();
    place.run("reduce corpus/a.cnf -o small.cnf --command ./mc").passes().says(&[
        "own text",
        "malformed",
        "declares 0 clauses",
    ]);
    let small = place.read("small.cnf");
    assert!(small.lines().count() == 2 && small.starts_with("p cnf "), "{small}");

    place.test("--command ./mc --corpus corpus --cases 1").fails();
    let finding = place.report().only_finding();
    assert_eq!(place.read(finding.file("original.cnf")), SHORT_HEADER);
    assert_eq!(place.read(finding.file("reproduce/case.cnf")), small);
    place.run(&format!("replay {}", finding.id)).fails();
}

#[test]
fn shrinking_as_text_does_not_slide_to_a_wrong_header() {
    let place = trusting();
    let on_tab = "grep -q '\t' \"$1\" && { echo s mc 99; exit; }";
    place.script("both", &format!("{on_tab}\nexec \"${{0%/*}}/mc\" \"$1\""));
    place.write("tab.cnf", "p cnf 4 3\n1 2 3 0\n3\t4 0\n-1 -2 0\n");
    let run = place.run("reduce tab.cnf -o small.cnf --command ./both").passes();
    assert!(place.read("small.cnf").contains('\t') && !run.stdout.contains("malformed"));
}

#[test]
fn a_script_is_given_the_files_own_text() {
    let place = trusting();
    place.run("reduce corpus/a.cnf -o small.cnf --script 'grep -q mine {cnf}'").passes();
    assert_holds(&place.read("small.cnf"), &["c mine"]);
}

#[test]
fn a_file_in_another_dialect_or_one_that_is_refused_gets_our_rewrite() {
    let place = Place::testing("specimen", "");
    place.write("corpus/ind.cnf", "c ind 1 0\np cnf 2 1\n1 2 0\n");
    place.write("corpus/lone.cnf", "p cnf 1 0\nc t wmc\nc p weight 1 0.25 0\n");
    place.write("corpus/shifted.cnf", "p cnf 2 1\nc MUST SHIFT BY 3 0\n1 2 0\n");
    place.write("corpus/satlib.cnf", "p cnf 2 1\n1 2 0\n%\n0\n");
    place
        .test("--corpus corpus --cases 1")
        .passes()
        .says(&["5 passed", "untested: a file's own text"]);
    place.run("count corpus/shifted.cnf").passes().says(&["int 24"]);
}

#[test]
fn memory_follows_the_files_in_use() {
    let peak = |files| {
        let (place, formula) = (Place::new(), three_sat(90_000, 90_000));
        (0..files).for_each(|number| place.write(&format!("corpus/{number}.cnf"), &formula));
        let mut running = place.start("test --corpus corpus --cases 1 --shard 1/1000 -j 1");
        let megabytes = running.watch_memory();
        running.wait().passes();
        megabytes
    };
    assert!(peak(60) < peak(20) + 30);
}

#[test]
fn a_count_that_takes_too_long_to_print_is_past_the_budget() {
    let place = Place::new();
    place.write("free.cnf", "p cnf 100000000 0\n");
    place.run("count free.cnf").exits(1).says(&["s UNKNOWN"]);
}

#[test]
fn a_long_chain_of_ands_is_checked_within_a_small_budget() {
    const LENGTH: usize = 100_000;
    let place = Place::new();
    let link = |at: usize| format!("a {at} 0\n{at} {} {at} 0\n", at + 1);
    let chain: String = (1..=LENGTH).map(link).collect();
    place.write("chain.nnf", format!("{chain}t {} 0\n", LENGTH + 1));
    let units: String = (1..=LENGTH).map(|var| format!("{var} 0\n")).collect();
    place.write("units.cnf", format!("p cnf {LENGTH} {LENGTH}\n{units}"));
    place.run("check-circuit units.cnf chain.nnf --budget 100ms").passes();
    place.write("units.cnf", format!("p cnf {LENGTH} {}\n{units}-7 -9 0\n", LENGTH + 1));
    place.run("check-circuit units.cnf chain.nnf").fails().says(&["satisfies the circuit"]);
}

#[test]
fn a_merge_into_the_folder_of_its_shards_can_be_repeated() {
    let place = Place::new();
    place.run("sweep --max-vars 1 --max-clauses 1 --shard 1/1 --out res/1").passes();
    for _ in 0..2 {
        place.run("merge res --out res/merged").passes();
    }
}
