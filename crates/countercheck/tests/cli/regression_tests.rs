//! A fixed bug becomes a test, and no other bug is thrown away.

use crate::support::{BOTH, Place, assert_holds, has};

/// Gives the project a counter `./mc` that runs this shell code first, and may be given `--cache 0`.
fn with_counter(place: &Place, code: &str) {
    let profile = "program = './mc'\nargs = '{options} {cnf}'\ntasks = ['mc', 'wmc']";
    place.write(
        "countercheck.toml",
        format!("[counter.mc]\n{profile}\noptions = {{ --cache = ['0'] }}"),
    );
    place.build("mc", code);
}

const MISCOUNTS: &str = "[ \"$1\" = --cache -a $n = 4 ] && { echo s mc 99; exit; }";
const KEPT_ONLY: &str = "--out later regressions/";

/// A project with the one finding of this code, and its id.
fn with_finding(code: &str) -> (Place, String) {
    let place = Place::new();
    with_counter(&place, code);
    place.search("--task mc --fail-fast generator::");
    let id = place.report().only_finding().id;
    (place, id)
}

#[test]
fn a_kept_finding_takes_the_place_of_its_acceptance_and_fails_when_the_fix_is_undone() {
    let (place, id) = with_finding(MISCOUNTS);
    place.run(&format!("replay {id} --accept")).passes();
    place.run(&format!("replay {id} --keep")).fails().says(&["stays until the bug is fixed"]);
    with_counter(&place, "");
    place.shell("rm -r countercheck-out").passes();
    let fixed = place.test("--cases 1 saved-findings").passes();
    place.shell(fixed.stdout.split_once("as a test: ").unwrap().1.lines().next().unwrap()).passes();
    assert_eq!(place.list("snapshots/accepted"), [""; 0]);
    assert_eq!(place.list("snapshots/regressions"), [format!("{id}.cnf")]);
    let file = place.read(format!("snapshots/regressions/{id}.cnf"));
    assert_holds(&file, &["task: mc\n", "options: --cache 0\n", "answer: 15\np cnf 4 1\n"]);

    let run = format!("--generator parity --cases 1 {KEPT_ONLY}");
    place.test(&run).passes().says(&[&format!("test mc::corpus::regressions/{id} ... ok")]);
    with_counter(&place, MISCOUNTS);
    place.test(&run).fails().says(&["it answers 99"]);
    place.test(&format!("{run} --no-corpus")).refuses(&["no trial matches"]);
}

#[test]
fn a_finding_that_has_been_kept_is_not_offered_again() {
    let (place, id) = with_finding(MISCOUNTS);
    with_counter(&place, "");
    place.run(&format!("replay {id} --keep")).passes().says(&["add `regressions/`"]);
    let run = place.test("--cases 1 corpus::").passes().says(&["saved-findings", "regressions/"]);
    assert!(!run.stdout.contains("--keep"));
}

#[test]
fn no_acceptance_of_the_same_assertion_is_left_to_cover_a_kept_test() {
    let aborts = "{ echo \"mc: a.c:1: f: Assertion \\`x' failed.\" >&2; kill -ABRT $$; }";
    let place = Place::new();
    for variables in [4, 5] {
        with_counter(&place, &format!("[ $n = {variables} ] && {aborts}"));
        place.search(&format!(
            "--task mc --fail-fast --no-corpus --snapshots none --out o{variables} generator::"
        ));
        place.shell(&format!("countercheck replay o{variables}/findings/* --accept")).passes();
    }
    assert_eq!(place.list("snapshots/accepted").len(), 2);
    with_counter(&place, "");
    place.shell("countercheck replay o4/findings/* --keep").passes();
    assert_eq!(place.list("snapshots/accepted"), [""; 0]);
}

#[test]
fn a_shrunk_formula_keeps_its_options_in_a_corpus_and_in_reduce() {
    let (place, _) = with_finding(MISCOUNTS);
    let shrunk = place.read(place.report().only_finding().file("shrunk.cnf"));
    let on_windows = format!("\u{feff}{}", shrunk.replace('\n', " \r\n"));
    let typed =
        ["c Countercheck options ", "c countercheck: options: ", "c countercheck\u{a0}options = "];
    let typed = typed.map(|it| shrunk.replace("c countercheck options: ", it));
    let with_prose = format!("c countercheck 0.1.1: wrote this\n{shrunk}");
    for text in
        [shrunk.replace('\n', "\r"), shrunk, on_windows, with_prose].into_iter().chain(typed)
    {
        place.write("corpus/a.cnf", text);
        place.test("--corpus corpus --cases 1 --out later corpus::a").fails();
        place.run("reduce corpus/a.cnf -o smaller.cnf").passes().says(&["--cache 0"]);
    }
    place.run("reduce smaller.cnf -o smallest.cnf").passes();
}

#[test]
fn a_stated_answer_is_checked_beside_a_relation() {
    let place = Place::new();
    with_counter(&place, "[ $n = 6 ] && { echo s mc 3; exit; }");
    let text = "c countercheck check: rename\nc countercheck answer: 64\np cnf 6 0\n";
    place.write("snapshots/regressions/a.cnf", text);
    place.test(KEPT_ONLY).fails().says(&["it answers 3"]);
}

#[test]
fn an_acceptance_stays_while_both_builds_have_the_bug() {
    let (place, id) = with_finding(MISCOUNTS);
    place.run(&format!("replay {id} --accept")).passes();
    place.build("old", MISCOUNTS);
    place.run(&format!("replay {id} --keep --baseline ./old")).passes().says(&["stays until"]);
}

#[test]
fn a_file_passes_no_option_that_the_profile_would_not() {
    let place = Place::new();
    with_counter(&place, "[ \"$1\" = --log ] && touch \"$0-logged\"");
    let text = "c countercheck counter: mc\nc countercheck options: --log x\np cnf 1 0\n";
    place.write("snapshots/regressions/a.cnf", text);
    place.test(KEPT_ONLY).refuses(&["regressions/a.cnf", "would not pass: --log x"]);
    place.run("reduce snapshots/regressions/a.cnf -o smaller.cnf").refuses(&["would not pass"]);
    place.write("corpus/b.cnf", text);
    place.test("--corpus corpus --cases 1 corpus::b").passes().says(&["untested: the options"]);
    assert!(!place.path("mc-logged").exists());
}

#[test]
fn a_comment_that_cannot_be_right_is_an_error_with_its_place() {
    let place = Place::testing("specimen", "");
    for (comment, words) in [
        ("option: --cache 0", &["a.cnf:2", "`option` is none of"][..]),
        ("seed: many", &["a.cnf:2", "`many`"]),
        ("layout: odd", &["a.cnf:2", "`odd`"]),
        ("earlier call: p cnf 1 0", &["a.cnf:2", "TASK SEED"]),
        ("answer: 3", &["a.cnf says that the answer is 3, but it is 2"]),
    ] {
        let text =
            format!("c countercheck found this one: odd\nc countercheck {comment}\np cnf 1 0\n");
        place.write("snapshots/regressions/a.cnf", text);
        place.test(KEPT_ONLY).refuses(words);
    }
}

#[test]
fn a_kept_refusal_fails_with_no_baseline() {
    let refuses = "grep -qx 0 \"$f\" && { echo 'error: empty clause' >&2; exit 1; }";
    let place = Place::comparing(refuses, "");
    place.write("corpus/a.cnf", "p cnf 1 2\n1 0\n0\n");
    place.test(&format!("{BOTH} --corpus corpus --cases 1 corpus::a")).fails();
    place
        .run(&format!("replay {} --keep --command ./old", place.report().only_finding().id))
        .passes();
    place.test(&format!("--command ./new {KEPT_ONLY}")).fails();
}

#[test]
fn the_configuration_names_a_corpus_that_is_tested_beside_the_generators() {
    let place = Place::new();
    place.write("project/countercheck.toml", "counters = ['builtin']\ncorpus = 'mine'");
    place.write("project/mine/a.cnf", "p cnf 1 0\n");
    let list = "test --config project/countercheck.toml --list";
    place.run(list).passes().says(&["corpus::a:", "generator::cnfuzz:"]);
    assert!(!place.run(&format!("{list} --no-corpus")).stdout.contains("corpus::a:"));
    place.write("project/countercheck.toml", "counters = ['builtin']\ncorpus = ['mine', 'lost']");
    place.run(list).refuses(&["project/lost does not exist"]);
    place.write("project/countercheck.toml", "\ncorpus = 3");
    place.run(list).refuses(&["countercheck.toml:2", "a folder in quotes"]);
}

#[test]
fn replay_takes_several_findings_and_fails_while_one_is_there() {
    let (segfault, abort) = ("[ $n = 7 ] && kill -SEGV $$", "[ $n = 8 ] && kill -ABRT $$");
    let place = Place::comparing(&format!("{segfault}; {abort}"), "");
    place.write("corpus/a.cnf", "p cnf 7 0\n");
    place.write("corpus/b.cnf", "p cnf 8 0\n");
    place.test("--command ./new --corpus corpus --cases 1").fails();
    for (code, exit) in [(segfault, 101), (abort, 101), ("", 0)] {
        place.build("new", code);
        let run = place.shell("countercheck replay countercheck-out/findings/*").exits(exit);
        run.says(&["---- custom-segfault-", "---- custom-crash-", "no longer occurs"]);
    }
}

#[test]
fn an_old_failure_is_saved_with_the_command_that_shrinks_it() {
    let wrong = "[ $n -gt 5 ] && { echo s mc 252; exit; }";
    let place = Place::comparing(wrong, wrong);
    place.write("corpus/a.cnf", "p cnf 9 2\n1 2 0\n3 4 0\n");
    place.test(&format!("{BOTH} --corpus corpus --cases 1 corpus::a")).passes();
    let [file] = &place.list("countercheck-out/old")[..] else { panic!("one file is due") };
    let text = place.read(format!("countercheck-out/old/{file}"));
    place.shell(text.split_once("shrink: ").unwrap().1.lines().next().unwrap()).passes();
    assert_eq!(place.read("smaller.cnf"), "p cnf 6 0\n");
    place.test(&format!("{BOTH} --cases 1 textbook")).passes();
    assert_eq!(place.list("countercheck-out/earlier/0001/old"), [file.as_str()]);
}

/// Its cache knows a formula only by its number of clauses, once that is over 2.
const STATEFUL: &str = "
import itertools
def count(variables, clauses, cache={}):
    if len(clauses) > 2 and len(clauses) in cache:
        return cache[len(clauses)]
    rows = itertools.product((1, -1), repeat=variables)
    n = sum(all(any(row[abs(l) - 1] * l > 0 for l in c) for c in clauses) for row in rows)
    cache[len(clauses)] = n
    return n
";

fn with_stateful_function() -> Place {
    let place = Place::new();
    place.write("countercheck.toml", "[counter.mc]\nfunction = 'mc:count'\nmax-variables = 6");
    place.write("mc.py", STATEFUL);
    place
}

#[test]
fn state_that_survives_a_call_is_found_shrunk_replayed_and_kept_as_a_sequence() {
    if has("python3") {
        let place = with_stateful_function();
        place.search("-j 1 --fail-fast generator::enumerator").says(&["after 1 earlier call"]);
        let finding = place.report().only_finding();
        assert!(!finding.flaky && finding.variables <= 2, "{finding:?}");
        let script = finding.file("reproduce/reproduce.py");
        let printed = place.shell(&format!("python3 {}", script.display())).passes().stdout;
        assert_eq!(printed.lines().count(), 2);
        place.run(&format!("replay {} --keep", finding.id)).fails();
        place.test(KEPT_ONLY).fails();
        place.write("mc.py", STATEFUL.replace("len(clauses) > 2", "False"));
        place.run(&format!("replay {}", finding.id)).passes();
        place.test(KEPT_ONLY).passes();
    }
}

#[test]
fn a_finding_of_state_replays_even_if_it_was_not_shrunk() {
    if has("python3") {
        let place = with_stateful_function();
        place.test("-j 1 --cases 60 generator::enumerator").fails();
        let state: serde_json::Value =
            place.read("countercheck-out/progress.json").parse().unwrap();
        for bucket in state["buckets"].as_array().unwrap() {
            assert!(bucket["evidence"]["original"]["earlier"].is_array(), "{bucket}");
        }
        place.report().only_finding();
    }
}

#[test]
fn state_that_survives_in_the_baseline_too_is_old() {
    if has("python3") {
        let place = with_stateful_function();
        place.write("old/mc.py", STATEFUL);
        place
            .test("-j 1 --cases 30 --baseline old/mc.py generator::enumerator")
            .passes()
            .says(&["old"]);
    }
}

#[test]
fn a_flaky_finding_is_not_called_fixed_on_one_pass() {
    let every = |calls| {
        format!(
            "[ $n = 7 ] && echo >> \"$0-calls\" && [ $(($(wc -l < \"$0-calls\") % {calls})) = 1 ] && kill -SEGV $$"
        )
    };
    let place = Place::comparing(&every(3), "");
    place.write("corpus/a.cnf", "p cnf 7 0\n");
    place.test("--command ./new --corpus corpus --cases 1 corpus::a").fails();
    let finding = place.report().only_finding();
    place.build("new", &every(60));
    place.write("new-calls", "\n");
    let run = place.test("--command ./new --cases 1 saved-findings").passes();
    assert!(finding.flaky && !run.stdout.contains("no longer occurs"));
    place.run(&format!("replay {}", finding.id)).fails();
    place.build("new", "");
    place.run(&format!("replay {}", finding.id)).passes().says(&["either fixed or rare"]);
}

#[test]
fn a_finding_that_looked_steady_is_not_called_fixed_on_one_pass() {
    let place = Place::comparing("[ $n = 7 ] && kill -SEGV $$", "");
    place.write("corpus/a.cnf", "p cnf 7 0\n");
    place.test("--command ./new --corpus corpus --cases 1 corpus::a").fails();
    let finding = place.report().only_finding();
    place.build("new", "[ $n = 7 ] && ! rm \"$0-spared\" 2>&- && kill -SEGV $$");
    place.write("new-spared", "");
    place.run(&format!("replay {}", finding.id)).fails();
    place.write("new-spared", "");
    place.test("--command ./new --cases 1 saved-findings").fails();
    place.build("new", "grep -q '^p cnf 7 0' \"$f\" && { echo error >&2; exit 1; }");
    place.run(&format!("replay {}", finding.id)).passes().says(&["but it refuses a case with"]);
}

#[test]
fn a_flaky_finding_replays_though_its_case_hangs_now_and_then() {
    let on_calls = |cases| {
        format!(
            "[ $n = 7 ] && echo >> \"$0-calls\" && case $(wc -l < \"$0-calls\") in {cases} esac"
        )
    };
    let place = Place::comparing(&on_calls("1) kill -SEGV $$;;"), "");
    place.write("corpus/a.cnf", "p cnf 7 0\n");
    place.test("--command ./new --corpus corpus --cases 1 corpus::a").fails();
    let finding = place.report().only_finding();
    place.build("new", &on_calls("1|3) exec sleep 60;; 4) kill -SEGV $$;;"));
    place.write("new-calls", "");
    place.run(&format!("replay {} --timeout 1s", finding.id)).fails().says(&["with segfault"]);
}

#[test]
fn a_run_replaces_nothing_that_it_did_not_write() {
    let own = "{\"format\": 1} <title>Notes on countercheck</title>";
    for name in ["report.html", "report.json", "junit.xml", "progress.json", "kept/a.json"] {
        let (place, path) = (Place::new(), format!("docs/{name}"));
        place.write(&path, own);
        place.test("--cases 1 --out docs mr2").refuses(&[name, "did not write"]);
        assert_eq!((place.list("docs").len(), place.read(&path)), (1, own.into()));
    }
    let place = Place::testing("specimen", "--fault tautology");
    let paths = ["docs/index.html", "docs/findings/a.md", "docs/old/a.cnf"];
    let own = "c countercheck task: mc\np cnf 1 0\n";
    paths.iter().for_each(|it| place.write(it, own));
    (0..2).for_each(|_| drop(place.search("--fail-fast --out docs generator::degenerate")));
    assert_eq!(place.list("docs/earlier/0001/findings").len(), 1);
    assert_eq!(paths.map(|it| place.read(it)), [own; 3]);
}

#[test]
fn our_own_counter_does_not_stand_in_for_the_program_of_a_kept_test() {
    let place = Place::new();
    place.write("snapshots/regressions/a.cnf", "p cnf 1 0\n");
    place.test("--cases 1 corpus::").refuses(&["none is named"]);
}
