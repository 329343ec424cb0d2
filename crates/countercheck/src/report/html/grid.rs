//! The grid of trials (rows) and subjects (columns).

use maud::{Markup, html};
use rustc_hash::FxHashMap;

use super::findings;
use crate::check::relations;
use crate::report::{Report, Status, TrialRow, terminal};
use crate::text::{self, grouped, one_line};

/// One check, such as `relation::mr2`, and each subject's trial of it.
struct Row<'a> {
    group: &'a str,
    name: &'a str,
    trials: Vec<Option<&'a TrialRow>>,
}

pub(super) fn section(report: &Report) -> Markup {
    let (subjects, rows) = (&report.state.plan.subjects, rows(report));
    html! {
        section id="trials" {
            h2 { "Trials" }
            p.muted { "Each cell shows how many cases the trial had. A failed one leads to its finding." }
            div.scroll { table.grid {
                @for group in rows.chunk_by(|a, b| a.group == b.group) {
                    tbody {
                        tr.heading {
                            th scope="col" { (one_line(group[0].group)) }
                            @for subject in subjects { th scope="col" { (one_line(&subject.name)) } }
                        }
                        @for row in group {
                            tr {
                                th scope="row" { (label(row)) }
                                @for trial in &row.trials {
                                    @if let Some(trial) = trial { (cell(report, trial)) } @else { td {} }
                                }
                            }
                        }
                    }
                }
            } }
        }
    }
}

/// The rows in the plan's order, with those of one group together.
fn rows(report: &Report) -> Vec<Row<'_>> {
    let subjects = report.state.plan.subjects.len();
    let (mut rows, mut groups) = (Vec::new(), Vec::new());
    let mut positions = FxHashMap::default();
    for trial in &report.trials {
        let key = trial.name.split_once("::").map_or(trial.name.as_str(), |(_, key)| key);
        let (group, name) = key.split_once("::").unwrap_or(("trial", key));
        let at = *positions.entry(key).or_insert_with(|| {
            rows.push(Row { group, name, trials: vec![None; subjects] });
            rows.len() - 1
        });
        rows[at].trials[trial.subject] = Some(trial);
        if !groups.contains(&group) {
            groups.push(group);
        }
    }
    rows.sort_by_key(|row| groups.iter().position(|group| *group == row.group));
    rows
}

fn label(row: &Row) -> Markup {
    let relation = relations::named(row.name).filter(|_| row.group == "relation");
    html! {
        code { (one_line(row.name)) }
        @if let Some(relation) = relation { " " span.muted { (relation.about) } }
    }
}

fn cell(report: &Report, trial: &TrialRow) -> Markup {
    // The new finding that broke most of its cases; failing that, a known one.
    let seen = report
        .findings
        .iter()
        .filter_map(|entry| Some((entry, entry.finding.trials.get(&trial.name)?.cases)));
    let main = seen.max_by_key(|(entry, cases)| (entry.known.is_none(), *cases)).map(|seen| seen.0);
    let cases = grouped(trial.tally.cases);
    let (class, words, link) = match (trial.status, main) {
        (Status::Passed, None) => ("passed", format!("✓ {cases}"), None),
        (Status::Passed, Some(known)) => {
            ("known", format!("known {cases}"), Some(findings::link(known)))
        }
        (Status::Failed, Some(entry)) if entry.known.is_none() => {
            ("failed", format!("✗ {cases}"), Some(findings::link(entry)))
        }
        (Status::Failed, _) => ("failed", format!("✗ {cases}"), Some("#notes".into())),
        (Status::Ignored, _) => ("ignored", "ignored".into(), Some("#notes".into())),
    };
    let gist = text::clip(&terminal::gist(report, trial), 300);
    html! {
        td class=(class) title=(one_line(format!("{} {}. {gist}", trial.name, trial.status).trim_end())) {
            @if let Some(link) = link { a href=(link) { (words) } } @else { (words) }
        }
    }
}
