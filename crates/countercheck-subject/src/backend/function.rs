//! A subject that is a function in this process. No limit can stop it, but its panics are caught.

use std::cell::RefCell;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::time::Instant;

use countercheck_cnf::Case;

use super::Backend;
use crate::process::Limits;
use crate::profile::Profile;
use crate::reply::{Answer, Outcome, Reply};

/// The exit code of a Rust program that panics.
const PANIC_CODE: i32 = 101;

thread_local! {
    /// `Some` while this thread is inside the subject; it then takes the message of a panic.
    static PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub(crate) struct Function<F>(F);

impl<F> Function<F> {
    pub(crate) fn new(function: F) -> Self {
        // A subject's panic is a result, to be reported once and not printed for every case.
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let earlier = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                let keep = |message: &mut String| *message = info.to_string();
                if PANIC.with_borrow_mut(|slot| slot.as_mut().map(keep)).is_none() {
                    earlier(info);
                }
            }));
        });
        Self(function)
    }
}

impl<F: Fn(&Case) -> Option<Answer> + Send + Sync> Backend for Function<F> {
    fn ask(&self, _: &Profile, case: &Case, _: Limits, _: bool) -> io::Result<Reply> {
        let started = Instant::now();
        PANIC.set(Some(String::new()));
        let result = panic::catch_unwind(AssertUnwindSafe(|| self.0(case)));
        let stderr = PANIC.take().unwrap_or_default();
        let outcome = match result {
            Ok(answer) => answer.map_or(Outcome::GaveUp, Outcome::Answered),
            Err(_) => Outcome::Exited(PANIC_CODE),
        };
        Ok(Reply { stderr, took: started.elapsed(), ..outcome.into() })
    }
}
