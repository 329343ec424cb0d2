//! What one run leaves for the next: accepted findings, and saved ones.

use crate::support::{Finding, Place, quoted};

const REPEATS: &str = "--fault repeated-literal";
const RUN: &str = "test --task mc --generator degenerate --seed 1 --cases 60 --skip relation::";

fn with_accepted_finding() -> Place {
    let place = Place::testing("specimen", REPEATS);
    place.run(&format!("{RUN} --accept")).passes();
    assert_eq!(place.list("snapshots/accepted").len(), 1);
    place
}

#[test]
fn an_accepted_finding_is_shown_but_passes_on_any_seed() {
    let place = with_accepted_finding();
    let other = "test --generator clause-builder,cnfuzz --seed 2 --cases 6 --out other";
    place.run(other).passes().says(&["known finding"]);
    assert!(place.report_in("other").only_finding().known);
}

#[test]
fn an_accepted_finding_is_a_small_text_that_names_no_local_path() {
    let text = with_accepted_finding().shell("cat snapshots/accepted/*").passes().stdout;
    assert!(text.len() < 1000 && text.contains("p cnf") && !text.contains("my counter"), "{text}");
}

#[test]
fn another_fault_still_fails_beside_an_accepted_one() {
    let place = with_accepted_finding();
    place.set_subject("specimen", &format!("{REPEATS} --fault last-variable-forgotten"));
    place.run(RUN).fails();
    let known: Vec<_> = place.report().findings.iter().map(|finding| finding.known).collect();
    assert!(known.contains(&true) && known.contains(&false), "{known:?}");
}

#[test]
fn an_accepted_finding_that_is_fixed_is_pointed_out() {
    let place = with_accepted_finding();
    let id = place.report().only_finding().id;
    place.set_subject("specimen", "");
    place.run(RUN).passes().says(&[&id, "no longer occurs"]);
}

#[test]
fn one_finding_can_be_accepted_by_replaying_it() {
    let place = Place::testing("specimen", REPEATS);
    place.run(RUN).fails();
    let folder = quoted(&place.report().only_finding().file(""));
    place.run(&format!("replay {folder} --accept")).passes();
    place.run(RUN).passes();
}

#[test]
fn a_saved_finding_is_replayed_by_later_runs() {
    let place = Place::testing("specimen", "--fault opposite-units-abort");
    place.search("--task mc --generator enumerator generator::");
    let first = place.report().only_finding();
    let later = "test --task mc --seed 2 --cases 1 --skip relation:: --skip generator::";
    for _ in 0..2 {
        place.run(later).fails();
        assert_eq!(place.report().only_finding().id, first.id);
    }
    place.run(&format!("{later} --no-corpus")).passes();
}

#[test]
fn a_new_run_keeps_the_findings_of_an_earlier_one() {
    let place = Place::testing("specimen", REPEATS);
    place.run(RUN).fails();
    let earlier = place.report();
    place.set_subject("specimen", "");
    place.run(RUN).passes().says(&["earlier/0001"]);
    assert_eq!(place.report_in("countercheck-out/earlier/0001"), earlier);
    let reproducer = earlier.only_finding().reproducer;
    assert!(place.path("countercheck-out/earlier/0001").join(reproducer).exists());
}

#[test]
fn files_of_a_newer_format_are_refused_with_advice() {
    let place = with_accepted_finding();
    let finding = place.report().only_finding();
    let renumber = |file: &str, from: &str| {
        place.write(file, place.read(file).replacen(from, &from.replace('1', "2"), 1));
    };
    renumber(&format!("snapshots/accepted/{}.toml", finding.id), "format = 1");
    place.run(RUN).refuses(&[&finding.id, "upgrade"]);
    renumber(finding.file("finding.json").to_str().unwrap(), "\"format\": 1");
    place.run(&format!("replay {}", quoted(&finding.file("")))).refuses(&["upgrade"]);
    renumber("countercheck-out/progress.json", "\"format\": 1");
    place.run("merge countercheck-out --out whole").refuses(&["upgrade"]);
}

#[test]
fn a_fault_that_only_looks_like_a_fixed_accepted_one_fails() {
    let place = with_accepted_finding();
    place.set_subject("specimen", "--fault tautology");
    place.run(RUN).fails();
}

#[test]
fn a_bug_with_no_trigger_is_accepted_for_its_one_case_and_says_so() {
    let place = Place::testing("specimen", "--fault implied-weight-lost");
    let test = "--task wmc --cases 10 generator::3satgen";
    place.test(&format!("{test} --accept")).passes().says(&["only its one case", "--baseline"]);
    place.test("--task wmc saved-findings").passes().says(&["known finding"]);
    place.test(test).fails();
}

#[test]
fn a_case_that_has_an_accepted_trigger_and_still_fails_without_it_fails() {
    let place = with_accepted_finding();
    place.write("corpus/both.cnf", "p cnf 8 2\n1 2 3 4 5 6 7 0\n8 8 1 0\n");
    let test = "--corpus corpus --cases 1 both";
    place.test(test).passes().says(&["known finding"]);
    place.set_subject("specimen", &format!("{REPEATS} --fault split-follows-six-literals"));
    place.test(test).fails();
    assert_eq!(place.report().only_finding().triggers, [""; 0]);
}

#[test]
fn two_accepted_faults_in_one_case_pass() {
    let place = Place::testing("specimen", &format!("{REPEATS} --fault tautology"));
    place.write("corpus/one-a.cnf", "p cnf 2 1\n1 1 2 0\n");
    place.write("corpus/one-b.cnf", "p cnf 2 1\n1 -1 2 0\n");
    place.write("corpus/both.cnf", "p cnf 4 2\n1 1 2 0\n3 -3 4 0\n");
    place.test("--corpus corpus --cases 1 one- --accept").passes();
    place.test("--corpus corpus --cases 1 both").passes().says(&["known finding"]);
}

#[test]
fn an_assertion_is_accepted_whatever_the_case_but_another_message_is_not() {
    for (message, code) in
        [("mc: a.cpp:7: f: Assertion `x' failed.", 0), ("free(): invalid pointer", 101)]
    {
        let place = Place::new();
        let crash = format!("cat >&2 <<'END'\n{message}\nEND\nkill -ABRT $$");
        place.script(
            "mc",
            &format!("grep -q '^p cnf [0-6] ' \"$1\" && exec specimen count \"$1\"\n{crash}"),
        );
        let test = "--command ./mc --cases 6 generator::3satgen";
        place.test(&format!("{test} --accept")).passes();
        place.test(test).exits(code);
    }
}

#[test]
fn an_accepted_choice_of_an_option_does_not_cover_another() {
    let place = Place::new();
    let wrong_with = |values: &str| {
        place.script(
            "mc",
            &format!("case $2 in {values}) echo s mc 99; exit;; esac\nexec specimen count \"$@\""),
        );
    };
    place.write(
        "countercheck.toml",
        "[counter.mc]\nprogram = './mc'\noptions.--polarity = ['true', 'false']",
    );
    let test = "--cases 40 generator::enumerator";
    wrong_with("true");
    place.test(&format!("{test} --accept")).passes();
    place.test(test).passes();
    wrong_with("true|false");
    place.test(test).fails();
}

#[test]
fn a_flaky_or_half_shrunk_accepted_finding_covers_no_more_than_any_other() {
    for (old, new) in [("flaky = false", "flaky = true"), ("shape = \"tiny\"\n", "")] {
        let place = with_accepted_finding();
        let file = format!("snapshots/accepted/{}", place.list("snapshots/accepted")[0]);
        let edited = place.read(&file).replace(old, new);
        place.write(&file, &edited);
        place.set_subject("specimen", &format!("{REPEATS} --fault last-unit-lost"));
        place.run(RUN).fails();
        let is_new_one =
            |it: &Finding| !it.known && !it.triggers.contains(&"repeated-literal".into());
        assert!(edited.contains(new) && place.report().findings.iter().any(is_new_one));
    }
}
