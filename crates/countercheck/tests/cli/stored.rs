//! What is stored is never lost, and never obeyed.

use std::fs;

use crate::support::{Place, has, quoted};

const FAULTY: &str = "--command 'specimen count --fault opposite-units-count-one {cnf}'";
const RUN: &str = "--corpus corpus --cases 1 corpus::units";

fn with_failing_file() -> Place {
    let place = Place::new();
    place.write("corpus/units.cnf", "p cnf 2 3\n1 2 0\n1 0\n-1 0\n");
    place
}

/// The same folder, as a user sees it who has never run anything.
fn as_stranger(place: Place) -> Place {
    place.with_variable("COUNTERCHECK_CACHE", "other-cache")
}

#[test]
fn bless_fails_when_it_cannot_write_and_leaves_the_old_snapshot() {
    let place = with_failing_file();
    place.run("bless --corpus corpus --accept").passes();
    let before = place.read("snapshots/units.snap");
    place.write("corpus/units.cnf", "p cnf 2 0\n");
    let run = place.shell(
        "trap '' XFSZ; ulimit -f 0; countercheck bless --corpus corpus --accept >/dev/null 2>&1",
    );
    run.exits(2);
    assert_eq!(place.read("snapshots/units.snap"), before);
    place
        .run("bless --corpus corpus --accept --snapshots corpus/units.cnf")
        .refuses(&["cannot write"]);
}

#[test]
fn files_of_one_name_in_two_corpora_each_keep_their_snapshot() {
    let place = Place::testing("specimen", "");
    place.write("one/x.cnf", "p cnf 1 0\n");
    place.write("two/x.cnf", "p cnf 2 0\n");
    place.run("bless --corpus one --accept").passes();
    place.test("--corpus two --cases 1").passes();
    place.run("bless --corpus two --accept").passes();
    let run = place.run("bless --corpus two --corpus one").passes();
    assert_eq!(run.stdout.matches("unchanged").count(), 2);
    place.write("two/x.cnf", "p cnf 3 0\n");
    place.test("--corpus one --cases 1").passes();
    place.test("--corpus two --cases 1").refuses(&["another formula"]);
}

#[test]
fn resuming_leaves_the_users_own_folders() {
    let place = with_failing_file();
    place.test(&format!("{FAULTY} {RUN}")).fails();
    place.shell("cd countercheck-out/findings && cp -r custom-* copy && mkdir notes && echo 1 > notes/a").passes();
    place.run("test --resume").fails();
    assert_eq!(place.read("countercheck-out/findings/notes/a"), "1\n");
    assert!(place.path("countercheck-out/findings/copy/shrunk.cnf").exists());
}

#[test]
fn findings_that_cannot_be_accepted_are_still_reported() {
    let place = with_failing_file();
    place.shell("mkdir snapshots && ln -s nowhere snapshots/accepted").passes();
    place.test(&format!("{FAULTY} {RUN} --accept")).refuses(&["cannot write", "countercheck-out"]);
    assert!(place.path(place.report().only_finding().file("report.md")).exists());
}

#[test]
fn a_finding_can_be_accepted_several_times_at_once() {
    let place = with_failing_file();
    place.test(&format!("{FAULTY} {RUN}")).fails();
    let accept = format!("replay {} --accept", place.report().only_finding().id);
    for running in Vec::from_iter((0..12).map(|_| place.start(&accept))) {
        running.wait().passes();
    }
    assert_eq!(place.list("snapshots/accepted").len(), 1);
}

#[test]
fn reduce_writes_through_a_link() {
    let place = with_failing_file();
    place.shell("ln -s real.cnf link.cnf").passes();
    place.run(&format!("reduce corpus/units.cnf -o link.cnf {FAULTY}")).passes();
    assert!(place.path("link.cnf").is_symlink() && place.read("real.cnf").starts_with("p cnf 1 2"));
}

#[test]
fn the_program_that_a_strangers_file_names_is_never_run() {
    let place = with_failing_file();
    let ran = quoted(&place.path("ran"));
    place.script(
        "theirs",
        &format!("touch {ran}\nexec specimen count --fault opposite-units-count-one \"$1\""),
    );
    place.test(&format!("--command ./theirs {RUN}")).fails();
    let id = place.report().only_finding().id;
    place.run(&format!("replay {id} --accept")).passes();
    let accepted = format!("snapshots/accepted/{id}.toml");
    place.write(&accepted, place.read(&accepted).replace("\"custom\"", "\"specimen=./theirs\""));
    fs::remove_file(place.path("ran")).unwrap();

    let place = as_stranger(place);
    for finding in [&id, &accepted] {
        place.run(&format!("replay {finding}")).refuses(&["--counter or --command"]);
    }
    place.run("test --resume").refuses(&["was not started by you", "--command ./theirs"]);
    assert!(!place.path("ran").exists());
    place.run(&format!("replay {id} {FAULTY}")).fails();
}

#[test]
fn nor_is_an_option_passed_that_the_profile_would_not_pass() {
    let place = with_failing_file();
    place.set_subject("specimen", "--fault opposite-units-count-one");
    place.test(&format!("{RUN} --accept")).passes();
    let accepted = format!("snapshots/accepted/{}", place.list("snapshots/accepted")[0]);
    let option = toml::Value::from(place.path("written").to_str().unwrap());
    place.write(
        &accepted,
        place.read(&accepted) + &format!("options = {{ --pid-file = {option} }}\n"),
    );
    place.run(&format!("replay {accepted}")).refuses(&["would not pass", "--pid-file"]);
    place.test("--cases 1 saved-findings textbook").says(&["would not pass"]);
    assert!(!place.path("written").exists());
}

#[test]
fn bisection_reaches_commits_from_before_the_configuration() {
    if !has("git") {
        return;
    }
    let place = with_failing_file();
    let commit = |files: &str, name: &str| {
        let commit =
            format!("git add {files} && git -c user.name=test -c user.email= commit -q -m {name}");
        place.shell(&commit).passes();
    };
    place.shell("git init -q").passes();
    for (name, flags) in
        [("first", ""), ("second", ""), ("faulty", "--fault opposite-units-count-one")]
    {
        place.script("mc", &format!("exec specimen count {flags} \"$1\" # {name}"));
        commit("mc", name);
    }
    place.write("countercheck.toml", "[counter.mine]\nprogram = './mc'\nargs = '{cnf}'");
    commit("countercheck.toml", "configured");
    place.test(RUN).fails();
    let id = place.report().only_finding().id;
    let bisect =
        format!("git bisect start HEAD HEAD~3 && git bisect run countercheck replay {id} --bisect");
    place.shell(&bisect).passes().says(&["is the first", "\n    faulty\n"]);
}
