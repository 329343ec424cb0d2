//! A hard formula is no bug, but giving up on an easy one is.

use crate::support::{Place, assert_holds, three_sat};

const VARIABLES: &str = "$(awk '/^p cnf/ { print $3 }' \"$1\")";

/// A counter that runs this shell code on each formula of over 8 variables.
fn above_eight(code: &str) -> Place {
    let place = Place::new();
    place.script(
        "mc",
        &format!("if [ {VARIABLES} -gt 8 ]; then {code}; fi\nexec specimen count \"$1\""),
    );
    place
}

#[test]
fn each_way_to_give_up_on_an_easy_formula_is_a_finding_that_replays() {
    for (code, kind) in [
        ("exec sleep 100", "hang"),
        ("echo s UNKNOWN; exit", "no-answer"),
        ("echo '  what():  std::bad_alloc' >&2; kill -ABRT $$", "out-of-memory"),
        ("kill -KILL $$", "out-of-memory"),
    ] {
        let place = above_eight(code);
        place
            .test("--command ./mc --timeout 300ms --cases 8 --fail-fast -j 1 generator::3satgen")
            .fails();
        let finding = place.report().only_finding();
        assert_eq!((&*finding.kind, finding.variables, finding.clauses), (kind, 9, 0), "{code}");
        place.run(&format!("replay {}", finding.id)).fails().says(&[kind]);
    }
}

#[test]
fn a_hang_that_needs_an_option_and_a_large_count_is_found_among_calls_that_were_stopped_early() {
    let place = Place::new();
    let count = "$(specimen count \"$3\" | sed -n 's/^c s exact arb int //p' | cut -c1-9)";
    let hang = format!("[ $2 -lt 4 ] && [ {count} -gt 100 ] && exec sleep 100; shift 2");
    place.script(
        "mc",
        &format!("if [ $1 = --threshold ]; then {hang}; fi\nexec specimen count \"$1\""),
    );
    place.write(
        "countercheck.toml",
        "[counter.mc]\nprogram = './mc'\noptions.--threshold = ['2', '50']",
    );
    place.test("--time 2m --timeout 500ms --fail-fast generator::guided").fails();
    let finding = place.report().only_finding();
    assert_eq!((&*finding.kind, finding.variables), ("hang", 7));
    assert_holds(&finding.triggers.join(" "), &["--threshold"]);
}

#[test]
fn cost_that_grows_step_by_step_is_inconclusive() {
    let place = Place::new();
    let work = format!("awk -v n={VARIABLES} 'BEGIN {{ for (i = 0; i < 2 ^ n; i++); }}'");
    place.script("mc", &format!("{work}\nexec specimen count \"$1\""));
    place.write("corpus/easy.cnf", "p cnf 2 0\n");
    place.write("corpus/wide.cnf", "p cnf 40 0\n");
    let run = place.test("--command ./mc --corpus corpus --cases 1 --timeout 300ms");
    run.passes().says(&["longer than --timeout"]);
    assert_eq!(place.report().trial("wide").status, "ignored");
}

#[test]
fn a_profile_can_say_that_larger_formulas_are_beyond_its_program() {
    let place = above_eight("echo s UNKNOWN; exit");
    place.write("countercheck.toml", "[counter.mc]\nprogram = './mc'\nmax-variables = 8");
    place.test("--cases 10 --options none").passes();
}

#[test]
fn reduce_shrinks_a_formula_that_is_too_hard_for_the_oracle_too() {
    let place = above_eight("kill -KILL $$");
    place.write("big.cnf", three_sat(125, 310));
    place.run("reduce big.cnf -o small.cnf --command ./mc").passes();
    assert_eq!(place.read("small.cnf"), "p cnf 9 0\n");
}

#[test]
fn an_accepted_hang_covers_only_the_cases_that_finish_without_its_trigger() {
    let place = Place::new();
    let hang_on = |line: &str| format!("grep -qx -e '{line}' \"$1\" && echo s UNKNOWN && exit\n");
    let (unit, sound) = (hang_on("-*[1-9][0-9]* 0"), "exec specimen count \"$1\"");
    place.script("mc", &format!("{unit}{sound}"));
    place.write("corpus/a.cnf", "p cnf 3 2\n1 2 3 0\n-2 0\n");
    let test = "--command ./mc --corpus corpus --cases 1 corpus::a";
    place.test(&format!("{test} --accept")).passes().says(&["unit-clause"]);
    place.test(test).passes().says(&["known finding"]);
    place.script("mc", &format!("{unit}{}{sound}", hang_on("1 2 3 0")));
    place.test(test).fails();
}

#[test]
fn reduce_allows_for_a_program_that_is_slow_to_start() {
    let place = Place::new();
    place.build("mc", "sleep 0.15; [ $n -gt 1 ] && [ $n != 2 ] && { echo s UNKNOWN; exit; }");
    place.write("big.cnf", "p cnf 4 0\n");
    place.run("reduce big.cnf -o small.cnf --command ./mc").passes();
    assert_eq!(place.read("small.cnf"), "p cnf 3 0\n");
}
