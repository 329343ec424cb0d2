//! Reading the reports of AddressSanitizer, UBSan, ThreadSanitizer and their kin.

use once_cell::sync::Lazy;
use regex::Regex;

use crate::pattern::pattern;

/// How many frames tell one report from another.
pub(super) const FRAMES: usize = 3;

/// One report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SanitizerReport {
    /// The sanitizer and the error, such as `AddressSanitizer: heap-use-after-free`.
    pub kind: String,
    /// Where it happened, innermost first. They hold no address, so they are the same in each run.
    pub frames: Vec<String>,
    /// Its first lines.
    pub text: String,
}

impl SanitizerReport {
    /// Whether it is of a sanitizer that lets the program go on, unless it is told otherwise.
    pub fn is_warning(&self) -> bool {
        ["UndefinedBehaviorSanitizer", "Valgrind"].iter().any(|it| self.kind.starts_with(it))
    }
}

static HEADING: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"(?m)(?:ERROR|WARNING): (?<tool>\w+Sanitizer): (?<what>.+)|(?:(?<place>[^/\s:]+:\d+)(?::\d+)?|<unknown>|\(?(?<offset>[^/\s(]+\+0x\w+)\)?|\.\w+): runtime error: (?<error>.+)",
    )
});
/// Where the name of an error ends, and its addresses, numbers and types begin.
static DETAILS: Lazy<Regex> =
    Lazy::new(|| pattern(r" on (address|unknown|0x)| in thread| \(|: | '| 0x"));
static NUMBER: Lazy<Regex> = Lazy::new(|| pattern(r" ?-?\b\d[\w.+]*"));
/// `#0 0x4f in Cache::get(int) src/cache.cpp:12`, or with no symbols `#0 0x4f (/bin/mc+0x4f)`.
static FRAME: Lazy<Regex> = Lazy::new(|| pattern(r"^\s*#\d+ +(?:0x\w+ +)?(?:in )?(?<frame>.+)"));
/// The sanitizer's own frames and the standard library's, which many faults share.
static RUNTIME: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"^(__|_start|operator (new|delete))|libsanitizer|compiler-rt|lib[amlt]san|/include/c\+\+/|libc\.so|libstdc\+\+",
    )
});

pub(super) fn reports(printed: &str) -> impl Iterator<Item = SanitizerReport> {
    // Most output has none, and the patterns then need not even be compiled.
    let has_any = printed.contains("Sanitizer: ") || printed.contains(": runtime error: ");
    has_any.then(|| HEADING.captures_iter(printed)).into_iter().flatten().map(|found| {
        let lines = printed[found.get_match().start()..].lines();
        let name = |words: &str| {
            let words = DETAILS.split(words).next().unwrap_or_default();
            NUMBER.replace_all(words, "").trim().to_owned()
        };
        let (kind, frames) = match found.name("error") {
            // UBSan prints no stack unless it is asked to, so its line stands for one.
            Some(error) => (
                format!("UndefinedBehaviorSanitizer: {}", name(error.as_str())),
                Vec::from_iter(
                    found.name("place").or(found.name("offset")).map(|it| it.as_str().to_owned()),
                ),
            ),
            None => {
                let (what, mut rest) = (name(&found["what"]), lines.clone());
                // A race has two stacks, which come in either order.
                let stacks =
                    (0..1 + usize::from(what == "data race")).map(|_| top_frames(&mut rest));
                (format!("{}: {what}", &found["tool"]), stacks.max().unwrap_or_default())
            }
        };
        SanitizerReport { kind, frames, text: Vec::from_iter(lines.take(12)).join("\n") }
    })
}

/// Reads the next stack to its end.
fn top_frames<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let frames = lines.map(|line| Some(FRAME.captures(line)?.name("frame")?.as_str()));
    let first_stack = frames.skip_while(Option::is_none).map_while(|frame| frame);
    let name = |frame: &str| match frame.trim_start_matches("<null> ").strip_prefix('(') {
        Some(module) => module.split(')').next()?.rsplit('/').next().map(String::from),
        None => {
            let frame = frame.replace("(anonymous namespace)::", "");
            let words = frame.split(['(', '<']).next()?.split_whitespace();
            // A return type comes before the function, and its file after it.
            words.take_while(|word| !word.contains(['/', '.'])).last().map(String::from)
        }
    };
    let own: Vec<_> = first_stack.filter(|frame| !RUNTIME.is_match(frame)).collect();
    own.into_iter().filter_map(name).take(FRAMES).collect()
}
