//! What a run prints, and libtest's flags.

use crate::support::{Place, assert_holds, has};

#[test]
fn a_finding_is_named_as_it_is_found_and_the_run_ends_with_the_worst_first() {
    let place = Place::testing("specimen", "--fault opposite-units-abort --fault tautology");
    let run = place.test("--task mc --generator degenerate --cases 100 --options none").fails();
    assert_holds(&run.stderr, &["found in mine: crash: ", "found in mine: wrong-"]);
    let lines = Vec::from_iter(run.stdout.lines());
    let [worst, other, _totals] = lines[lines.len() - 3..] else { unreachable!() };
    assert!(worst.starts_with("FAILED mine-wrong-") && other.starts_with("FAILED mine-crash-"));
    assert_eq!(run.stdout.matches("p cnf").count(), 2);
}

#[test]
fn a_pass_on_under_half_of_its_cases_says_so() {
    let place = Place::new();
    place.script("mc", "grep -q '^p cnf 2 2' \"$1\" && exec specimen count \"$1\"; echo s UNKNOWN");
    place.write(
        "countercheck.toml",
        "[counter.mc]\nprogram = './mc'\nargs = '{cnf}'\nmax-variables = 1",
    );
    let run = place.test("--cases 1 textbook").passes();
    let line = run.after("note: mc::corpus::textbook");
    assert_holds(line, &["passed, but only 1 of 3 cases reached a verdict: it gave up"]);
    assert_holds(&place.read("countercheck-out/junit.xml"), &["only 1 of 3 cases"]);
}

#[test]
fn several_filters_and_no_capture_are_taken() {
    let place = Place::new();
    place.test("--cases 1 mr2 mr3 --no-capture").passes().says(&["2 passed"]);
    let listed = place.run("test --list --exact builtin::relation::mr2 builtin::relation::sc1");
    assert_eq!(listed.passes().stdout.matches(": test").count(), 2);
}

#[test]
fn a_closed_pipe_ends_nothing_with_an_error() {
    let place = Place::testing("specimen", "--fault opposite-units-count-one");
    let test = "test --seed 1 --task mc --cases 60 generator::degenerate";
    for (command, code) in
        [(test, 101), ("replay countercheck-out/findings/*", 101), ("test --list", 0)]
    {
        // The reader has gone before the first line.
        let line = format!("(sleep 0.1; countercheck {command}; echo $? >&2) | true");
        let stderr = place.shell(&line).stderr;
        let mut rest =
            stderr.lines().filter(|it| !it.starts_with("found in") && !it.contains("%: "));
        assert_eq!((rest.next(), rest.next()), (Some(&*code.to_string()), None));
    }
}

#[test]
fn ctrl_c_leaves_no_progress_bar_on_a_terminal() {
    if has("script") {
        let place = Place::testing("specimen", "").with_variable("TERM", "xterm");
        let when_shown =
            "for _ in $(seq 800); do grep -qs failing screen && break; sleep 0.1; done";
        let run =
            "script -qfc 'stty cols 80; exec countercheck test --time 1m --options none' screen";
        place.shell(&format!("({when_shown}; printf '\\003') | {run}"));
        let screen = place.read("screen");
        let (bar, rest) = screen.rsplit_once("\r\x1b[2K").unwrap();
        assert!(bar.contains('░') && !rest.contains('░'), "{screen:?}");
        assert_holds(rest, &["interrupted; to go on"]);
    }
}

#[test]
fn libtests_variable_and_flags_are_honoured_and_a_folders_name_stays_text() {
    Place::new()
        .with_variable("RUST_TEST_THREADS", "0")
        .test("mr2")
        .refuses(&["RUST_TEST_THREADS"]);
    let place = Place::testing("specimen", "--fault no-variables-count-zero");
    place.test("--ignored relation::mr2").refuses(&["--ignored"]);
    for more in ["--resume", ""] {
        let run = place
            .test(&format!("--cases 1 generator::degenerate --out 'a\n::error::b' {more}"))
            .fails();
        assert!(!run.stderr.contains("\n::") && !run.stdout.contains("\n::"));
    }
}
