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
    let mut pages = 0;
    let mut family = vec![pid.to_string()];
    while let Some(pid) = family.pop() {
        let sizes = fs::read_to_string(format!("/proc/{pid}/statm")).unwrap_or_default();
        pages += sizes.split(' ').nth(1).and_then(|field| field.parse().ok()).unwrap_or(0);
        for thread in fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten() {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            family.extend(children.split_whitespace().map(str::to_owned));
        }
    }
    pages * rustix::param::page_size() as u64
}
