//! `--baseline git:REV`, with real git, compilers and build tools.

mod builds;
mod init;
mod lines;
mod paths;

use serde_json::Value;

use crate::support::{Place, has};

const RUN: &str = "--baseline git:HEAD --cases 40 --test-threads 1 generator::3satgen";
/// Two versions of `off.h`, and code that adds what it says to the count.
const RIGHT: &str = "#define OFF 0\n";
const WRONG: &str = "#define OFF (variables > 6)\n";
const WITH_OFF: &str = "\n#include \"off.h\"\ncount += OFF;";
const LISTS: &str = "cmake_minimum_required(VERSION 3.15)\nproject(mc C)\ninclude_directories(inc)\nadd_executable(mc mc.c)\n";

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
