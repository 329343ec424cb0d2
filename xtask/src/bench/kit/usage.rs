//! The time and memory of a process, apart from those of its children. Linux only.

use std::fs;
use std::process::{Command, ExitStatus};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

/// The kernel keeps each process's peak, so looking this seldom misses only the last moments.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// Times are in seconds, and peaks are of resident memory, in MB.
#[derive(Default)]
pub(crate) struct Usage {
    pub(crate) wall: f64,
    pub(crate) own_cpu: f64,
    pub(crate) children_cpu: f64,
    pub(crate) own_peak: f64,
    /// Of the largest child that was seen.
    child_peak: f64,
}

impl Usage {
    /// The headings for [`Self::cells`].
    pub(crate) const COLUMNS: &str = "wall | own CPU | children's CPU | own peak | largest child";

    pub(crate) fn measure(command: &mut Command) -> Result<(ExitStatus, Self)> {
        let (mut usage, started) = (Self::default(), Instant::now());
        let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
        let (id, pid) = (child.id().to_string(), Pid::from_child(&child));
        let (running, ended) = mpsc::channel::<()>();
        // Until the child is reaped, /proc has its final CPU times.
        let waiter = thread::spawn(move || {
            let _running = running;
            waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT).map(drop)
        });
        while ended.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
            usage.own_peak = usage.own_peak.max(peak(&id).unwrap_or(0.0));
            let peaks = children(&id).filter_map(|child| peak(&child));
            usage.child_peak = peaks.fold(usage.child_peak, f64::max);
        }
        usage.wall = started.elapsed().as_secs_f64();
        waiter.join().expect("waiting does not panic")?;
        let times = cpu_times(&id);
        let status = child.wait()?;
        (usage.own_cpu, usage.children_cpu) = times.context("/proc has no CPU times")?;
        Ok((status, usage))
    }

    pub(crate) fn cpu(&self) -> f64 {
        self.own_cpu + self.children_cpu
    }

    pub(crate) fn cells(&self) -> String {
        let Self { wall, own_cpu, children_cpu, own_peak, child_peak } = *self;
        let memory = |peak: f64| if peak > 0.0 { format!("{peak:.0} MB") } else { "-".into() };
        let (own, child) = (memory(own_peak), memory(child_peak));
        format!("{wall:.1} s | {own_cpu:.1} s | {children_cpu:.1} s | {own} | {child}")
    }
}

fn peak(id: &str) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0 / 1e6)
}

/// The children that run a program of their own; until then, a child shows its parent's memory.
fn children(id: &str) -> impl Iterator<Item = String> {
    let program = |id: &str| fs::read_link(format!("/proc/{id}/exe")).ok();
    let parent = program(id);
    let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
    threads
        .filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok())
        .flat_map(|ids| ids.split_whitespace().map(String::from).collect::<Vec<_>>())
        .filter(move |child| program(child) != parent)
}

/// The process's own, and those of the children that it has reaped.
fn cpu_times(id: &str) -> Option<(f64, f64)> {
    let stat = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
    // Fields 14 to 17 of proc_pid_stat(5). The second, in brackets, may hold spaces.
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace().skip(11);
    let tick = 1.0 / rustix::param::clock_ticks_per_second() as f64;
    let mut next = || Some(fields.next()?.parse::<f64>().ok()? * tick);
    Some((next()? + next()?, next()? + next()?))
}
