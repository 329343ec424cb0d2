//! Reading the errors that Valgrind reports.

use once_cell::sync::Lazy;
use regex::Regex;

use super::sanitizer::{FRAMES, SanitizerReport};
use crate::pattern::pattern;
use crate::symbol::{function_name, is_runtime};

/// A line of words, and below it the frames of a stack. Each starts with the process, and perhaps the time.
static REPORT: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"(?m)^==[\d:. ]+== (?<what>\S.*)\n(?<stack>(?:==[\d:. ]+== +(?:at|by) 0x.*\n?)+)(?:==[\d:. ]+==  \S.*\n?)?",
    )
});
static FRAME: Lazy<Regex> = Lazy::new(|| pattern(r"0x\w+: (?<name>.+) \((?<place>.+)\)"));
/// What has a stack and is no error: the signal that ends the program, and memory that is not lost.
static NO_ERROR: Lazy<Regex> = Lazy::new(|| {
    pattern(r"^Process terminating|(still reachable|possibly lost|indirectly lost) in")
});
static DETAILS: Lazy<Regex> =
    Lazy::new(|| pattern(r" of size \d+|^.* bytes in .* are | in loss record.*| ?\(?0x.*"));
/// Valgrind gives a file with no folder, so those of the standard library go by their names.
static SYSTEM: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"^in /(usr/)?lib|^(vg_replace_\w+\.c|stl_\w+\.h|\w*alloc\w*\.h|\w+\.tcc|basic_string\.h):",
    )
});

pub(super) fn reports(printed: &str) -> impl Iterator<Item = SanitizerReport> {
    let found = printed.contains("==    at 0x").then(|| REPORT.captures_iter(printed));
    found.into_iter().flatten().filter(|it| !NO_ERROR.is_match(&it["what"])).map(|found| {
        let frames =
            FRAME.captures_iter(&found["stack"]).filter(|it| !SYSTEM.is_match(&it["place"]));
        let names = frames.map(|it| function_name(&it["name"]));
        let own = names.filter(|it| !is_runtime(it) && it != "???" && !it.is_empty());
        let lines = found[0].lines().map(|it| it.split_once("== ").map_or(it, |it| it.1));
        SanitizerReport {
            kind: format!("Valgrind: {}", DETAILS.replace_all(&found["what"], "")),
            frames: own.take(FRAMES).collect(),
            text: Vec::from_iter(lines.take(12)).join("\n"),
        }
    })
}
