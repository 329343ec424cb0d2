//! Markdown: a bug report for each finding, and the summary of a run.

use std::fmt::Write;
use std::path::Path;

use countercheck_cnf::dimacs;
use regex::Regex;

use super::notes::Length;
use super::{Report, Status, speed, terminal};
use crate::check::circuit::NOT_SMOOTH;
use crate::check::{Kind, Written, is_promised};
use crate::finding::Finding;
use crate::finding::folder::WITH_DEFAULTS;
use crate::text;

/// The longest file that is quoted in a bug report. Trackers limit the size of a post.
const QUOTED_BYTES: usize = 20_000;

/// Text that Markdown shows as it is.
fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '!' | '$' | '@' => format!("\\{c}"),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        c => c.into(),
    };
    text::one_line(text).chars().map(escaped).collect::<String>().replace(" &gt; ", " > ")
}

/// Words for a title. Those that Markdown would act on, as in an assertion, are set as code.
fn literal(text: &str) -> String {
    let (text, ticks) = (text::one_line(text), "`".repeat(most_backticks(text) + 1));
    if escape(&text) == text { text } else { format!("{ticks} {text} {ticks}") }
}

fn most_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// A code block that nothing in `code` can close.
fn fenced(language: &str, code: &str) -> String {
    let fence = "`".repeat(most_backticks(code).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}\n", text::printable(code.trim_end()))
}

/// The commands with the paths under `folder` made relative, as the reader's checkout lies elsewhere.
fn relative_to(folder: &Path, commands: &str) -> String {
    let prefix = regex::escape(&format!("{}/", folder.display()));
    let start =
        Regex::new(&format!("(?m)(^|[ '=]){prefix}")).ok().filter(|_| folder.parent().is_some());
    start.map_or(commands.into(), |start| start.replace_all(commands, "$1./").into())
}

/// Quotes the line of a circuit that declares its faulty node.
fn faulty_line(written: &Written) -> Option<String> {
    let circuit = dimacs::read_circuit(written.text.as_bytes()).ok()?;
    let number = circuit.nodes().get(written.node?)?.line as usize;
    let line = written.text.lines().nth(number - 1)?;
    Some(format!("\nThe faulty node is on line {number}:\n\n{}", fenced("", line)))
}

/// A report for the subject's bug tracker, which a reader can reproduce without this tool.
pub(crate) fn bug_report(report: &Report, finding: &Finding) -> String {
    let (subject, evidence) = (report.subject_of(finding), &finding.evidence);
    let mut page = format!("# {}: {}\n\n", escape(&subject.name), literal(&finding.headline()));
    let task = evidence.replay.case.task;
    writeln!(
        page,
        "Version: {}. Task: `{task}`. Formula ({}):\n",
        escape(subject.version.trim_start_matches("version ")),
        finding.size()
    )
    .ok();
    let quoted = |language, code: &str| match code.len() {
        ..=QUOTED_BYTES => fenced(language, code),
        _ => "(Too long to quote: attach it from the finding's folder.)\n".into(),
    };
    // The subject's own file says it all, unless the projection or weights stand beside it.
    let own_file = evidence.files.get("case.cnf").filter(|_| evidence.files.len() == 1);
    let formula = own_file.cloned().unwrap_or_else(|| evidence.replay.case.laid_out());
    page += &quoted("", &formula);
    if let Some(right) = &evidence.replay.right {
        writeln!(page, "\nThe right answer is {}.", escape(&text::clip(right, 2000))).ok();
    }
    page.extend(finding.options(subject).map(|words| format!("\n{}.\n", escape(&words))));
    if let Some([words, line]) = finding.other_question(subject) {
        writeln!(page, "\n{}\n\n    {line}", escape(&words)).ok();
    }
    page.extend(finding.cures().map(|words| format!("\n{}.\n", escape(&words))));
    page.extend(evidence.on_baseline.iter().map(|words| format!("\n{}.\n", escape(words))));
    for &quirk in &evidence.replay.case.layout {
        let verdict = if is_promised(quirk, task.into()) {
            "allows it"
        } else {
            "does not allow it, so an error message would do"
        };
        writeln!(page, "\nThe file must be laid out as it is here (`{quirk}`). The competition's format {verdict}.").ok();
    }
    if let Some(stack) = finding.stack(&report.state.working_folder) {
        write!(
            page,
            "\nIts stack, without the frames of system libraries:\n\n{}",
            fenced("", &stack)
        )
        .ok();
    }
    if evidence.signature.flaky {
        page += "\nIt does not happen on every run.\n";
    }
    if let Some(words) = evidence.broken.values().next().filter(|_| evidence.replay.right.is_none())
    {
        writeln!(page, "\nWith F this formula, {}.", escape(words)).ok();
    }
    if !evidence.commands.is_empty() {
        page += "\n## To reproduce\n";
        for (name, code) in &evidence.files {
            match *code == formula {
                true => writeln!(page, "\nSave the formula as `{}`.", text::slug(name)),
                false => {
                    let language = if name.ends_with(".py") { "python" } else { "" };
                    write!(
                        page,
                        "\nSave this as `{}`:\n\n{}",
                        text::slug(name),
                        quoted(language, code)
                    )
                }
            }
            .ok();
        }
        let commands = evidence.commands.join("\n");
        let portable = relative_to(&report.state.working_folder, &commands);
        let place = if portable == commands { "" } else { ", in the project's folder" };
        write!(page, "\nThen run{place}:\n\n{}", fenced("sh", &portable)).ok();
    }
    if let Some(written) = &evidence.written {
        write!(page, "\nThe file that it writes holds:\n\n{}", quoted("", &written.text)).ok();
        page.extend(faulty_line(written));
        if evidence.kind == Kind::InvalidCircuit {
            let flag = if evidence.signature.ending == NOT_SMOOTH { " --smooth" } else { "" };
            writeln!(page, "\n`countercheck check-circuit FORMULA CIRCUIT{flag}` checks such a file, also after a fix.").ok();
        }
    }
    if !evidence.output.is_empty() {
        write!(page, "\nIt prints:\n\n{}", fenced("", &evidence.output)).ok();
    }
    if let Some(case) = &finding.with_defaults {
        write!(page, "\n`{WITH_DEFAULTS}` holds:\n\n{}", quoted("", &case.laid_out())).ok();
    }
    if let Some(passing) = &evidence.passing {
        write!(page, "\nWith one clause fewer it passes:\n\n{}", quoted("", &passing.laid_out()))
            .ok();
    }
    match evidence.is_minimal() {
        true => page + "\nFound and shrunk by countercheck.\n",
        false => {
            page + "\nFound by countercheck, which has not shrunk it to the end. `countercheck reduce` on its shrunk.cnf goes on.\n"
        }
    }
}

/// The findings, the notes and a row for each trial, as far as they fit in `room` bytes.
pub(super) fn summary(report: &Report, room: usize) -> String {
    const CUT: &str = "\nThe rest did not fit here; see report.html.\n";
    let mut parts =
        vec![format!("## countercheck: {}\n\n{}.\n\n", report.verdict(), escape(&report.totals()))];
    for subject in &report.state.plan.subjects {
        parts.push(format!("- {}: {}\n", escape(&subject.name), escape(&subject.version)));
        parts.extend(subject.baseline.iter().map(|it| format!("- its baseline: {}\n", escape(it))));
    }
    if let Some(change) = report.changed_lines() {
        parts.push(format!("\n**{}.**\n", escape(&change.headline())));
        let missed = || format!("These did not:\n\n{}", fenced("", &change.listing(200)));
        parts.extend((!change.missed.is_empty()).then(missed));
    }
    for (at, row) in speed::table(report).iter().enumerate() {
        let row =
            format!("| {} |\n", Vec::from_iter(row.iter().map(|cell| escape(cell))).join(" | "));
        parts.push(if at == 0 {
            format!("\n{}:\n\n{row}|---|--:|--:|--:|--:|\n", speed::TITLE)
        } else {
            row
        });
    }
    for finding in &report.findings {
        let title = if finding.is_accepted { "Known finding" } else { "Finding" };
        let details = fenced("", &terminal::details(report, finding));
        parts.push(format!("\n### {title} {}\n\n{details}", escape(&finding.id)));
    }
    parts.push("\n### Trials\n\n".into());
    let notes = report.undone.iter().cloned().chain(report.remarks(Length::Brief));
    parts.extend(notes.map(|note| format!("- {}\n", escape(&note))));
    parts.push("\n| trial | result | cases | why |\n|---|---|--:|---|\n".into());
    for trial in &report.trials {
        let result = match trial.status {
            Status::Failed => "**failed**".into(),
            status => status.to_string(),
        };
        let why = terminal::what_broke(report, trial);
        let why = Vec::from_iter(why.lines().map(|it| escape(&text::clip(it, 400)))).join("<br>");
        parts.push(format!("| `{}` | {result} | {} | {why} |\n", trial.name, trial.tally.cases));
    }
    let mut page = String::new();
    for part in parts {
        if page.len() + part.len() + CUT.len() > room {
            return if page.is_empty() { page } else { page + CUT };
        }
        page += &part;
    }
    page
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_faulty_node_is_quoted_with_its_line() {
        let written = Written { text: "nnf 2 2 1\nL 1\nA 2 0 0\n".into(), node: Some(1) };
        assert!(faulty_line(&written).unwrap().contains("line 3:\n\n```\nA 2 0 0\n"));
    }

    #[test]
    fn a_title_sets_an_assertion_as_code_and_leaves_plain_words_alone() {
        assert_eq!(literal("Assertion `a < b' failed"), "`` Assertion `a < b' failed ``");
        assert_eq!(literal("it answers 1, not 0"), "it answers 1, not 0");
    }
}
