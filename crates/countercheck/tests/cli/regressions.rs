//! A case that the baseline handles and the subject does not is a regression, whatever else forgives it.

use crate::support::{BOTH, Place, assert_holds, assertion, three_sat};

const REFUSE: &str = "{ echo 'error: not this' >&2; exit 1; }";
const ONE_FILE: &str = "--task mc,wmc --corpus corpus --cases 1 --skip slower";

/// The change passes by itself, fails against its baseline, and its finding replays.
#[track_caller]
fn assert_only_the_baseline_shows(code: &str, formula: &str, kind: &str) {
    let place = Place::comparing(code, "");
    place.write("corpus/odd.cnf", formula);
    place.write("corpus/plain.cnf", "p cnf 2 1\n1 2 0\n");
    place.test(&format!("--command ./new {ONE_FILE}")).passes();
    place.shell("cp new copy").passes();
    place.test(&format!("--command ./new --baseline ./copy {ONE_FILE}")).passes();
    place.test(&format!("{BOTH} {ONE_FILE}")).fails();
    let finding = place.report().findings.remove(0);
    assert_eq!(finding.kind, kind);
    place.run(&format!("replay {}", finding.id)).fails();
    place.build("new", "");
    place.run(&format!("replay {}", finding.id)).passes();
}

#[test]
fn refusing_what_the_baseline_answers_fails() {
    for (line, formula) in [
        ("c p weight 1 [2-9]", "p cnf 1 0\nc t wmc\nc p weight 1 3 0\nc p weight -1 1 0\n"),
        ("0$", "p cnf 1 1\n0\n"),
        (".*\r", "p cnf 2 1\r\n1 2 0\r\n"),
    ] {
        assert_only_the_baseline_shows(
            &format!("grep -q '^{line}' \"$f\" && {REFUSE}"),
            formula,
            "refused",
        );
    }
}

#[test]
fn a_count_that_is_now_rounded_or_approximate_fails() {
    let rounded = "[ $n -ge 60 ] && { printf 'c s exact double float %.15e\\n' $(count); exit; }";
    let wide = format!("p cnf 70 1\n{}0\n", String::from_iter((1..=70).map(|it| format!("{it} "))));
    assert_only_the_baseline_shows(rounded, &wide, "wrong-count");
    let estimate = "[ $n -ge 9 ] && { echo c s approx arb int $(($(count) * 3 / 2)); exit; }";
    assert_only_the_baseline_shows(estimate, "p cnf 9 0\n", "wrong-count");
}

/// Code that prints a weighted count in this format.
fn printing(format: &str) -> String {
    let print = format!(
        "awk -F/ '{{ printf \"c s exact double float {format}\\n\", $1 / ($2 ? $2 : 1) }}'"
    );
    format!("grep -q weight \"$f\" && {{ count | {print}; exit; }}")
}

#[test]
fn half_the_right_digits_fail_and_one_fewer_does_not() {
    let place = Place::comparing(&printing("%.15g"), &printing("%.16g"));
    place.write(
        "corpus/third.cnf",
        "p cnf 1 1\nc t wmc\nc p weight 1 1/3 0\nc p weight -1 2/3 0\n1 0\n",
    );
    place.test(&format!("{BOTH} {ONE_FILE}")).passes();
    place.build("new", &printing("%.6g"));
    place.test(&format!("{BOTH} {ONE_FILE}")).fails().says(&["half the right digits"]);
}

#[test]
fn zero_is_never_right_for_a_small_count() {
    let place = Place::comparing(&printing("%f"), "");
    place.write(
        "corpus/small.cnf",
        "p cnf 1 1\nc t wmc\nc p weight 1 1e-7 0\nc p weight -1 1 0\n1 0\n",
    );
    for subjects in ["--command ./new", BOTH] {
        place.test(&format!("{subjects} --no-corpus {}", "--task wmc textbook")).passes();
        place
            .test(&format!("{subjects} {ONE_FILE} small textbook"))
            .fails()
            .says(&["it answers 0,"]);
    }
}

#[test]
fn a_python_function_that_returns_a_float_for_a_large_count_fails() {
    let place = Place::new();
    let function = "def count(variables, clauses):\n    if len(clauses) == 1 and len(set(map(abs, clauses[0]))) == len(clauses[0]):\n        return TWO ** variables - TWO ** (variables - len(clauses[0]))\n    is_true = lambda bits, lit: (bits >> (abs(lit) - 1) & 1) == (lit > 0)\n    return variables < 12 and sum(all(any(is_true(bits, it) for it in c) for c in clauses) for bits in range(2 ** variables)) or (0 if variables < 12 else None)\n";
    place.write("mc.py", function.replace("TWO", "2.0"));
    place.write("old/mc.py", function.replace("TWO", "2"));
    place.write("countercheck.toml", "[counter.mc]\nfunction = 'mc:count'");
    place.write(
        "corpus/wide.cnf",
        format!("p cnf 70 1\n{}0\n", String::from_iter((1..=70).map(|it| format!("{it} ")))),
    );
    place.test("--corpus corpus --cases 1 wide").passes();
    place.test("--corpus corpus --cases 1 wide --baseline old/mc.py").fails().says(&["rounded"]);
}

#[test]
fn an_option_that_the_help_still_lists_must_still_work() {
    let help = |options: &str| format!("[ \"$1\" = --help ] && {{ echo '{options}'; exit; }}");
    let (listed, run) = (
        help("  --cache=N  use the cache, 0 or 1 (default: 1)"),
        "--command './new {options} {cnf}' --baseline ./old textbook",
    );
    for code in [REFUSE, "exit", "{ echo s UNKNOWN; exit; }"] {
        let broken = format!("case $* in *--cache=0*) {code};; esac");
        let place = Place::comparing(&format!("{listed}\n{broken}"), &listed);
        assert_holds(place.test(run).fails().after("options:"), &["--cache=0"]);
        place.build(
            "new",
            &format!("{}\n{broken}", help("  --quick=N  be quick, 0 or 1 (default: 1)")),
        );
        place.test(&format!("{run} --no-corpus")).passes().says(&["no longer has them: --cache"]);
    }
}

#[test]
fn a_refused_option_is_new_if_the_baseline_takes_it_on_the_case_or_on_a_textbook_formula() {
    for refused in ["[ $n -lt 3 ]", "[ $n -ge 3 ]"] {
        let cutting = |code: &str| format!("case $* in *--cut*) {code};; esac");
        let place = Place::comparing(&cutting(REFUSE), &cutting(&format!("{refused} && {REFUSE}")));
        let profile =
            "[counter.mc]\nprogram = './new'\nargs = '{options} {cnf}'\noptions.--cut = ['3']";
        place.write("countercheck.toml", profile);
        let comments = "c countercheck task: mc\nc countercheck options: --cut 3";
        place.write("corpus/cut.cnf", format!("{comments}\np cnf 5 1\n1 0\n"));
        let run = "--baseline ./old --corpus corpus --cases 1 corpus::cut";
        place.test(run).fails().says(&["it refuses its options"]);
    }
}

#[test]
fn a_bug_that_a_new_default_exposes_can_be_accepted_only_if_the_baseline_has_it() {
    let build = |default, wrong| {
        let help =
            format!("echo '  --phase=N  the first value, 0 or 1 (default: {default})'; exit");
        let phase = format!("p={default}; case $* in *--phase=0*) p=0;; *--phase=1*) p=1;; esac");
        format!("[ \"$1\" = --help ] && {{ {help}; }}\n{phase}\n[ $p$n = 17 ] && {wrong}")
    };
    let wrong = "{ echo s mc 3; exit; }";
    let place = Place::comparing(&build(1, wrong), &build(0, wrong));
    place.write("corpus/seven.cnf", "p cnf 7 0\n");
    let run = "--command './new {options} {cnf}' --baseline ./old --corpus corpus --cases 1 --options none seven";
    place.test(run).fails();
    place.run(&format!("replay {} --accept", place.report().only_finding().id)).passes();
    place.test(run).passes().says(&["known finding"]);
    place.build("old", &build(0, ":"));
    place.test(run).fails();
}

#[test]
fn a_botched_fix_fails_though_the_baseline_is_wrong_on_a_renaming() {
    let wrong_on = |clause| {
        format!(
            "[ $n = 2 ] && [ \"$(grep -v '^[cp]' \"$f\")\" = '{clause}' ] && {{ echo s mc 1; exit; }}"
        )
    };
    let place = Place::comparing(&wrong_on("2 0"), &wrong_on("1 0"));
    place.write("corpus/second.cnf", "p cnf 2 1\n2 0\n");
    let test = format!("{BOTH} --corpus corpus --cases 1 corpus::");
    place.test(&test).fails().says(&["may have moved", "--accept"]);
    place.run(&format!("replay {} --accept", place.report().only_finding().id)).passes();
    place.test(&test).passes().says(&["known finding"]);
}

#[test]
fn a_task_that_the_baseline_lacks_has_no_baseline() {
    let (unweighted, run) = (
        "sed -i '/weight/d; /^c t/d' \"$f\"",
        format!("{BOTH} --task mc,wmc --cases 10 generator::3satgen"),
    );
    let place = Place::comparing("", unweighted);
    place.test(&run).passes().says(&["with no baseline", "wmc"]);
    place.build("new", &format!("[ $n -gt 4 ] && {unweighted}"));
    place.test(&run).fails();
}

#[test]
fn a_corpus_file_that_is_never_answered_now_fails_a_timed_run() {
    let place = Place::comparing("[ $n = 33 ] && exec sleep 100", "[ $n = 33 ] && sleep 0.1");
    place.write("corpus/large.cnf", "p cnf 33 1\n1 2 0\n");
    place.test(&format!("{BOTH} --corpus corpus --time 2s --timeout 3s corpus::")).fails();
    assert_eq!(place.report().findings[0].kind, "hang");
}

#[test]
fn an_accepted_bug_that_was_fixed_fails_when_it_comes_back() {
    for bug in ["{ echo s mc 99; exit; }".into(), assertion(7, "sane")] {
        let faulty = format!("grep -qx 0 \"$f\" && {bug}");
        let place = Place::comparing(&faulty, &faulty);
        place.write("corpus/empty.cnf", "p cnf 2 2\n1 2 0\n0\n");
        let test = "--corpus corpus --cases 1 corpus::";
        place.test(&format!("--command ./new {test} --accept")).passes();
        place.test(&format!("{BOTH} {test}")).passes();
        place.build("old", "");
        place.test(&format!("{BOTH} {test}")).fails();
    }
}

#[test]
fn an_accepted_assertion_that_now_fires_on_smaller_formulas_fails() {
    let from = |variables| format!("[ $n -ge {variables} ] && {}", assertion(7, "fits"));
    let place = Place::comparing(&from(40), &from(40));
    place.write("corpus/large.cnf", "p cnf 45 1\n1 2 0\n");
    place.write("corpus/small.cnf", "p cnf 9 1\n1 2 0\n");
    let test = "--corpus corpus --cases 1 corpus::";
    place.test(&format!("--command ./new {test} --accept")).passes();
    place.build("new", &from(7));
    place.test(&format!("{BOTH} {test}")).fails();
    assert!(place.report().findings.iter().any(|it| !it.known && it.variables == 7));
}

#[test]
fn a_worse_ending_than_the_baselines_fails_and_a_milder_one_does_not() {
    let endings = ["{ echo s mc 99; exit; }", "kill -SEGV $$", "{ echo s UNKNOWN; exit; }"];
    let [wrong, crash, unknown] = endings.map(|it| format!("[ $n -ge 9 ] && {it}"));
    for (new, old, code) in
        [(&wrong, &crash, 101), (&crash, &unknown, 101), (&crash, &wrong, 0), (&unknown, &crash, 0)]
    {
        let place = Place::comparing(new, old);
        place.write("corpus/nine.cnf", "p cnf 9 0\n");
        place.test(&format!("{BOTH} --corpus corpus --cases 1 corpus::")).exits(code);
    }
}

#[test]
fn a_line_that_the_baseline_always_gets_wrong_does_not_excuse_a_wrong_count() {
    let stale = |more| {
        format!("echo c s log10-estimate 77; echo c s exact arb int $(($(count) + {more})); exit")
    };
    let place = Place::comparing(&stale("(n > 8)"), &stale("0"));
    place.write("corpus/nine.cnf", "p cnf 9 0\n");
    place.test(&format!("{BOTH} --corpus corpus --cases 1 corpus::")).fails();
}

#[test]
fn what_a_files_own_text_causes_is_not_excused_by_our_rewrite_of_it() {
    let on_crlf = |code| format!("grep -q '\r' \"$f\" && {code}");
    let guess = "[ $n = 125 ] && { echo s mc 1000000; exit; }";
    let place = Place::comparing(&format!("{}\n{guess}", on_crlf("exec sleep 100")), guess);
    place.write("corpus/hard.cnf", three_sat(125, 310).replace('\n', "\r\n"));
    place.test(&format!("{BOTH} --corpus corpus --time 3s --timeout 300ms corpus::")).fails();

    let on_empty = "grep -q '^0' \"$f\" && kill -SEGV $$";
    let place = Place::comparing(on_empty, "");
    place.write("corpus/empty.cnf", "p cnf 2 2\r\n1 2 0\r\n0\r\n");
    let test = "--command ./new --corpus corpus --cases 1 corpus::empty";
    place.test(&format!("{test} --accept")).passes();
    place.build("new", &format!("[ $n -lt 2 ] && {on_empty}\n{}", on_crlf("kill -SEGV $$")));
    place.test(test).fails();
}

#[test]
fn a_known_warning_of_ubsan_hides_no_crash_that_follows_it() {
    let warning = "[ $n -ge 7 ] && echo 'a.cpp:3:4: runtime error: signed integer overflow' >&2";
    let freed = "{ printf '==1==ERROR: AddressSanitizer: heap-use-after-free on address 0x1\\n #0 0x2 in evict a.cpp:9\\n' >&2; exit 1; }";
    for crash in ["kill -SEGV $$", freed] {
        let place = Place::comparing(&format!("{warning}\n[ $n -ge 9 ] && {crash}"), warning);
        place.write("corpus/nine.cnf", "p cnf 9 0\n");
        let test = "--corpus corpus --cases 1 corpus::";
        place.test(&format!("{BOTH} {test}")).fails();
        place.test(&format!("--command ./old {test} --out before --accept")).passes();
        place.test(&format!("--command ./new {test} --out after")).fails();
    }
}

#[test]
fn assertions_that_say_nothing_are_told_apart_by_their_source_or_their_function() {
    let python = |source| {
        format!(
            "{{ printf 'Traceback (most recent call last):\\n  File \"mc.py\", line 3, in count\\n    {source}\\nAssertionError\\n' >&2; exit 1; }}"
        )
    };
    let in_function = |name| assertion(7, "false").replace("main", name);
    for [accepted, other] in
        [["assert ok", "assert cached"].map(python), ["parse", "evict"].map(in_function)]
    {
        let [accepted, other] = [accepted, other].map(|it| format!("[ $n -ge 9 ] && {it}"));
        let place = Place::comparing(&other, &accepted);
        place.write("corpus/nine.cnf", "p cnf 10 0\n");
        let test = "--corpus corpus --cases 1 nine";
        place.test(&format!("--command ./old {test} --accept")).passes();
        place.test(&format!("--command ./old {test}")).passes();
        place.test(&format!("--command ./new {test}")).fails();
    }
}

#[test]
fn an_accepted_panic_does_not_cover_another_one_in_its_file() {
    let panic = |line| {
        let words = "assertion left == right failed\\n   3: core::panicking::assert_failed";
        format!(
            "{{ printf 'thread main panicked at src/mc.rs:{line}:5:\\n{words}\\n' >&2; exit 101; }}"
        )
    };
    let [accepted, other] = [10, 90].map(|line| format!("[ $n -ge 9 ] && {}", panic(line)));
    let place = Place::comparing(&other, &accepted);
    let test = "--corpus corpus --cases 1 corpus::";
    place.write("corpus/first.cnf", "p cnf 10 0\n");
    place.test(&format!("--command ./old {test} --accept")).passes();
    place.write("corpus/second.cnf", "p cnf 12 1\n1 2 0\n");
    place.test(&format!("--command ./old {test}")).passes();
    place.test(&format!("--command ./new {test}")).fails();
}

#[test]
fn a_solver_that_stops_printing_its_model_fails() {
    let place = Place::comparing(
        "specimen sat \"$f\" | grep -v '^v' | grep -qx 's SATISFIABLE' && { echo s SATISFIABLE; exit 10; }\nexec specimen sat \"$f\"",
        "exec specimen sat \"$f\"",
    );
    place.test("--command ./new --task sat textbook").passes();
    place.test(&format!("{BOTH} --task sat textbook")).fails().says(&["no model"]);
}
