//! With a baseline, only what got worse fails.

use rustix::process::Signal;

use crate::support::{BOTH, Place, assert_holds, assertion, eventually, three_sat};

const OLD_BUG: &str = "--fault last-unit-lost";
const NEW_BUG: &str = "--fault segfault-wide-clause";

/// The builds `./new` and `./old` of one kind of specimen, each with these flags.
fn builds(species: &str, new: &str, old: &str) -> Place {
    let place = Place::new();
    for (name, flags) in [("new", new), ("old", old)] {
        place.script(name, &format!("exec specimen {species} {flags} \"$@\""));
    }
    place
}

#[test]
fn an_old_bug_is_named_and_passes_while_a_new_one_fails_and_passes_on_the_baseline() {
    let search = format!("{BOTH} --cases 60 generator::extremes generator::degenerate");
    let place = builds("count", OLD_BUG, OLD_BUG);
    place.test(&search).passes().says(&["old, as the baseline fails too"]);
    assert_eq!(place.report().findings, []);

    let place = builds("count", &format!("{OLD_BUG} {NEW_BUG}"), OLD_BUG);
    place.test(&search).fails().says(&["baseline: "]);
    for finding in place.report().findings {
        assert_eq!(finding.kind, "segfault");
        place.run(&format!("replay {}", finding.id)).fails();
        place.run(&format!("replay {} --command ./old", finding.id)).passes();
    }
}

#[test]
fn a_new_wrong_count_does_not_hide_behind_an_old_one() {
    let place = Place::new();
    let count = "n=$(specimen count \"$1\" | sed -n 's/^c s exact arb int //p')";
    let on_clause_of =
        |width| format!("grep -Eqx '(-?[0-9]+ ){{{width}}}0' \"$1\" && n=$((n + {width}))");
    place.script("old", &format!("{count}\n{}\necho s mc $n", on_clause_of(1)));
    place
        .script("new", &format!("{count}\n{}\n{}\necho s mc $n", on_clause_of(1), on_clause_of(4)));
    place.write("both/a.cnf", "p cnf 5 3\n1 2 3 4 0\n-1 3 0\n5 0\n");
    for build in ["new", "old"] {
        place.test(&format!("--command ./{build} --cases 1 --corpus both corpus::")).fails();
    }
    place.test(&format!("{BOTH} --cases 1 --corpus both --out compared corpus::")).fails();
    let finding = place.report_in("compared").only_finding();
    place.run(&format!("replay compared/findings/{} --command ./old", finding.id)).passes();
}

#[test]
fn solvers_compilers_preprocessors_and_scripts_have_baselines_too() {
    for (species, fault, command) in [
        ("sat", "sat-empty-clause-skipped", "./new --task sat"),
        ("compile", "compile-unsat-has-no-root --format c2d", "'./new {cnf} {circuit}'"),
        ("reduce", "reduce-blocked-on-shown", "'./new {cnf} {reduced}'"),
        ("count", "tautology", "'sh new'"),
    ] {
        let fault = format!("--fault {fault}");
        let search =
            format!("--command {command} --baseline ./old --fail-fast generator::degenerate");
        builds(species, &fault, "").search(&search);
        builds(species, &fault, &fault).test(&format!("{search} --cases 25")).passes();
    }
}

#[test]
fn a_failure_that_needs_an_option_which_the_baseline_lacks_is_new() {
    let place = Place::new();
    place.script("new", "exec specimen count --fault cache-off-still-read \"$@\"");
    place.script("old", "case \"$*\" in *--cache*) echo 'unknown option --cache' >&2; exit 1;; esac\nexec specimen count \"$@\"");
    place.write(
        "countercheck.toml",
        "counters = ['mine']\n[counter.mine]\nprogram = './new'\nargs = '{options} {cnf}'\noptions = { --cache = ['0', '1'] }",
    );
    place.search("--baseline ./old --fail-fast generator::").says(&["--cache"]);
}

#[test]
fn a_flaky_failure_is_old_only_if_the_baseline_shows_it_too() {
    let flaky = "--fault flaky-product";
    builds("count", flaky, flaky).test(&format!("{BOTH} --cases 40 generator::")).passes();
    builds("count", flaky, "").search(&format!("{BOTH} --fail-fast generator::"));
}

#[test]
fn a_new_assertion_does_not_shrink_into_a_flaky_old_one() {
    let fails = assertion(7, "fits");
    let now_and_then = "echo >> \"$0-calls\" && [ $(($(wc -l < \"$0-calls\") % 4)) = 0 ]";
    let old = format!("[ $n = 7 ] && {now_and_then} && {fails}");
    let place = Place::comparing(&format!("[ $n -ge 7 ] && {fails}"), &old);
    place.write("corpus/a.cnf", "p cnf 9 0\n");
    place.test("--command ./new --baseline ./old --corpus corpus --cases 1 corpus::a").fails();
}

#[test]
fn two_builds_that_disagree_on_a_formula_too_hard_for_us_are_a_finding() {
    let place = Place::new();
    for (name, count) in [("new", 1001), ("old", 1000)] {
        let hard = format!("grep -q '^p cnf 400 ' \"$1\" && {{ echo s mc {count}; exit; }}");
        place.script(name, &format!("{hard}\nexec specimen count \"$1\""));
    }
    place.write("hard/a.cnf", three_sat(400, 1000));
    // Shrinking it would take long, as the oracle gives up on every candidate.
    let running = place.start(&format!("test --seed 1 {BOTH} --corpus hard --cases 1 corpus::a"));
    let has_found = || !place.list("countercheck-out/findings").is_empty();
    eventually("it has a finding", has_found);
    running.signal(Signal::INT);
    running.wait().says(&["1001", "1000"]);
    assert_eq!(place.report().only_finding().kind, "wrong-count");
}

#[test]
fn the_run_says_which_accepted_findings_the_change_fixed() {
    let place = builds("count", NEW_BUG, NEW_BUG);
    place.test("--command ./new --cases 100 --accept generator::extremes").passes();
    let id = place.report().findings.remove(0).id;
    place.script("new", "exec specimen count \"$@\"");
    place
        .test(&format!("{BOTH} --cases 1 --skip slower"))
        .passes()
        .says(&[&format!("this change fixes {id}")]);
}

#[test]
fn sweep_reduce_shards_and_resume_take_a_baseline() {
    let (sweep, bug) =
        (format!("sweep {BOTH} --max-vars 2 --max-clauses 2"), "--fault opposite-units-count-one");
    let place = builds("count", bug, bug);
    for part in 1..=2 {
        place.run(&format!("{sweep} --shard {part}/2 --out parts/{part}")).passes();
    }
    place.run("merge parts --out whole").passes().says(&["old, as the baseline fails too"]);
    place.write("a.cnf", "p cnf 3 3\n1 0\n2 3 0\n-1 0\n");
    place.run(&format!("reduce a.cnf -o b.cnf {BOTH}")).says(&["the baseline fails too"]);

    place.script("old", "exec specimen count \"$@\"");
    place.run(&format!("{sweep} --shard 1/2 --out parts/1 --resume")).exits(2);
    place.run(&sweep).fails();
    place.run(&format!("reduce a.cnf -o b.cnf {BOTH}")).passes();
    assert_holds(&place.read("b.cnf"), &["p cnf 1 2"]);
}

/// The new build never answers, so the verdict does not depend on how fast this machine is.
#[test]
fn a_formula_that_only_the_baseline_answers_is_slower_and_is_shrunk_and_plotted() {
    let place = builds("count", "", "")
        .with_variable("GITHUB_STEP_SUMMARY", "summary.md")
        .with_variable("GITHUB_ACTIONS", "true");
    place.write("bench/a.cnf", "p cnf 30 2\n1 2 0\n3 4 0\n");
    let run = format!("{BOTH} --corpus bench --cases 1 slower");
    place
        .script("new", "grep -q '^p cnf 30 ' \"$1\" && exec sleep 100\nexec specimen count \"$1\"");
    place
        .test(&format!("{run} --fail-fast"))
        .fails()
        .says(&["CPU time against the baseline", "corpus"]);
    let finding = place.report().only_finding();
    assert_eq!((&*finding.kind, finding.clauses), ("slower", 0));
    assert_holds(&place.read("summary.md"), &["PAR-2"]);
    assert_holds(
        &place.read("countercheck-out/report.html"),
        &["against the baseline", "formulas solved"],
    );
}

#[test]
fn a_slowdown_is_found_and_replays_though_the_baseline_crashes_in_every_other_call() {
    let flaky =
        "[ $n = 30 ] && { rmdir \"$0.odd\" 2>/dev/null && kill -SEGV $$; mkdir \"$0.odd\"; }";
    let place = Place::comparing("[ $n = 30 ] && exec sleep 100", flaky);
    place.write("bench/a.cnf", "p cnf 30 2\n1 2 0\n3 4 0\n");
    place.test(&format!("{BOTH} --corpus bench --cases 1 -j 1 --fail-fast slower")).fails();
    let id = place.report().only_finding().id;
    place.run(&format!("replay countercheck-out/findings/{id} {BOTH}")).fails();
}

#[test]
fn an_old_crash_on_a_simpler_case_hides_no_new_refusal() {
    let old = "[ $n -ge 7 ] && ! grep -qx 0 \"$f\" && kill -SEGV $$";
    let new = format!("{old}; [ $n = 7 ] && {{ echo 'error: empty clause' >&2; exit 1; }}");
    let place = Place::comparing(&new, old);
    place.write("corpus/a.cnf", "p cnf 7 2\n1 2 3 4 5 6 7 0\n0\n");
    place
        .test(&format!("{BOTH} --corpus corpus --cases 1 corpus::"))
        .fails()
        .says(&["empty clause"]);
}

#[test]
fn each_corpus_file_has_its_time_in_the_reports() {
    let place = builds("count", "", "");
    place.write("bench/a.cnf", "p cnf 3 1\n1 2 0\n");
    place.test("--command ./new --corpus bench --cases 1 corpus::").passes();
    let json: serde_json::Value =
        serde_json::from_str(&place.read("countercheck-out/report.json")).unwrap();
    assert!(json["trials"][1]["seconds"].as_f64().is_some_and(|it| it > 0.0), "{json}");
    assert_holds(&place.read("countercheck-out/junit.xml"), &["assertions=\"1\" time=\""]);
}
