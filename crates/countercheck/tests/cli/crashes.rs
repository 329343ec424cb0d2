//! A crash gets its place in the source, from a real debugger on a real C program.

use crate::support::{Place, assert_holds, has};

pub(crate) const RUN: &str = "--command ./mc --corpus corpus --cases 1";
/// Each stands on a line of its own, in one function.
pub(crate) const WIDE: &str = "if (variables == 7) *nowhere = 7;";
const LONG: &str = "if (clauses == 9) *nowhere = 9;";
pub(crate) const SORRY: &str =
    r#"void sorry(int signal) { fputs("internal error\n", stderr); _exit(1); }"#;
pub(crate) const IS_TRACED: &str = r#"!system("grep -q 'TracerPid:.[1-9]' /proc/$PPID/status")"#;

/// A place whose runs have this debugger, if that and a C compiler are there.
pub(crate) fn debugging_with(debugger: &str) -> Option<Place> {
    (has(debugger) && has("gcc"))
        .then(|| Place::new().with_variable("COUNTERCHECK_DEBUGGER", debugger))
}

/// Builds a counter from `src/mc.c`, which runs this code from its line 12 on, and then counts rightly.
pub(crate) fn compile(place: &Place, name: &str, flags: &str, code: &str) {
    place.write("src/put.h", "static void put(int *at) { *at = 1; }\n");
    let source = format!(
        r#"#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include "put.h"
int *volatile nowhere;
void leave(int signal) {{ puts("c interrupted"); fflush(stdout); _exit(1); }}
void count(const char *path) {{
    int variables = 0, clauses = 0; char line[999];
    FILE *file = fopen(path, "r");
    while (file && fgets(line, 999, file)) sscanf(line, "p cnf %d %d", &variables, &clauses);
    {code}
}}
int main(int argc, char **argv) {{
    count(argv[1]);
    char command[999];
    snprintf(command, 999, "specimen count '%s'", argv[1]);
    return system(command) / 256;
}}
"#
    );
    place.write("src/mc.c", source);
    place.shell(&format!("gcc {flags} src/mc.c -o {name}")).passes();
}

/// A corpus file of so many variables and unit clauses.
pub(crate) fn add_file(place: &Place, variables: usize, clauses: usize) {
    let text = format!("p cnf {variables} {clauses}\n{}", "1 0\n".repeat(clauses));
    place.write(&format!("corpus/{variables}-{clauses}.cnf"), text);
}

/// A condition in C that holds in one call of so many. It counts them in the file `name`.
pub(crate) fn one_in(place: &Place, name: &str, calls: u32) -> String {
    let file = place.path(name).display().to_string();
    format!(r#"!system("echo >>'{file}'; exit $(($(wc -l <'{file}') % {calls}))")"#)
}

fn stories(place: &Place) -> Vec<String> {
    let new = place.report().findings.into_iter().filter(|it| !it.known);
    let mut stories = Vec::from_iter(new.map(|it| format!("{}: {}", it.kind, it.story)));
    stories.sort();
    stories
}

#[test]
fn one_segfault_is_one_finding_and_two_are_two() {
    for place in ["gdb", "lldb"].into_iter().filter_map(debugging_with) {
        compile(&place, "mc", "-g", &format!("{WIDE}\n{LONG}"));
        [(7, 0), (7, 2), (1, 9)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
        place.test(RUN).fails();
        let at = |line| format!("segfault: it died of SIGSEGV in count at mc.c:{line}");
        assert_eq!(stories(&place), [at(12), at(13)]);
        let page = place.read(place.report().findings[0].file("report.md"));
        assert_holds(&page, &["count at src/mc.c:1", "main at src/mc.c:16"]);
    }
}

#[test]
fn an_accepted_segfault_stays_quiet_when_it_moves_and_hides_no_other() {
    let Some(place) = debugging_with("gdb") else { return };
    compile(&place, "mc", "-g", WIDE);
    add_file(&place, 7, 0);
    place.test(&format!("{RUN} --accept")).passes().says(&["in the same place"]);
    [(7, 3), (2, 9)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    compile(&place, "mc", "-g", &format!("\n\n{WIDE}"));
    place.test(RUN).passes();
    // The other one is now on the line that was accepted.
    compile(&place, "mc", "-g", &format!("{LONG}\n{WIDE}"));
    place.test(RUN).fails();
    assert_eq!(stories(&place), ["segfault: it died of SIGSEGV in count at mc.c:12"]);
}

#[test]
fn an_accepted_segfault_may_miss_one_call_under_the_debugger() {
    let Some(place) = debugging_with("gdb") else { return };
    let spared = place.path("spared");
    let once = format!("if (clauses == 3 && {IS_TRACED} && !unlink({spared:?})) return;");
    compile(&place, "mc", "-g", &format!("{once}\n{WIDE}"));
    add_file(&place, 7, 0);
    place.test(&format!("{RUN} --accept")).passes();
    add_file(&place, 7, 3);
    place.write("spared", "");
    place.test(RUN).passes();
    assert!(!spared.exists());
}

#[test]
fn an_accepted_flaky_segfault_may_miss_many() {
    let Some(place) = debugging_with("gdb") else { return };
    let flaky =
        |calls| format!("if (variables == 7 && {}) *nowhere = 7;", one_in(&place, "turns", calls));
    compile(&place, "mc", "-g", &flaky(2));
    (0..4).for_each(|clauses| add_file(&place, 7, clauses));
    let run = format!("{RUN} --test-threads 1 corpus::7");
    place.test(&format!("{run} --accept")).passes().says(&["flaky", "in the same place"]);
    compile(&place, "mc", "-g", &flaky(6));
    (4..9).for_each(|clauses| add_file(&place, 7, clauses));
    place.test(&run).passes();
    assert!(place.report().findings.iter().any(|it| it.known));
}

#[test]
fn aborts_in_one_place_are_told_apart_by_what_they_say() {
    let Some(place) = debugging_with("gdb") else { return };
    let says = r#"fputs(clauses ? "fatal: trail\n" : "fatal: cache\n", stderr)"#;
    compile(&place, "mc", "-g", &format!("if (variables == 7) {says}, abort();"));
    add_file(&place, 7, 0);
    place.test(&format!("{RUN} --accept")).passes();
    place.write("corpus/a.cnf", "p cnf 7 1\n1 2 3 4 5 6 7 0\n");
    place.test(RUN).fails().says(&["fatal: trail"]);
    // Nor does the accepted one take over what its own case says next.
    let other = r#"if (variables == 7) fputs("fatal: trail\n", stderr), abort();"#;
    compile(&place, "mc", "-g", other);
    place.test(&format!("{RUN} corpus::a")).fails().says(&["fatal: trail"]);
}

#[test]
fn a_stack_overflow_is_one_finding_wherever_it_ends() {
    for place in ["gdb", "lldb"].into_iter().filter_map(debugging_with) {
        let cycle = "auto int b(int); int a(int x) { char p[90]; return b(x) + p[0]; }\n\
            int b(int x) { char p[150]; put((int *)p); return a(x); }";
        compile(&place, "mc", "-g", &format!("{cycle}\nif (variables == 7) a(0);"));
        (0..4).for_each(|clauses| add_file(&place, 7, clauses));
        place.test(RUN).fails();
        assert_eq!(stories(&place), ["segfault: it died of SIGSEGV in a at mc.c:12"]);
    }
}

#[test]
fn a_stale_acceptance_does_not_cover_a_kept_test() {
    let Some(place) = debugging_with("gdb") else { return };
    compile(&place, "mc", "-g", WIDE);
    add_file(&place, 7, 0);
    place.test(&format!("{RUN} --accept")).passes();
    compile(&place, "mc", "-g", LONG);
    let text = format!("c countercheck task: mc\np cnf 1 9\n{}", "1 0\n".repeat(9));
    place.write("snapshots/regressions/a.cnf", text);
    place.test(&format!("{RUN} regressions/")).fails();
}

#[test]
fn crashes_in_one_helper_are_told_apart_by_their_callers() {
    let Some(place) = debugging_with("gdb") else { return };
    compile(
        &place,
        "mc",
        "-g",
        "if (variables == 7) put(nowhere);\nif (clauses == 9) put(nowhere);",
    );
    [(7, 0), (1, 9)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    place.test(RUN).fails().says(&["put at src/put.h:1", "count at mc.c:12", "count at mc.c:13"]);
}

#[test]
fn a_signal_that_a_wrapped_program_catches_is_seen() {
    let Some(place) = debugging_with("gdb") else { return };
    compile(&place, "real", "", &format!("signal(SIGSEGV, leave); {WIDE}"));
    place.script("mc", "\"$(dirname \"$0\")/real\" \"$@\"\nexit $?");
    add_file(&place, 7, 0);
    place.test(RUN).fails().says(&["build with -g"]);
    assert_eq!(
        stories(&place),
        ["segfault: it caught SIGSEGV in count; then it exited with code 1"]
    );
}

#[test]
fn the_log_before_a_segfault_does_not_split_it() {
    let place = Place::new();
    let log = "grep -q 'cnf 8' \"$f\" && echo 'c 3 clauses cannot be deleted'";
    place.build("mc", &format!("{log}; grep -q 'cnf [78]' \"$f\" && kill -SEGV $$"));
    [(7, 1), (8, 1)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    place.test(RUN).fails();
    assert_eq!(stories(&place), ["segfault: it died of SIGSEGV"]);
}

#[test]
fn a_caught_signal_gets_its_place_after_many_errors_in_the_same_words() {
    let Some(place) = debugging_with("gdb") else { return };
    let errors = "signal(SIGSEGV, sorry); if (variables == 5 || variables == 6) sorry(0);";
    compile(&place, "mc", "-g", &format!("{SORRY} {errors}\n{WIDE}"));
    [(5, 1), (5, 2), (6, 1), (6, 2), (7, 1)]
        .into_iter()
        .for_each(|it| add_file(&place, it.0, it.1));
    let run = place.test(&format!("{RUN} --test-threads 1 corpus::"));
    run.fails().says(&["caught SIGSEGV in count at mc.c:13"]);
}

#[test]
fn an_accepted_crash_hides_no_other_that_looks_the_same() {
    let probe = "signal(SIGILL, SIG_IGN); raise(SIGILL);";
    for (flags, before, crash) in [
        ("-g -include assert.h", "", "assert(nowhere)"),
        ("-g -static", "", "fclose((FILE *)nowhere)"),
        ("-g", "", "((void (*)(void))nowhere)()"),
        ("-g", probe, "*nowhere = 0"),
    ] {
        let Some(place) = debugging_with("gdb") else { return };
        let first = format!("{before} if (variables == 7) {crash};");
        compile(&place, "mc", flags, &first);
        add_file(&place, 7, 0);
        let run = place.test(&format!("{RUN} --accept corpus::7")).passes();
        assert_eq!(run.stdout.contains("mc.c:12"), before.is_empty(), "{crash}");
        compile(&place, "mc", flags, &format!("{first}\nif (variables == 9) {crash};"));
        // A crash with no place still covers a case that has what it needs, here no clauses.
        add_file(&place, 9, usize::from(before == probe));
        place.test(&format!("{RUN} corpus::9")).fails();
    }
}

#[test]
fn a_crash_does_not_shrink_to_another() {
    let Some(place) = debugging_with("gdb") else { return };
    compile(
        &place,
        "mc",
        "-g",
        "if (variables > 4 && clauses > 2) *nowhere = 1;\nif (variables > 4) *nowhere = 2;",
    );
    add_file(&place, 8, 6);
    place.test(&format!("{RUN} corpus::8")).fails().says(&["mc.c:12", "5 variables, 3 clauses"]);
}

#[test]
fn a_crash_is_old_only_if_the_baseline_has_it_in_the_same_function() {
    let Some(place) = debugging_with("gdb") else { return };
    let negative = "if (variables == 7 && clauses && line[0] == '-')";
    compile(&place, "mc", "-g", "if (variables == 7 && clauses && line[0] != '-') *nowhere = 1;");
    compile(&place, "same", "-g", &format!("\n{negative} *nowhere = 1;"));
    compile(
        &place,
        "other",
        "-g",
        &format!("void elsewhere() {{ *nowhere = 1; }} {negative} elsewhere();"),
    );
    add_file(&place, 7, 1);
    place.test(&format!("{RUN} --baseline ./same corpus::7")).passes();
    place.test(&format!("{RUN} --baseline ./other corpus::7")).fails();
}

#[test]
fn without_a_debugger_the_run_says_once_what_to_install() {
    let place = Place::comparing("[ $n = 7 ] && kill -SEGV $$; [ $n = 8 ] && kill -FPE $$", "");
    [(7, 0), (8, 0)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    let run = place.test("--command ./new --corpus corpus --cases 1").fails();
    assert_eq!(run.stdout.matches("install gdb").count(), 1);
}

#[test]
fn an_annotation_names_the_line_of_a_crash_an_assertion_or_a_sanitizers_report() {
    let Some(place) = debugging_with("gdb").filter(|_| has("git")) else { return };
    let mut place = place.with_variable("GITHUB_ACTIONS", "true");
    add_file(&place, 7, 0);
    let asserts = "\n#include <assert.h>\nassert(variables != 7);";
    for (debugger, flags, code, line) in [
        ("gdb", "-g", WIDE, 12),
        ("none", "", asserts, 14),
        ("none", "-g -fsanitize=address", WIDE, 12),
    ] {
        place = place.with_variable("COUNTERCHECK_DEBUGGER", debugger);
        compile(&place, "mc", flags, code);
        let commit = "git init -q; git add src; git -c user.name=a -c user.email=a@a commit -qm a";
        let head = place.shell(&format!("{commit}; git rev-parse HEAD")).stdout;
        let (annotation, version) =
            (format!("::error file=src/mc.c,line={line},title="), &head[..12]);
        place
            .test(&format!("{RUN} corpus::7"))
            .fails()
            .says(&[&annotation, &format!("custom: commit {version}")]);
    }
}

#[test]
fn an_error_from_valgrind_is_a_finding() {
    if has("valgrind") && has("gcc") {
        let place = Place::new();
        compile(&place, "mc", "-g", "if (variables == 1) ((volatile char *)malloc(1))[2] = 0;");
        place.write("corpus/a.cnf", "p cnf 1 0\n");
        for flags in ["", "--time-stamp=yes --log-fd=1"] {
            let command = format!("--command 'valgrind -q {flags} ./mc {{cnf}}'");
            place.test(&format!("{command} --corpus corpus --cases 1 corpus::a")).fails();
            assert_eq!(stories(&place), ["sanitizer: Valgrind: Invalid write in count, from main"]);
        }
    }
}
