//! No path leads a build to the other side's files, or lets it change the user's.

use super::{LISTS, RIGHT, RUN, WITH_OFF, WRONG, checkout, commit, counter};

const BRIEF: &str = "--baseline git:HEAD --cases 1 textbook";

#[test]
fn a_variable_that_names_the_checkout_leads_each_build_to_its_own_files() {
    let Some(place) = checkout(&["make"], "make", WITH_OFF) else { return };
    place.write("Makefile", "mc:\n\tcc -I'$(MROOT)/inc' mc.c -o mc");
    place.write("inc/off.h", RIGHT);
    commit(&place, ".");
    place.write("inc/off.h", WRONG);
    for variable in [r#"CPATH="$PWD/inc""#, r#"MROOT="$PWD""#] {
        place.shell(&format!("rm -rf ../cache && {variable} countercheck test {RUN}")).fails();
    }
}

#[test]
fn the_home_folder_or_a_link_leads_each_build_to_its_own_files() {
    let Some(place) = checkout(&["make"], "make", WITH_OFF) else { return };
    place.write("inc/off.h", RIGHT);
    place.shell("ln -s . ../link").passes();
    let (root, linked) = (place.path(""), place.path("").with_file_name("link"));
    for (path, set_up) in [
        ("$(HOME)/work", r#"export HOME="${PWD%/*}""#),
        (&format!("{}/work", linked.display()), r#"cd "${PWD%/*}/link/work""#),
    ] {
        place.write("Makefile", format!("mc:\n\tcc -I'{path}/inc' mc.c -o mc"));
        place.write("inc/off.h", RIGHT);
        commit(&place, ".");
        place.write("inc/off.h", WRONG);
        place.shell(&format!("{set_up} && countercheck test {RUN}")).fails();
    }
    // No rule knows this way to the checkout.
    let hidden = root.display().to_string().replace("/work", "/wo$(REST)");
    for words in ["-Iinc 'AT/mc.c' -o mc", "-I'AT/inc' mc.c -o mc", "-Iinc mc.c -o 'AT/mc'"] {
        place.write("Makefile", format!("REST=rk\nmc:\n\tcc {}", words.replace("AT", &hidden)));
        place.test(RUN).refuses(&["in your checkout, and not its own copy"]);
    }
}

#[test]
fn a_full_path_leads_no_build_to_the_users_objects() {
    let Some(place) = checkout(&["make"], "make", WITH_OFF) else { return };
    let [objects, part] = ["objects".into(), place.path("").with_file_name("part")]
        .map(|it| place.path(it.to_str().unwrap()));
    let (objects, part) = (objects.display(), part.display());
    let rules =
        format!("make -C '{part}' && mkdir -p '{objects}' && cc -c mc.c -o '{objects}/mc.o'");
    place.write("Makefile", format!("all:\n\t{rules} && cc '{objects}/mc.o' -o mc"));
    place.write("../part/Makefile", "all:\n\ttouch made");
    place.write("off.h", RIGHT);
    commit(&place, ".");
    place.write("objects/mc.o", "the user's");
    place.write("off.h", WRONG);
    place.test(RUN).fails();
    assert_eq!(place.read("objects/mc.o"), "the user's");
    assert_eq!(place.list("../part"), ["Makefile"]);
}

#[test]
fn a_stale_library_on_the_loaders_path_is_an_error() {
    let build =
        "cc -shared -fPIC off.c -o liboff.so && cc mc.c -o mc -L. -loff -Wl,-rpath,'$ORIGIN'";
    let Some(place) = checkout(&["ldd"], build, "int off(int); count += off(variables);") else {
        return;
    };
    place.write("off.c", "int off(int variables) { return 0; }");
    commit(&place, ".");
    place.shell(build).passes();
    place.write("off.c", "int off(int variables) { return variables > 6; }");
    let run = place.shell(&format!("LD_LIBRARY_PATH=\"$PWD\" countercheck test {RUN}"));
    run.refuses(&["liboff.so in place of the library that has just been built"]);
    place.test(RUN).fails();
}

#[test]
fn a_build_changes_nothing_beside_the_checkout() {
    let build = "make -C ../part && cc -I../part mc.c -o mc && cp mc ../part/libmc.so";
    let data = "grep -q user ../part/part.1.gz && gzip -c mc.c > ../part/part.1.gz";
    let build = format!("{build} && {data} && test ! -e ../part/huge.tar");
    let Some(place) = checkout(&["make"], &build, WITH_OFF) else { return };
    place.write("../part/part.1.gz", "the user's");
    place.shell("dd of=../part/huge.tar bs=1048576 seek=600 count=0 < /dev/null").passes();
    place.write("../part/Makefile", "part.o: off.h\n\tcc -x c -c off.h -o part.o");
    place.write("../part/off.h", RIGHT);
    place.write("../part/libmc.so", "the user's");
    place.write("below/mc.txt", "");
    let run =
        "countercheck test --config ../countercheck.toml --baseline git:HEAD --cases 1 textbook";
    place.shell(&format!("cd below && {run}")).passes().says(&["leaving out", "huge.tar"]);
    assert_eq!(place.list("../part"), ["Makefile", "huge.tar", "libmc.so", "off.h", "part.1.gz"]);
    assert_eq!(place.read("../part/libmc.so"), "the user's");
    assert_eq!(place.read("../part/part.1.gz"), "the user's");
}

#[test]
fn a_full_path_is_redirected_whatever_its_file_is_called() {
    let Some(place) = checkout(&[], r#"sh gen.cnf.sh && cc "$(cat sources.csv)" -o mc"#, WITH_OFF)
    else {
        return;
    };
    place.write("gen.cnf.sh", format!("cp '{}' off.h", place.path("off.in").display()));
    place.write("sources.csv", place.path("mc.c").display().to_string());
    place.write("off.in", RIGHT);
    commit(&place, ".");
    place.write("off.in", WRONG);
    place.shell(&format!("countercheck test {RUN}")).fails();
}

#[test]
fn a_file_beside_the_checkout_is_copied_even_through_a_link() {
    let build = "grep -q off ../lib.tar && echo built >> ../times.csv && cc mc.c -o mc";
    let Some(place) = checkout(&[], build, WITH_OFF) else { return };
    place.write("off.h", RIGHT);
    place.write("../store/lib-1.2.tar", "off");
    place.write("../store/times", "the user's");
    place
        .shell(r#"cd .. && ln -s store/lib-1.2.tar lib.tar && ln -s "$PWD/store/times" times.csv"#)
        .passes();
    commit(&place, ".");
    place.shell(&format!("countercheck test {BRIEF}")).passes();
    assert_eq!(place.read("../store/times"), "the user's");
}

#[test]
fn a_build_leaves_the_repository_and_the_cmake_folder_of_a_dependency_as_they_are() {
    let part = "git -C ../part checkout -q earlier && cmake -S ../part -B ../part/out";
    let build = format!("{part} && cc -I../part mc.c -o mc");
    let Some(place) = checkout(&["cmake"], &build, WITH_OFF) else { return };
    place.write(
        "../part/CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.15)\nproject(part NONE)",
    );
    place.write("../part/off.h", RIGHT);
    place.shell("git init -q ../part").passes();
    commit(&place, "../part");
    place.shell("cd ../part && git branch earlier && cmake -B out").passes();
    let state =
        || place.shell("cd ../part && cat .git/HEAD out/CMakeCache.txt out/Makefile").stdout;
    let before = state();
    place.test(BRIEF).passes();
    assert_eq!(state(), before);
}

#[test]
fn only_the_folders_that_are_named_are_beside_a_copy() {
    let Some(place) =
        checkout(&[], "for d in other; do touch ../$d/x || true; done; cc mc.c -o mc", "")
    else {
        return;
    };
    place.write("tests/t.c", "#include \"../src/a.h\"");
    ["src/a.h", "../src/log", "../other/a"].iter().for_each(|it| place.write(it, ""));
    commit(&place, ".");
    place.test(BRIEF).passes();
    assert_eq!(place.list("../other"), ["a"]);
    place.write("../src/log", "more");
    assert!(!place.test(BRIEF).passes().stderr.contains("building"));
}

#[test]
fn a_dependency_behind_a_link_is_the_same_for_both_builds() {
    for target in ["../part", r#""${PWD%/*}/part""#] {
        let Some(place) = checkout(&[], "cc -Iinc mc.c -o mc", WITH_OFF) else { return };
        place.write("../part/off.h", RIGHT);
        place.shell(&format!("ln -s {target} inc")).passes();
        commit(&place, ".");
        place.test(BRIEF).passes();
        place.write("../part/off.h", WRONG);
        place.write("mc.c", counter(WITH_OFF) + "\n");
        place.test(RUN).passes().says(&["old, as"]);
    }
}

#[test]
fn a_full_path_in_a_file_or_a_link_leads_each_build_to_its_own_files() {
    let Some(place) = checkout(&["make"], "make -C ../part && cc -I../part mc.c -o mc", WITH_OFF)
    else {
        return;
    };
    place.write("inc/own.h", RIGHT);
    commit(&place, ".");
    let rules = r#"printf 'all:\n\tcp linked.h "%s/off.h"\n' "$PWD" >Makefile"#;
    let link = r#"ln -s "$OLDPWD/inc/own.h" linked.h"#;
    place.shell(&format!("mkdir ../part && cd ../part && {rules} && {link}")).passes();
    place.write("inc/own.h", WRONG);
    place.test(RUN).fails();
    assert_eq!(place.list("../part"), ["Makefile", "linked.h"]);
}

#[test]
fn cmakes_registry_leads_no_build_to_another() {
    let build = "cmake -S part -B part/out && cmake -B out && cmake --build out && cp out/mc .";
    let Some(place) = checkout(&["make", "cmake"], build, WITH_OFF) else { return };
    let config = r#"file(WRITE ${CMAKE_BINARY_DIR}/partConfig.cmake "include_directories(\"${CMAKE_BINARY_DIR}\")")"#;
    let part = "project(part NONE)\nconfigure_file(off.h off.h COPYONLY)\nexport(PACKAGE part)";
    place.write(
        "part/CMakeLists.txt",
        format!("cmake_minimum_required(VERSION 3.10)\n{part}\n{config}"),
    );
    place.write("part/off.h", RIGHT);
    place.write(
        "CMakeLists.txt",
        LISTS.replace("include_directories(inc)", "find_package(part REQUIRED)"),
    );
    commit(&place, ".");
    let home = r#"mkdir -p ../home && export HOME="$PWD/../home""#;
    place.shell(&format!("{home} && cmake -S part -B stale")).passes();
    place.write("part/off.h", WRONG);
    place.shell(&format!("{home} && countercheck test {RUN}")).fails();
    assert_eq!(place.list("../home/.cmake/packages/part").len(), 1);
}

#[test]
fn a_variable_leads_no_build_to_a_folder_that_the_user_has_built_in() {
    let build = r#"rm -rf "$OUT" && mkdir "$OUT" && cc mc.c -o "$OUT/mc" && cp "$OUT/mc" ."#;
    let Some(place) = checkout(&[], build, "") else { return };
    place.write("out/results.txt", "the user's");
    place.shell(&format!(r#"OUT="$PWD/out" countercheck test {BRIEF}"#)).passes();
    assert_eq!(place.list("out"), ["results.txt"]);
}

#[test]
fn a_tool_on_the_path_is_each_builds_own_unless_git_ignores_it() {
    let Some(place) = checkout(&[], "ignored && tracked >off.h && cc mc.c -o mc", WITH_OFF) else {
        return;
    };
    place.shell("mkdir tools venv").passes();
    place.script("tools/tracked", &format!("printf '{RIGHT}'"));
    commit(&place, ".");
    place.script("venv/ignored", "true");
    place.script("tools/tracked", &format!("printf '{WRONG}'"));
    place.shell(&format!(r#"PATH="$PWD/tools:$PWD/venv:$PATH" countercheck test {RUN}"#)).fails();
}

#[test]
fn an_object_beside_the_checkout_is_made_again_with_each_builds_headers() {
    let build = r#"make -C ../part OWN="$PWD" && cc mc.c ../part/off.o -o mc"#;
    let code = "int off(int); count += off(variables);";
    let Some(place) = checkout(&["make"], build, code) else { return };
    place.write("../part/off.c", "#include <off.h>\nint off(int variables) { return OFF; }");
    place.write("../part/Makefile", "off.o: off.c\n\tcc -I'$(OWN)' -c off.c");
    place.write("off.h", RIGHT);
    commit(&place, ".");
    place.shell(build).passes();
    place.write("off.h", WRONG);
    place.test(RUN).fails();
}

#[test]
fn a_link_beside_the_checkout_leads_each_build_to_its_own_files() {
    let Some(place) = checkout(&[], "cc ../alias/mc.c -o mc", "") else { return };
    place.shell("ln -s work ../alias").passes();
    place.write("mc.c", counter("count += variables > 6;"));
    place.test(RUN).fails();
}

#[test]
fn a_dependency_is_copied_however_a_makefile_or_a_script_names_it() {
    for (file, text) in [
        ("src/Makefile", "all:\n\tmake -C ../../part"),
        ("src/Makefile", "all:\n\tmake -C ../../unpacked"),
        ("src/Makefile", "all:\n\tmake -C \"$(HOME)/part\""),
        ("src/part.sh", "make -C \"$HOME/part\""),
    ] {
        let Some(place) = checkout(&["make"], "make -C src && cc mc.c -o mc", "") else { return };
        place.write("../part/Makefile", "all:\n\ttouch made");
        place.write("../unpacked/Makefile", "all:\n\tmake -C ../part");
        place.write("part/fix.patch", "");
        place.write("src/Makefile", "all:\n\tsh part.sh");
        place.write(file, text);
        commit(&place, ".");
        place.shell(&format!(r#"HOME="${{PWD%/*}}" countercheck test {BRIEF}"#)).passes();
        assert_eq!(place.list("../part"), ["Makefile"], "{text}");
    }
}

#[test]
fn a_link_to_data_copies_nothing_and_a_redirected_commit_has_no_changes() {
    let Some(place) = checkout(&[], "test ! -e ../d*ta && cc mc.c -o mc", "") else { return };
    place.write("../data/bench/a.txt", "");
    place.shell(r#"ln -s "${PWD%/*}/data/bench" bench && echo "$PWD" >where.txt"#).passes();
    commit(&place, ".");
    assert!(!place.test(BRIEF).passes().stdout.contains("with changes"));
}
