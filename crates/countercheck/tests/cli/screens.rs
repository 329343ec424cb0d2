//! All that a run prints, and its step summary, for each way in which it can end.

use crate::crashes::{add_file, compile, debugging_with};
use crate::support::{BOTH, Place};

/// Runs `test` under GitHub Actions, with standard error among standard output as in its log.
fn assert_screen(name: &str, place: Place, flags: &str) {
    let place = place
        .with_variable("GITHUB_ACTIONS", "true")
        .with_variable("GITHUB_STEP_SUMMARY", "summary.md");
    let run =
        place.shell(&format!("countercheck test --seed 1 -j 1 {flags} 2>&1; echo \"[exit $?]\""));
    // These lines come by the clock.
    let by_time = regex::Regex::new(r"(?m)^(\d+%|found in \w+): .*\n").unwrap();
    insta::assert_snapshot!(
        format!("{name}-terminal"),
        place.steady(&by_time.replace_all(&run.stdout, ""))
    );
    insta::assert_snapshot!(format!("{name}-summary"), place.steady(&place.read("summary.md")));
}

#[test]
fn a_green_run() {
    assert_screen("green", Place::comparing("", ""), "--command ./new --cases 3");
}

#[test]
fn a_broken_relation() {
    let place = Place::new();
    // Its count is one too high if there is a negative unit clause.
    place.build("mc", "echo c reading; grep -q '^-[0-9]* 0$' \"$f\" && { echo s mc $(($(count) + 1)); seq -f 'c statistic %g' 9; exit; }");
    assert_screen(
        "relation",
        place,
        "--command ./mc --generator parity --cases 2 relation::mr2 relation::reorder",
    );
}

#[test]
fn a_crash() {
    let Some(place) = debugging_with("gdb") else { return };
    compile(&place, "mc", "-g", "signal(SIGSEGV, leave); if (variables == 7) put(nowhere);");
    place.shell("git init -q; git add src").passes();
    [(2, 1), (7, 2)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    assert_screen("crash", place, "--command ./mc --corpus corpus --cases 1");
}

#[test]
fn a_run_with_a_baseline() {
    let old = "[ $n = 7 ] && kill -SEGV $$; [ $n = 8 ] && { echo s mc 252; exit; }";
    let place = Place::comparing(&format!("{old}; [ $n = 9 ] && {{ echo s mc 1; exit; }}"), old);
    (6..10).for_each(|variables| add_file(&place, variables, 1));
    assert_screen("baseline", place, &format!("{BOTH} --corpus corpus --cases 1 corpus::"));
}

#[test]
fn the_total_time_is_that_of_the_run() {
    let run = Place::comparing("sleep 0.2", "").test("--command ./new --cases 1 textbook").passes();
    let time = run.after("test result:").rsplit_once("finished in ").unwrap().1;
    assert!(time.trim_end_matches('s').parse::<f64>().unwrap() >= 0.6, "{time}");
}

#[test]
fn progress_moves_while_no_case_ends() {
    let place = Place::comparing("[ $n -gt 7 ] && { sleep 0.05; kill -SEGV $$; }", "");
    place.write("corpus/a.cnf", crate::support::three_sat(30, 100));
    let run = place.test("--command ./new --corpus corpus --cases 1 -j 1 corpus::a").fails();
    let line =
        regex::Regex::new(r"%: 1 case, \d\d+ calls, 1 new failing case; shrinking a failure")
            .unwrap();
    assert!(line.is_match(&run.stderr));
}
