//! What one run leaves for the next: accepted findings, and saved ones.

use crate::support::{Place, quoted};

const DOUBLES: &str = "--fault free-hidden-doubles";
const RUN: &str = "test --task pmc --generator enumerator --seed 1 --cases 40 --skip relation::";

fn with_accepted_finding() -> Place {
    let place = Place::testing("specimen", DOUBLES);
    place.run(&format!("{RUN} --accept")).passes();
    assert_eq!(place.list("snapshots/accepted").len(), 1);
    place
}

#[test]
fn an_accepted_finding_is_shown_but_passes_on_any_seed() {
    let place = with_accepted_finding();
    let other = "test --task pmc --generator clause-builder,cnfuzz --seed 2 --cases 6 --out other";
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
    place.set_subject("specimen", &format!("{DOUBLES} --fault fixed-variable-counted-free"));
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
    let place = Place::testing("specimen", DOUBLES);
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
    let place = Place::testing("specimen", DOUBLES);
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
    place.set_subject("specimen", "--fault pure-shown-eliminated");
    place.run(RUN).fails();
}

#[test]
fn a_smaller_case_under_a_vague_known_finding_is_pointed_out() {
    let place = Place::new();
    let wrong_from = |variables: u32| {
        let is_large = format!("[ $(awk '/^p/ {{ print $3 }}' \"$1\") -ge {variables} ]");
        place.script("mc", &format!("{is_large} && echo s mc 3 && exit\nspecimen count \"$1\""));
    };
    place.write("corpus/free.cnf", "p cnf 70 0\n");
    let test = "test --command ./mc --corpus corpus --cases 1 free";
    wrong_from(64);
    place.run(&format!("{test} --accept")).passes().says(&["only its size"]);
    wrong_from(60);
    place.run(test).passes().says(&["60 variables, and the accepted case has 64"]);
    wrong_from(41);
    place.run(test).fails();
}
