//! Reading what a subject printed.

mod count;
mod decision;
mod sanitizer;
mod status;
mod valgrind;

use std::borrow::Cow;

use countercheck_cnf::{Goal, Task};

use crate::profile::Profile;
use crate::reply::Outcome;
pub use sanitizer::SanitizerReport;
use status::Status;

/// The reports of a sanitizer or of Valgrind in what a program wrote. A wrapper may have joined
/// its two streams.
pub fn sanitizer_reports<const N: usize>(
    streams: [&str; N],
) -> impl Iterator<Item = SanitizerReport> {
    streams.into_iter().flat_map(|it| sanitizer::reports(it).chain(valgrind::reports(it)))
}

/// Reads the output of a subject that exited by itself with `code`.
pub fn read(profile: &Profile, task: Task, stdout: &str, code: i32) -> Outcome {
    // The competitions' `c o` lines are free text, and most of the output. They are passed over once.
    let has_patterns = !profile.count_patterns.is_empty()
        || profile.sat_pattern.is_some()
        || profile.unsat_pattern.is_some();
    let results = || stdout.split_inclusive('\n').filter(|line| !line.starts_with("c o "));
    let stdout = &if has_patterns { Cow::from(stdout) } else { results().collect() };
    let status = Status::read(profile, stdout);
    let (answer, allowed) = match Goal::from(task) {
        Goal::Count => (count::read(profile, task, stdout, &status), profile.exit_codes.clone()),
        Goal::Sample => (decision::read_samples(stdout, &status), profile.exit_codes.clone()),
        // The wrong one of these codes is a contradiction, and not a crash.
        Goal::Sat | Goal::Qbf => (
            decision::read_solver(profile, stdout, &status, code),
            [&profile.sat_exit_codes[..], &profile.unsat_exit_codes, &[0]].concat(),
        ),
    };
    match answer {
        // A shell that wraps the subject reports its signal in this way.
        _ if (129..160).contains(&code) && !allowed.contains(&code) => {
            Outcome::Signalled(code - 128)
        }
        Some(answer) if allowed.contains(&code) => Outcome::Answered(answer),
        None if status.unknown => Outcome::GaveUp,
        None if allowed.contains(&code) || code == 0 => Outcome::NoAnswer,
        _ => Outcome::Exited(code),
    }
}

/// The lines that an answer is read from, among whatever else the subject prints.
pub(crate) fn result_lines(profile: &Profile, stdout: &str) -> String {
    let patterns = profile.count_patterns.iter().chain(&profile.sat_pattern);
    let found =
        patterns.chain(&profile.unsat_pattern).filter_map(|it| it.0.find_iter(stdout).last());
    let found = Vec::from_iter(found.map(|it| it.range()));
    let (mut start, mut results) = (0, String::new());
    for line in stdout.split_inclusive('\n') {
        let end = start + line.trim_end().len();
        let is_matched = found.iter().any(|it| it.start < end && start < it.end);
        let mut words = line.split_ascii_whitespace();
        if is_matched
            || matches!(
                (words.next(), words.next()),
                (Some("s" | "v" | "V"), _) | (Some("c"), Some("s"))
            )
        {
            results += line;
        }
        start += line.len();
    }
    results
}

/// Bytes as text, without the escapes with which some tools colour their output.
pub fn decode(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    // Stripping also takes out other control characters, which a report should show.
    if text.contains('\x1b') {
        anstream::adapter::strip_str(&text).to_string()
    } else {
        text.into()
    }
}
