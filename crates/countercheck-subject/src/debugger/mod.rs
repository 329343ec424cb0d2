//! Running a crash again under gdb or lldb, to see where it happens.

mod frames;

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use once_cell::sync::Lazy;
use regex::bytes::Regex;

pub use frames::{Frame, Stack};

use crate::output::decode;
use crate::process::{Folder, Limits, Stdin};

/// It names the debugger to use, or is `none`.
const VARIABLE: &str = "COUNTERCHECK_DEBUGGER";
/// Reading the symbols of a large program takes seconds, and gigabytes.
const OVERHEAD: Limits = Limits { time: Duration::from_secs(30), memory: 4 << 30 };

static DEBUGGER: Lazy<Option<PathBuf>> = Lazy::new(|| {
    match std::env::var_os(VARIABLE).filter(|it| !it.is_empty()) {
        Some(name) => which::which(name).ok(),
        None => ["gdb", "lldb"].into_iter().find_map(|it| which::which(it).ok()),
    }
    .and_then(|it| std::path::absolute(it).ok())
});

/// What a call under a debugger has shown.
#[derive(Default)]
pub struct Debugged {
    /// The stack, if the program got a signal and has the symbols for one.
    pub stack: Option<Stack>,
    /// The wall-clock time of it all.
    pub took: Duration,
}

/// Whether a crash can be rerun under a debugger.
pub fn has_debugger() -> bool {
    DEBUGGER.is_some()
}

/// The stack at the signal that ends a program, or that it catches. `input` is a file for it to read.
pub(crate) fn stack(
    folder: &Folder,
    program: &Path,
    arguments: &[impl AsRef<OsStr>],
    input: Option<&str>,
    limits: Limits,
) -> io::Result<Debugged> {
    let Some(debugger) = &*DEBUGGER else { return Ok(Debugged::default()) };
    let is_lldb = debugger.file_name().is_some_and(|it| it.to_string_lossy().contains("lldb"));
    let (script, flags, typed) = match is_lldb {
        true => (
            include_str!("commands.lldb"),
            "--batch|--no-lldbinit|-s|debugger|-o|run|-k|bt 40|-k|quit|--",
            "",
        ),
        // Only at its prompt does gdb let the other processes of a wrapper run on.
        false => {
            (include_str!("commands.gdb"), "-nx|-q|-ix|debugger|--args", "run\ninfo inferiors\n")
        }
    };
    folder.write("debugger", script)?;
    // This keeps the program's streams apart from the debugger's, and ends a loop that takes the
    // crash's place.
    let seconds = limits.time.as_secs().min(u32::MAX.into()) + 1;
    let launch = format!(r#"ulimit -t {seconds}; exec "$@" <"$0" >/dev/null 2>&1"#);
    let words = flags.split('|').chain(["/bin/sh", "-c", &launch, input.unwrap_or("/dev/null")]);
    let words = words.map(OsString::from).chain([program.into()]);
    let words = Vec::from_iter(words.chain(arguments.iter().map(|it| it.as_ref().into())));
    let limits = Limits {
        time: limits.time.saturating_add(OVERHEAD.time),
        memory: limits.memory.saturating_add(OVERHEAD.memory),
    };
    static END: Lazy<Regex> = Lazy::new(|| {
        Regex::new(r"end of the stack|\[Inferior 1 .* exited|\nProgram terminated with|(?m)^\*? +1 +<null>")
            .expect("the pattern is valid")
    });
    let mut child = folder.start(debugger, &words, (Stdin::Pipe, None))?;
    child.watch(typed.as_bytes(), limits, |printed| END.is_match(printed))?;
    Ok(Debugged { stack: Stack::read(&decode(&child.stdout.take())), took: child.took })
}
