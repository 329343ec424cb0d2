//! `--baseline git:REV`, with real git, compilers and build tools.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Place, assert_holds, has};

const RUN: &str = "--baseline git:HEAD --cases 40 --test-threads 1 generator::3satgen";

/// A counter that tries every assignment, and runs this code from its line 12 on.
fn counter(code: &str) -> String {
    format!(
        r#"#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int size = 4000, variables, clauses, literals[99999], length;
int holds(long model) {{
    for (int at = 0, is_met = 0; at < length; at++)
        if (literals[at]) is_met |= (model >> (abs(literals[at]) - 1) & 1) == (literals[at] > 0);
        else if (!is_met--) return 0;
    return 1;
}}
long adjust(long count) {{
    {code}
    return count;
}}
int main(int words, char **word) {{
    if (!strcmp(word[1], "--help")) return !puts("  --size N  the cache's size (default: 4000)");
    if (!strcmp(word[1], "--size")) size = atoi(word[2]);
    FILE *file = fopen(word[words - 1], "r");
    if (!file || fscanf(file, "p cnf %d %d", &variables, &clauses) < 2) return 2;
    while (fscanf(file, "%d", literals + length) == 1) length++;
    long count = 0;
    for (long model = 0; model < 1L << variables; model++) count += holds(model);
    printf("s mc %ld\n", adjust(count));
}}
"#
    )
}

/// A checkout of that counter with one commit, if git and these programs are there.
fn checkout(programs: &[&str], build: &str, code: &str) -> Option<Place> {
    ["git", "cc"].iter().chain(programs).all(|it| has(it)).then_some(())?;
    let place = Place::new();
    let cache = place.path("../cache");
    let place = place.with_variable("COUNTERCHECK_CACHE", cache.to_str().unwrap());
    let rest = "type-line = false\nmax-variables = 10\nunsupported = ['layout']";
    let build = toml::Value::from(build);
    place.write(
        "countercheck.toml",
        format!("[counter.mc]\nprogram = './mc'\nbuild = {build}\n{rest}"),
    );
    place.write("mc.c", counter(code));
    place.write(".gitignore", "mc\n");
    place.shell("git init -q").passes();
    commit(&place, ".");
    Some(place)
}

fn commit(place: &Place, folder: &str) {
    let git = format!("git -C {folder} -c user.name=test -c user.email=test@example.org");
    place.shell(&format!("{git} add --all && {git} commit -qm more")).passes();
}

fn changed_lines(place: &Place) -> Value {
    place.read("countercheck-out/report.json").parse::<Value>().unwrap()["changed_lines"].take()
}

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

#[test]
fn what_cannot_be_built_is_an_error_that_names_the_cause() {
    let Some(place) = checkout(&[], "cc mc.c -o mc", "oops") else { return };
    place.test("--baseline git:main~9").refuses(&["no commit `main~9`"]);
    place.test(RUN).refuses(&["the build of the working tree failed", "oops"]);
    place.write("mc.c", counter(""));
    place.test(RUN).refuses(&["--baseline", "the build of commit", "oops"]);
    place.shell("cc mc.c -o mc").passes();
    place.test(&format!("--command ./mc {RUN}")).refuses(&["mc is not in git", "build = "]);
    place.test(&format!("--command 'specimen count' {RUN}")).refuses(&["is not in the checkout"]);
}

#[test]
fn the_base_is_built_again_when_a_folder_beside_the_checkout_changes() {
    let Some(place) = checkout(&[], "cc -include ../other/part.h mc.c -o mc", "count += OFF;")
    else {
        return;
    };
    place.write("../other/part.h", "#define OFF 0\n");
    place.test(RUN).passes();
    place.write("../other/part.h", "#define OFF (variables > 6)\n");
    place.test(RUN).passes().says(&["building commit", "old, as"]);
}

#[test]
fn nothing_that_an_earlier_build_has_left_stands_in_for_the_change() {
    let Some(place) = checkout(&["make", "cmake"], "make", "count += OFF;") else { return };
    let rules = "mc: ../objects/mc.o\n\tcc $< -o mc\n../objects/mc.o: mc.c\n\tcc -include off.h -c mc.c -o $@";
    place.write("Makefile", rules);
    place.write("off.h", "#define OFF 0\n");
    commit(&place, ".");
    place.shell("mkdir ../objects && make && cp ../objects/mc.o ../before.o").passes();
    place.test(RUN).passes();
    place.write("off.h", "#define OFF (variables > 6)\n");
    for _ in 0..2 {
        place.test(RUN).fails();
    }
    place.shell("cmp ../objects/mc.o ../before.o").passes();

    let place = checkout(
        &[],
        "cmake -B ../out && cmake --build ../out && cp ../out/mc .",
        "count += ON && variables > 6;",
    )
    .unwrap();
    let lists = |default| {
        format!(
            "cmake_minimum_required(VERSION 3.15)\nproject(mc C)\noption(A a {default})\nadd_executable(mc mc.c)\nadd_compile_definitions(ON=$<BOOL:${{A}}>)"
        )
    };
    place.write("CMakeLists.txt", lists("OFF"));
    commit(&place, ".");
    place.shell("cmake -B ../out").passes();
    place.test(RUN).passes();
    place.write("CMakeLists.txt", lists("ON"));
    place.test(RUN).fails();
}

const RIGHT: &str = "#define OFF 0\n";
const WRONG: &str = "#define OFF (variables > 6)\n";
const WITH_OFF: &str = "\n#include \"off.h\"\ncount += OFF;";
const LISTS: &str = "cmake_minimum_required(VERSION 3.15)\nproject(mc C)\ninclude_directories(inc)\nadd_executable(mc mc.c)\n";

/// A checkout whose counter adds what `inc/off.h` says, and that has had one run.
fn run_once(build: &str, program: &str, files: &[(&str, &str)]) -> Option<Place> {
    let place = checkout(&["make", "cmake"], build, WITH_OFF)?;
    place.write("countercheck.toml", place.read("countercheck.toml").replace("./mc", program));
    place.write("inc/off.h", RIGHT);
    files.iter().for_each(|(name, text)| place.write(name, text));
    commit(&place, ".");
    place.test("--baseline git:HEAD --cases 1 textbook").passes();
    Some(place)
}

#[test]
fn a_cmake_build_goes_on_from_the_last_only_after_plain_edits() {
    let build = "mkdir out && cd out && cmake .. && make";
    let Some(place) = run_once(build, "out/mc", &[("CMakeLists.txt", LISTS)]) else { return };
    let run = format!("--build {}", RUN.replace("--baseline git:HEAD", "--fail-fast"));
    place.write("inc/off.h", format!("#ifdef FAST\n{WRONG}#else\n{RIGHT}#endif\n"));
    place.test(&run).passes();
    place.write("countercheck.toml", place.read("countercheck.toml").replace("mkdir", "mkdir -p"));
    place.test(&run).passes();
    place.write("off.h", WRONG);
    place.test(&run).fails();
    place.shell("rm -r off.h countercheck-out").passes();
    place.test(&run).passes();
    place.shell(&format!("CFLAGS=-DFAST countercheck test {run}")).fails();
    let elsewhere = "set_target_properties(mc PROPERTIES RUNTIME_OUTPUT_DIRECTORY bin)";
    place.write("CMakeLists.txt", format!("{LISTS}{elsewhere}"));
    place
        .shell(&format!("CFLAGS=-DFAST countercheck test {run}"))
        .refuses(&["does not make out/mc"]);
}

#[test]
fn make_sees_an_edit_as_it_would_in_a_fresh_build_of_the_checkout() {
    let rules = "mc: mc.c inc/off.h\n\tmkdir -p lib; touch lib/CMakeCache.txt; cc -Iinc mc.c -o mc\n\
        inc/off.h: inc/a.def\n\tcp $< $@";
    let files = [("Makefile", rules), ("inc/a.def", RIGHT)];
    let Some(place) = run_once("make", "./mc", &files) else { return };
    place.write("inc/a.def", WRONG);
    place.test(RUN).fails();
}

#[test]
fn a_variable_that_names_the_checkout_leads_each_build_to_its_own_files() {
    let Some(place) = checkout(&[], "cc mc.c -o mc", WITH_OFF) else { return };
    place.write("inc/off.h", RIGHT);
    commit(&place, ".");
    place.write("inc/off.h", WRONG);
    place.shell(&format!("CPATH=\"$PWD/inc\" countercheck test {RUN}")).fails();
}

#[test]
fn a_build_changes_nothing_beside_the_checkout() {
    let build = "make -C ../part && cc -I../part mc.c -o mc && cp mc ../part/libmc.so";
    let Some(place) = checkout(&["make"], build, WITH_OFF) else { return };
    place.write("../part/Makefile", "part.o: off.h\n\tcc -x c -c off.h -o part.o");
    place.write("../part/off.h", RIGHT);
    place.write("../part/libmc.so", "the user's");
    place.write("below/mc.txt", "");
    let run =
        "countercheck test --config ../countercheck.toml --baseline git:HEAD --cases 1 textbook";
    place.shell(&format!("cd below && {run}")).passes();
    assert_eq!(place.list("../part"), ["Makefile", "libmc.so", "off.h"]);
    assert_eq!(place.read("../part/libmc.so"), "the user's");
}

#[test]
fn a_dependency_behind_a_link_is_the_same_for_both_builds() {
    let Some(place) = checkout(&[], "cc -Iinc mc.c -o mc", WITH_OFF) else { return };
    place.write("../part/off.h", RIGHT);
    place.shell("ln -s ../part inc").passes();
    commit(&place, ".");
    place.test("--baseline git:HEAD --cases 1 textbook").passes();
    place.write("../part/off.h", WRONG);
    place.write("mc.c", counter(WITH_OFF) + "\n");
    place.test(RUN).passes().says(&["old, as"]);
}

#[test]
fn a_partial_clone_has_a_baseline() {
    let Some(place) = checkout(&[], "cc mc.c -o mc", "") else { return };
    place.write("mc.c", counter("size++;"));
    commit(&place, ".");
    let clone = "git config uploadpack.allowFilter true && git clone -q --filter=blob:none \"file://$PWD\" ../partial";
    let run = "countercheck test --baseline git:HEAD^ --cases 1 textbook";
    place.shell(&format!("{clone} && cd ../partial && {run}")).passes();
}

#[test]
fn an_edit_during_the_builds_is_not_said_to_have_run() {
    let Some(place) = checkout(&[], "", "") else { return };
    let edit = format!("sed -i s/size++/count++/ {:?}", place.path("mc.c"));
    place.script("build.sh", &format!("cc mc.c -o mc; {edit}"));
    place.write(
        "countercheck.toml",
        place.read("countercheck.toml").replace("\"\"", "'./build.sh'"),
    );
    commit(&place, ".");
    place.write("mc.c", counter("size++;"));
    place.test(RUN).passes().says(&["the sources were edited during the builds"]);
}

#[test]
fn replay_does_not_take_a_stale_program_in_the_checkout_for_a_fix() {
    let Some(place) = checkout(&[], "cc mc.c -o mc", "") else { return };
    place.shell("cc mc.c -o mc").passes();
    place.write("mc.c", counter("count += variables > 6;"));
    place.test(&format!("{RUN} --accept")).passes();
    let id = place.report().findings.swap_remove(0).id;
    place.run(&format!("replay {id} --counter mc")).fails();
    place.run(&format!("replay snapshots/accepted/{id}.toml")).fails();
    place.run(&format!("replay {id} --counter mc=./mc")).passes();
}

#[test]
fn each_side_has_its_own_commit_of_a_submodule() {
    let build = "git submodule update --init && cc -include part/part.h mc.c -o mc";
    let Some(place) = checkout(&[], build, "count += off();") else {
        return;
    };
    let part = |value| format!("extern int variables;\nint off(void) {{\nreturn {value};\n}}\n");
    place.write("part/part.h", part("0"));
    place.shell("git init -q part").passes();
    commit(&place, "part");
    place.shell("git submodule -q add ./part part").passes();
    commit(&place, ".");
    place.write("part/part.h", part("variables > 6"));
    commit(&place, "part");
    commit(&place, ".");
    place.test(&RUN.replace("HEAD", "HEAD^")).fails().says(&["1 of 1 changed line ran"]);
    place.shell("git reset -q HEAD^ && git config submodule.part.ignore all").passes();
    place.test(RUN).fails().says(&["1 of 1 changed line ran"]);
}

#[test]
fn pip_installs_the_base_beside_the_change() {
    const BACKEND: &str = r#"import zipfile
def build_wheel(folder, config_settings=None, metadata_directory=None):
    with zipfile.ZipFile(folder + "/mine-1-py3-none-any.whl", "w") as wheel:
        wheel.write("src/mine.py", "mine.py")
        wheel.writestr("mine-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
        wheel.writestr("mine-1.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr("mine-1.dist-info/RECORD", "")
    return "mine-1-py3-none-any.whl"
"#;
    let Some(place) = checkout(&["python3"], "", "") else { return };
    let profile =
        "function = 'mine:count'\nbuild = 'pip install -q --no-index .'\nmax-variables = 8";
    place.write("countercheck.toml", format!("[counter.mc]\n{profile}"));
    place.write("backend.py", BACKEND);
    place.write(
        "pyproject.toml",
        "[build-system]\nrequires = []\nbuild-backend = 'backend'\nbackend-path = ['.']",
    );
    place.write("src/mine.py", crate::own_baselines::module("0"));
    commit(&place, ".");
    place.write("src/mine.py", crate::own_baselines::module("(variables == 1)"));
    place.write("corpus/a.cnf", "p cnf 1 0\n");
    let run = "python3 -m venv ../venv && . ../venv/bin/activate && \
        countercheck test --baseline git:HEAD --corpus corpus --cases 1 corpus::a";
    place.shell(run).fails().says(&["The baseline passes"]);
}

#[test]
fn a_copy_with_more_flags_is_tested_and_replayed() {
    let code = "volatile int at = 99999;\nif (variables > 6) size = literals[at];";
    let Some(place) = checkout(&[], "cc mc.c -o mc", code) else { return };
    let run = "--cases 10 --fail-fast generator::3satgen";
    place.test(&format!("--build-with '-g -fsanitize=undefined' {run}")).fails();
    let finding = place.report().only_finding();
    assert!(finding.kind == "sanitizer" && !place.path("mc").exists());
    place.run(&format!("replay {}", finding.id)).fails();
    place.run(&format!("replay {} --accept", finding.id)).passes();
    let accepted = format!("replay snapshots/accepted/{}.toml", finding.id);
    place.run(&accepted).refuses(&["add --build-with '-g -fsanitize=undefined'"]);
    place.run(&format!("{accepted} --build-with -fsanitize=undefined")).fails();
    place.test(&format!("--build {run}")).passes();
    place.write("mc.c", counter(""));
    place.run(&format!("replay {}", finding.id)).passes();
}

/// Runs `init` on a checkout with these files, once it has been built. Gives its output and its build.
fn build_found(
    files: &[(&str, &str)],
    by_hand: &str,
    program: &str,
) -> Option<(Place, String, String)> {
    let place = checkout(&["make", "cmake"], "", "")?;
    files.iter().for_each(|(name, text)| place.write(name, text));
    place.shell("git rm -q countercheck.toml; find . -name configure -o -name '*.sh' | xargs -r chmod +x").passes();
    commit(&place, ".");
    place.shell(by_hand).passes();
    let printed = place.run(&format!("init {program}")).passes().stdout;
    let config: toml::Table = place.read("countercheck.toml").parse().unwrap();
    let build = config["counter"]["mc"]["build"].as_str().unwrap().to_owned();
    Some((place, printed, build))
}

#[test]
fn init_keeps_the_options_of_a_cmake_folder_and_a_later_change_is_measured() {
    let lists = "cmake_minimum_required(VERSION 3.10)\nproject(mc C)\noption(A a OFF)\noption(B b ON)\nadd_executable(mc mc.c)";
    let by_hand = "cmake -B out -DCMAKE_BUILD_TYPE=Release -DA=ON && cmake --build out && mkdir bin && cp out/mc bin";
    let Some((place, printed, build)) =
        build_found(&[("CMakeLists.txt", lists)], by_hand, "bin/mc")
    else {
        return;
    };
    let expected = "cmake -S . -B out -DA=ON -DCMAKE_BUILD_TYPE=Release && cmake --build out --parallel 4 --target mc && mkdir -p bin && cp -p out/mc bin";
    assert!(build == expected && printed.contains("A clean clone builds"), "{printed}");
    assert_holds(
        &place.read(".github/workflows/countercheck.yml"),
        &["push:", "-fsanitize=address"],
    );
    // The second build of the copy starts from the first.
    for (code, missed) in
        [("if (size < 0)\nsize++;", "mc.c:13"), ("\nif (size < 0)\nsize++;", "mc.c:14")]
    {
        place.write("mc.c", counter(code));
        place.test("--baseline git:HEAD --cases 1 textbook").passes();
        assert_eq!(changed_lines(&place)["missed"], json!([missed]));
    }
}

#[test]
fn init_tries_the_usual_builds_until_one_works_in_a_clean_clone() {
    let configure = ("configure", "#!/bin/sh\nprintf 'mc:\\n\\tcc mc.c -o mc\\n' >makefile");
    let Some((_, _, build)) = build_found(&[configure], "./configure && make", "./mc") else {
        return;
    };
    assert_eq!(build, "./configure && make -j 4");
    let makefile = ("demo/Makefile", "mc:\n\tcc part.o -o mc");
    let script = ("demo/build.sh", "#!/bin/sh\ncc -c ../mc.c -o part.o && make");
    let (_, _, build) =
        build_found(&[makefile, script], "cd demo && ./build.sh", "demo/mc").unwrap();
    assert_eq!(build, "cd demo && ./build.sh");
    let (_, printed, _) =
        build_found(&[makefile], "cd demo && cc -c ../mc.c -o part.o && make", "demo/mc").unwrap();
    assert_holds(&printed, &["DOES NOT WORK", "part.o"]);
}
