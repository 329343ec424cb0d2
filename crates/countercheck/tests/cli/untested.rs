//! Exit 0 means that what was asked for was tested.

use crate::support::{Place, assert_holds, quoted};

const WRONG: &str = "p cnf 1 2\n1 0\n-1 0\n";

#[test]
fn a_corpus_follows_links_and_names_what_it_leaves_out() {
    let place = Place::testing("specimen", "--fault opposite-units-count-one");
    place.write("elsewhere/linked.cnf", WRONG);
    place.write("corpus/attached.cnf.txt", WRONG);
    place.write("corpus/notes.md", "");
    place
        .shell("cd corpus && ln -s ../elsewhere more && ln -s . again && ln -s nowhere gone")
        .passes();
    place.test("--corpus corpus --cases 1").fails().says(&["notes.md", "cannot open corpus/gone"]);
    let failed = place.report().trials.into_iter().filter(|it| it.status == "failed");
    assert_eq!(
        Vec::from_iter(failed.map(|it| it.name)),
        ["attached", "gone", "more/linked"].map(|name| format!("mine::corpus::{name}"))
    );
    assert_holds(&place.read("countercheck-out/junit.xml"), &["notes.md"]);
}

#[test]
fn a_corpus_with_no_verdict_at_all_is_work_left_undone() {
    let place = Place::testing("specimen", "");
    place.write("good/pair.cnf", "p cnf 2 1\n1 2 0\n");
    place.write("other/xor.cnf", "p cnf 2 1\nx1 2 0\n");
    let run = place.test("--corpus good --corpus other --cases 1").exits(2);
    run.says(&["no file of other reached a verdict; it has xor"]);
}

#[test]
fn a_named_task_must_be_supported_and_get_a_verdict() {
    let place = Place::new();
    place.test("--counter specimen --task mc,qbf").refuses(&["no subject supports qbf"]);
    place
        .script("mc", "grep -q 'c p show 0' \"$1\" && echo error && exit 1\nspecimen count \"$1\"");
    place.write("corpus/f-plain.cnf", "p cnf 1 0\n");
    place.write("corpus/f-shown.cnf", "p cnf 1 0\nc p show 0\n");
    let run = place.test("--command ./mc --task mc,pmc --corpus corpus --cases 1 corpus::f-");
    run.refuses(&["no case of the task pmc reached a verdict"]);
}

#[test]
fn under_ci_a_run_must_name_its_subject() {
    let place = Place::new().with_variable("CI", "true");
    std::fs::remove_file(place.path("countercheck.toml")).unwrap();
    place.test("--cases 1 mr2").refuses(&["no subject is named", "Commit"]);
    place.test("--cases 1 mr2 --counter builtin").passes();
}

#[test]
fn a_profile_that_names_only_its_program_keeps_all_that_the_flag_tests() {
    for name in ["ganak", "cryptominisat"] {
        let place = Place::new();
        let by_flag = place.test(&format!("--list --counter {name}=specimen")).passes().stdout;
        place.write("countercheck.toml", format!("[counter.{name}]\nprogram = 'specimen'"));
        assert_eq!(place.test("--list").passes().stdout, by_flag);
    }
}

#[test]
fn a_trial_gets_more_cases_until_one_has_a_verdict() {
    let place = Place::new();
    let refusal = "grep -q '^p cnf [0-9]* 0' \"$1\" || grep -qx 0 \"$1\" && echo error && exit 1";
    place.script("mc", &format!("{refusal}\nexec specimen count \"$1\""));
    let had_more = (1..=25).filter(|seed| {
        place
            .run(&format!("test --command ./mc --seed {seed} --cases 1 generator::degenerate"))
            .passes();
        place.report().trial("degenerate").cases > 1
    });
    assert!(had_more.count() > 0);
}

#[test]
fn a_crash_on_one_task_is_a_finding_once_another_has_been_answered() {
    let place = Place::new();
    place.script("mc", "grep -q weight \"$1\" && kill -SEGV $$\nexec specimen count \"$1\"");
    place.test("--command ./mc --task mc,wmc textbook").fails();
    assert_eq!(place.report().findings[0].kind, "segfault");
}

#[test]
fn a_stale_snapshot_fails_until_it_is_blessed_again() {
    let place = Place::testing("specimen", "");
    let (bless, test) = ("bless --corpus corpus --accept", "--corpus corpus --cases 1");
    place.write("corpus/f.cnf", "p cnf 3 2\n1 2 0\n2 3 0\n");
    for edited in ["p cnf 3 2\n2 3 0\n1 2 0\n", "p cnf 3 2\n2 3 0\n1 2 0\nc MUST MULTIPLY BY 2 0\n"]
    {
        place.run(bless).passes();
        place.test(test).passes();
        place.write("corpus/f.cnf", edited);
        place.test(test).refuses(&["f.snap is of another formula", "bless"]);
    }
    place.run(bless).passes().says(&["f: 10"]);
    place.test(test).passes();
    assert_eq!(place.list("snapshots"), ["f.snap"]);
}

#[test]
fn an_expected_count_is_read_from_a_compressed_file() {
    let place = Place::new();
    place.write("corpus/f.cnf", "c expected: 2; a slip\np cnf 2 1\n1 2 0\n");
    if crate::support::has("gzip") {
        place.shell(&format!("gzip {}", quoted(&place.path("corpus/f.cnf")))).passes();
        place.run("bless --corpus corpus --accept").fails().says(&["a slip"]);
    }
}
