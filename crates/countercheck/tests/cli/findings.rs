//! Each fault is reported once, shrunk, and in a form that its author can run.

use crate::support::{Place, assert_holds, clauses, quoted};

const ENUMERATED: &str = "--task mc,pmc --generator enumerator generator::";

#[test]
fn the_same_seed_gives_the_same_report_on_any_number_of_threads() {
    let place = Place::testing("specimen", "--fault tautology --fault free-hidden-doubles");
    let args = "test --task mc,pmc --generator enumerator,degenerate --seed 3 --cases 10";
    let outcome = |threads: u32| {
        place.run(&format!("{args} --test-threads {threads} --out {threads}")).fails();
        let report = place.report_in(&threads.to_string());
        let files = place.shell(&format!("cat {threads}/findings/*/*.cnf")).passes().stdout;
        (report, files)
    };
    assert_eq!(outcome(1), outcome(4));
}

#[test]
fn a_fresh_seed_is_printed_and_reported() {
    let place = Place::new();
    let run = place.run("test --cases 1 generator::enumerator").passes();
    assert_eq!(run.after("seed "), place.report().seed.to_string());
}

#[test]
fn three_faults_at_once_give_three_findings() {
    let faults = "--fault free-hidden-doubles --fault opposite-units-abort --fault tautology";
    let place = Place::testing("specimen", faults);
    let generators = "--generator enumerator,degenerate,clause-builder";
    place.run(&format!("test --task mc,pmc {generators} --seed 1 --cases 60 generator::")).fails();
    let findings = place.report().findings;
    assert_eq!(findings.len(), 3, "{findings:#?}");
    for finding in &findings {
        finding.assert_within(2, 2);
        assert_eq!(finding.failing_cases, finding.trials.values().sum::<u64>());
    }
}

/// Runs a specimen with these faults on two files, one for each.
fn test_two_files(specimen: &str, faults: [&str; 2], files: [&str; 2]) -> (Place, String) {
    let place = Place::testing(specimen, &format!("--fault {} --fault {}", faults[0], faults[1]));
    place.write("corpus/file-1.cnf", files[0]);
    place.write("corpus/file-2.cnf", files[1]);
    let printed = place.run("test --corpus corpus --seed 1 --cases 1 file-").fails().stdout;
    (place, printed)
}

#[test]
fn a_finding_names_the_options_that_cure_it() {
    let files = ["p cnf 3 3\n1 2 3 0\n1 -2 3 0\n-1 2 3 0\n"; 2];
    let (_, printed) = test_two_files("specimen", ["cache-key-omits-clauses"; 2], files);
    assert_holds(&printed, &["passes with --cache 0"]);
}

#[test]
fn a_fault_that_takes_a_long_clause_is_not_taken_for_one_of_a_unit_clause() {
    let faults = ["last-unit-lost", "split-follows-six-literals"];
    let files = ["p cnf 1 1\n1 0\n", "p cnf 7 1\n1 2 3 4 5 6 7 0\n"];
    assert_eq!(test_two_files("specimen", faults, files).0.report().findings.len(), 2);
}

#[test]
fn a_grossly_wrong_count_does_not_shrink_into_a_rounding_error() {
    let faults = ["weights-through-doubles", "zero-weight-is-unset"];
    let files = ["0.1", "0"]
        .map(|weight| format!("p cnf 2 1\nc p weight 1 {weight} 0\nc p weight -1 0.8 0\n1 2 0\n"));
    let (place, printed) = test_two_files("specimen", faults, files.each_ref().map(String::as_str));
    assert_eq!(place.report().findings.len(), 2, "{printed}");
}

#[test]
fn a_case_that_needs_one_quirk_does_not_shrink_into_a_fault_of_another() {
    let faults = "--fault show-assumed-sorted --fault late-directives-ignored";
    let place = Place::testing("specimen", faults);
    // With this seed, the cases that need reversed directives have them last in the file too.
    place.run("test --task pmc --seed 38 --cases 30 relation::layout").fails();
    let triggers = Vec::from_iter(place.report().findings.into_iter().flat_map(|it| it.triggers));
    assert_holds(&triggers.join(" "), &["reversed-directives", "directives-last"]);
}

#[test]
fn a_fault_of_the_last_clause_is_one_finding_whatever_stands_before_it() {
    let files = ["p cnf 1 1\n1 0\n", "p cnf 1 2\n1 1 0\n-1 0\n"];
    let (place, _) = test_two_files("specimen", ["last-unit-lost"; 2], files);
    assert_eq!(place.report().only_finding().trials.len(), 2);
}

#[test]
fn an_option_that_a_seed_can_stand_in_for_is_dropped() {
    let place = Place::testing("specimen-learned", "--fault seed-repeats-branch");
    place.write("one.cnf", "p cnf 2 1\n1 2 0\n");
    place.run("reduce one.cnf -o small.cnf --seed 1 --with-options '--polarity false'").passes();
    assert_eq!(place.report_in("countercheck-out/reduced").only_finding().triggers, [""; 0]);
}

#[test]
fn a_limit_is_one_finding_whether_or_not_repeats_fill_the_clause() {
    let place = Place::testing("specimen", "--fault segfault-wide-clause");
    let distinct: String = (1..=70).map(|var| format!("{var} ")).collect();
    place.write("corpus/distinct.cnf", format!("p cnf 70 1\n{distinct}0\n"));
    place.write("corpus/repeats.cnf", format!("p cnf 2 1\n{}0\n", "1 2 ".repeat(35)));
    place.run("test --corpus corpus --seed 1 --cases 1 distinct repeats").fails();
    assert_eq!(place.report().only_finding().trials.len(), 2);
}

#[test]
fn a_variable_that_units_leave_unused_counts_as_unused() {
    let place = Place::testing("specimen-compile", "--fault compile-count-omits-free");
    place.write("corpus/never-used.cnf", "p cnf 1 0\n");
    place.write("corpus/left-unused.cnf", "p cnf 2 2\n1 2 0\n2 0\n");
    place.run("test --corpus corpus --seed 1 --cases 1 never-used left-unused").fails();
    assert_eq!(place.report().only_finding().trials.len(), 2);
}

#[test]
fn a_clause_that_units_turn_into_a_repeat_counts_as_one() {
    let place = Place::testing("specimen", "--fault repeated-clause-dropped");
    place.write("corpus/repeated.cnf", "p cnf 2 2\n1 2 0\n1 2 0\n");
    place.write("corpus/left-repeated.cnf", "p cnf 3 3\n1 2 3 0\n1 3 0\n-2 0\n");
    place.run("test --corpus corpus --seed 1 --cases 1 --options none repeated").fails();
    assert_eq!(place.report().only_finding().trials.len(), 2);
}

#[test]
fn an_option_that_only_changes_the_order_of_the_search_is_dropped() {
    let place = Place::testing("specimen-learned", "--fault cache-key-omits-clauses");
    place.write("tied.cnf", "p cnf 3 2\n1 2 -3 0\n2 3 0\n");
    place.run("reduce tied.cnf -o small.cnf --with-options '--ties number'").passes();
    assert_eq!(place.report_in("countercheck-out/reduced").only_finding().triggers, [""; 0]);
}

#[test]
fn a_crash_that_needs_an_option_does_not_turn_into_another_that_needs_none() {
    let place = Place::new();
    let with_option =
        "[ \"$1\" = --fast ] && shift 2 && grep -qx '1 2 3 0' \"$1\" && kill -SEGV $$";
    let by_default = "sort \"$1\" | uniq -d | grep -q . && kill -SEGV $$";
    place.script("mc", &format!("{with_option}\n{by_default}\nspecimen count \"$1\""));
    place.write("one.cnf", "p cnf 3 1\n1 2 3 0\n");
    let subject = "--command './mc {options} {cnf}' --with-options '--fast 1'";
    place.run(&format!("reduce one.cnf -o small.cnf {subject}")).passes().says(&["--fast 1"]);
    assert_eq!(clauses(&place.read("small.cnf")), ["1 2 3 0"]);
}

#[test]
fn a_finding_keeps_a_larger_case_that_fails_with_default_options() {
    let place = Place::new();
    let least = "least=6; [ \"$1\" = --early ] && { [ $2 = 1 ] && least=1; shift 2; }";
    let wrong = "[ $(awk '/^p cnf/ { print $3 }' \"$1\") -ge $least ] && echo 'mc.c:1: assert' >&2 && exit 9";
    place.script("mc", &format!("{least}\n{wrong}\nspecimen count \"$1\""));
    let profile = "program = './mc'\nargs = '{options} {cnf}'\noptions = { --early = ['1'] }";
    place.write("countercheck.toml", format!("format = 1\n[counter.mine]\n{profile}\n"));
    let run = place.test("--cases 20 generator::enumerator generator::3satgen").fails();
    assert!(run.stdout.contains("needs --early 1, but with-defaults.cnf seems to show the same"));
    let folder = format!("countercheck-out/findings/{}", place.report().only_finding().id);
    assert!(place.read(format!("{folder}/shrunk.cnf")).contains("p cnf 1 "));
    assert!(place.read(format!("{folder}/with-defaults.cnf")).contains("p cnf 6 "));
}

#[test]
fn an_option_that_only_one_numbering_needs_is_dropped() {
    let place = Place::new();
    // It is wrong on a clause `-1 2`, and with --mirror on `1 2` instead.
    let wrong = "bad='-1 2 0'; [ $1 = --mirror ] && { [ $2 = 1 ] && bad='1 2 0'; shift 2; }";
    let script = "grep -qxe \"$bad\" \"$1\" && echo s mc 99 && exit\nspecimen count \"$1\"";
    place.script("mc", &format!("{wrong}\n{script}"));
    place.write("plain.cnf", "p cnf 2 1\n1 2 0\n");
    let run = place.run(
        "reduce plain.cnf -o small.cnf --command './mc {options} {cnf}' --with-options '--mirror 1'",
    );
    run.passes();
    assert_eq!(clauses(&place.read("small.cnf")), ["-1 2 0"]);
}

#[test]
fn a_fault_that_does_not_repeat_is_reported_as_flaky() {
    let place = Place::new();
    let calls = "\"$(dirname \"$0\")/calls\"";
    let tenth = format!("echo >> {calls}; [ $(wc -l < {calls}) = 10 ] && kill -ABRT $$");
    place.script("mc", &format!("{tenth}\nexec specimen count \"$1\""));
    let args = "--generator enumerator --seed 1 --cases 15 --test-threads 1 generator::";
    place.run(&format!("test --command './mc {{cnf}}' {args}")).fails().says(&["flaky"]);
    let finding = place.report().only_finding();
    assert!(finding.flaky && finding.kind == "crash" && finding.failing_cases == 1, "{finding:#?}");
}

#[test]
fn a_fault_behind_an_option_is_shrunk_to_that_option() {
    let place = Place::testing("specimen", "--fault units-need-preprocessing");
    let run = place.search(ENUMERATED);
    let command = run.after("command:");
    assert!(command.contains("--preprocess 0"), "{command}");
    assert!(!command.contains("--cache") && !command.contains("--restarts"), "{command}");
    place.report().only_finding().assert_within(1, 2);
}

#[test]
fn a_fault_behind_a_layout_is_saved_in_that_layout() {
    let place = Place::testing("specimen", "--fault comment-ends-file");
    place.search("--task mc --generator enumerator relation::layout");
    let finding = place.report().only_finding();
    finding.assert_within(2, 2);
    let shrunk = quoted(&finding.file("shrunk.cnf"));
    let count = |flags| place.shell(&format!("specimen count {flags} {shrunk}")).stdout;
    assert_ne!(count(""), count("--fault comment-ends-file"));
}

#[test]
fn a_finding_comes_as_a_pair_that_differs_by_one_clause() {
    let place = Place::testing("specimen", "--fault opposite-units-count-one");
    place.search(ENUMERATED);
    let finding = place.report().only_finding();
    let (passing, failing) = (finding.file("passing.cnf"), finding.file("shrunk.cnf"));
    let (c, d) = (place.read(&passing), place.read(&failing));
    assert_eq!(clauses(&c).len() + 1, clauses(&d).len());
    assert!(clauses(&c).iter().all(|clause| clauses(&d).contains(clause)));

    let is_right = |file| {
        let count = |program| {
            place.shell(&format!("{program} {}", quoted(file))).after("c s exact").to_owned()
        };
        count("specimen count --fault opposite-units-count-one") == count("countercheck count")
    };
    assert!(is_right(&passing) && !is_right(&failing));
}

#[test]
fn a_failure_shows_the_law_the_formula_the_right_answer_and_the_output() {
    let place = Place::testing("specimen", "--fault fixed-variable-counted-free");
    let run = place.search("--task mc --generator enumerator relation::mr2");
    assert_holds(run.after("broken:"), &["count(F", ", but "]);
    run.says(&["p cnf 1 1", "the right answer is 1", "specimen count", "c s exact arb int 2"]);
    let finding = place.report().only_finding();
    assert_holds(&place.read(finding.file("report.md")), &["p cnf 1 1", "specimen count"]);
    assert_holds(&place.read(finding.file("original.cnf")), &["p cnf "]);
}

#[test]
fn the_replay_line_fails_in_a_shell_until_the_fault_is_fixed() {
    let place = Place::new();
    place.script("my counter", "exec specimen count --fault free-hidden-doubles \"$1\"");
    let subject = "--command \"'./my counter' {cnf}\" --out \"it's $HOME; out\"";
    let run = place.search(&format!("{subject} {ENUMERATED}"));
    place.shell(run.after("replay:")).fails().says(&["wrong-count"]);
    place.script("my counter", "exec specimen count \"$1\"");
    place.shell(run.after("replay:")).passes().says(&["no longer occurs"]);
}

#[test]
fn a_finding_replays_from_another_folder_and_on_another_subject() {
    let place = Place::testing("specimen", "--fault free-hidden-doubles");
    place.search(ENUMERATED);
    let folder = quoted(&place.path(place.report().only_finding().file("")));
    Place::new().run(&format!("replay {folder}")).fails();
    Place::new().run(&format!("replay {folder} --counter specimen")).passes();
}

#[test]
fn a_findings_commands_show_the_fault_without_the_tool() {
    let place = Place::testing("specimen", "--fault opposite-units-abort");
    place.search(ENUMERATED);
    let finding = place.report().only_finding();
    let report = place.read(finding.file("report.md"));
    let commands = report.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0;
    let run = place.shell(&format!("cd {} && {commands}", quoted(&finding.file("reproduce"))));
    assert_ne!(run.code, Some(0));
    assert_holds(&run.stderr.to_lowercase(), &["assertion"]);
}

#[test]
fn a_bug_report_names_the_program_from_the_projects_folder() {
    let place = Place::new();
    place.script("mc", "exec specimen count --fault opposite-units-count-one \"$1\"");
    place.search("--command ./mc generator::degenerate");
    let page = place.read(place.report().findings[0].file("report.md"));
    let folder = place.path("");
    assert!(page.contains("./mc") && !page.contains(&*folder.to_string_lossy()), "{page}");
}

#[test]
fn a_finding_is_replayed_by_a_file_of_it_or_the_end_of_its_id_after_later_runs() {
    let place = Place::testing("specimen", "--fault opposite-units-count-one");
    place.search("generator::degenerate");
    let finding = place.report().only_finding();
    place.run("test --counter builtin --cases 1 mr2").passes();
    place.run(&format!("replay {}", finding.file("report.md").display())).fails();
    place.run(&format!("replay {}", finding.id.rsplit('-').next().unwrap())).fails();
}

#[test]
fn a_repeat_that_only_hides_a_unit_clause_is_no_trigger() {
    let place = Place::new();
    // It is wrong whenever a clause has two literals, the first of them negative.
    let script = "grep -q '^-[0-9]* [^0]' \"$1\" && echo s mc 99 && exit";
    place.script("mc", &format!("{script}\nspecimen count \"$1\""));
    place.write("corpus/hidden.cnf", "p cnf 1 1\n-1 -1 0\n");
    let run = place.run("test --command ./mc --corpus corpus --cases 1 hidden").fails();
    assert!(!run.stdout.contains("repeated-literal"), "{}", run.stdout);
}
