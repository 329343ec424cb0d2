//! Running other programs within limits, and leaving nothing of them behind.

mod child;
mod platform;
mod sandbox;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use once_cell::sync::Lazy;

pub(crate) use child::{Child, End, Stdin};
pub(crate) use sandbox::{CNF_FILE, Folder};
pub use sandbox::{Finished, Sandbox};

/// The limits on one call.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Wall-clock time.
    pub time: Duration,
    /// Resident memory in bytes, of the process and its descendants together.
    pub memory: u64,
}

impl Limits {
    /// A limit on time alone, for our own chores.
    pub const fn seconds(seconds: u64) -> Self {
        Self { time: Duration::from_secs(seconds), memory: u64::MAX }
    }
}

static STOP: Lazy<Arc<AtomicBool>> = Lazy::new(Arc::default);

/// Makes Ctrl-C, SIGTERM and SIGHUP end every call with [`std::io::ErrorKind::Interrupted`]
/// instead of ending us. A second Ctrl-C ends us at once.
pub fn catch_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    static CAUGHT: once_cell::sync::OnceCell<()> = once_cell::sync::OnceCell::new();
    let register = || {
        // Only a second Ctrl-C: `timeout` and batch systems send SIGTERM twice in a row.
        signal_hook::flag::register_conditional_default(SIGINT, STOP.clone())?;
        [SIGINT, SIGTERM, SIGHUP]
            .into_iter()
            .try_for_each(|signal| signal_hook::flag::register(signal, STOP.clone()).map(drop))
    };
    CAUGHT.get_or_try_init(register).copied()
}

/// Whether a signal has asked us to stop.
pub fn interrupted() -> bool {
    STOP.load(Ordering::Relaxed)
}

/// A signal's name, such as `SIGSEGV`.
pub fn signal_name(signal: i32) -> String {
    signal_hook::low_level::signal_name(signal).map_or(format!("signal {signal}"), str::to_owned)
}
