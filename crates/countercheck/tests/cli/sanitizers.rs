//! Builds with real sanitizers.

use crate::support::{Place, assert_holds, has};

/// A brute-force counter. With the fault that `FAULT` names, a long clause leads it astray.
const COUNTER: &str = r#"
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static volatile int shared;
static void *bump(void *unused) { shared++; return unused; }
static void overflow(int length) { volatile char *bytes = malloc(3); bytes[length] = 1; free((void *)bytes); }
static void undefined(int length) { shared = INT_MAX; shared = shared + length; }
static void leak(int length) { for (int i = 0; i < 9; i++) shared = malloc(length) != 0; }
static void race(int length) { pthread_t other; pthread_create(&other, 0, bump, 0); bump(0); pthread_join(other, 0); }
static void churn(int length) { for (int i = 0; i < 200; i++) free(memset(malloc(1 << 20), length, 1 << 20)); }
int main(int argc, char **argv) {
    static int literals[100000];
    int vars, size = 0, length = 0, longest = 0, count = 0;
    FILE *file = fopen(argv[1], "r");
    if (fscanf(file, "p cnf %d %*d", &vars) != 1) return 1;
    for (; fscanf(file, "%d", &literals[size]) == 1; size++) {
        length = literals[size] ? length + 1 : 0;
        if (length > longest) longest = length;
    }
    for (int bits = 0; bits < 1 << vars; bits++) {
        int all = 1, any = 0;
        for (int i = 0; i < size; i++) {
            if (literals[i]) any |= (bits >> (abs(literals[i]) - 1) & 1) == (literals[i] > 0);
            else all &= any, any = 0;
        }
        count += all;
    }
    if (longest > 2) FAULT(longest);
    printf("s mc %d\n", count + (WRONG && longest > 2 && vars > 3));
    fflush(stdout);
    return fclose(file);
}
"#;

/// A place whose subject is the counter with this fault, if a C compiler is there.
fn built(sanitizer: &str, fault: &str, is_wrong: bool) -> Option<Place> {
    has("gcc").then(|| {
        let place = Place::new();
        place.write("mc.c", COUNTER);
        let wrong = u8::from(is_wrong);
        place
            .shell(&format!(
                "gcc -g -fsanitize={sanitizer} -DFAULT={fault} -DWRONG={wrong} mc.c -o mc"
            ))
            .passes();
        let profile =
            "[counter.mc]\nprogram = './mc'\nargs = '{cnf}'\ntype-line = false\nmax-variables = 6";
        place.write("countercheck.toml", profile);
        place
    })
}

const FLAGS: &str = "--cases 6 generator::3satgen";

#[test]
fn a_report_is_one_finding_that_is_known_by_its_kind_and_frames() {
    for (sanitizer, fault, story) in [
        ("address", "overflow", "AddressSanitizer: heap-buffer-overflow in overflow, from main"),
        ("address", "leak", "LeakSanitizer: detected memory leaks in leak, from main"),
        // This one has a right count and exits 0.
        (
            "undefined",
            "undefined",
            "UndefinedBehaviorSanitizer: signed integer overflow in mc.c:10",
        ),
        ("thread", "race", "ThreadSanitizer: data race in bump, from race, from main"),
    ] {
        let Some(place) = built(sanitizer, fault, false) else { return };
        place.test(FLAGS).fails();
        let finding = place.report().only_finding();
        assert_eq!(finding.kind, "sanitizer");
        assert_holds(&finding.story, &[story]);
        finding.assert_within(3, 1);
    }
}

#[test]
fn a_report_does_not_hide_a_wrong_count() {
    let Some(place) = built("address", "leak", true) else { return };
    place.test(FLAGS).fails();
    assert_eq!(place.report().findings[0].kind, "wrong-count");
}

#[test]
fn a_report_at_start_up_hides_no_other_on_either_stream() {
    let Some(place) = built("undefined", "undefined", false) else { return };
    let early =
        "__attribute__((constructor)) void early() { shared = INT_MAX; shared = shared + 1; }";
    place.write("mc.c", format!("{COUNTER}{early}\n"));
    place.shell("gcc -g -fsanitize=undefined -DFAULT=undefined -DWRONG=0 mc.c -o real").passes();
    for streams in ["", "2>&1"] {
        place.script("mc", &format!("exec \"$(dirname \"$0\")/real\" \"$@\" {streams}"));
        place.test(FLAGS).fails().says(&["signed integer overflow in mc.c:10"]);
    }
}

#[test]
fn the_memory_that_a_sanitizer_holds_back_does_not_trip_the_limit() {
    let Some(place) = built("address", "churn", false) else { return };
    place.test(&format!("--memory 32M {FLAGS}")).passes();
    assert!(place.report().trial("3satgen").inconclusive.is_empty());
}
