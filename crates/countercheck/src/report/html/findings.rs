//! The findings: a line each at the top of the page, and then in full.

use maud::{Markup, html};

use super::circuit;
use crate::finding::Finding;
use crate::report::{Report, markdown};
use crate::text::{self, grouped, one_line, plural, printable};

/// The most lines of a formula that are shown. The rest are in the finding's folder.
const FORMULA_LINES: usize = 200;

fn anchor(finding: &Finding) -> String {
    format!("finding-{}", text::slug(&finding.id))
}

pub(super) fn link(finding: &Finding) -> String {
    format!("#{}", anchor(finding))
}

/// The findings, with new ones ahead of known ones.
fn in_order(report: &Report) -> Vec<&Finding> {
    let mut findings: Vec<_> = report.findings.iter().collect();
    findings.sort_by_key(|finding| finding.is_accepted);
    findings
}

pub(super) fn index(report: &Report) -> Markup {
    html! {
        @if !report.findings.is_empty() {
            ul.index {
                @for finding in in_order(report) {
                    li {
                        (tag(finding)) " "
                        a href=(link(finding)) { (one_line(&finding.id)) } " "
                        (one_line(&text::clip(&finding.evidence.story(), 160)))
                    }
                }
            }
        }
    }
}

pub(super) fn section(report: &Report) -> Markup {
    html! {
        @if !report.findings.is_empty() {
            section id="findings" {
                h2 { "Findings" }
                @for finding in in_order(report) { (card(report, finding)) }
            }
        }
    }
}

fn tag(finding: &Finding) -> Markup {
    html! {
        @if finding.is_accepted { span.tag.known { "known" } } @else { span.tag.failed { "new" } }
    }
}

fn card(report: &Report, finding: &Finding) -> Markup {
    let (finding, evidence) = (&finding, &finding.evidence);
    let (case, triggers) = (&evidence.replay.case, evidence.signature.triggers());
    html! {
        article id=(anchor(finding)) class=[finding.is_accepted.then_some("accepted")] {
            h3 { (tag(finding)) " " (one_line(&finding.id)) }
            p.headline { (finding.headline()) }
            dl.facts {
                dt { "subject" }
                dd {
                    (one_line(&format!("{} ({})", finding.subject, report.subject_of(finding).version)))
                    ", task " (case.task)
                }
                @if let Some(words) = finding.options(report.subject_of(finding)) {
                    dt { "options" }
                    dd { (words) }
                }
                @if let Some([words, line]) = finding.other_question(report.subject_of(finding)) {
                    dt { "doubt" }
                    dd { (words) " " code { (line) } }
                }
                @if let Some(words) = finding.cures() {
                    dt { "cure" }
                    dd { (words) }
                }
                @if let Some(words) = &evidence.on_baseline {
                    dt { "baseline" }
                    dd { (one_line(words)) }
                }
                @if !triggers.is_empty() {
                    dt { "needs" }
                    dd { (one_line(&text::list(triggers))) }
                }
                @if !evidence.broken.is_empty() {
                    dt { "breaks" }
                    dd {
                        @for (name, words) in &evidence.broken {
                            div { code { (one_line(name)) } ": " (one_line(words)) }
                        }
                    }
                }
                @if let Some(stack) = finding.stack(&report.state.working_folder) {
                    dt { "stack" }
                    dd { pre.output { (stack) } }
                }
                dt { "formula" }
                dd {
                    (finding.size()) ", in " code { (finding.reproducer().display()) }
                    pre.copy { (text::excerpt(&case.laid_out(), FORMULA_LINES)) }
                }
                @if let Some(written) = &evidence.written {
                    dt { "it writes" }
                    dd {
                        @if let Some(drawing) = circuit::draw(written) { (drawing) }
                        pre.copy { (text::excerpt(&written.text, FORMULA_LINES)) }
                    }
                }
                @if !evidence.commands.is_empty() {
                    dt { "command" }
                    dd { pre.copy { (printable(&evidence.commands.join("\n"))) } }
                }
                @if !evidence.output.is_empty() {
                    dt { "output" }
                    dd { pre.output { (printable(&evidence.output)) } }
                }
                dt { "replay" }
                dd { pre.copy { (report.replay_line(finding)) } }
            }
            details {
                summary {
                    (plural(finding.failing_cases, "failing case")) " in "
                    (plural(finding.trials.len() as u64, "trial"))
                }
                ul {
                    @for (trial, breakage) in &finding.trials {
                        li {
                            code { (one_line(trial)) } " (" (grouped(breakage.cases)) ")"
                            @let row = report.trials.iter().find(|row| row.name == *trial);
                            @if let Some(words) = row.and_then(|row| finding.relation_in(row)) { ": " (words) }
                        }
                    }
                }
            }
            details {
                summary { "Markdown to paste into a bug tracker" }
                pre.copy { (printable(&markdown::bug_report(report, finding))) }
            }
        }
    }
}
