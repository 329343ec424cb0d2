//! How a specimen dies, and how it avoids dying of its own recursion.
//!
//! A crash is a panic, which the `specimen` program turns into a real signal.

use std::{panic, thread};

/// The message of a panic that stands for SIGSEGV. Any other panic stands for SIGABRT.
pub const SEGFAULT: &str = "Segmentation fault";

/// Fails as C's `assert` does.
pub(crate) fn assertion(function: &str, condition: &str) -> ! {
    panic!("specimen: {function}: Assertion `{condition}' failed.")
}

/// Stands for touching memory that is not there.
pub(crate) fn segfault() -> ! {
    panic!("{SEGFAULT}")
}

/// Runs a search that recurses up to `depth` times, on a stack that is large enough.
pub(crate) fn with_stack<T: Send>(depth: usize, search: impl FnOnce() -> T + Send) -> T {
    const BYTES_A_LEVEL: usize = 4096;
    const LEVELS_ON_ANY_STACK: usize = 256;
    if depth <= LEVELS_ON_ANY_STACK {
        return search();
    }
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(depth * BYTES_A_LEVEL);
        let thread = builder.spawn_scoped(scope, search).expect("a thread can start");
        thread.join().unwrap_or_else(|crash| panic::resume_unwind(crash))
    })
}
