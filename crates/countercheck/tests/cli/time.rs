//! Time ends the search, but never passes for it.

use serde_json::Value;

use crate::support::{BOTH, Place, assertion, has, three_sat};

#[test]
fn work_that_the_time_leaves_undone_exits_2_and_can_be_resumed() {
    let place = Place::comparing("[ -e \"$0-slow\" ] && sleep 0.2", "");
    (0..30).for_each(|number| place.write(&format!("corpus/{number}.cnf"), "p cnf 1 0\n"));
    place.write("new-slow", "");
    let cases = "test --cases 100 generator::enumerator --out cases";
    for job in [cases, "sweep --max-vars 2 --max-clauses 2", "test --corpus corpus"] {
        let run = place.run(&format!("{job} --command ./new --time 1s -j 2"));
        assert!(!run.stdout.contains("enumerator ... ok"), "{}", run.stdout);
        run.refuses(&["Raise --time"]);
    }
    assert!(place.read("countercheck-out/junit.xml").contains("<error"));
    std::fs::remove_file(place.path("new-slow")).unwrap();
    place.run(&format!("{cases} --command ./new --resume")).passes();
    assert_eq!(place.report_in("cases").trial("enumerator").cases, 100);
}

#[test]
fn a_run_is_not_resumed_once_a_corpus_file_has_been_edited() {
    let place = Place::testing("specimen", "--fault opposite-units-count-one");
    place.write("corpus/a.cnf", "p cnf 1 1\n1 0\n");
    place.test("--corpus corpus --cases 1").passes();
    place.write("corpus/a.cnf", "p cnf 1 2\n1 0\n-1 0\n");
    place.test("--corpus corpus --cases 1 --resume").refuses(&["corpus::a has changed"]);
}

#[test]
fn an_enumerator_gets_formulas_that_it_can_count_and_its_bug_is_found() {
    if !has("picosat") {
        return;
    }
    let place = Place::new();
    let wrong = "[ $(grep -c '^-*[0-9]* 0' \"$f\") = 3 ] && [ $n -gt 10 ] && { echo s SOLUTIONS 1234567; exit 20; }";
    place.build("mc", &format!("{wrong}\nexec picosat \"$@\""));
    place.test("--counter picosat-all=./mc --time 10s -j 2").fails();
    let report = place.report();
    assert!(report.findings.iter().all(|it| it.kind.starts_with("wrong")), "{report:#?}");
    assert!(report.trials.iter().filter(|it| it.cases == 1).count() < 3, "{report:#?}");
}

#[test]
fn an_accepted_failure_takes_one_more_call_and_no_probing() {
    let place = Place::testing("specimen", "--fault repeated-literal");
    place.test("--task mc --cases 60 generator::degenerate --accept").passes();
    place.test("--task mc --time 2s --options none generator::degenerate").passes();
    let report: Value = serde_json::from_str(&place.read("countercheck-out/report.json")).unwrap();
    let looking = report["calls_by_purpose"]["looking into failures"].as_u64().unwrap();
    assert!(looking <= 2 * place.report().only_finding().failing_cases, "{report}");
}

#[test]
fn a_workers_long_call_has_its_time_after_many_short_ones() {
    let place = Place::new();
    let busy = "end = time.process_time() + 0.1\n    while variables == 30 and time.process_time() < end: pass";
    place.write("mc.py", format!("import time\ndef count(variables, clauses):\n    time.sleep(0.015)\n    {busy}\n    return 2 ** variables\n"));
    place.write("countercheck.toml", "[counter.mc]\nfunction = 'mc:count'");
    (0..20).for_each(|number| place.write(&format!("corpus/f-{number}.cnf"), "p cnf 1 0\n"));
    place.write("corpus/f-last.cnf", "p cnf 30 0\n");
    place.test("--corpus corpus --cases 1 -j 1 corpus::f-").passes();
    let report: Value = serde_json::from_str(&place.read("countercheck-out/report.json")).unwrap();
    assert!(report["trials"][20]["seconds"].as_f64().is_some_and(|it| it > 0.05), "{report}");
}

#[test]
fn a_build_that_is_stopped_has_lost_whatever_cpu_time_its_baseline_takes() {
    // Both of the baseline's processes work at once, so its CPU time may be twice its wall time.
    let work = "awk 'BEGIN { for (i = 0; i < 1000000; i++); }'";
    let place = Place::comparing(
        "[ $n = 30 ] && exec sleep 100",
        &format!("[ $n = 30 ] && {{ {work} & {work}; wait; }}"),
    );
    place.write("corpus/a.cnf", "p cnf 30 0\n");
    place.test(&format!("{BOTH} --corpus corpus --time 3s slower")).fails().says(&["over 10.00"]);
}

#[test]
fn shrinking_that_has_used_up_its_share_goes_on_later() {
    // Two faults share the time. The first stalls once, half shrunk, for longer than its share.
    let place = Place::new();
    let clauses =
        "c=$(grep -c '^-*[0-9]* .*0$' \"$f\"); [ $c -lt 3 ] && exec specimen count \"$f\"";
    let stall = "[ $c -gt 9 -a $c -lt 20 ] && mkdir \"$0-stalled\" 2>/dev/null && exec sleep 100";
    place.build(
        "mc",
        &format!("{clauses}\n{stall}\ngrep -q 'p show' \"$f\" && kill -ABRT $$; kill -SEGV $$"),
    );
    place.write("corpus/a.cnf", three_sat(20, 60));
    place.write("corpus/b.cnf", three_sat(20, 60) + "c p show 1 2 0\n");
    place
        .test("--command ./mc --task mc,pmc --corpus corpus --cases 1 --time 12s -j 1 corpus::a corpus::b")
        .fails();
    let sizes = Vec::from_iter(place.report().findings.iter().map(|it| it.clauses));
    assert_eq!(sizes, [3, 3]);
}

#[test]
fn triage_does_not_wait_for_a_baseline_that_hangs_on_smaller_cases() {
    let has_option = "[ \"$1\" = --cache ] && [ \"$n\" -gt 6 ]";
    let crash = format!("{has_option} && {}", assertion(7, "fits"));
    let hang = format!("{has_option} && [ $n -lt 12 ] && sleep 5 && touch \"$0.waited\"");
    let place = Place::comparing(&crash, &hang);
    let profile = "program = './new'\nargs = '{options} {cnf}'\noptions.--cache = ['0']";
    place.write("countercheck.toml", format!("[counter.mc]\n{profile}\n"));
    let file = "c countercheck task: mc\nc countercheck options: --cache 0\np cnf 12 0\n";
    place.write("snapshots/regressions/a.cnf", file);
    place.test("--counter mc --baseline ./old --time 20s regressions/").fails();
    assert!(!place.path("old.waited").exists());
}
