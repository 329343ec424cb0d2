//! How much memory a process holds.
//!
//! Resident memory is sampled, and address space is left alone: Java, sanitizers and d4 all
//! reserve far more than they touch.

use std::fs;

/// The resident bytes of a process and its descendants; 0 where there is no `/proc`.
pub(super) fn resident(pid: u32) -> u64 {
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
