//! Seeing the signals that a program catches. Unlike a debugger, this costs next to nothing.

// No safe wrapper of `ptrace` passes on a real-time signal, which `pthread_cancel` needs.
#![allow(unsafe_code)]

use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::sync::mpsc::{self, Receiver, Sender};
use std::{io, mem, ptr, thread};

use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSTOP, c_void, pid_t};

const FATAL: [i32; 5] = [SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT];

/// Starts a command, unless the system forbids tracing it. Each fatal signal that it or a descendant
/// gets is sent before that process sees it. The descriptor becomes readable when it exits, as a
/// plain wait would take a stop for that.
pub(crate) fn start_traced(
    command: duct::Expression,
) -> Option<(duct::Handle, OwnedFd, Receiver<i32>)> {
    let (exit, lives) = io::pipe().ok()?;
    let command = command.before_spawn(|command| {
        // SAFETY: the hook makes one system call, which is safe between fork and exec.
        unsafe { command.pre_exec(|| request(libc::PTRACE_TRACEME as _, 0, 0)) };
        Ok(())
    });
    let ((started, handle), (sender, signals)) = (mpsc::channel(), mpsc::channel());
    // The thread that starts a process is its tracer.
    thread::spawn(move || {
        let Ok(handle) = command.start() else { return };
        let leader = handle.pids()[0] as pid_t;
        drop(command);
        started.send(handle).ok();
        follow(leader, &sender);
        drop(lives);
    });
    Some((handle.recv().ok()?, exit.into(), signals))
}

/// Lets each process go on from each stop, until the leader ends.
fn follow(leader: pid_t, signals: &Sender<i32>) {
    const DESCENDANTS: i32 = libc::PTRACE_O_TRACEFORK
        | libc::PTRACE_O_TRACEVFORK
        | libc::PTRACE_O_TRACECLONE
        | libc::PTRACE_O_TRACEEXEC;
    let mut is_first = true;
    // This only looks, as the leader's exit status belongs to the thread that watches it.
    while let Some((pid, stop)) = wait(libc::P_ALL, 0, libc::WNOWAIT) {
        let signal = match stop {
            None if pid == leader => return,
            None => {
                wait(libc::P_PID, pid, 0);
                continue;
            }
            Some(_) if mem::take(&mut is_first) => {
                request(libc::PTRACE_SETOPTIONS as _, pid, DESCENDANTS).ok();
                0
            }
            // Tracing itself makes these stops: at a new process's start, and at an event.
            Some(SIGSTOP | 0x100..) => 0,
            Some(signal) => signal,
        };
        if FATAL.contains(&signal) {
            signals.send(signal).ok();
        }
        // That fails only for a process that was killed meanwhile, whose end comes next.
        request(libc::PTRACE_CONT as _, pid, signal).ok();
    }
}

/// The next of this thread's processes to stop or to end, and why it has stopped.
fn wait(kind: libc::idtype_t, id: pid_t, flags: i32) -> Option<(pid_t, Option<i32>)> {
    let flags = flags | libc::WEXITED | libc::__WALL | libc::__WNOTHREAD;
    // SAFETY: zeros are a valid `siginfo_t`, and a `waitid` that succeeds fills in what is read.
    unsafe {
        let mut info: libc::siginfo_t = mem::zeroed();
        (libc::waitid(kind, id as _, &mut info, flags) == 0)
            .then(|| (info.si_pid(), (info.si_code == libc::CLD_TRAPPED).then(|| info.si_status())))
    }
}

fn request(what: i32, pid: pid_t, data: i32) -> io::Result<()> {
    // SAFETY: these requests read `data` as a number, and no address.
    match unsafe { libc::ptrace(what as _, pid, ptr::null_mut::<c_void>(), data as usize) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}
