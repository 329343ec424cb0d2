//! The build that `init` proposes.

use serde_json::json;

use super::{changed_lines, checkout, commit, counter};
use crate::support::{Place, assert_holds};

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
    for (code, missed) in
        [("if (size < 0)\nsize++;", "mc.c:13"), ("\nif (size < 0)\nsize++;", "mc.c:14")]
    {
        place.write("mc.c", counter(code));
        place.test("--baseline git:HEAD --cases 1 textbook").passes();
        assert_eq!(changed_lines(&place)["missed"], json!([missed]));
    }
}

#[test]
fn init_keeps_the_path_of_each_dependency_though_cmake_stops_at_the_first() {
    let needs = r#"foreach(it a b c d e)
        set(${it}_DIR "" CACHE PATH "")
        if(NOT ${it}_DIR)
            message(FATAL_ERROR "no ${it}")
        endif()
    endforeach()"#;
    let lists = format!(
        "cmake_minimum_required(VERSION 3.10)\nproject(mc C)\n{needs}\nadd_executable(mc mc.c)"
    );
    let paths = "-Da_DIR=/a -Db_DIR=/b -Dc_DIR=/c -Dd_DIR=/d -De_DIR=/e";
    let by_hand = format!("cmake -B out {paths} && cmake --build out");
    let Some((_, printed, build)) = build_found(&[("CMakeLists.txt", &lists)], &by_hand, "out/mc")
    else {
        return;
    };
    assert!(build.contains(paths) && printed.contains("A clean clone builds"), "{printed}");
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
