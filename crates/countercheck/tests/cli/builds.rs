//! Results of two builds never pass for those of one.

use crate::support::{Place, has};

const SOUND: &str = "exec specimen count \"$1\"";

/// Sees that neither `--resume` nor `merge` goes on once the program has been rebuilt.
fn assert_told_apart(place: &Place, subject: &str, rebuild: impl Fn()) {
    let shard =
        |part| format!("{subject} --cases 2 textbook --shard {part}/2 --out part-{part} --resume");
    place.test(&shard(1)).passes();
    place.test(&shard(1)).passes();
    rebuild();
    place.test(&shard(1)).refuses(&["is build"]);
    place.test(&shard(2)).passes();
    place.run("merge part-1 part-2 --out whole").refuses(&["ran another program"]);
}

#[test]
fn the_script_that_an_interpreter_runs_is_part_of_the_build() {
    let place = Place::new();
    place.write("mc.sh", SOUND);
    assert_told_apart(&place, "--command 'sh mc.sh {cnf}'", || {
        place.write("mc.sh", format!("{SOUND} #"))
    });
}

#[test]
fn so_is_the_program_that_a_wrapper_runs() {
    let place = Place::new();
    place.script("wrapper", "exec \"$(dirname \"$0\")/real\" \"$@\"");
    place.script("real", SOUND);
    assert_told_apart(&place, "--command ./wrapper", || {
        place.script("real", &format!("{SOUND} #"))
    });
}

#[test]
fn so_is_a_shared_library() {
    if !has("gcc") || !has("ldd") {
        return;
    }
    let place = Place::new();
    let library = |version| {
        let run =
            r#"void run(char *file) { execlp("specimen", "specimen", "count", file, NULL); }"#;
        place.write("run.c", format!("#include <unistd.h>\nint version = {version};\n{run}"));
        place.shell("gcc -shared -fPIC run.c -o librun.so").passes();
    };
    library(1);
    place.write("mc.c", "void run(char *); int main(int count, char **words) { run(words[1]); }");
    place.shell("gcc mc.c -L. -lrun '-Wl,-rpath,$ORIGIN' -o mc").passes();
    assert_told_apart(&place, "--command ./mc", || library(2));
}

#[test]
fn a_program_that_changes_during_a_run_is_an_error() {
    let place = Place::new();
    place.write("mc.sh", format!("grep -q '^p cnf 6' \"$1\" && echo '#' >> \"$0\"\n{SOUND}\n"));
    place.test("--command 'sh mc.sh {cnf}' textbook").refuses(&["mc.sh changed during the run"]);
}

#[test]
fn a_value_that_one_build_refused_is_tried_again_on_the_next() {
    let place = Place::new();
    let (cache, old) = (place.path("cache"), "\"${0%/*}\"/is-old");
    let place = place.with_variable("COUNTERCHECK_CACHE", cache.to_str().unwrap());
    let cache_off = format!("[ -e {old} ] && echo 'error: no' && exit 1; kill -SEGV $$");
    place.script(
        "mc",
        &format!("case $* in *'--cache 0'*) {cache_off};; esac\nexec specimen count \"$@\""),
    );
    place.write("is-old", "");
    let test = "--command './mc {options} {cnf}' textbook";
    place.test(test).passes().says(&["as it refuses them: --cache 0"]);
    std::fs::remove_file(place.path("is-old")).unwrap();
    place.test(test).fails();
}
