//! A signal that the program catches is a crash, though its handler speaks as a refusal would.

use crate::crashes::{IS_TRACED, RUN, SORRY, WIDE, add_file, compile, debugging_with, one_in};
use crate::support::{Place, has};

const IN_CHANGING_WORDS: &str =
    r#"system("echo error: cannot read $(mktemp -u tmp.XXXXXXXX) >&2"), exit(1);"#;

/// A place with no debugger, if a C compiler is there and programs can be traced.
fn tracing() -> Option<Place> {
    (cfg!(target_os = "linux") && has("gcc"))
        .then(|| Place::new().with_variable("COUNTERCHECK_DEBUGGER", "none"))
}

#[test]
fn a_caught_signal_is_no_refusal() {
    let place = Place::new();
    place.build("mc", "grep -qx 0 \"$f\" && { echo 'error: caught signal 11' >&2; exit 1; }");
    place.write("corpus/empty-clause.cnf", "p cnf 1 1\n0\n");
    place.test(RUN).fails();
}

#[test]
fn a_handler_that_names_no_signal_is_no_refusal_either() {
    let Some(place) = debugging_with("gdb") else { return };
    [(7, 0), (7, 1)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    compile(&place, "mc", "-g", &format!("{SORRY} if (variables == 7 && !clauses) sorry(0);"));
    place.test(&format!("{RUN} corpus::")).passes();
    let crash = "signal(SIGSEGV, sorry); if (variables == 7 && !clauses) *nowhere = 0;";
    compile(&place, "mc", "-g", &format!("{SORRY} {crash}"));
    place.test(&format!("{RUN} corpus::")).fails().says(&["caught SIGSEGV in count at mc.c:12"]);
}

#[test]
fn a_refusal_in_the_words_of_a_handler_is_judged_on_its_own_case() {
    let Some(place) = tracing() else { return };
    [(5, 1), (7, 1)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    let run = format!("{RUN} --baseline ./old --test-threads 1 corpus::");
    // Either the handler or the refusal speaks first.
    for first in ["*nowhere = 5", "sorry(0)"] {
        let both = format!("{SORRY} signal(SIGSEGV, sorry); if (variables == 5) {first};");
        compile(&place, "old", "", &format!("{both} if (variables == 7) sorry(0);"));
        compile(&place, "mc", "-g", &format!("{both} if (variables == 7) sorry(0);"));
        place.test(&run).passes();
        compile(&place, "mc", "-g", &format!("{both} {WIDE}"));
        place.test(&run).fails().says(&["The baseline does not fail as badly"]);
    }
}

#[test]
fn a_signal_is_seen_in_a_thread_of_a_wrapped_program_that_then_gives_up() {
    let Some(place) = tracing() else { return };
    let unknown = r#"void unknown(int signal) { puts("s UNKNOWN"); fflush(stdout); _exit(0); }"#;
    let thread = "void *crash(void *_) { *nowhere = 7; } pthread_t it; signal(SIGSEGV, unknown);
        void go_on(int signal) {} signal(SIGRTMIN, go_on); raise(SIGRTMIN);
        if (variables == 7) pthread_create(&it, 0, crash, 0), pthread_join(it, 0);";
    compile(&place, "old", "", &format!("{unknown} if (variables == 7) unknown(0);"));
    compile(&place, "real", "-include pthread.h -pthread", &format!("{unknown} {thread}"));
    place.script("mc", "\"$(dirname \"$0\")/real\" \"$@\"\nexit $?");
    add_file(&place, 7, 1);
    let run = format!("{RUN} --baseline ./old corpus::");
    place.test(&run).fails().says(&["it caught SIGSEGV", "The baseline does not fail as badly"]);
}

#[test]
fn a_signal_that_comes_in_every_call_makes_no_crash_of_a_refusal() {
    let Some(place) = tracing() else { return };
    let probe = "void ignore(int signal) {} signal(SIGILL, ignore); raise(SIGILL);";
    let start = format!("{SORRY} {probe} signal(SIGSEGV, sorry); if (variables == 7 && !clauses)");
    add_file(&place, 7, 0);
    compile(&place, "mc", "", &format!("{start} sorry(0);"));
    add_file(&place, 7, 1);
    place.test(&format!("{RUN} corpus::")).passes();
    compile(&place, "mc", "", &format!("{start} *nowhere = 0;"));
    place.test(&format!("{RUN} corpus::")).fails();
}

#[test]
fn a_program_that_fails_under_any_tracer_may_still_refuse() {
    let Some(place) = tracing() else { return };
    let start = format!("{SORRY} signal(SIGSEGV, sorry); if (variables == 7 && !clauses)");
    [(7, 0), (7, 1)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    // So does LeakSanitizer, if a wrapper turns it on again.
    compile(&place, "mc", "", &format!("if ({IS_TRACED}) exit(23); {start} sorry(0);"));
    place.test(&format!("{RUN} corpus::")).passes().says(&["it cannot be traced"]);
}

#[test]
fn an_accepted_error_covers_no_caught_signal_in_its_words() {
    let Some(place) = tracing() else { return };
    let start = format!("{SORRY} signal(SIGSEGV, sorry); if (variables == 7)");
    add_file(&place, 7, 1);
    compile(&place, "mc", "", &format!("{start} sorry(0);"));
    place.test(&format!("{RUN} --accept corpus::"));
    place.test(&format!("{RUN} corpus::")).passes();
    compile(&place, "mc", "", &format!("{start} *nowhere = 7;"));
    place.test(&format!("{RUN} corpus::")).fails().says(&["it caught SIGSEGV"]);
    // Nor does it cover one that the traced calls miss.
    let rare = format!(
        "{start} if (clauses == 1) sorry(0); else if (!{IS_TRACED} && !unlink({:?})) *nowhere = 7;",
        place.path("once")
    );
    compile(&place, "mc", "", &rare);
    add_file(&place, 7, 2);
    place.write("once", "");
    place.test(&format!("{RUN} corpus::")).fails();
}

#[test]
fn an_option_parsers_exception_is_a_refusal_though_a_handler_catches_the_abort() {
    let place = Place::new();
    let throws =
        "trap 'exit 1' ABRT; echo \"  what():  unrecognised option '$1'\" >&2; kill -ABRT $$";
    place.script("mc", &format!("case $1 in --fast) {throws};; esac\nexec specimen count \"$1\""));
    let profile = "program = './mc'\nargs = '{options} {cnf}'\noptions.--fast = ['1']";
    place.write("countercheck.toml", format!("[counter.mc]\n{profile}\n"));
    place
        .test("--counter mc --cases 15 generator::cnfuzz")
        .passes()
        .says(&["it refused its options"]);
}

#[test]
fn an_error_that_never_repeats_is_no_refusal_but_one_in_changing_words_is() {
    let Some(place) = tracing() else { return };
    let (once, start) = (place.path("once"), "if (variables == 7 && !clauses");
    [(7, 0), (7, 1)].into_iter().for_each(|it| add_file(&place, it.0, it.1));
    compile(&place, "mc", "", &format!("{start}) {IN_CHANGING_WORDS}"));
    place.test(&format!("{RUN} corpus::")).passes();
    compile(&place, "mc", "", &format!("{SORRY} {start} && !unlink({once:?})) sorry(0);"));
    place.write("once", "");
    place.test(&format!("{RUN} corpus::")).fails();
}

#[test]
fn a_flaky_error_is_old_though_the_first_traced_calls_miss_it() {
    let Some(place) = tracing() else { return };
    add_file(&place, 7, 1);
    for error in ["sorry(0);", IN_CHANGING_WORDS] {
        for (name, before) in [("mc", "\n\n"), ("old", "")] {
            let (turns, spared) = (format!("{name}.turns"), format!("{name}.spared"));
            let (plain, traced) = (one_in(&place, &turns, 3), one_in(&place, &spared, 30));
            let flaky = format!("if (variables == 7 && ({IS_TRACED} ? {traced} : {plain}))");
            compile(&place, name, "", &format!("{SORRY} {flaky} {error}"));
            place.write(&turns, before);
            place.write(&spared, "");
        }
        place.test(&format!("{RUN} --baseline ./old corpus::7")).passes();
        assert!(place.read("mc.spared").lines().count() >= 30);
    }
}

#[test]
fn a_caught_crash_is_old_though_a_traced_call_first_misses_it_in_the_baseline() {
    let Some(place) = debugging_with("gdb") else { return };
    let (spared, crash) = (place.path("spared"), format!("signal(SIGSEGV, sorry); {WIDE}"));
    let once = format!("if (variables == 7 && {IS_TRACED} && !unlink({spared:?})) return;");
    compile(&place, "mc", "-g", &format!("{SORRY} {crash}"));
    compile(&place, "old", "-g", &format!("{SORRY} {once} {crash}"));
    add_file(&place, 7, 1);
    place.write("spared", "");
    place.test(&format!("{RUN} --baseline ./old corpus::7")).passes();
    assert!(!spared.exists());
}

#[test]
fn a_flaky_crash_is_old_though_only_the_baseline_catches_its_signal() {
    let Some(place) = debugging_with("gdb") else { return };
    // Each crashes in every other call, but under the debugger only in one of eight.
    let flaky = |name| {
        let (plain, traced) = (one_in(&place, name, 2), one_in(&place, "traced", 8));
        format!("if (variables == 7 && ({IS_TRACED} ? {traced} : {plain})) *nowhere = 7;")
    };
    compile(&place, "mc", "-g", &flaky("own"));
    compile(&place, "old", "-g", &format!("{SORRY} signal(SIGSEGV, sorry); {}", flaky("theirs")));
    place.write("own", "\n");
    add_file(&place, 7, 1);
    place.test(&format!("{RUN} --baseline ./old corpus::7")).passes().says(&["old, as"]);
}
