//! Simulated time. One thread runs at a time, and when it waits, the one that is due first goes on.

use std::cell::Cell;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::Duration;
use std::{io, thread};

use crate::run::Clock;

thread_local! {
    /// This thread's number, while threads run side by side.
    static NUMBER: Cell<Option<usize>> = const { Cell::new(None) };
}

#[derive(Default)]
pub(super) struct SimulatedClock {
    turns: Mutex<Turns>,
    changed: Condvar,
}

#[derive(Default)]
struct Turns {
    now: Duration,
    threads: Vec<Waiting>,
    running: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Waiting {
    Until(Duration),
    /// For any other thread to do something.
    Idle,
    Gone,
}

impl SimulatedClock {
    pub(super) fn pass(&self, time: Duration) {
        let until = self.now() + time;
        self.give_way(Waiting::Until(until));
        self.lock().now = until;
    }

    fn lock(&self) -> MutexGuard<'_, Turns> {
        self.turns.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn give_way(&self, waiting: Waiting) {
        let (Some(own), mut turns) = (NUMBER.get(), self.lock()) else { return };
        let now = turns.now;
        let idle = turns.threads.iter_mut().filter(|it| **it == Waiting::Idle);
        idle.filter(|_| waiting != Waiting::Idle).for_each(|it| *it = Waiting::Until(now));
        turns.threads[own] = waiting;
        let due = |(number, it): (usize, &Waiting)| {
            if let Waiting::Until(time) = it { Some((*time, number)) } else { None }
        };
        match turns.threads.iter().enumerate().filter_map(due).min() {
            Some(next) => (turns.now, turns.running) = next,
            None => assert!(waiting == Waiting::Gone, "every thread waits for another"),
        }
        if turns.running != own {
            self.changed.notify_all();
        }
        if waiting != Waiting::Gone {
            drop(self.changed.wait_while(turns, |it| it.running != own));
        }
    }
}

/// Hands the turn on when a thread ends, even by a panic.
struct Leaving<'a>(&'a SimulatedClock);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        self.0.give_way(Waiting::Gone);
    }
}

impl Clock for SimulatedClock {
    fn now(&self) -> Duration {
        self.lock().now
    }

    fn idle(&self) {
        self.give_way(Waiting::Idle);
    }

    fn side_by_side(&self, threads: usize, work: &(dyn Fn(usize) + Sync)) -> io::Result<()> {
        let now = self.now();
        *self.lock() = Turns { now, threads: vec![Waiting::Until(now); threads], running: 0 };
        thread::scope(|scope| {
            for number in 0..threads {
                scope.spawn(move || {
                    NUMBER.set(Some(number));
                    drop(self.changed.wait_while(self.lock(), |it| it.running != number));
                    let _leaving = Leaving(self);
                    work(number);
                });
            }
        });
        Ok(())
    }
}
