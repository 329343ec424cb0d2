//! Plain text for a terminal or a log.

use std::fmt::Write;

use countercheck_subject::options::option_words;

use super::{Entry, Report, Status, TrialRow, sweep};
use crate::state::{Job, Topic};
use crate::text::{self, grouped, plural};

/// Why a trial did not pass, in a line.
pub(crate) fn gist(report: &Report, trial: &TrialRow) -> String {
    let first = report.findings_of(trial).next();
    let broken = first.and_then(|entry| entry.relation_in(trial));
    broken.or(first.map(Entry::headline)).or(trial.reason.clone()).unwrap_or_default()
}

/// The message of a failed trial. A finding for which `in_full` does not hold is only named.
pub(crate) fn failure(
    report: &Report,
    trial: &TrialRow,
    in_full: impl Fn(&Entry) -> bool,
) -> String {
    let mut message = trial.reason.clone().unwrap_or_default();
    for entry in report.findings_of(trial) {
        let failed = entry.finding.trials[&trial.name].cases;
        let (id, cases) = (&entry.finding.id, plural(trial.tally.cases, "case"));
        writeln!(message, "{} of {cases} failed: finding {id}", grouped(failed)).ok();
        if let Some(words) = entry.relation_in(trial) {
            let law = trial.topic.relation();
            message.extend(law.map(|relation| format!("  relation: {}\n", relation.about)));
            writeln!(message, "  broken:   {words}").ok();
        }
        if in_full(entry) {
            message += &finding(report, entry);
        }
    }
    message.trim_end().to_owned()
}

/// Whether `trial` is the first that a finding fails, where it is shown in full.
pub(crate) fn is_first_to_show(report: &Report, trial: &TrialRow, entry: &Entry) -> bool {
    let first = report.trials.iter().find(|trial| entry.finding.trials.contains_key(&trial.name));
    first.is_some_and(|first| first.name == trial.name)
}

/// All that a counter's author needs.
pub(crate) fn finding(report: &Report, entry: &Entry) -> String {
    let evidence = &entry.finding.evidence;
    let mut lines = format!("  {}\n", entry.headline());
    let triggers = evidence.signature.triggers();
    if !triggers.is_empty() {
        writeln!(lines, "  needs:    {}", text::one_line(&text::list(triggers))).ok();
    }
    lines.extend(
        entry.options(report.subject_of(entry)).map(|words| format!("  options:  {words}\n")),
    );
    writeln!(lines, "  formula:  {}", entry.size()).ok();
    lines += &text::indent(&text::excerpt(&evidence.replay.case.laid_out(), 24), "      ");
    let folder = report.out.join(entry.folder());
    if let Some(command) = evidence.commands.last() {
        let place = text::one_line(&folder.join("reproduce").to_string_lossy());
        writeln!(lines, "  command:  {}  (in {place})", text::one_line(command)).ok();
    }
    if !evidence.output.is_empty() {
        write!(lines, "  output:\n{}", text::indent(&text::printable(&evidence.output), "    | "))
            .ok();
    }
    lines + &format!("  replay:   {}\n", report.replay_line(entry))
}

/// Each trial on a line, for commands that do not go through libtest.
pub(crate) fn trials(report: &Report) -> String {
    let line = |trial: &TrialRow| {
        let reason = trial.reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        format!(
            "{} ... {} ({}){reason}\n",
            trial.name,
            trial.status,
            plural(trial.tally.cases, "case")
        )
    };
    report.trials.iter().map(line).collect()
}

/// What follows libtest's own result line.
pub(crate) fn summary(report: &Report) -> String {
    let mut lines = cases_by_trial(report);
    for (title, rows) in sweep::tables(report) {
        writeln!(lines, "\n{title}\n{}", table(&rows).trim_end()).ok();
    }
    lines.push('\n');
    for note in report.notes() {
        writeln!(lines, "note: {note}").ok();
    }
    for entry in &report.findings {
        let finding = &entry.finding;
        let title = format!(
            "{} {} ({} in {})",
            if entry.is_known { "known finding" } else { "finding" },
            finding.id,
            plural(finding.failing_cases, "failing case"),
            plural(finding.trials.len() as u64, "trial"),
        );
        writeln!(lines, "{}", entry.titled(title)).ok();
        let triggers = finding.evidence.signature.triggers();
        let options = option_words(&finding.evidence.replay.case.options).join(" ");
        let needs = match (triggers.is_empty(), options.is_empty()) {
            (false, _) => format!("; needs {}", text::list(triggers)),
            (true, false) => format!("; with {}", text::clip(&options, 100)),
            (true, true) => String::new(),
        };
        let page = report.out.join(entry.folder()).join("report.md");
        writeln!(
            lines,
            "  {}",
            text::one_line(&format!("{}{needs}: {}", entry.size(), page.display()))
        )
        .ok();
    }
    if report.findings.iter().any(|entry| !entry.is_known) && report.state.plan.job == Job::Test {
        lines +=
            "To live with these for now: --accept for all, or `replay FINDING --accept` for one.\n";
    }
    let page = text::one_line(&report.out.join("report.html").to_string_lossy());
    lines + &format!("{}. See {page}\n", report.totals())
}

/// How many cases each trial had, with corpus files summed up.
fn cases_by_trial(report: &Report) -> String {
    const WIDTH: usize = 80;
    let mut lines = String::new();
    for (at, subject) in report.state.plan.subjects.iter().enumerate() {
        let ran = report
            .trials
            .iter()
            .filter(|trial| trial.subject == at && trial.status != Status::Ignored);
        let (files, others): (Vec<_>, Vec<_>) =
            ran.partition(|trial| trial.topic.group() == Topic::Textbook.group());

        let mut items: Vec<_> =
            others.iter().map(|trial| (trial.topic.name(), trial.tally.cases)).collect();
        items.extend(
            (!files.is_empty()).then(|| ("corpus", files.iter().map(|t| t.tally.cases).sum())),
        );
        let mut line = format!("cases for {}:", subject.name);
        for (name, cases) in items {
            let item = format!(" {name} {cases},");
            if line.len() + item.len() > WIDTH {
                lines += &(std::mem::replace(&mut line, " ".into()) + "\n");
            }
            line += &item;
        }
        writeln!(lines, "{}", line.trim_end_matches(',')).ok();
    }
    lines
}

/// Rows of cells in aligned columns.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}  ", width(column)));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
