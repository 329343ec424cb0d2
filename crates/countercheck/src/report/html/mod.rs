//! `report.html`: one file for people, with no script and nothing to fetch.
//!
//! `maud` escapes all that is spliced in. Text that others wrote also goes through
//! [`text::printable`], which disarms what is not markup, such as marks that reorder a line.

mod chart;
mod circuit;
mod findings;
mod grid;
mod plots;
mod tables;
mod times;

use anyhow::Result;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Report, Status, TrialRow};
use crate::text::{self, grouped, one_line, plural};

/// Should escaping ever fail, the page can still run nothing and reach nothing.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

pub(super) fn render(report: &Report) -> Result<String> {
    let plan = &report.state.plan;
    let subjects = one_line(&text::list(plan.subjects.iter().map(|subject| &subject.name)));
    let (class, verdict) = verdict(report);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (verdict) " · " (subjects) " · countercheck" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    p.muted { "countercheck " (one_line(&plan.job.to_string())) }
                    h1 class=(class) { (verdict) }
                    (overview(report))
                }
                main {
                    (findings::index(report))
                    (changed_lines(report))
                    (grid::section(report))
                    (tables::section(report))
                    (findings::section(report))
                    (notes(report))
                    (plots::section(report))
                }
                footer.muted { "Written by countercheck " (one_line(&plan.tool_version)) "." }
            }
        }
    };
    Ok(page.into_string() + "\n")
}

/// The run's result in a few words, with its class in the style sheet.
fn verdict(report: &Report) -> (&'static str, String) {
    let with = |status| report.trials.iter().filter(|trial| trial.status == status).count() as u64;
    let (passed, failed) = (with(Status::Passed), with(Status::Failed));
    let so_far = if report.state.finished { "" } else { " so far" };
    match (passed, failed) {
        (_, 1..) => {
            ("failed", format!("{failed} of {} failed{so_far}", plural(passed + failed, "trial")))
        }
        (0, 0) => ("ignored", format!("Nothing was checked{so_far}")),
        _ if !report.state.finished => ("ignored", "No trial has failed so far".into()),
        _ => ("passed", format!("{} passed", plural(passed, "trial"))),
    }
}

fn overview(report: &Report) -> Markup {
    let state = &report.state;
    let known = report.findings.iter().filter(|finding| finding.is_accepted).count();
    let totals = [
        ("new findings", Some(grouped(report.findings.len() - known))),
        ("known findings", (known > 0).then(|| grouped(known))),
        ("cases", Some(grouped(state.cases()))),
        ("calls", Some(grouped(state.calls()))),
        ("seconds", Some(grouped(state.seconds.round()))),
        ("seed", Some(state.plan.seed.to_string())),
        ("shard", state.shard.map(|shard| shard.to_string())),
    ];
    html! {
        @if !state.finished {
            p { "This run is still going, or was stopped. The same command with --resume goes on." }
        }
        dl.totals {
            @for (name, value) in totals {
                @if let Some(value) = value { div { dt { (name) } dd { (value) } } }
            }
        }
        @if state.calls() > 0 { p.muted { (report.spending()) "." } }
        dl.facts {
            @for subject in &state.plan.subjects {
                dt { (one_line(&subject.name)) }
                dd { (one_line(&subject.version)) }
                @if let Some(baseline) = &subject.baseline { dt { "its baseline" } dd { (one_line(baseline)) } }
            }
        }
    }
}

fn changed_lines(report: &Report) -> Markup {
    html! {
        @if let Some(change) = report.changed_lines() {
            section id="change" {
                h2 { "The change" }
                p { (change.headline()) "." @if !change.missed.is_empty() { " These did not:" } }
                @if !change.missed.is_empty() { pre { (change.listing(usize::MAX)) } }
            }
        }
    }
}

/// What the verdicts leave out. Trials that share a reason share a line.
fn notes(report: &Report) -> Markup {
    let mut by_reason = std::collections::BTreeMap::<_, Vec<&TrialRow>>::new();
    for trial in &report.trials {
        if let Some(reason) = &trial.reason {
            by_reason.entry((trial.status.to_string(), reason)).or_default().push(trial);
        }
    }
    let notes = report.notes();
    html! {
        section id="notes" {
            h2 { "Untested or inconclusive" }
            @if notes.is_empty() && by_reason.is_empty() {
                p.muted { "Every case reached a verdict, and no trial was ignored." }
            }
            ul {
                @for note in notes { li { (note) } }
                @for ((status, reason), trials) in by_reason {
                    li {
                        span class={ "tag " (status) } { (status) } " " (one_line(reason))
                        br;
                        code.muted { (one_line(&text::list(trials.iter().map(|trial| &trial.name)))) }
                    }
                }
            }
        }
    }
}
