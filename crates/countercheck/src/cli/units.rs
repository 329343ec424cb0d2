//! Reading times and sizes from the command line.

use std::num::NonZeroUsize;
use std::time::Duration;

/// `10s`, `500ms`, `1h 30m`, or a bare number of seconds.
pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    const TEN_YEARS: Duration = Duration::from_secs(315_360_000);
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok());
    duration
        .filter(|time| !time.is_zero() && *time <= TEN_YEARS)
        .ok_or("write a time such as 500ms, 10s, 5m or 8h")
}

/// `4G`, `512M`, `512MB` or `1.5GiB`, all in powers of 1024.
pub(super) fn bytes(text: &str) -> Result<u64, &'static str> {
    // A bare number is more likely meant as megabytes than as bytes.
    let size = parse_size::Config::new().with_binary().parse_size(text).ok();
    size.filter(|&bytes| bytes > 0 && text.ends_with(char::is_alphabetic))
        .ok_or("write a size such as 512M or 4G")
}

/// The threads asked for, by the flag or as under `cargo test`; else one for each core.
pub(super) fn threads(asked: Option<usize>) -> anyhow::Result<usize> {
    let variable = std::env::var("RUST_TEST_THREADS").ok().filter(|it| !it.is_empty());
    let asked = asked.or(variable.map(|it| it.trim().parse().unwrap_or(0)));
    anyhow::ensure!(
        asked.is_none_or(|n| (1..=4096).contains(&n)),
        "--test-threads, or RUST_TEST_THREADS, must be from 1 to 4096"
    );
    Ok(asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get)))
}
