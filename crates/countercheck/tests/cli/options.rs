//! Options that are learned from a program's help, and the guided search.

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::{Place, assert_holds, has, quoted, three_sat};

const LEARNED: &str = "specimen-learned";

fn learned(place: &Place, subject: &str) -> (BTreeMap<String, Vec<String>>, String) {
    let printed = place.run(&format!("options {subject}")).passes().stdout;
    let table: toml::Table = printed.parse().unwrap();
    let (_, profile) = table["counter"].as_table().unwrap().iter().next().unwrap();
    (profile["options"].clone().try_into().unwrap(), printed)
}

/// A place with a cache of its own, whose program `./mc` writes each of its calls to a log.
/// `before` is shell code that runs ahead of the specimen.
fn logging(before: &str) -> Place {
    let place = Place::new();
    let log = quoted(&place.path("calls"));
    place.script("mc", &format!("echo \"$*\" >> {log}\n{before}\nexec specimen count \"$@\""));
    let cache = place.path("cache");
    place.with_variable("COUNTERCHECK_CACHE", cache.to_str().unwrap())
}

const MC: &str = "--command './mc {options} {cnf}'";

#[test]
fn sound_values_are_kept_and_each_other_one_has_its_reason() {
    let place = logging("");
    let (options, printed) = learned(&place, MC);
    assert_eq!(options["--restart-first"], ["0", "1", "2", "10", "32", "64"]);
    assert_eq!(options["--polarity"], ["seed", "true", "false"]);
    assert_eq!(options["--largest-first"], [""]);
    assert!(!options["--flip-every"].contains(&"0".into()) && !options.contains_key("--modulo"));
    assert_holds(
        &printed,
        &[
            "which 0 cannot be:\n#   --flip-every 0\n",
            "and it does:\n#   --modulo\n",
            "or an address:\n#   --pid-file\n",
            "Refused together:\n#   --lookahead 1 --ties number\n",
        ],
    );
    assert!(!place.read("calls").contains("--pid-file"));

    // What it prints is a profile's table.
    place.write("countercheck.toml", format!("[counter.custom]\nprogram = './mc'\n{printed}"));
    place.test("--cases 5 generator::guided").passes();
}

#[test]
fn a_usage_that_shows_only_with_no_arguments_is_read() {
    let place = logging("case $1 in -h | --help) exit 1 ;; '') set -- --help ;; esac");
    assert!(learned(&place, MC).0.contains_key("--cache"));
}

#[test]
fn what_was_learned_is_kept_until_the_program_changes() {
    let place = logging("");
    let calls = |place: &Place| {
        place.write("calls", "");
        learned(place, MC);
        place.read("calls").lines().count()
    };
    assert!(calls(&place) > 30);
    assert!(calls(&place) < 15 && !place.read("calls").contains("--cache"));
    place.script("mc", &(place.read("mc") + "\n# another build"));
    assert!(calls(&place) > 30);
    for name in place.list("cache/options") {
        place.write(&format!("cache/options/{name}"), "{");
    }
    assert!(calls(&place) > 30);
}

#[test]
fn a_sound_program_passes_and_the_run_lists_what_it_left_out() {
    let run = logging("").test(&format!("{MC} --cases 150 generator::guided")).passes();
    run.says(&["change what is computed: --modulo"]);
}

#[test]
fn the_flag_chooses_where_options_come_from() {
    let place = logging("");
    place.write("countercheck.toml", "[counter.mc]\nprogram = './mc'\noptions.--cache = ['0']");
    for (flag, has_cache, has_learned) in [
        ("", true, false),
        ("--options profile", true, false),
        ("--options learn", true, true),
        ("--options none", false, false),
    ] {
        place.write("calls", "");
        place.test(&format!("{flag} --cases 20 generator::guided")).passes();
        let calls = place.read("calls");
        assert_eq!(
            (calls.contains("--cache 0"), calls.contains("--ties")),
            (has_cache, has_learned),
            "{flag}"
        );
    }
}

#[test]
fn an_option_that_this_build_lacks_raises_no_alarm_and_is_soon_left_alone() {
    let place = logging("");
    let options = "options = { --gone = ['1'], --cache = ['0', '1'] }";
    place.write("countercheck.toml", format!("[counter.mc]\nprogram = './mc'\n{options}"));
    place.test("--cases 30 generator::guided").passes().says(&["it refused its options"]);
    place.test("--time 2s generator::guided").passes();
    let refused =
        place.report().trial("guided").inconclusive.get("it refused its options").copied();
    // The first batch alone may draw it ten times.
    assert!(matches!(refused, Some(1..=16)), "{refused:?}");
    let (options, printed) = learned(&place, "");
    assert!(!options.contains_key("--gone") && printed.contains("refuses it:\n#   --gone 1"));
}

#[test]
fn an_error_on_only_some_formulas_is_a_finding_and_no_refusal() {
    let fault = r#"for cnf; do :; done
case "$*" in *"--eliminate 0"*) grep -q '^p cnf 3[0-9] ' "$cnf" && { echo 'error: lost' >&2; exit 1; };; esac"#;
    let place = logging(fault);
    let run = place.search(&format!("{MC} generator::guided"));
    run.says(&["error: lost", "non-default options: --eliminate 0\n"]);
}

#[test]
fn a_value_that_always_crashes_hangs_or_miscounts_is_a_finding() {
    for (code, kind) in [
        ("kill -SEGV $$", "segfault"),
        ("exec sleep 100", "hang"),
        ("echo s mc 99; exit", "wrong-count"),
    ] {
        let place = logging(&format!("case $* in *'--cache 0'*) {code};; esac"));
        let run = place.test(&format!("{MC} --timeout 300ms textbook")).fails();
        assert_eq!(place.report().only_finding().kind, kind);
        assert_holds(run.after("options:"), &["--cache 0"]);
    }
}

#[test]
fn an_option_that_ignores_the_weights_is_a_finding_unless_the_profile_skips_it() {
    let ignore = "for f; do :; done; case $* in *'--lookahead 1'*) sed -i '/weight/d; /^c t/d' \"$f\";; esac";
    let place = logging(ignore);
    let profile = "[counter.mc]\nprogram = './mc'\ntasks = ['mc', 'wmc']";
    place.write("countercheck.toml", profile);
    place.test("textbook").fails();
    assert_holds(&place.report().only_finding().triggers.join(" "), &["--lookahead"]);
    place.write("countercheck.toml", format!("{profile}\nskip-options = ['--lookahead']"));
    place.test("--no-corpus textbook").passes();
}

#[test]
fn a_usage_message_is_a_refusal_and_no_crash() {
    let usage = "specimen count --help | sed '1s/^/Usage: /'; exit 1";
    let place = logging(&format!(
        "case $* in *'--cache 0'*--largest-first* | *'--restarts 1'*) {usage};; esac"
    ));
    place
        .test(&format!("{MC} --cases 100 generator::guided"))
        .passes()
        .says(&["refuses them: --restarts 1"]);
    assert_holds(&learned(&place, MC).1, &["#   --cache 0 --largest-first\n"]);
}

#[test]
fn the_first_guided_cases_meet_every_pair_of_values() {
    let place = logging("");
    let options = "--polarity = ['seed', 'true', 'false'], --cheap-key = ['1', '2', '3']";
    let profile =
        format!("program = './mc'\nargs = '{{options}} {{cnf}}'\noptions = {{ {options} }}");
    place.write("countercheck.toml", format!("[counter.mine]\n{profile}\n"));
    place.test("--cases 18 generator::guided").passes();
    for key in 1..=3 {
        let pairs =
            ["seed", "true", "false"].map(|it| format!("--cheap-key {key} --polarity {it}"));
        assert_holds(&place.read("calls"), &pairs.each_ref().map(String::as_str));
    }
}

#[test]
fn a_hang_that_needs_an_option_is_found_on_a_tiny_formula() {
    let place = logging(r#"case "$*" in *"--cache 0"*) sleep 60;; esac"#);
    place.write("countercheck.toml", "[counter.mc]\nprogram = './mc'\noptions.--cache = ['0']");
    place.test("--time 12s --timeout 200ms --fail-fast generator::enumerator").fails();
    assert_eq!(place.report().only_finding().kind, "hang");
}

#[test]
fn faults_that_need_several_options_and_a_search_are_found_and_shrunk() {
    for (fault, needs) in [
        ("lookahead-misses-flip", &["--lookahead 1", "--flip-every"][..]),
        ("sort-after-restarts-loses-one", &["--largest-first", "--restart-first", "--restarts 1"]),
        ("abort-eviction-frees-nothing", &["--cheap-key", "--eviction-first"]),
    ] {
        let place = Place::testing(LEARNED, &format!("--fault {fault}"));
        let run = place.test("--cases 3000 --fail-fast generator::guided").fails();
        let options = run.after("options:");
        assert_holds(options, needs);
        assert!(options.matches("--").count() <= needs.len() + 3, "{options}");
    }
}

#[test]
fn wrong_answers_come_first_and_say_that_they_need_no_option() {
    let place = Place::testing(LEARNED, "--fault segfault-all-satisfied --fault tautology");
    place
        .test("--cases 150 generator::degenerate")
        .fails()
        .says(&["It happens with default options"]);
    let kinds = Vec::from_iter(place.report().findings.into_iter().map(|finding| finding.kind));
    assert!(kinds[0].starts_with("wrong") && kinds.last().unwrap() == "segfault", "{kinds:?}");
}

#[test]
fn reduce_takes_options_and_shrinks_them_with_their_values() {
    let fault = r#"size=$(echo "$*" | sed -n 's/.*--eviction-first \([0-9]*\).*/\1/p')
case "$*" in *"--cache 0"*) [ "${size:-1024}" -le 300 ] && kill -SEGV $$;; esac"#;
    let place = logging(fault);
    place.write("big.cnf", three_sat(12, 20));
    let options = "--with-options '--restarts 1 --cache 0 --eviction-first 2 --largest-first'";
    let run = place.run(&format!("reduce big.cnf -o small.cnf {MC} {options}")).passes();
    assert_eq!(run.after("options:").split_once(": ").unwrap().1, "--cache 0 --eviction-first 300");
    let without_place = format!("reduce big.cnf -o small.cnf --command ./mc {options}");
    place.run(&without_place).refuses(&["--with-options needs {options}"]);
}

#[test]
fn kept_cases_carry_over_to_the_next_run_but_not_to_fixed_cases() {
    const KEPT: &str = "countercheck-out/kept/mine.json";
    let place = Place::testing(LEARNED, "");
    let hits = || {
        let kept: serde_json::Value = serde_json::from_str(&place.read(KEPT)).unwrap();
        let cases = kept["cases"].as_array().unwrap().iter();
        let features = cases.flat_map(|case| case["features"].as_array().unwrap());
        features.map(|feature| feature[1].as_u64().unwrap()).max().unwrap()
    };
    let run = |flags: &str| place.run(&format!("test {flags} generator::guided"));
    run("--time 2s").passes();
    let first = hits();
    run("--time 1s").passes();
    assert!(hits() > first);

    let fixed = || (run("--cases 40 --seed 1").passes(), place.report()).1;
    let with_kept = fixed();
    place.write(KEPT, "{\"format\": 1, \"cases\": [");
    assert_eq!(fixed(), with_kept);
    run("--time 1s").refuses(&["kept/mine.json", "line 1", "delete"]);
}

#[test]
fn the_options_of_real_solvers_are_learned() {
    for (solver, program, option, least) in [
        ("cadical", "cadical", "--reduceint=", 100),
        ("clasp", "clasp", "--heuristic=", 15),
        ("cryptominisat", "cryptominisat5", "--polar", 70),
        ("minisat", "minisat", "-no-luby", 12),
    ] {
        if has(program) {
            let (options, _) = learned(&Place::new(), &format!("--solver {solver}"));
            assert!(options.len() >= least && options.contains_key(option), "{options:?}");
        }
    }
}

#[test]
#[ignore = "it needs a build of Ganak 2.6.3, whose path is in COUNTERCHECK_GANAK"]
fn native_ganak_has_a_wrong_weighted_count() {
    let ganak = std::env::var("COUNTERCHECK_GANAK").expect("COUNTERCHECK_GANAK is not set");
    let place = Place::new();
    let subject = quoted(Path::new(&format!("ganak={ganak}")));
    place.test(&format!("--counter {subject} --time 3m")).fails();
    let mut findings = place.report().findings;
    // Its wrong counts modulo a prime need weights too, and show at once.
    findings.retain(|it| it.kind == "wrong-count" && !it.triggers.contains(&"modulus".into()));
    assert!(
        findings.len() == 1 && findings[0].triggers.contains(&"weights".into()),
        "{findings:?}"
    );
}

#[test]
fn a_run_says_when_no_option_could_be_learned() {
    let place = Place::new();
    place.script("mc", "test -f \"$1\" && specimen count \"$1\"");
    let run = place.test("--command './mc {options} {cnf}' --cases 1 generator::cnfuzz");
    run.passes().says(&["no options were learned"]);
}

#[test]
fn a_finding_that_is_cut_short_gives_a_command_that_shrinks_it_further() {
    let place = Place::new();
    place.write("corpus/large.cnf", crate::support::three_sat(20, 60));
    // Until the file `fast` is there, calls on the smaller candidates use up the run's time.
    let fast = crate::support::quoted(&place.path("fast"));
    let wait = format!("grep -q '^p cnf 20 60' \"$1\" || test -f {fast} || sleep 1");
    let is_large = "test $(grep -c ' 0$' \"$1\") -gt 30";
    place.script("mc", &format!("{is_large} || exec specimen count \"$1\"; {wait}; kill -SEGV $$"));
    let run = place.test("--command './mc {cnf}' --corpus corpus --time 4s corpus::large").fails();
    place.write("fast", "");
    place.shell(run.after("shrink:"));
    assert_eq!(crate::support::clauses(&place.read("smaller.cnf")).len(), 31);
}

#[test]
fn a_complaint_on_standard_output_refuses_the_options_and_a_log_line_does_not() {
    let help = "[ \"$1\" = --help ] && exec printf '  --sure  be sure\\n  --again  be quick\\n'";
    let with = |ending: &str| {
        let place = Place::new();
        let both = format!("[ \"$1 $2\" = '--again --sure' ] && {{ {ending}; exit 255; }}");
        place.build("mc", &format!("{help}\necho 'Reading the formula now'\n{both}"));
        place
    };
    let run = format!("{MC} --cases 20 guided");
    for words in ["Can not do both at once", "These two are mutually exclusive"] {
        with(&format!("echo '{words}'")).test(&run).passes();
    }
    with("echo 'Running the preprocessor'").test(&run).fails().says(&["it exited with code 255"]);
}

#[test]
fn an_option_that_miscounts_textbook_formulas_comes_with_the_line_that_skips_it() {
    let place = logging(
        "case $1 in --help) exec echo '  --any  only say whether there is a solution';;\n\
         --any) specimen count \"$2\" | grep -q UNSAT; exec echo s mc $?;; esac",
    );
    let profile = "[counter.mine]\nprogram = './mc'\n";
    place.write("countercheck.toml", format!("{profile}skip-options = ['--other']"));
    let line = r#"skip-options = ["--other", "--any"]"#;
    place.test("--cases 1 textbook").fails().says(&["[counter.mine] in countercheck.toml", line]);
    assert_holds(&place.read(place.report().findings[0].file("report.md")), &[line]);
    place.write("countercheck.toml", format!("{profile}{line}"));
    place.test("--cases 1 --no-corpus textbook").passes();
}
