//! Bad usage, input and set-up exit 2, and say what to do.

use crate::support::{Place, has};

fn with_empty_cache() -> Place {
    Place::new().with_variable("COUNTERCHECK_CACHE", "cache")
}

#[test]
fn an_unknown_counter_gets_a_suggestion() {
    let advice = ["`ganka`", "`ganak`", "countercheck counters"];
    Place::new().run("test --counter ganka").refuses(&advice);
}

#[test]
fn a_missing_program_is_named_with_how_to_get_it() {
    let place = Place::new().with_variable("PATH", "");
    place.run("test --counter dsharp").refuses(&["dsharp", "QuMuLab/dsharp"]);
    place.run("test --counter ganak=build/ganak").refuses(&["build/ganak"]);
    place.run("test --command 'nowhere {cnf}'").refuses(&["nowhere"]);
}

#[test]
fn a_file_that_cannot_be_run_is_named() {
    let place = Place::new();
    place.write("notes.txt", "no program");
    place.run("test --command './notes.txt {cnf}'").refuses(&["notes.txt"]);
}

#[test]
fn a_missing_python_is_named() {
    let place = with_empty_cache().with_variable("PATH", "");
    place.run("test --counter ganak").refuses(&["Python", "--counter NAME=PROGRAM"]);
}

#[test]
fn a_failed_install_shows_pips_words_and_leaves_nothing_to_be_mistaken_for_a_package() {
    if !has("python3") {
        return;
    }
    let place = with_empty_cache().with_variable("PIP_NO_INDEX", "1");
    place.run("test --counter pyganak@0.0.99").refuses(&["pyganak==0.0.99", "pip"]);
    place.run("test --counter pyganak@0.0.99 --offline").refuses(&["--offline"]);
}

#[test]
fn offline_forbids_installing() {
    if has("python3") {
        let place = with_empty_cache();
        place.run("test --counter pyganak --offline").refuses(&["pyganak", "--offline"]);
        assert_eq!(place.list("cache"), [""; 0]);
    }
}

#[test]
fn listing_trials_installs_and_writes_nothing() {
    let place = with_empty_cache().with_variable("PATH", "");
    place.run("test --counter ganak --list").passes().says(&["ganak::relation::mr2: test"]);
    assert_eq!(place.list(""), ["countercheck.toml"]);
}

#[test]
fn a_filter_that_matches_nothing_refuses() {
    Place::new().run("test mr9").refuses(&["`mr9`", "--list"]);
    Place::new().run("test mr2 --exact").refuses(&["--list"]);
}

#[test]
fn output_that_cannot_be_read_is_shown_with_the_command_and_advice() {
    let place = Place::new();
    place.script("mc", "echo The answer is 2");
    let shown = ["./case.cnf", "p cnf", "The answer is 2", "count-patterns"];
    place.run("test --command './mc {cnf}'").refuses(&shown);
    place.script("mc", "echo s SATISFIABLE; echo models: 2");
    place.run("test --command './mc {cnf}'").refuses(&["models: 2", "count-patterns"]);
    place.script("mc", "echo bad flag >&2; exit 3");
    place.run("test --command './mc {cnf}'").refuses(&["bad flag", "code 3", "exit-codes"]);
}

#[test]
fn bad_flags_are_refused_by_name() {
    let place = Place::new();
    for (args, named) in [
        ("test --cases 0", "--cases"),
        ("test --time soon", "--time"),
        ("test --timeout 0s", "--timeout"),
        ("test --memory lots", "--memory"),
        ("test --shard 0/4", "--shard"),
        ("test --shard 5/4", "--shard"),
        ("test --test-threads 0", "--test-threads"),
        ("test --task count", "pwmc"),
        ("test --generator cnfuz", "`cnfuzz`"),
        ("test --corpus nowhere", "nowhere"),
        ("test --config nowhere.toml", "nowhere.toml"),
        ("test --command 'specimen count {file}'", "{cnf}"),
        ("test --command \"specimen 'count {cnf}\"", "quote"),
        ("test --command ''", "empty"),
        ("test --counter specimen --task qbf", "does not support qbf"),
        ("test --out countercheck.toml", "--out"),
        ("test --sede 1", "--seed"),
        ("sweep --max-vars 2", "--max-clauses"),
        ("sweep --max-vars 2 --max-clauses 2 --counter specimen-sat", "mc"),
        ("generate 3satgen --set rato=4", "ratio"),
        ("generate 3satgen --cases 2", "--out"),
        ("replay nowhere", "nowhere"),
        ("count nowhere.cnf", "nowhere.cnf"),
    ] {
        place.run(args).refuses(&[named]);
    }
}

#[test]
fn an_ill_formed_file_is_named_with_its_line_by_every_command() {
    let place = Place::new();
    place.write("corpus/bad.cnf", "c fine\np cnf 2 2\n1 2 0\n1 two 0\n");
    for args in [
        "count corpus/bad.cnf",
        "sample corpus/bad.cnf",
        "reduce corpus/bad.cnf -o small.cnf",
        "bless --corpus corpus",
    ] {
        place.run(args).refuses(&["bad.cnf:4", "two"]);
    }
    place.write("corpus/good.cnf", "p cnf 1 0\n");
    place.test("--corpus corpus --cases 1").refuses(&["bad.cnf:4", "two"]);
    assert_eq!(place.report().trial("good").status, "passed");
}

#[test]
fn an_ill_formed_prefix_is_named_with_its_line() {
    let place = Place::new();
    for (text, line) in [
        ("p cnf 2 1\na 1 0\ne 1 2 0\n1 2 0\n", 3),
        ("p cnf 2 1\na 1 0\n1 2 0\ne 2 0\n", 4),
        ("p cnf 2 1\na -1 0\ne 2 0\n1 2 0\n", 2),
        ("p cnf 2 1\na 1 0\ne 3 0\n1 2 0\n", 3),
    ] {
        place.write("bad.qdimacs", text);
        place.run("count bad.qdimacs").refuses(&[&format!("bad.qdimacs:{line}")]);
    }
}

#[test]
fn a_header_past_the_limit_refuses() {
    let place = Place::new();
    place.write("huge.cnf", "p cnf 4000000000 1\n1 0\n");
    place.run("count huge.cnf").refuses(&["huge.cnf:1", "variables"]);
}
