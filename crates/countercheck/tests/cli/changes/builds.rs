//! Each side is built from its own sources, with the same dependencies.

use super::{LISTS, RIGHT, RUN, WITH_OFF, WRONG, checkout, commit, counter};
use crate::support::{Place, assert_holds};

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
fn a_kept_build_hides_no_edit_that_cmake_would_miss() {
    let lists = format!(
        "file(COPY inc DESTINATION .)\n{}",
        LISTS.replace("(inc)", "(${CMAKE_BINARY_DIR}/inc)")
    );
    let script = |flags| format!("cmake -B out {flags} && cmake --build out");
    let files = [("CMakeLists.txt", &*lists), ("build.sh", &script("-DCMAKE_C_FLAGS=-DSAFE"))];
    let Some(place) = run_once("sh build.sh", "out/mc", &files) else { return };
    let run = format!("{RUN} --fail-fast");
    place.write("inc/off.h", WRONG);
    place.test(&run).fails();
    place.write("inc/off.h", format!("#ifdef SAFE\n{RIGHT}#else\n{WRONG}#endif\n"));
    place.test(&run).passes();
    place.write("build.sh", script(""));
    place.test(&run).fails();
    let elsewhere = "set_target_properties(mc PROPERTIES RUNTIME_OUTPUT_DIRECTORY bin)";
    place.write("CMakeLists.txt", format!("{lists}{elsewhere}"));
    place.test(&run).refuses(&["does not make out/mc"]);
}

#[test]
fn ccache_hides_no_header_that_shadows_another() {
    let Some(place) = checkout(&["ccache"], "cc -Iinc -c mc.c && cc mc.o -o mc", WITH_OFF) else {
        return;
    };
    place.write("inc/off.h", RIGHT);
    commit(&place, ".");
    // Otherwise it does not trust files as fresh as these.
    let run = format!(
        "CCACHE_DIR=\"$PWD/../ccache\" CCACHE_SLOPPINESS=include_file_ctime,include_file_mtime countercheck test {RUN}"
    );
    place.shell(&run).passes();
    place.write("off.h", WRONG);
    place.shell(&format!("git add off.h && {run}")).fails();
}

#[test]
fn what_git_does_not_track_is_left_out_and_named() {
    let rules = "mc: mc.c off.h\n\tcc mc.c -o mc\noff.h:\n\tcp inc/off.h $@";
    let Some(place) = run_once("make", "./mc", &[("Makefile", rules)]) else { return };
    place.shell("make && mkdir new && echo 'int x;' >new/scratch.c").passes();
    place.write("inc/off.h", WRONG);
    let run = place.test(RUN).fails();
    assert_holds(&run.stderr, &["left out new/scratch.c, which git does not track"]);
    place.shell("git checkout inc").passes();
    place.write("mc.c", counter("\n#include \"new.h\""));
    place.write("new.h", "size++;\n");
    place.test(RUN).refuses(&["new.h", "git add -N"]);
    place.shell("git add -N new.h").passes();
    place.test(RUN).passes().says(&["1 of 1 changed line ran"]);
}

#[test]
fn the_base_is_built_again_when_a_variable_of_its_build_changes() {
    let Some(place) = checkout(&[], "cc -DOFF=$OFF mc.c -o mc", "count += OFF && variables > 6;")
    else {
        return;
    };
    place.shell(&format!("OFF=0 countercheck test {RUN}")).passes();
    place.write("mc.c", place.read("mc.c") + "\n");
    place.shell(&format!("OFF=1 countercheck test {RUN}")).passes().says(&["old, as"]);
}

#[test]
fn a_second_run_leaves_the_builds_of_the_first_alone() {
    let Some(place) = checkout(&[], "cc mc.c -o mc", "") else { return };
    place.write("wrong.txt", counter("count += variables > 6;"));
    let first = "countercheck test --baseline git:HEAD --time 3s --out ../first >../log 2>&1 &";
    let wait = "until grep -qs seed ../log; do sleep 0.05; done";
    let second = format!("cp wrong.txt mc.c; countercheck test {RUN} --fail-fast; [ $? = 101 ]");
    place.shell(&format!("{first} {wait}; {second} && wait $!")).passes();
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
fn a_change_may_drop_a_dependency() {
    let Some(place) = checkout(&[], "sh build.sh", WITH_OFF) else { return };
    place.write("../part/off.h", RIGHT);
    place.write("build.sh", "cc -I../part mc.c -o mc");
    commit(&place, ".");
    place.write("build.sh", "cc mc.c -o mc");
    place.write("mc.c", counter(""));
    place.test(RUN).passes();
}

#[test]
fn the_builds_of_a_deleted_checkout_are_removed() {
    let Some(place) = checkout(&[], "cc mc.c -o mc", "") else { return };
    let run = r#"COUNTERCHECK_CACHE="$PWD/../cache" countercheck test --build --cases 1 textbook"#;
    place.shell(&format!("git clone -q . ../other && cd ../other && {run}")).passes();
    place.shell(run).passes();
    assert_eq!(place.list("../cache/builds").len(), 2);
    place.shell(&format!("rm -r ../other && {run}")).passes();
    assert_eq!(place.list("../cache/builds").len(), 1);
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
    // A plain full path would be led to the copy.
    let source = format!("at{}", place.path("mc.c").display());
    let place = place.with_variable("EDITED", &source);
    place.script("build.sh", "cc mc.c -o mc; sed -i s/size++/count++/ \"${EDITED#at}\"");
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
    // A pull that takes the submodule back leaves it ahead, and any other leaves it behind.
    let error = ["the submodule part is not at commit", "git submodule update"];
    place.test(RUN).refuses(&error);
    place.shell("git add -f part").passes();
    place.test(RUN).fails().says(&["1 of 1 changed line ran"]);
    place.shell("git -C part checkout -q HEAD^").passes();
    place.test(RUN).refuses(&error);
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
