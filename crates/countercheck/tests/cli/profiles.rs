//! How programs are named, started and told apart.

use crate::support::{Place, assert_holds, has, three_sat};

const TEXTBOOK: &str = "--task mc --cases 1 textbook";

#[test]
fn a_subject_may_read_only_standard_input() {
    let place = Place::new();
    place.script(
        "mc",
        "[ $# = 0 ] && exec specimen count --fault opposite-units-count-one /dev/stdin",
    );
    let run = place.search("--command './mc < {cnf}' generator::degenerate");
    assert_holds(run.after("command:"), &["mc' < ./case.cnf"]);
    place.test("--command ./mc").refuses(&["< {cnf}"]);
}

#[test]
fn a_configuration_that_names_nothing_is_an_error() {
    let place = Place::new();
    place.write("countercheck.toml", "");
    place.test("--cases 1").refuses(&["countercheck.toml names no subject"]);
    place.test(&format!("--counter builtin {TEXTBOOK}")).passes();
}

#[test]
fn a_version_is_the_programs_own_and_builds_are_told_apart_by_content() {
    let place = Place::new();
    let version =
        "[ $1 = --version ] && printf 'c o CMS SHA1: 11\\nc o ApproxMC SHA1: 22\\n' && exit";
    let build = |n| place.script("mc", &format!("# {n}\n{version}\nexec specimen approx \"$@\""));
    let test = format!("--counter approxmc=./mc {TEXTBOOK} --resume");
    build(1);
    place.test(&test).passes().says(&["testing approxmc: ApproxMC SHA1: 22"]);
    place.test(&test).passes();
    build(2);
    place.test(&test).refuses(&["its approxmc is build"]);
}

#[test]
fn two_builds_of_one_counter_cannot_outvote_another() {
    let place = Place::new();
    place.write("corpus/hard.cnf", three_sat(280, 1400));
    place.script("mc", "echo s mc $1");
    let wrong = format!("[counter.a]\nprogram = './mc'\nargs = '{} {{cnf}}'", "9".repeat(100));
    place.write("countercheck.toml", format!("{wrong}\n[counter.b]\nextends = 'a'"));
    place.test("--counter a --counter b --command './mc 0' --corpus corpus --cases 1 hard").fails();
    let blamed: Vec<_> = place.report().findings.into_iter().map(|it| it.counter).collect();
    assert_eq!(blamed, ["a", "b"]);
}

#[test]
fn a_native_build_stands_for_a_python_module() {
    let place = Place::new();
    place.script("unigen", "exec specimen sample \"$@\"");
    place.script("cmsgen", "exec specimen sample $1 $2 $3 $4 \"$7\" > \"${6:-/dev/null}\"");
    place.script("d4v2", "exec specimen count \"$2\"");
    for name in ["unigen", "cmsgen", "d4v2"] {
        place.test(&format!("--counter {name}=./{name} --cases 1 textbook")).passes();
    }
    place.script("d4v2", "exec specimen count --fault tautology \"$2\"");
    place.search("--counter d4v2=./d4v2 generator::degenerate");
    place.test("--counter d4v2=./d4v2 saved-findings").fails();
    place.test("--counter tididi=./d4v2").refuses(&["countercheck init"]);
}

#[test]
fn sharpsat_td_reaches_its_tree_decomposition_and_is_called_a_fork() {
    let place = Place::new();
    let listing = place.run("counters").passes();
    assert_holds(listing.after("sharpsat-td"), &["modified fork in aspmc"]);
    if has("python3") && cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        place.write("corpus/a.cnf", three_sat(20, 40));
        place.write("corpus/b.cnf", "p cnf 0 1\n0\n");
        place.test("--counter sharpsat-td --task mc --corpus corpus --cases 1 corpus::b").fails();
        let finding = place.report().only_finding();
        let page = place.read(finding.file("report.md"));
        assert_holds(&page, &["modified fork"]);
        let commands = page.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0;
        place
            .shell(&format!("cp corpus/a.cnf case.cnf\n{commands}"))
            .says(&["c o Primal edges", "c o width"]);
        place.test("--counter sharpsat-td --task mc --corpus corpus --cases 1 corpus::a").passes();
        assert_eq!(place.report().trial("corpus::a").status, "passed");
    }
}

#[test]
fn shards_are_found_in_a_folder_however_they_were_unpacked() {
    let place = Place::new();
    for part in 1..=2 {
        place.test(&format!("--cases 2 mr2 --shard {part}/2 --out shards/{part}")).passes();
    }
    place.run("merge shards --out whole").passes();
    place.run("merge shards/1 --out whole").refuses(&["missing shard 2/2"]);
}

#[test]
fn a_misread_fraction_is_a_fault_but_a_disputed_projection_is_withheld() {
    if has("python3") && cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        let place = Place::new();
        place.write("corpus/third.cnf", "p cnf 1 0\nc p weight 1 1/3 0\nc p weight -1 1 0\n");
        place.write("corpus/none.cnf", "p cnf 2 1\nc p show 0\n1 2 0\n");
        place.write("corpus/plain.cnf", "p cnf 2 1\n1 2 0\n");
        place.test("--counter sharpsat-td --corpus corpus --cases 1 corpus::third").fails();
        place
            .test("--counter d4v2 --corpus corpus --cases 1 corpus::none corpus::plain")
            .says(&["empty-projection"]);
        assert_eq!(place.report().trial("corpus::none").status, "ignored");
    }
}

#[test]
fn each_mode_of_a_program_is_tested_on_the_cases_that_it_is_for() {
    let place = Place::new();
    let profile = "[counter.mine]\nprogram = './mc'\ntasks = ['mc', 'wmc']\n\
        args = '--mode exact {options} {cnf}'\n\
        modes = [{ tasks = ['wmc'], options = { --mode = 'fast' }, skip-options = ['--check'] }]\n\
        options.--check = ['']";
    place.write("countercheck.toml", profile);
    let is_right_use =
        r#"[ "$3" != --mode ] && { [ $2 = exact ] || { [ $# = 3 ] && grep -q 'c t wmc' "$f"; }; }"#;
    let with = |code: &str| {
        place.build(
            "mc",
            &format!("[ -f \"$f\" ] || exit; {is_right_use} || kill -SEGV $$\n{code}"),
        );
        place.test("--cases 30 generator::3satgen")
    };
    with("").passes();
    with("[ $2 = fast ] && { echo 'error: no such mode' >&2; exit 1; }").passes();
    place.test("--cases 1 textbook").passes().says(&["the mode --mode fast, which it refuses"]);
    let bug = "[ $2 = fast ] && [ $n -gt 4 ] && exec echo s wmc 77";
    with(bug).fails().says(&["non-default options: --mode fast"]);
    place.run(&format!("replay {}", place.report().findings[0].id)).fails();
}

#[test]
fn a_projected_complex_formula_gets_the_options_that_it_needs() {
    let place = Place::new();
    let ignores = "[ $1 = -mode=1 ] && sed -i '/^c p show/d' \"$2\"";
    place.script("mc", &format!("[ -f \"$2\" ] || exit; {ignores}\nexec specimen complex \"$2\""));
    let profile = "[counter.mine]\nprogram = './mc'\ntasks = ['complex']\nmax-variables = 12\n\
        args = '-mode=1 {options} {cnf}'\n";
    let run = "--cases 20 --no-corpus generator::3satgen";
    place.write("countercheck.toml", format!("{profile}projection-options = {{ '-mode=' = '3' }}"));
    place.test(run).passes();
    place.write("countercheck.toml", profile);
    place.test(run).fails();
}
