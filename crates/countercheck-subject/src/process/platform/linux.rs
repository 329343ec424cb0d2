//! The quick way, through `/proc` and pidfd.

use std::fs;
use std::os::fd::OwnedFd;
use std::time::Duration;

use rustix::process::{Pid, PidfdFlags, pidfd_open};

pub(crate) const BETWEEN_WEIGHINGS: Duration = Duration::from_millis(40);

/// A shell command that lists the processes whose variable `$1` is `$2`.
pub(crate) const LIST_MARKED: &str = r#"grep -lsxzF -- "$1=$2" /proc/[0-9]*/environ | cut -d/ -f3"#;

/// A descriptor that becomes readable when the process exits. Kernels before 5.3 have none.
pub(crate) fn exit_descriptor(pid: u32) -> Option<OwnedFd> {
    pidfd_open(Pid::from_raw(pid as i32)?, PidfdFlags::empty()).ok()
}

/// The resident bytes of a process and its descendants.
pub(crate) fn resident(pid: u32) -> u64 {
    let pages = |pid: &String| {
        let sizes = fs::read_to_string(format!("/proc/{pid}/statm")).ok()?;
        sizes.split(' ').nth(1)?.parse::<u64>().ok()
    };
    family(pid).iter().filter_map(pages).sum::<u64>() * rustix::param::page_size() as u64
}

/// The CPU time of a process that has not been reaped, and of its descendants, living or not.
pub(crate) fn cpu_time(pid: u32) -> Option<Duration> {
    let ticks = |pid: &String| {
        // Fields 14 to 17 of proc_pid_stat(5). The second, in brackets, may hold spaces.
        let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(4);
        fields.map(|field| field.parse::<u64>().ok()).sum::<Option<u64>>()
    };
    let ticks = family(pid).iter().filter_map(ticks).reduce(|a, b| a + b)?;
    Some(Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second()))
}

/// The ids of a process and its descendants.
fn family(pid: u32) -> Vec<String> {
    let (mut family, mut seen) = (vec![pid.to_string()], 0);
    while let Some(pid) = family.get(seen) {
        for thread in fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten() {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            family.extend(children.split_whitespace().map(str::to_owned));
        }
        seen += 1;
    }
    family
}
