//! A change that makes nothing worse passes.

use crate::support::{BOTH, Place, assertion, three_sat};

#[test]
fn a_trial_that_draws_only_what_both_builds_refuse_is_ignored() {
    // It takes only the layout in which we write a file ourselves.
    let fussy = "[ $n -gt 2 ] && grep -qEvx 'p cnf [0-9]+ [0-9]+|c t mc|(-?[1-9][0-9]* )*0' \"$f\" && { echo 'error: layout' >&2; exit 1; }";
    let place = Place::comparing(fussy, fussy);
    place.test(&format!("{BOTH} --cases 3 --generator 3satgen relation::layout textbook")).passes();
    let place = Place::comparing("grep -q '^p cnf [26] ' \"$f\" || { echo s UNKNOWN; exit; }", "");
    place.shell("cp new old").passes();
    place.test("--command ./new --baseline ./old --cases 1 --generator parity relation::layout textbook").passes();
    assert_eq!(place.report().trial("layout").status, "ignored");
}

#[test]
fn a_slow_start_an_old_hang_or_a_hard_corpus_is_no_slowdown() {
    for (code, flags) in [
        ("sleep 0.3", "--time 4s"),
        ("[ $n -gt 8 ] && exec sleep 100", "--time 4s"),
        ("[ $n = 125 ] && exec sleep 100", "--time 6s --timeout 500ms --corpus corpus"),
    ] {
        let place = Place::comparing(code, code);
        place.write("corpus/easy.cnf", "p cnf 2 0\n");
        place.write("corpus/hard.cnf", three_sat(125, 310));
        place.test(&format!("{BOTH} {flags} slower corpus::")).passes();
        assert_eq!(place.report().findings, []);
    }
}

#[test]
fn a_right_answer_may_take_longer_than_a_wrong_one() {
    let place = Place::comparing("[ $n = 30 ] && sleep 1", "[ $n = 30 ] && { echo s mc 1; exit; }");
    place.write("corpus/easy.cnf", "p cnf 2 0\n");
    place.write("corpus/free.cnf", "p cnf 30 0\n");
    place.test(&format!("{BOTH} --cases 1 --corpus corpus slower")).passes();
}

#[test]
fn an_accepted_assertion_is_the_same_on_another_line_and_under_another_name() {
    let at = |line| format!("[ $n -ge 7 ] && {}", assertion(line, "fits"));
    let place = Place::comparing(&at(7), &at(8));
    let test = "--cases 8 generator::3satgen saved-findings";
    place.test(&format!("--command ./new {test} --accept")).passes();
    let id = place.report().only_finding().id;
    let run = place.test(&format!("--command ./old {test}")).passes().says(&["known finding"]);
    assert!(!run.stdout.contains("no longer occurs"));
    place.run(&format!("replay {id} --bisect --command ./old")).fails();
}

#[test]
fn an_old_abort_that_says_something_else_now_is_old() {
    let logged = "{ echo 'reading the clauses' >&2; kill -ABRT $$; }".to_owned();
    for (new, old) in
        [(logged, "kill -ABRT $$".into()), (assertion(7, "size"), assertion(7, "len"))]
    {
        let [new, old] = [new, old].map(|it| format!("[ $n -ge 7 ] && {it}"));
        let place = Place::comparing(&new, &old);
        place.write("corpus/nine.cnf", "p cnf 9 1\n1 2 0\n");
        let sources = "--corpus corpus --generator 3satgen --time 4s corpus:: generator::";
        place.test(&format!("{BOTH} {sources}")).passes().says(&["old, as the baseline fails too"]);
    }
}

#[test]
fn an_old_assertion_that_a_heuristic_has_moved_is_old() {
    let on = |sign| format!("grep -qx -e '{sign}1 0' \"$f\" && {}", assertion(7, "sane"));
    let place = Place::comparing(&on(""), &on("-"));
    place.write("corpus/unit.cnf", "p cnf 3 2\n1 0\n2 3 0\n");
    let test = format!("{BOTH} --corpus corpus --cases 1 corpus::");
    place.test(&test).passes().says(&["old, as the baseline fails too"]);
    place.build("old", &on("-").replace("sane", "other"));
    place.test(&test).fails();
}

#[test]
fn a_disagreement_can_be_accepted_only_if_the_baseline_contradicts_itself() {
    let saying = |count| {
        let is_whole = "grep -q '^p cnf 200 400' \"$f\"";
        format!("{is_whole} && {{ echo s mc {count}; exit; }}\n[ $n -gt 9 ] && exec echo s UNKNOWN")
    };
    let place = Place::comparing(&saying("5000"), &saying("$(cksum <\"$f\" | cut -d' ' -f1)"));
    place.write("corpus/easy.cnf", "p cnf 2 0\n");
    place.write("corpus/hard.cnf", three_sat(200, 400));
    let test = format!("{BOTH} --corpus corpus --cases 1 --time 4s corpus::");
    place.test(&format!("{test} --accept")).says(&["our oracle cannot tell which is right"]);
    place.test(&test).passes().says(&["known finding"]);
    place.build("old", &saying("6000"));
    place.test(&test).fails();
}
