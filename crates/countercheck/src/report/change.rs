//! How much of a change has run.

use countercheck_subject::checkout::ChangedLine;

use super::Report;
use crate::text::{self, grouped, plural};

/// The changed lines that have code, of a run against a commit.
pub(super) struct ChangedLines<'a> {
    pub(super) ran: usize,
    pub(super) missed: Vec<&'a ChangedLine>,
    pub(super) unmeasured: Option<&'a str>,
    has_crash: bool,
}

impl Report {
    pub(super) fn changed_lines(&self) -> Option<ChangedLines<'_>> {
        let mut subjects = self.state.plan.subjects.iter().zip(&self.state.observed);
        let (change, ran) =
            subjects.find_map(|(it, observed)| Some((it.change.as_ref()?, &observed.lines)))?;
        let missed = Vec::from_iter(
            (0..).zip(&change.lines).filter(|it| !ran.contains(&it.0)).map(|it| it.1),
        );
        let has_crash =
            self.findings.iter().any(|it| !it.is_accepted && !it.evidence.kind.is_wrong_answer());
        Some(ChangedLines {
            ran: change.lines.len() - missed.len(),
            missed,
            unmeasured: change.unmeasured.as_deref(),
            has_crash,
        })
    }
}

impl ChangedLines<'_> {
    /// The result in a sentence, with no full stop.
    pub(super) fn headline(&self) -> String {
        if let Some(why) = self.unmeasured {
            return text::one_line(&text::clip(
                &format!("no changed lines were measured, as {why}"),
                400,
            ));
        }
        let all = plural((self.ran + self.missed.len()) as u64, "changed line");
        let proviso = self.has_crash && !self.missed.is_empty();
        let proviso =
            if proviso { ", not counting calls that crashed or were stopped" } else { "" };
        format!("{} of {all} ran{proviso}", grouped(self.ran))
    }

    /// At most so many of the lines that did not run, each with its place.
    pub(super) fn listing(&self, most: usize) -> String {
        let line = |it: &&ChangedLine| {
            text::one_line(&format!("{}:{}: {}", it.file, it.line, text::clip(&it.text, 120)))
                + "\n"
        };
        let rest = self.missed.len().saturating_sub(most);
        let rest =
            (rest > 0).then(|| format!("and {} more, which report.html lists\n", grouped(rest)));
        self.missed.iter().take(most).map(line).chain(rest).collect()
    }
}
