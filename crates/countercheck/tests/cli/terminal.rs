//! What a run prints, and libtest's flags.

use crate::support::{Place, assert_holds, has};

#[test]
fn one_finding_is_printed_once_and_fits_on_a_screen() {
    let place = Place::testing("specimen", "--fault fixed-variable-counted-free");
    let run = place.test("--task mc --cases 30 --generator enumerator,degenerate").fails();
    let report = place.report();
    let failed = Vec::from_iter(report.trials.iter().filter(|it| it.status == "failed"));
    assert!(failed.len() > 5);
    for trial in failed {
        assert_eq!(run.stdout.matches(&format!("{} ", trial.name)).count(), 1, "{}", trial.name);
    }
    assert_eq!(run.stdout.matches("p cnf").count(), 1);
    assert!(run.stdout.lines().rev().take_while(|line| !line.contains(" ... ")).count() <= 40);
}

#[test]
fn a_pass_on_under_half_of_its_cases_says_so_on_its_line() {
    let place = Place::new();
    place.script("mc", "grep -q '^p cnf 2 2' \"$1\" && exec specimen count \"$1\"; echo s UNKNOWN");
    place.write(
        "countercheck.toml",
        "[counter.mc]\nprogram = './mc'\nargs = '{cnf}'\nmax-variables = 1",
    );
    let run = place.test("--cases 1 textbook").passes();
    let line = run.after("test mc::corpus::textbook");
    assert_holds(line, &["ok (only 1 of 3 cases reached a verdict: it gave up"]);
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
        assert_eq!(place.shell(&line).stderr, format!("{code}\n"));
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
        // The bar keeps the cursor on its own line, which is then cleared.
        let (bar, rest) = screen.rsplit_once("\r\x1b[2K").unwrap();
        assert!(!bar[bar.find('%').unwrap()..].contains('\n') && !rest.contains('░'), "{screen:?}");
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
