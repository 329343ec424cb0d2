//! Time and threads, behind a trait so that a test can simulate both.

use std::time::{Duration, Instant};
use std::{io, thread};

pub(crate) trait Clock: Sync {
    /// The time since the command began.
    fn now(&self) -> Duration;

    /// Waits a moment for other threads.
    fn idle(&self);

    /// Runs `work` on so many threads, each with its number, until all have returned.
    fn side_by_side(&self, threads: usize, work: &(dyn Fn(usize) + Sync)) -> io::Result<()>;
}

/// With the time at which the command began.
pub(crate) struct WallClock(pub(crate) Instant);

impl Clock for WallClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn idle(&self) {
        thread::sleep(Duration::from_millis(10));
    }

    fn side_by_side(&self, threads: usize, work: &(dyn Fn(usize) + Sync)) -> io::Result<()> {
        /// The oracle and the shrinker do not recurse, but a library's subject may.
        const STACK: usize = 64 << 20;
        thread::scope(|scope| {
            (0..threads).try_for_each(|number| {
                let builder = thread::Builder::new().stack_size(STACK);
                builder.spawn_scoped(scope, move || work(number)).map(drop)
            })
        })
    }
}
