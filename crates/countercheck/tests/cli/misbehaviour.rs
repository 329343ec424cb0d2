//! A subject that behaves badly gets the right verdict, and leaves nothing behind.

use std::fs;

use rustix::process::Signal;

use crate::support::{Place, eventually, quoted};

/// A place whose subject misbehaves on formulas with a unit clause, and a corpus of one such.
fn misbehaving(habit: &str) -> Place {
    let place = Place::new();
    let pids = quoted(&place.path("pids"));
    place.set_subject("specimen", &format!("--misbehave {habit} --pid-file {pids}"));
    place.write("corpus/unit.cnf", "p cnf 1 1\n1 0\n");
    place.write("pids", "");
    place
}

const ONE_CASE: &str = "test --task mc --corpus corpus --seed 1 --cases 1 corpus::unit";

/// The subject's processes that still run. A zombie has ended, whether or not it is reaped.
fn survivors(place: &Place) -> Vec<String> {
    let runs = |pid: &&str| {
        let stat = fs::read_to_string(format!("/proc/{pid}/stat"));
        stat.is_ok_and(|stat| stat.contains("(specimen) ") && !stat.contains(") Z "))
    };
    place.read("pids").lines().filter(runs).map(String::from).collect()
}

#[track_caller]
fn assert_nothing_is_left(place: &Place) {
    assert_ne!(place.read("pids"), "");
    eventually("no process is left", || survivors(place).is_empty());
    eventually("no scratch file is left", || place.list(place.scratch()).is_empty());
    assert_eq!(place.list(""), ["corpus", "countercheck-out", "countercheck.toml", "pids"]);
}

#[track_caller]
fn assert_verdict(habit: &str, limits: &str, kind: Option<&str>) {
    let place = misbehaving(habit);
    let mut running = place.start(&format!("{ONE_CASE} {limits}"));
    let megabytes = running.watch_memory();
    running.wait().exits(if kind.is_some() { 101 } else { 0 });
    let kinds: Vec<_> = place.report().findings.into_iter().map(|finding| finding.kind).collect();
    assert_eq!(kinds, Vec::from_iter(kind));
    assert!(megabytes < 200, "it took {megabytes} MB");
    assert_nothing_is_left(&place);
}

#[test]
fn a_hang_on_a_tiny_formula_fails() {
    assert_verdict("hang", "--timeout 300ms", Some("hang"));
}

#[test]
fn closing_the_pipes_and_hanging_fails() {
    assert_verdict("close-pipes", "--timeout 300ms", Some("hang"));
}

#[test]
fn eating_all_memory_on_a_tiny_formula_fails() {
    assert_verdict("eat-memory", "--memory 50M", Some("out-of-memory"));
}

#[test]
fn output_without_end_fails() {
    assert_verdict("flood", "--timeout 30s", Some("no-answer"));
}

#[test]
fn silence_fails() {
    assert_verdict("silent", "", Some("no-answer"));
}

#[test]
fn a_right_answer_after_much_chatter_passes() {
    assert_verdict("chatter", "--timeout 60s", None);
}

#[test]
fn a_right_answer_passes_though_a_child_holds_the_pipes() {
    assert_verdict("fork", "", None);
}

#[test]
fn a_right_answer_passes_though_a_child_leaves_the_process_group() {
    assert_verdict("daemon", "", None);
}

#[test]
fn a_right_answer_passes_though_files_are_left_around() {
    assert_verdict("litter", "", None);
}

#[test]
fn a_clean_refusal_of_degenerate_formulas_is_only_noted() {
    let place = misbehaving("refuse-degenerate");
    let run = place.run("test --task mc --seed 1 --cases 60 generator::degenerate");
    run.passes().says(&["note: ", "refused"]);
}

#[track_caller]
fn assert_stops_cleanly(signal: Signal, code: Option<i32>) {
    let place = misbehaving("hang");
    let running = place.start(&format!("{ONE_CASE} --timeout 10m"));
    // The first call is on a textbook formula, and the second hangs.
    eventually("it hangs", || place.read("pids").lines().count() > 1);
    running.signal(signal);
    assert_eq!(running.wait().code, code);
    assert_nothing_is_left(&place);
    assert_eq!(place.report().findings, []);
}

#[test]
fn nothing_outlives_ctrl_c() {
    assert_stops_cleanly(Signal::INT, Some(130));
}

#[test]
fn nothing_outlives_sigterm() {
    assert_stops_cleanly(Signal::TERM, Some(130));
}

#[test]
fn nothing_outlives_sigkill() {
    assert_stops_cleanly(Signal::KILL, None);
}

#[test]
fn an_interrupted_run_keeps_its_findings() {
    let place = Place::testing("specimen", "--fault free-hidden-doubles");
    let running = place.start("test --task pmc --seed 1 --cases 100000000 generator::enumerator");
    eventually("a finding is saved", || !place.list("countercheck-out/findings").is_empty());
    running.signal(Signal::INT);
    running.wait().exits(130).says(&["--resume"]);
    assert!(place.path(place.report().findings[0].file("shrunk.cnf")).exists());
}

#[test]
fn a_case_whose_check_was_interrupted_is_checked_after_resume() {
    let place = Place::new();
    // It fails one formula. Its second call on that, which looks for the cause, takes for ever.
    let code = r#"[ "$n" -gt 12 ] && mkdir "$0.chosen" 2>/dev/null && cp "$f" "$0.cnf"
        if cmp -s "$f" "$0.cnf"; then
            mkdir "$0.first" 2>/dev/null || { mkdir "$0.second" 2>/dev/null && sleep 100; }
            echo 'error: no room' >&2; exit 1
        fi"#;
    place.build("mc", code);
    let command = "test --command ./mc --seed 1 --time 5s -j 1 generator::guided";
    let running = place.start(command);
    eventually("its second call has begun", || place.path("mc.second").exists());
    running.signal(Signal::INT);
    running.wait().exits(130);
    place.run(&format!("{command} --resume")).fails().says(&["no room"]);
}

#[test]
fn an_interrupted_run_calls_no_trial_ok() {
    let place = Place::testing("specimen", "");
    let running = place.start("test --task mc --seed 1 --cases 100000000 generator::enumerator");
    let has_passed = || {
        let saved = std::fs::read(place.path("countercheck-out/progress.json")).unwrap_or_default();
        let saved: serde_json::Value = serde_json::from_slice(&saved).unwrap_or_default();
        saved["trials"][0]["cases"].as_u64() > Some(0)
    };
    eventually("some cases have passed", has_passed);
    running.signal(Signal::INT);
    let run = running.wait().exits(130).says(&["generator::enumerator --resume"]);
    assert!(!run.stdout.contains(" ok"), "{}", run.stdout);
}

#[test]
fn a_slow_answer_is_inconclusive_even_after_a_hang() {
    let place = Place::new();
    place.script("mc", "grep -qx '1 0' \"$1\" && sleep 100\ngrep -qx '2 0' \"$1\" && sleep 0.6\nspecimen count \"$1\"");
    place.write("corpus/a-hangs.cnf", "p cnf 1 1\n1 0\n");
    place.write("corpus/b-slow.cnf", "p cnf 2 1\n2 0\n");
    place.run("test --command ./mc --corpus corpus --cases 1 --timeout 200ms -j 1").fails();
    assert_eq!(place.report().trial("a-hangs").status, "failed");
    assert_eq!(place.report().trial("b-slow").status, "ignored");
}

#[test]
fn replay_does_not_take_a_slow_answer_for_the_end_of_a_hang() {
    let place = Place::new();
    place.write("corpus/slow.cnf", "p cnf 7 0\n");
    place.script("mc", "grep -q '^p cnf 7 0' \"$1\" && sleep 8; specimen count \"$1\"");
    place
        .test("--command './mc {cnf}' --corpus corpus --cases 1 --timeout 300ms corpus::slow")
        .fails();
    place.run(&format!("replay {}", place.report().only_finding().id)).fails().says(&["hang"]);
}
