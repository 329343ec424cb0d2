//! Plain text for a terminal or a log.

use std::fmt::Write;

use super::notes::Length;
use super::{Report, Status, TrialRow, speed, sweep};
use crate::check::Kind;
use crate::finding::Finding;
use crate::state::Job;
use crate::text::{self, grouped, plural};

/// What broke in a trial, with its worst findings on a line each; or else why it did not simply pass.
pub(crate) fn what_broke(report: &Report, trial: &TrialRow) -> String {
    const MOST: usize = 2;
    let line = |finding: &Finding| {
        let words = finding.relation_in(trial).unwrap_or_else(|| finding.headline());
        format!("{} (finding {})", text::clip(&words, 300), finding.id)
    };
    let more = report.findings_of(trial).skip(MOST).map(|it| &it.id);
    let more = Some(text::list(more)).filter(|it| !it.is_empty()).map(|it| format!("also: {it}"));
    let lines =
        report.findings_of(trial).take(MOST).map(line).chain(more).chain(trial.reason.clone());
    Vec::from_iter(lines).join("\n")
}

/// The first line of that.
pub(crate) fn gist(report: &Report, trial: &TrialRow) -> String {
    what_broke(report, trial).lines().next().unwrap_or_default().to_owned()
}

/// The message of a failed trial, for readers that show one trial at a time.
pub(crate) fn failure(report: &Report, trial: &TrialRow) -> String {
    let mut message = trial.reason.clone().unwrap_or_default();
    for finding in report.findings_of(trial) {
        let failed = finding.trials[&trial.name].cases;
        let (id, cases) = (&finding.id, plural(trial.tally.cases, "case"));
        writeln!(message, "{} of {cases} failed: finding {id}", grouped(failed)).ok();
        message.extend(finding.relation_in(trial).map(|words| format!("  here:     {words}\n")));
        message += &details(report, finding);
    }
    message.trim_end().to_owned()
}

/// Each finding that is not known, once.
pub(crate) fn new_findings(report: &Report) -> String {
    let new = report.findings.iter().filter(|finding| !finding.is_accepted);
    let block = |finding: &Finding| {
        let trials = text::clip(&text::list(finding.trials.keys()), 150);
        format!(
            "finding {}\n{}  fails:    {}\n\n",
            title(finding),
            details(report, finding),
            text::one_line(&trials)
        )
    };
    new.map(block).collect()
}

fn title(finding: &Finding) -> String {
    let cases = plural(finding.failing_cases, "failing case");
    format!("{} ({cases} in {})", finding.id, plural(finding.trials.len() as u64, "trial"))
}

/// All that a counter's author needs.
pub(crate) fn details(report: &Report, finding: &Finding) -> String {
    let evidence = &finding.evidence;
    let mut lines = format!("  {}\n", finding.headline());
    let failed = report.trials.iter().filter(|it| finding.trials.contains_key(&it.name));
    let broken = failed.filter_map(|it| it.topic.relation().zip(finding.relation_in(it)));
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
        let names = triggers.iter().map(|it| it.trim_end_matches('='));
        writeln!(lines, "  needs:    {}{doubt}", text::one_line(&text::list(names))).ok();
    }
    lines.extend(
        finding.options(report.subject_of(finding)).map(|words| format!("  options:  {words}\n")),
    );
    if let Some([words, line]) = finding.other_question(report.subject_of(finding)) {
        writeln!(lines, "  doubt:    {words}\n      {line}").ok();
    }
    lines.extend(finding.cures().map(|words| format!("  cure:     {words}\n")));
    lines.extend(
        evidence.on_baseline.iter().map(|words| format!("  baseline: {}\n", text::one_line(words))),
    );
    if let Some(stack) = finding.stack(&report.state.working_folder) {
        for (label, frame) in ["stack:", "", ""].into_iter().zip(stack.lines()) {
            writeln!(lines, "  {label:10}{frame}").ok();
        }
    }
    for earlier in evidence.replay.case.earlier.iter().take(3) {
        let formula = earlier.cnf.trim_end().replace('\n', " / ");
        writeln!(lines, "  earlier:  {}", text::clip(&formula, 200)).ok();
    }
    writeln!(lines, "  formula:  {}", finding.size()).ok();
    lines += &text::indent(&text::formula(&evidence.replay.case.laid_out(), 10), "      ");
    let folder = report.out.join(finding.folder());
    if let Some(command) = evidence.commands.last() {
        let place = text::one_line(&folder.join("reproduce").to_string_lossy());
        writeln!(lines, "  command:  {}  (in {place})", text::one_line(command)).ok();
    }
    // A sanitizer's report starts with what matters, and a crash ends with it.
    let output = match evidence.kind {
        Kind::Sanitizer => text::excerpt(&evidence.output, 4),
        kind if kind.is_wrong_answer() => text::printable(&evidence.output),
        _ => text::printable(&countercheck_subject::last_lines(&evidence.output, 5)),
    };
    if !output.is_empty() {
        write!(lines, "  output:\n{}", text::indent(&output, "    | ")).ok();
    }
    let page = text::one_line(&folder.join("report.md").to_string_lossy());
    write!(lines, "  report:   {page}\n  replay:   {}\n", report.replay_line(finding)).ok();
    lines.extend(report.reduce_line(finding).map(|command| format!("  shrink:   {command}\n")));
    lines
}

/// Each trial on a line, for commands that do not go through libtest.
pub(crate) fn trials(report: &Report) -> String {
    let line = |trial: &TrialRow| {
        let ids = text::list(report.findings_of(trial).map(|finding| &finding.id));
        let reason = trial.reason.clone().or((!ids.is_empty()).then_some(ids));
        let reason = reason.map(|reason| format!(": {reason}")).unwrap_or_default();
        format!(
            "{} ... {} ({}){reason}\n",
            trial.name,
            trial.status,
            plural(trial.tally.cases, "case")
        )
    };
    report.trials.iter().map(line).collect()
}

/// The end of a run: tables and notes, a line for each finding with the worst first, and the totals.
pub(crate) fn summary(report: &Report) -> String {
    let mut lines = String::new();
    let speed = Some((speed::TITLE, speed::table(report))).filter(|(_, rows)| !rows.is_empty());
    for (title, rows) in sweep::tables(report).into_iter().chain(speed) {
        writeln!(lines, "{title}\n{}", table(&rows)).ok();
    }
    for trial in report.trials.iter().filter(|it| it.status == Status::Passed) {
        lines.extend(
            trial.reason.iter().map(|why| format!("note: {} passed, but {why}\n", trial.name)),
        );
    }
    let has_new = report.findings.iter().any(|finding| !finding.is_accepted);
    // With no finding, what was left undone ends the run as its error.
    let undone = report.undone.iter().filter(|_| has_new).map(|it| text::one_line(it));
    lines.extend(undone.chain(report.remarks(Length::Brief)).map(|note| format!("note: {note}\n")));
    match &Vec::from_iter(report.findings.iter().filter(|finding| finding.is_accepted))[..] {
        [] => {}
        [only] => lines += &(only.titled(format!("known finding {}", title(only))) + "\n"),
        all => lines += &format!("known findings: {}\n", text::list(all.iter().map(|it| &it.id))),
    }
    if let Some(change) = report.changed_lines() {
        let more = if change.missed.is_empty() { "" } else { ". These did not:" };
        write!(lines, "{}{more}\n{}", change.headline(), text::indent(&change.listing(20), "  "))
            .ok();
    }
    if has_new && report.state.plan.job == Job::Test {
        lines +=
            "To live with these for now: --accept for all, or `replay FINDING --accept` for one.\n";
    }
    for finding in report.findings.iter().filter(|finding| !finding.is_accepted) {
        writeln!(lines, "{}", text::clip(&finding.titled(format!("FAILED {}", finding.id)), 200))
            .ok();
    }
    let page = text::one_line(&report.out.join("report.html").to_string_lossy());
    lines + &format!("{}. See {page}\n", report.totals())
}

/// Rows of cells in aligned columns.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let mut table = comfy_table::Table::new();
    table.load_preset(comfy_table::presets::NOTHING).add_rows(rows);
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    table.trim_fmt() + "\n"
}
