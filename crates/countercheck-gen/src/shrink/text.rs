//! A user's own file, on which alone the subject fails, shrinks by lines and then by words.

use std::collections::BTreeSet;
use std::ops::Range;

use countercheck_cnf::dimacs::{self, Document};
use countercheck_cnf::{Case, Feature};

use super::pass::{Pass, without};
use crate::Input;

pub(super) const PASSES: &[Pass] = &[
    Pass::in_chunks(
        |input| lines(text(input)).count(),
        |input, places| reread(input, without(lines(text(input)), places).collect()),
    ),
    Pass::in_chunks(|input| words(text(input)).count(), drop_words),
    Pass::once(|input, _| {
        let highest = input.problem().clauses.literals().iter().map(|lit| lit.unsigned_abs()).max();
        reread(input, with_header_number(text(input), 2, highest.unwrap_or(0).into())?)
    }),
];

fn text(input: &Input) -> &str {
    input.case.text.as_deref().unwrap_or_default()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive('\n')
}

/// Each with the space or line break after it.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(char::is_whitespace)
}

/// Line breaks stay, so that no line runs on into a comment.
fn drop_words(input: &Input, places: Range<usize>) -> Option<Input> {
    let kept = words(text(input)).enumerate().map(|(at, word)| match places.contains(&at) {
        true => &word[word.trim_end_matches(['\r', '\n']).len()..],
        false => word,
    });
    reread(input, kept.collect())
}

/// The input for a shorter text. It gets no flaw that it did not have, as that may be another bug's
/// trigger. So its header stays as right, or as wrong, as it was.
fn reread(input: &Input, shorter: String) -> Option<Input> {
    let read = |text: &str| dimacs::read(text.as_bytes()).ok();
    let (old, clauses) = (read(text(input))?, read(&shorter)?.problem.all_clauses() as i64);
    let declared: i64 = text(input)[header_word(text(input), 3)?].parse().ok()?;
    let error = declared - old.problem.all_clauses() as i64;
    let shorter = with_header_number(&shorter, 3, (clauses + error).max(0))?;
    let new = read(&shorter)?;
    let is_as_sound = new.goal == old.goal && doubts(&new).is_subset(&doubts(&old));
    let case = Case { text: Some(shorter.into()), ..input.case.with_problem(new.problem) };
    let is_new = |it: Feature| it.is_in(&case) && !it.is_in(&input.case);
    let is_alike = case.task() == input.case.task()
        && ![Feature::EmptyClause, Feature::NoVariables].into_iter().any(is_new);
    (is_as_sound && is_alike).then(|| Input::new(case, None))
}

fn doubts(document: &Document) -> BTreeSet<String> {
    document.warnings.iter().map(|it| it.to_string().replace(char::is_numeric, "")).collect()
}

/// Where the header's word of this number, counted from 0, stands in the text.
fn header_word(text: &str, number: usize) -> Option<Range<usize>> {
    let header = lines(text).find(|line| line.trim_start().starts_with(['p', 'P']))?;
    let word = header.split_whitespace().nth(number)?;
    let start = word.as_ptr().addr() - text.as_ptr().addr();
    Some(start..start + word.len())
}

fn with_header_number(text: &str, number: usize, value: i64) -> Option<String> {
    let mut changed = text.to_owned();
    changed.replace_range(header_word(text, number)?, &value.to_string());
    Some(changed)
}
