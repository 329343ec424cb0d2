//! Plain text for a terminal or a log.

use std::fmt::Write;

use super::{Entry, Report, Status, TrialRow, speed, sweep};
use crate::check::Kind;
use crate::state::Job;
use crate::text::{self, grouped, plural};

/// Why a trial did not pass, in a line.
pub(crate) fn gist(report: &Report, trial: &TrialRow) -> String {
    let first = report.findings_of(trial).next();
    let broken = first.and_then(|entry| entry.relation_in(trial));
    broken.or(first.map(Entry::headline)).or(trial.reason.clone()).unwrap_or_default()
}

/// What the line of a trial says beside its status: why it failed, or that it judged few cases.
pub(crate) fn remark(report: &Report, trial: &TrialRow) -> Option<String> {
    let ids = text::list(report.findings_of(trial).map(|entry| &entry.finding.id));
    match trial.status {
        Status::Ignored => None,
        _ => trial.reason.clone().or((!ids.is_empty()).then_some(ids)),
    }
}

/// The message of a failed trial, for readers that show one trial at a time.
pub(crate) fn failure(report: &Report, trial: &TrialRow) -> String {
    let mut message = trial.reason.clone().unwrap_or_default();
    for entry in report.findings_of(trial) {
        let failed = entry.finding.trials[&trial.name].cases;
        let (id, cases) = (&entry.finding.id, plural(trial.tally.cases, "case"));
        writeln!(message, "{} of {cases} failed: finding {id}", grouped(failed)).ok();
        message.extend(entry.relation_in(trial).map(|words| format!("  here:     {words}\n")));
        message += &finding(report, entry);
    }
    message.trim_end().to_owned()
}

/// Each finding that is not known, once.
pub(crate) fn new_findings(report: &Report) -> String {
    let new = report.findings.iter().filter(|entry| !entry.is_known);
    new.map(|entry| format!("finding {}\n{}\n", title(entry), finding(report, entry))).collect()
}

fn title(Entry { finding, .. }: &Entry) -> String {
    let cases = plural(finding.failing_cases, "failing case");
    format!("{} ({cases} in {})", finding.id, plural(finding.trials.len() as u64, "trial"))
}

/// All that a counter's author needs.
pub(crate) fn finding(report: &Report, entry: &Entry) -> String {
    let evidence = &entry.finding.evidence;
    let mut lines = format!("  {}\n", entry.headline());
    let failed = report.trials.iter().filter(|it| entry.finding.trials.contains_key(&it.name));
    let broken = failed.filter_map(|it| it.topic.relation().zip(entry.relation_in(it)));
    if let Some((relation, words)) =
        broken.min_by_key(|(it, _)| !evidence.broken.contains_key(it.name))
    {
        writeln!(lines, "  relation: {}\n  broken:   {words}", relation.about).ok();
    }
    let triggers = evidence.signature.triggers();
    if !triggers.is_empty() {
        let doubt = if evidence.is_minimal() {
            ""
        } else {
            " (on this formula; a smaller one may need other things)"
        };
        writeln!(lines, "  needs:    {}{doubt}", text::one_line(&text::list(triggers))).ok();
    }
    lines.extend(
        entry.options(report.subject_of(entry)).map(|words| format!("  options:  {words}\n")),
    );
    lines.extend(entry.cures().map(|words| format!("  cure:     {words}\n")));
    lines.extend(
        evidence.on_baseline.iter().map(|words| format!("  baseline: {}\n", text::one_line(words))),
    );
    writeln!(lines, "  formula:  {}", entry.size()).ok();
    lines += &text::indent(&text::formula(&evidence.replay.case.laid_out(), 10), "      ");
    let folder = report.out.join(entry.folder());
    if let Some(command) = evidence.commands.last() {
        let place = text::one_line(&folder.join("reproduce").to_string_lossy());
        writeln!(lines, "  command:  {}  (in {place})", text::one_line(command)).ok();
    }
    // A sanitizer's report starts with what matters, and other output ends with it.
    let output = match evidence.kind {
        Kind::Sanitizer => text::excerpt(&evidence.output, 4),
        _ => text::printable(&countercheck_subject::last_lines(&evidence.output, 5)),
    };
    if !output.is_empty() {
        write!(lines, "  output:\n{}", text::indent(&output, "    | ")).ok();
    }
    let page = text::one_line(&folder.join("report.md").to_string_lossy());
    write!(lines, "  report:   {page}\n  replay:   {}\n", report.replay_line(entry)).ok();
    lines.extend(report.reduce_line(entry).map(|command| format!("  shrink:   {command}\n")));
    lines
}

/// Each trial on a line, for commands that do not go through libtest.
pub(crate) fn trials(report: &Report) -> String {
    let line = |trial: &TrialRow| {
        let reason = trial
            .reason
            .clone()
            .or(remark(report, trial))
            .map(|reason| format!(": {reason}"))
            .unwrap_or_default();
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
    let mut lines = String::new();
    let speed = Some((speed::TITLE, speed::table(report))).filter(|(_, rows)| !rows.is_empty());
    for (title, rows) in sweep::tables(report).into_iter().chain(speed) {
        writeln!(lines, "\n{title}\n{}", table(&rows).trim_end()).ok();
    }
    lines.push('\n');
    let has_new = report.findings.iter().any(|entry| !entry.is_known);
    lines.extend(report.notes().iter().map(|note| format!("note: {note}\n")));
    for entry in report.findings.iter().filter(|entry| entry.is_known) {
        writeln!(lines, "{}", entry.titled(format!("known finding {}", title(entry)))).ok();
    }
    if has_new && report.state.plan.job == Job::Test {
        lines +=
            "To live with these for now: --accept for all, or `replay FINDING --accept` for one.\n";
    }
    let page = text::one_line(&report.out.join("report.html").to_string_lossy());
    lines + &format!("{}. See {page}\n{}.\n", report.totals(), report.spending())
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
