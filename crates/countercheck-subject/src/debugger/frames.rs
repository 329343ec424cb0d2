//! Reading a backtrace, and telling the program's own frames from those of its libraries.

use once_cell::sync::Lazy;
use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::pattern::pattern;
use crate::symbol::{function_name, is_runtime};

/// How many frames a report shows.
const FRAMES: usize = 8;

/// Where a program was when it got a signal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stack {
    /// The signal's name, such as `SIGSEGV`.
    pub signal: String,
    /// The top frames in its own code, innermost first. There is at least one.
    pub frames: Vec<Frame>,
}

/// One function of a stack.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Frame {
    /// Its name, without parameters or template arguments.
    pub function: String,
    /// Its source file, in a build with debug information.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line in that file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    /// Whether that may be only a line close by, as optimised code has no better one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_near: bool,
}

static SIGNAL: Lazy<Regex> = Lazy::new(|| pattern(r"(?:\(|stop reason = )signal (SIG[A-Z]+)"));
static FRAME: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"^[ *]*#\d+ +(?:0x\w+ in )?(?<name>.*?) ?\((?:\.\.\.)?\)(?: at (?<file>.+):(?<line>\d+))?(?: from (?<module>.+))?$",
    )
});
static LINE_BEFORE: Lazy<Regex> = Lazy::new(|| pattern(r#"^Line (?<line>\d+) of "(?<file>.+?)""#));
static SYSTEM_FILE: Lazy<Regex> =
    Lazy::new(|| pattern(r"^/(usr/)?(include|lib)|^/rustc/|/include/c\+\+/|/lib/(gcc|clang)/"));

impl Stack {
    /// Reads what our commands make gdb or lldb print. A stripped program gives no stack.
    pub(super) fn read(printed: &str) -> Option<Self> {
        let signal = SIGNAL.captures(printed)?;
        // lldb shows the top frame once before it is asked for all.
        let rest = &printed[signal.get_match().end()..];
        let mut lines = rest.rsplit("(lldb) bt").next()?.lines().peekable();
        let mut frames = Vec::new();
        while let Some(line) = lines.next() {
            let Some(found) = FRAME.captures(line) else { continue };
            let before = std::iter::from_fn(|| lines.next_if(|it| !FRAME.is_match(it)));
            let before = Vec::from_iter(before.filter_map(|it| LINE_BEFORE.captures(it)));
            let (function, is_system) =
                (function_name(&found["name"]), |it: &str| SYSTEM_FILE.is_match(it));
            let is_own =
                |it: &&regex::Captures| it.name("file").is_some_and(|it| !is_system(it.as_str()));
            if found.name("module").is_some_and(|it| is_system(it.as_str())) {
                continue;
            }
            let place = Some(&found).filter(is_own);
            let near =
                before.iter().find(is_own).filter(|_| place.is_none() && !is_runtime(&function));
            let is_named = function.contains(char::is_alphabetic);
            let caller = lines.peek().and_then(|it| FRAME.captures(it));
            let has_known_caller = caller.as_ref().filter(is_own).is_some();
            match place.or(near) {
                Some(it) => frames.push(Frame {
                    function,
                    file: Some(it["file"].into()),
                    line: it["line"].parse().ok(),
                    is_near: near.is_some(),
                }),
                None if found.name("file").is_some() || is_runtime(&function) => {}
                // A call through a bad pointer. It is at no place in any file, but its caller is.
                None if !is_named && found.name("module").is_none() && has_known_caller => {}
                // What lies below any other frame with no name must not be taken for the top.
                None if !is_named => break,
                None => frames.push(Frame { function, file: None, line: None, is_near: false }),
            }
        }
        if has_overflowed(printed) {
            // The stack ends anywhere in the recursion, so one frame of that stands for it all.
            let repeats = |it: &&Frame| frames.iter().filter(|other| other == it).count() > 1;
            let least = frames.iter().filter(repeats).min();
            frames.drain(..frames.iter().position(|it| Some(it) == least).unwrap_or(0));
        }
        frames.truncate(FRAMES);
        (!frames.is_empty()).then(|| Self { signal: signal[1].into(), frames })
    }
}

/// Whether the address that caused the signal lies by the stack pointer.
fn has_overflowed(printed: &str) -> bool {
    let found = pattern(r"fault address: 0x(\w+)\) sp=0x(\w+)").captures(printed);
    let numbers = found.map(|it| it.extract().1.map(|it| u64::from_str_radix(it, 16)));
    matches!(numbers, Some([Ok(fault), Ok(top)]) if fault.abs_diff(top) < 1 << 20)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_that_points_into_a_system_header_gets_the_line_before() {
        let printed = "Catchpoint 1 (signal SIGSEGV), clean (...)\n\
            #0  0x01 in ?? () from /lib/libc.so.6\n\
            #1  std::vector<int>::at (...) at /usr/include/c++/12/vector:5\n\
            Line 9 of \"/mc/a.cc\" starts at address 0x02\n\
            #2  0x02 in Cache::clean (...) at /usr/include/c++/12/vector:7\n\
            Line 7 of \"/usr/include/c++/12/vector\" starts at address 0x02\n\
            Line 187 of \"/mc/a.cc\" starts at address 0x01\n\
            #3  0x03 in main () at /my mc/main.cc:3\n";
        let frames = Stack::read(printed).unwrap().frames;
        let places = Vec::from_iter(frames.iter().map(|it| (&*it.function, it.line, it.is_near)));
        assert_eq!(places, [("Cache::clean", Some(187), true), ("main", Some(3), false)]);
    }

    #[test]
    fn a_stripped_program_has_no_stack() {
        let printed = "Catchpoint 1 (signal SIGSEGV)\n#0  0x01 in ?? ()\n#1  0x02 in main ()\n";
        assert_eq!(Stack::read(printed), None);
    }
}
