//! Seeing the signals that a program catches. Unlike a debugger, this costs next to nothing.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use nix::sys::ptrace::{self, Options};
use nix::sys::signal::Signal::{self, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV};
use nix::sys::wait::{Id, WaitPidFlag, WaitStatus, waitid, waitpid};
use nix::unistd::Pid;

const FATAL: [Signal; 5] = [SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT];

/// The fatal signals that a process gets from now on, with all that it starts, each sent before the
/// process sees it. `None` means that the system forbids tracing.
pub(crate) fn fatal_signals(pid: u32) -> Option<Receiver<i32>> {
    let leader = Pid::from_raw(pid as i32);
    let ((attached, is_attached), (sender, signals)) = (mpsc::channel(), mpsc::channel());
    let descendants =
        Options::PTRACE_O_TRACEFORK | Options::PTRACE_O_TRACEVFORK | Options::PTRACE_O_TRACECLONE;
    thread::spawn(move || {
        attached.send(ptrace::seize(leader, descendants).is_ok()).ok();
        follow(leader, &sender);
    });
    is_attached.recv().ok()?.then_some(signals)
}

fn follow(leader: Pid, signals: &Sender<i32>) {
    // Other threads have children of their own.
    let own = WaitPidFlag::__WALL | WaitPidFlag::__WNOTHREAD;
    // This only looks, as the leader's exit status belongs to the thread that started it.
    while let Ok(next) = waitid(Id::All, own | WaitPidFlag::WEXITED | WaitPidFlag::WNOWAIT) {
        let went_on = match next {
            WaitStatus::PtraceEvent(pid, signal, 0) => {
                if FATAL.contains(&signal) {
                    signals.send(signal as i32).ok();
                }
                ptrace::cont(pid, signal)
            }
            WaitStatus::PtraceEvent(pid, ..) => ptrace::cont(pid, None),
            _ if next.pid() == Some(leader) => return,
            _ => waitpid(next.pid(), Some(own)).map(drop),
        };
        // That fails only for a process that was killed meanwhile, whose end comes next.
        went_on.ok();
    }
}
