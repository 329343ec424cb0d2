//! Files as preprocessors and the competitions write them.

use crate::support::Place;

#[test]
fn each_file_has_the_count_that_its_writer_means() {
    let weighted = "p cnf 2 2 / c t pwmc / c p show 1 0 / c p weight 2 0.25 0 / c p weight -2 0.5 0 \
                    / 1 2 0 / -1 -2 0";
    for (text, count) in [
        ("p cnf 2 1 / 1 2 0 / c MUST MULTIPLY BY 8 0", "int 24"),
        ("c MUST MULTIPLY BY 2**3 / p cnf 2 1 / 1 2 0", "int 24"),
        ("p cnf 2 1 / 1 2 0 / c MUST MULTIPLY BY 1/2 0", "frac 3/2"),
        ("p cnf 2 1 / 1 2 0 / c MUST MULTIPLY BY 0 0", "int 0"),
        ("p cnf 3 1 2 / c p show 1 2 0 / 1 3 0", "int 4"),
        (weighted, "frac 2/1"),
        (&format!("{weighted} / c p optshow 1 2 0 / c p exist 0"), "frac 3/4"),
    ] {
        let place = Place::new();
        place.write("a.cnf", text.replace(" / ", "\n"));
        let run = place.run("count a.cnf").passes();
        assert_eq!((run.after("c s exact arb"), &*run.stderr), (count, ""), "{text}");
    }
}

#[test]
fn a_snapshot_has_the_factor_and_a_subject_is_not_blamed_for_it() {
    let place = Place::testing("specimen", "");
    place.write("corpus/a.cnf", "c expected: 24\np cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 8 0\n");
    place.run("bless --corpus corpus --accept").passes().says(&["a: 24"]);
    place.test("--corpus corpus --cases 3 corpus::a").passes();
}
