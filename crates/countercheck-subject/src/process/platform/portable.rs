//! The way that any Unix has, through `ps`.

use std::os::fd::OwnedFd;
use std::sync::mpsc::Receiver;
use std::time::Duration;

/// Each weighing starts a process.
pub(crate) const BETWEEN_WEIGHINGS: Duration = Duration::from_millis(250);

/// A shell command that lists the processes whose variable `$1` is `$2`.
pub(crate) const LIST_MARKED: &str =
    r#"ps axeww | awk -v name="$1" -v value="$2" 'index($0, name "=" value) { print $1 }'"#;

/// There is none, so the caller polls for the exit.
pub(crate) fn exit_descriptor(_pid: u32) -> Option<OwnedFd> {
    None
}

/// The resident bytes of the process group that `pid` leads.
pub(crate) fn resident(pid: u32) -> u64 {
    let all = duct::cmd!("ps", "-A", "-o", "pgid=", "-o", "rss=")
        .stderr_null()
        .read()
        .unwrap_or_default();
    let kilobytes = all.lines().filter_map(|line| {
        let mut numbers = line.split_whitespace().map(str::parse::<u64>);
        (numbers.next()? == Ok(pid.into())).then(|| numbers.next()?.ok())?
    });
    1024 * kilobytes.sum::<u64>()
}

/// A process that has ended has none that `ps` shows, so the wall clock stands in.
pub(crate) fn cpu_time(_pid: u32) -> Option<Duration> {
    None
}

/// Other systems let only a debugger see another program's signals.
pub(crate) fn start_traced(_: duct::Expression) -> Option<(duct::Handle, OwnedFd, Receiver<i32>)> {
    None
}
