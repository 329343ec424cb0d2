//! Which changed lines ran, and the search for the others.

use std::collections::BTreeSet;

use serde_json::json;

use super::{RUN, changed_lines, checkout, commit, counter};
use crate::support::assert_holds;

#[test]
fn a_harmless_change_passes_a_wrong_one_fails_and_each_report_says_what_ran() {
    let Some(place) = checkout(&[], "cc -g -O2 mc.c -o mc", "") else { return };
    let summary = place.path("../summary.md");
    let place = place
        .with_variable("GITHUB_ACTIONS", "true")
        .with_variable("GITHUB_STEP_SUMMARY", summary.to_str().unwrap());
    place.test("--baseline git:HEAD --cases 1 textbook").passes().says(&["builds are identical"]);
    place.write("mc.c", counter("// <b>\nif (variables > 99)\nreturn 0; /* <b> */"));
    let said = ["1 of 2 changed lines ran", "mc.c:14: return 0;"];
    place.test(RUN).passes().says(&said).says(&["::warning file=mc.c,line=14,"]);
    assert_eq!(
        changed_lines(&place),
        json!({ "ran": 1, "missed": ["mc.c:14"], "unmeasured": null })
    );
    assert_holds(&place.read("../summary.md"), &said);
    assert_holds(&place.read("countercheck-out/report.html"), &[said[0], "/* &lt;b&gt; */"]);
    let left = place.shell("git status --porcelain --ignored; git worktree list | wc -l").stdout;
    assert_eq!(left, " M mc.c\n!! countercheck-out/\n1\n");

    place.write("mc.c", counter("if (variables > 2)\ncount++;"));
    let run = place.test(RUN).fails().says(&["2 of 2 changed lines ran"]);
    assert!(!run.stderr.contains("building commit"));
    place.run(&format!("replay {}", place.report().findings[0].id)).fails();
}

#[test]
fn the_lines_that_did_not_run_are_those_that_gcov_finds() {
    let code = "for (int at = 0; at < length; at++) {\nif (literals[at] > 99)\nbreak;\nswitch (literals[at]) {\n\
        case 1:\ncontinue;\ncase 77: exit(3);\ndefault:\nsize++;\n}\n}\nif (count % 2) {\nprintf(\"s mc %ld\\n\", count);\nexit(0);\n}\n\
        while (size < 0)\nsize = 1;\nif (!size) goto out;\nsize--;\nout:;";
    for compiler in ["gcc", "clang"] {
        let build = format!(
            "{compiler} -O2 -c mc.c -o part.o && {compiler} part.o -o real && cp wrapper mc"
        );
        let Some(place) = checkout(&[compiler, "gcc", "gcov"], &build, "") else { return };
        // Each measured call goes to a build of our own too, whose counts add up.
        let own = format!(
            "env -u GCOV_PREFIX -u GCOV_PREFIX_STRIP {:?} \"$@\" >/dev/null",
            place.path("../own")
        );
        place.script(
            "wrapper",
            &format!("[ \"$GCOV_PREFIX\" ] && {own}\nexec \"${{0%/*}}/real\" \"$@\""),
        );
        commit(&place, ".");
        place.write("mc.c", counter(code));
        place.shell("cd .. && gcc --coverage work/mc.c -o own").passes();
        place.test(RUN).passes();
        let listing = place.shell("cd .. && gcov --stdout own-mc.gcda").passes().stdout;
        let missed =
            listing.lines().filter_map(|it| it.trim().strip_prefix("#####:")?.split(':').next());
        let missed = Vec::from_iter(missed.map(|it| format!("mc.c:{}", it.trim())));
        assert_eq!(changed_lines(&place)["missed"], json!(missed), "{compiler}");
        assert!(BTreeSet::from_iter(missed).len() >= 3);
    }
}

#[test]
fn the_lines_of_a_file_that_the_build_copies_count_too() {
    let build = "mkdir inc && cp src/part.h inc && cc -include inc/part.h mc.c -o mc";
    let Some(place) = checkout(&[], build, "part(size);") else { return };
    place.write("src/part.h", "void part(int size) {\n}\n");
    commit(&place, ".");
    place.write("src/part.h", "void part(int size) {\nif (size < 0)\nsize++;\n}\n");
    place.test(RUN).passes().says(&["1 of 2 changed lines ran", "src/part.h:3"]);
}

#[test]
fn a_line_that_runs_only_on_the_way_to_an_old_bug_has_not_run() {
    let old = "if (clauses % 2) count++;";
    let Some(place) = checkout(&[], "cc mc.c -o mc", old) else { return };
    place.write("mc.c", counter(&format!("if (clauses % 2)\nsize++;\n{old}")));
    place.test(RUN).passes().says(&["old, as"]);
    assert_eq!(changed_lines(&place)["missed"], json!(["mc.c:13"]));
}

#[test]
fn the_search_finds_a_value_between_those_that_are_listed_beside_an_old_crash() {
    let old = "if (size < 7) abort();";
    let Some(place) = checkout(&[], "cc mc.c -o mc", old) else { return };
    place.write("mc.c", counter(&format!("{old}\nif (size == 7)\ncount += variables > 2;")));
    let run = place.test("--baseline git:HEAD --time 60s --fail-fast guided");
    run.fails().says(&["--size 7"]);
}

#[test]
fn a_bug_that_shows_only_in_the_users_own_build_is_found_and_one_of_ours_is_not() {
    let Some(place) = checkout(&[], "cc -O1 mc.c -o mc", "") else { return };
    let with = |test| {
        counter(&format!(
            "if (variables > 99)\nabort();\n#{test} __OPTIMIZE__\ncount += variables > 6;\n#endif"
        ))
    };
    place.write("mc.c", with("ifdef"));
    place.test(&RUN.replace("40", "200")).fails();
    place.write("mc.c", with("ifndef"));
    place.test(RUN).passes().says(&["only in the build with --coverage"]);
}

#[test]
fn one_line_says_why_nothing_was_measured() {
    let Some(place) = checkout(&[], "$(command -pv cc) mc.c -o mc", "") else { return };
    let run = "--baseline git:HEAD --cases 1 textbook";
    place.test(run).passes().says(&["does not differ from the baseline", "builds are identical"]);
    place.write(".gitignore", "mc\nmore\n");
    place.test(run).passes().says(&["the change to .gitignore adds or edits no line of C"]);
    place.write("mc.c", counter("size++;"));
    place.test(run).passes().says(&["no changed lines were measured, as the build calls no gcc"]);
    place.test("--build-with -g").refuses(&["has no effect"]);
}
