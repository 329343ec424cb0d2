//! Working out how to read a program from what it prints for known counts.

use std::collections::BTreeSet;

use anyhow::Result;
use countercheck_cnf::{Task, number};
use countercheck_subject::profile::{Profile, Promise};
use countercheck_subject::{Answer, Outcome, output};
use num_traits::Zero;
use once_cell::sync::Lazy;
use regex::{Captures, Regex};
use toml::Table;

use super::candidate::Candidate;
use super::probe::{self, Attempt, Prober};
use crate::check::textbook;

/// An integer, a decimal or a fraction.
const NUMBER: &str = r"-?\d+(?:[./]\d+)?(?:[eE][-+]?\d+)?";
/// How many of a program's last lines are searched.
const LINES: usize = 200;

fn regex(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}

/// What a program printed for a few plain formulas, run just as the user gave it.
pub(super) struct Transcript(pub(super) Vec<Attempt>);

impl Transcript {
    pub(super) fn record(prober: &Prober) -> Result<Self> {
        // With no code allowed, each outcome tells its code.
        let strict = Candidate::default().with("exit-codes", Vec::<i32>::new());
        let mut attempts: Vec<Attempt> = Vec::new();
        for input in [probe::telltale(Task::Mc, 0)].into_iter().chain(textbook::cases(Task::Mc)) {
            attempts.push(prober.attempt(&strict, input)?);
            if attempts.len() == 2 && never_ends(&attempts) {
                break;
            }
        }
        Ok(Self(attempts))
    }

    pub(super) fn never_ends(&self) -> bool {
        never_ends(&self.0)
    }

    /// Whether it prints the competition's count line, be the count right or wrong.
    pub(super) fn has_count_line(&self) -> bool {
        self.competition_counts().any(|answer| answer.is_positive())
    }

    pub(super) fn says_approximate(&self) -> bool {
        self.competition_counts().any(|answer| answer.approximate)
    }

    fn competition_counts(&self) -> impl Iterator<Item = Answer> {
        self.0.iter().filter_map(|attempt| count_in(attempt, &Profile::default()))
    }

    /// How to read it as a counter, if it is one.
    pub(super) fn as_counter(&self) -> Option<Candidate> {
        let mut candidate = match self.has_count_line() {
            true => Candidate::default(),
            false => self.with_unsat_pattern(self.with_count_pattern()?),
        };
        if self.says_approximate() {
            let Promise { epsilon, delta } = Promise::COMPETITION;
            let promise = [("epsilon".into(), epsilon.into()), ("delta".into(), delta.into())];
            candidate = candidate.with("approximate", Table::from_iter(promise));
        }
        // The code of a call that went wrong may be that of a crash.
        let usual = Profile::default().exit_codes;
        let codes: BTreeSet<i32> = self.read_rightly(&candidate).filter_map(exit_code).collect();
        if codes.iter().any(|code| !usual.contains(code)) {
            candidate = candidate.with("exit-codes", Vec::from_iter(codes));
        }
        Some(candidate)
    }

    /// How to read it as a SAT or QBF solver, should it be one.
    pub(super) fn as_solver(&self) -> Candidate {
        const SAT: &str = r"(?i)^sat(isfiable)?\s*$";
        const UNSAT: &str = r"(?i)^unsat(isfiable)?\s*$";
        let mut candidate = Candidate::default();
        let bare_word = regex(&format!("(?m){SAT}"));
        if self.0.iter().any(|attempt| bare_word.is_match(&attempt.reply.stdout)) {
            candidate = candidate.with("sat-pattern", SAT).with("unsat-pattern", UNSAT);
        }
        if self.0.iter().all(|attempt| exit_code(attempt) == Some(0)) {
            candidate = candidate.with("sat-exit-codes", vec![0]).with("unsat-exit-codes", vec![0]);
        }
        candidate
    }

    /// The calls in whose output a candidate reads the right count, or an estimate.
    fn read_rightly(&self, candidate: &Candidate) -> impl Iterator<Item = &Attempt> + use<'_> {
        let profile = candidate.profile(&[]);
        self.0.iter().filter(move |attempt| {
            count_in(attempt, &profile)
                .is_some_and(|count| count.approximate || probe::agrees(&count, attempt.truth()))
        })
    }

    /// Of the places where a known count stands, the one that holds the count most often, and of
    /// those the last. One match can be chance, as with a number of variables; two are not.
    fn with_count_pattern(&self) -> Option<Candidate> {
        let satisfiable = self.0.iter().filter(|attempt| !attempt.truth().is_zero());
        let scored = satisfiable.flat_map(places).filter_map(|pattern| {
            let candidate = Candidate::default().with("count-patterns", vec![pattern]);
            let right: Vec<_> = self.read_rightly(&candidate).collect();
            let positive = right.iter().filter(|attempt| !attempt.truth().is_zero()).count();
            (positive >= 2).then_some((right.len(), candidate))
        });
        scored.max_by_key(|(right, _)| *right).map(|(_, candidate)| candidate)
    }

    /// Adds the words that it has for a count of zero, if it prints no such count.
    fn with_unsat_pattern(&self, candidate: Candidate) -> Candidate {
        static DENIAL: Lazy<Regex> =
            Lazy::new(|| regex(r"(?i)unsat|inconsistent|contradict|\b(no|not|none|zero|false)\b"));
        if self.read_rightly(&candidate).any(|attempt| attempt.truth().is_zero()) {
            return candidate;
        }
        let (zero, others): (Vec<_>, Vec<_>) = self.0.iter().partition(|a| a.truth().is_zero());
        let is_unique = |line: &&str| others.iter().all(|other| !other.reply.stdout.contains(line));
        let lines = zero.iter().flat_map(|attempt| last_lines(attempt));
        match lines.filter(|line| DENIAL.is_match(line)).filter(is_unique).last() {
            Some(line) => {
                candidate.with("unsat-pattern", format!("^{}", generalise(line.trim_end())))
            }
            None => candidate,
        }
    }
}

/// The candidate, if the program weighs its formulas; with one more pattern if that count has its own line.
pub(super) fn reading_weighted_counts(
    prober: &Prober,
    mut candidate: Candidate,
) -> Result<Option<Candidate>> {
    let attempt = prober.attempt(&candidate, textbook::cases(Task::Wmc).swap_remove(0))?;
    if attempt.is_right() {
        return Ok(Some(candidate));
    }
    let patterns = candidate.keys.get_mut("count-patterns").and_then(toml::Value::as_array_mut);
    let Some((patterns, place)) = patterns.zip(places(&attempt).pop()) else { return Ok(None) };
    patterns.insert(0, place.into());
    Ok(Some(candidate))
}

/// The count that a profile reads in a call's output, however the call ended.
fn count_in(attempt: &Attempt, profile: &Profile) -> Option<Answer> {
    match output::read(profile, Task::Mc, &attempt.reply.stdout, 0) {
        Outcome::Answered(answer) => Some(answer),
        _ => None,
    }
}

fn never_ends(attempts: &[Attempt]) -> bool {
    attempts.iter().all(|attempt| matches!(attempt.reply.outcome, Outcome::Exceeded(_)))
}

fn exit_code(attempt: &Attempt) -> Option<i32> {
    match attempt.reply.outcome {
        Outcome::Exited(code) => Some(code),
        Outcome::NoAnswer => Some(0),
        _ => None,
    }
}

/// The last lines of a call's output, but for those too long to be a sentence about a count.
fn last_lines(attempt: &Attempt) -> impl Iterator<Item = &str> {
    let lines = attempt.reply.stdout.lines();
    let earlier = lines.clone().count().saturating_sub(LINES);
    lines.skip(earlier).filter(|line| line.len() <= 300)
}

/// A pattern for each place where a call's output has the right count.
fn places(attempt: &Attempt) -> Vec<String> {
    static NUMBERS: Lazy<Regex> = Lazy::new(|| regex(NUMBER));
    let mut patterns = Vec::new();
    // The literals of a model take every small value.
    for line in last_lines(attempt).filter(|line| !line.starts_with("v ")) {
        let is_count = |text| number::parse(text).is_ok_and(|value| value == *attempt.truth());
        for found in NUMBERS.find_iter(line).filter(|found| is_count(found.as_str())) {
            let (before, after) = (&line[..found.start()], &line[found.end()..]);
            // With no word before it, the word after it must mark the place, also in the singular.
            let ending = match after.split_whitespace().next() {
                _ if before.contains(char::is_alphabetic) => String::new(),
                Some(word) => format!(r"[ \t]*{}", generalise(word.trim_end_matches(['s', '.']))),
                None => r"\s*$".into(),
            };
            patterns.push(format!("^{}(?<count>{NUMBER}){ending}", generalise(before)));
        }
    }
    patterns
}

/// A pattern for this text with any other paths, numbers and padding.
fn generalise(text: &str) -> String {
    static PIECE: Lazy<Regex> =
        Lazy::new(|| regex(&format!(r"(?<path>\S*/\S*)|(?<number>{NUMBER})|(?<space>\s+)|.")));
    let general = |piece: &Captures| match ["path", "number", "space"].map(|n| piece.name(n)) {
        [Some(_), ..] => r"\S+".into(),
        [_, Some(_), _] => NUMBER.into(),
        [.., Some(_)] => r"[ \t]*".into(),
        _ => regex::escape(&piece[0]),
    };
    // A path must not run on into the count.
    PIECE.replace_all(text, general).replace(r"\S+[ \t]*", r"\S+[ \t]+")
}
