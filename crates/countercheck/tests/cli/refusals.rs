//! An error message is excused only where a degenerate formula or an odd layout is its cause.

use crate::support::{Place, quoted};

/// A counter that says `error` and exits 1 where the shell condition holds of its file.
fn refusing(place: &Place, condition: &str) {
    let error = "echo 'error: cannot do this' >&2; exit 1";
    place.script("mc", &format!("if {condition}; then {error}; fi\nexec specimen count \"$1\""));
}

const HAS_THREE_LITERALS: &str = "grep -Eq '^(-?[1-9][0-9]* ){3}' \"$1\"";
const CORPUS: &str = "--command ./mc --corpus corpus --cases 1 corpus::odd";

#[test]
fn an_error_is_not_excused_by_a_feature_that_did_not_cause_it() {
    let place = Place::new();
    place.write("corpus/odd.cnf", "p cnf 3 2\n1 2 3 0\n0\n");
    place.write("corpus/odd-one-out.cnf", "p cnf 1 0\n");
    refusing(&place, "grep -q '^0' \"$1\"");
    place.test(CORPUS).passes().says(&["it refused a case with empty-clause"]);
    refusing(&place, HAS_THREE_LITERALS);
    place.test(CORPUS).fails();
    assert_eq!(place.report().only_finding().kind, "crash");
}

#[test]
fn a_saved_fault_that_turns_into_such_an_error_is_not_fixed() {
    let place = Place::new();
    place.write("corpus/odd.cnf", "p cnf 0 1\n0\n");
    place.script("mc", "exec specimen count --fault empty-clause-skipped \"$1\"");
    place.test(CORPUS).fails();
    let replay = format!("replay {}", quoted(&place.report().only_finding().file("")));
    refusing(&place, "true");
    place.run(&replay).fails().says(&["cannot do this"]);
    refusing(&place, "grep -q '^0' \"$1\"");
    place.run(&replay).passes();
}

#[test]
fn refusing_what_the_format_promises_is_a_finding_that_names_the_quirk() {
    let place = Place::new();
    refusing(&place, "[ $(grep -c '^c p show' \"$1\") -gt 1 ]");
    let args = "--command ./mc --task pmc --generator enumerator relation::layout";
    place.search(args).says(&["a projection on several lines (split-projection)"]);
    let finding = place.report().only_finding();
    assert_eq!(finding.kind, "refused");
    assert_eq!(place.read(finding.file("shrunk.cnf")).matches("c p show").count(), 2);
    place.test(&format!("{args} --cases 25 --accept")).passes().says(&["known finding"]);
}

#[test]
fn refusing_a_layout_that_nothing_promises_is_noted() {
    let place = Place::new();
    refusing(&place, "grep -q '^$' \"$1\"");
    let args = "--command ./mc --generator enumerator --cases 25 relation::layout";
    place.test(args).passes().says(&["it refused a case with blank-lines"]);
}

#[test]
fn a_new_error_replays_though_an_old_crash_hides_its_cause() {
    let old = "grep -q '^p cnf [7-9] [1-9]' \"$f\" && kill -SEGV $$";
    let error = "grep -q '^p cnf 7 0' \"$f\" && { echo 'error: cannot do this' >&2; exit 1; }";
    let place = Place::comparing(&format!("{old}; {error}"), old);
    place.write("corpus/odd.cnf", "p cnf 7 0\n");
    place.test("--command ./new --baseline ./old --corpus corpus --cases 1 corpus::odd").fails();
    let finding = place.report().only_finding();
    assert!(!place.read(finding.file("report.md")).contains("flaky"));
    let finding = quoted(&finding.file(""));
    let replay = format!("replay {finding} --command ./new");
    place.run(&replay).fails().says(&["cannot do this"]);
    // With the crash gone, it shows as a refusal that only a baseline makes a failure.
    place.build("new", error);
    place.run(&replay).passes().says(&["It need not take such a formula"]);
}

#[test]
fn an_error_whose_cause_is_hidden_is_seen_on_a_renaming_too() {
    let crash = "[ $n -ge 7 ] && ! grep -q '^0$' \"$f\" && kill -SEGV $$";
    let error = |unit| {
        format!(
            "{crash}; [ $n = 7 ] && grep -q '^{unit} 0' \"$f\" && {{ echo error >&2; exit 1; }}"
        )
    };
    let place = Place::comparing(&error("1"), &error("-*[2-7]"));
    place.write("corpus/odd.cnf", "p cnf 7 2\n1 0\n0\n");
    let run = place.test("--command ./new --baseline ./old --corpus corpus --cases 1 corpus::odd");
    run.fails().says(&["may have moved"]);
}
