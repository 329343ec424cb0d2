//! Reading how a call that gave no answer ended.

use std::collections::BTreeSet;

use countercheck_gen::Input;
use countercheck_subject::output::{SanitizerReport, sanitizer_reports};
use countercheck_subject::{Cause, Outcome, Reply, pattern, signal_name};
use once_cell::sync::Lazy;
use regex::Regex;

use super::symptom::{ALSO, TRACE};
use super::{Failure, Kind, Symptom};
use crate::subject::Subject;
use crate::text;

pub(crate) struct Ending {
    pub(super) symptom: Symptom,
    pub(super) description: String,
    /// Whether it said why and left of its own accord, as a refusal does.
    pub(super) is_clean: bool,
    pub(super) is_out_of_memory: bool,
}

/// Lines that a program prints when it has lost control.
static PANIC: Lazy<Regex> = Lazy::new(|| {
    pattern(r"(?i)assert|panicked at|sanitizer|runtime error:|what\(\):|Exception in thread")
});
/// What a handler of a fatal signal says.
static CAUGHT: Lazy<Regex> =
    Lazy::new(|| pattern(r"(?i)segmentation|segfault|\bSIG(SEGV|ABRT|FPE|BUS|ILL)|\bsignal:? \d"));
static COMPLAINT: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r"(?i)error|exception|abort|fatal|terminate|invalid|can ?not|can't|not (allowed|possible|compatible)|incompatible|mutually exclusive|you must|must be|(un|not )support|refus|(unknown|unrecognized) (option|argument|flag)",
    )
});
/// Some programs leave their option parser's exception uncaught.
static BAD_OPTION: Lazy<Regex> = Lazy::new(|| {
    pattern(r"(?i)(unknown|unrecogni[sz]ed) (option|argument|flag)|for option .* is invalid")
});
static USAGE: Lazy<Regex> = Lazy::new(|| pattern(r"(?im)^(c )?\W*usage\b.*"));
static OUT_OF_MEMORY: Lazy<Regex> =
    Lazy::new(|| pattern(r"(?i)bad_alloc|out.?of.?memory|MemoryError|memory allocation of"));
/// C's `assert` names its folder and function, and a C++ template does so in many ways.
static FUNCTION: Lazy<Regex> =
    Lazy::new(|| pattern(r"^.*?(?<place>[^/\s]+\.\w+:\d+): .*: Assertion"));
/// What differs between two sightings of one fault: folders, addresses and numbers. A line number
/// after a file name stays.
static INCIDENTAL: Lazy<Regex> =
    Lazy::new(|| pattern(r"(?<line>\.[a-z]+:\d+)|\S*/|0x[0-9a-fA-F]+|-?\d+(?:[.,\s]+-?\d+)*"));

/// A frame of a Python or Java stack trace, what Rust says on the line after its panic, or the
/// function of an `assert(false)`, which says nothing by itself.
static FRAME: Lazy<Regex> = Lazy::new(|| {
    pattern(
        r#"(?m)^ +File ".*", line \d+, in (.+(?:\n    \S.*)?)|^\s+at ([\w.$<>]+)\(|panicked at .*:\n(.+)|(\w+)(?:<.*>)?\(.*: Assertion `(?:false|0)'"#,
    )
});

/// The ending of a call that gave no answer but said why.
pub(crate) fn refusal(subject: &Subject, reply: &Reply) -> Option<Ending> {
    let is_unanswered =
        matches!(reply.outcome, Outcome::Exited(_) | Outcome::NoAnswer | Outcome::Signalled(_));
    let is_refusal = |it: &Ending| it.is_clean || BAD_OPTION.is_match(&it.symptom.message);
    // A handler may catch the abort that follows a parser's exception.
    let is_abort = matches!(reply.cause, Some(Cause::Caught(it)) if signal_name(it) == "SIGABRT");
    (is_unanswered && (is_abort || !reply.has_hidden_crash()))
        .then(|| of(subject, reply))
        .filter(is_refusal)
}

/// How a call ended, if it seems to have left of its own accord, to refuse or to give up.
pub(super) fn excuse(subject: &Subject, reply: &Reply) -> Option<String> {
    let ending = match reply.outcome {
        Outcome::GaveUp => Some(of(subject, reply)),
        Outcome::Exited(_) | Outcome::NoAnswer => refusal(subject, reply),
        _ => None,
    };
    ending.map(|it| it.symptom.key())
}

/// Whether a call has no answer, and has neither refused nor given up.
pub(super) fn is_crash(subject: &Subject, reply: &Reply) -> bool {
    matches!(reply.outcome, Outcome::Exited(_) | Outcome::NoAnswer | Outcome::Signalled(_))
        && refusal(subject, reply).is_none()
        && !of(subject, reply).is_out_of_memory
}

/// The failure that a sanitizer's reports are. Its message has the first of each kind of error, so
/// that a known one hides no other. One that it prints for every formula counts only by itself.
pub(super) fn sanitizer_failure(
    subject: &Subject,
    input: &Input,
    reply: &Reply,
) -> Option<Failure> {
    let is_usual = |report: &SanitizerReport| {
        sanitizer_reports([banner(subject)])
            .any(|it| (&it.kind, &it.frames) == (&report.kind, &report.frames))
    };
    let (usual, unusual): (Vec<_>, Vec<_>) =
        sanitizer_reports([&reply.stderr, &reply.stdout]).partition(is_usual);
    let mut reports = if unusual.is_empty() { usual } else { unusual };
    let mut kinds = BTreeSet::new();
    reports.retain(|it| kinds.insert(it.kind.clone()));
    // UBSan lets a program go on, so another report is the graver one.
    reports.sort_by_key(SanitizerReport::is_warning);
    let words = |SanitizerReport { kind, frames, .. }: &SanitizerReport| match frames.is_empty() {
        true => kind.clone(),
        false => format!("{kind} in {}", frames.join(", from ")),
    };
    let (first, message) = (reports.first()?, Vec::from_iter(reports.iter().map(words)).join(ALSO));
    let mut failure = Failure::new(Kind::Sanitizer, input, reply, text::one_line(&message));
    failure.exhibits.output = text::excerpt(&first.text, 12);
    if first.is_warning() && !matches!(reply.outcome, Outcome::Answered(_) | Outcome::Wrote(_)) {
        failure.symptom.ending = of(subject, reply).symptom.ending;
        failure.description += &format!("; then it {}", failure.symptom.ending);
    }
    Some(failure.saying(message))
}

fn banner(subject: &Subject) -> &str {
    subject.banner.get().map_or("", String::as_str)
}

pub(super) fn of(subject: &Subject, reply: &Reply) -> Ending {
    let (kind, ending) = match reply.outcome {
        Outcome::Signalled(signal) => {
            let name = signal_name(signal);
            let kind = if name == "SIGSEGV" { Kind::Segfault } else { Kind::Crash };
            (kind, format!("died of {name}"))
        }
        Outcome::Exited(code) => (Kind::Crash, format!("exited with code {code}")),
        _ => (Kind::NoAnswer, "printed no answer".to_owned()),
    };
    let line = error_line(reply, kind, banner(subject))
        .map(|line| FUNCTION.replace(line.trim(), "$place: Assertion"));
    let line = line.map(|line| text::one_line(&text::clip(&line, 300)));

    // That is how the kernel, or a batch system, ends a process when memory runs out.
    let is_killed = ending.ends_with("SIGKILL");
    let is_usage = line.as_ref().is_some_and(|line| USAGE.is_match(line));
    let lost_control = reply.has_hidden_crash()
        || !is_usage
            && (PANIC.is_match(&reply.stderr)
                || reply.stderr.contains("Traceback (most")
                || line.as_ref().is_some_and(|it| CAUGHT.is_match(it)));

    let is_crash =
        reply.cause.filter(|it| *it != Cause::Untraceable).map(|_| reply.has_hidden_crash());
    let first = match reply.cause {
        Some(Cause::Caught(it)) => format!("it caught {}; then ", signal_name(it)),
        _ => String::new(),
    };
    let description = match &line {
        Some(line) => format!("{first}it {ending}: {line}"),
        None => format!("{first}it {ending}"),
    };
    let message = line.clone().unwrap_or_default() + &trace(&reply.stderr);
    let message = INCIDENTAL.replace_all(&message, "$line").into();
    Ending {
        symptom: Symptom { is_crash, ..Symptom::of(kind, ending, message) },
        is_clean: line.is_some()
            && !lost_control
            && !matches!(reply.outcome, Outcome::Signalled(_)),
        is_out_of_memory: is_killed
            || !is_usage
                && [&reply.stderr, &description].iter().any(|it| OUT_OF_MEMORY.is_match(it)),
        description,
    }
}

/// The top frames of a stack trace, if there is one, as the end of a message.
fn trace(stderr: &str) -> String {
    const FRAMES: usize = 2;
    let mut frames = Vec::from_iter(FRAME.captures_iter(stderr).map(|it| it.extract::<1>().1[0]));
    if stderr.contains("Traceback (most") {
        frames.reverse();
    }
    let top = text::one_line(&text::clip(&text::list(frames.into_iter().take(FRAMES)), 200));
    if top.is_empty() { top } else { format!("{TRACE}{top}") }
}

/// The line that says what went wrong, if one does.
fn error_line<'a>(reply: &'a Reply, kind: Kind, banner: &str) -> Option<&'a str> {
    let is_news =
        |line: &&str| !line.trim().is_empty() && !banner.lines().any(|usual| usual == *line);
    let errors = || reply.stderr.lines().rev().take(100).filter(is_news);
    // A long comment is no message, though a list of build flags may well name assertions.
    let is_banner = |line: &&str| line.starts_with("c ") && line.len() > 200;
    let output = || reply.stdout.lines().rev().take(5).filter(|line| !is_banner(line));
    // Of all that Rust prints for an assertion, only the first line says where it stands.
    let panic = errors().find(|line| line.contains("panicked at"));
    let panic = panic.or_else(|| errors().chain(output()).find(|line| PANIC.is_match(line)));
    // Whatever else was printed before a segfault says nothing about it.
    if kind == Kind::Segfault {
        return panic;
    }
    let is_progress = |line: &str| line.starts_with(['|', '-']) || line.starts_with("c ");
    let last_words = errors().next().filter(|line| !is_progress(line));
    let complaint = || errors().take(5).chain(output()).find(|line| COMPLAINT.is_match(line));
    let usage = || {
        let exited = !matches!(reply.outcome, Outcome::Signalled(_));
        let streams = [&reply.stderr, &reply.stdout].into_iter().filter(|_| exited);
        streams.filter_map(|stream| USAGE.find(stream)).map(|found| found.as_str()).find(is_news)
    };
    // A usage message may hold any word, so it comes before what only looks like a complaint.
    usage().or(panic).or_else(complaint).or(last_words)
}
