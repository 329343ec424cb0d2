//! The grid of trials (rows) and subjects (columns).

use fnv::FnvHashMap;
use maud::{Markup, html};

use super::findings;
use crate::report::{Report, Status, TrialRow, terminal};
use crate::state::Topic;
use crate::text::{self, grouped, one_line};

/// One check, such as `relation::mr2`, and each subject's trial of it.
struct Row<'a> {
    topic: &'a Topic,
    trials: Vec<Option<&'a TrialRow>>,
}

pub(super) fn section(report: &Report) -> Markup {
    let (subjects, rows) = (&report.state.plan.subjects, rows(report));
    html! {
        section id="trials" {
            h2 { "Trials" }
            p.muted { "Each cell shows how many cases the trial had. A failed one leads to its finding." }
            div.scroll { table.grid {
                @for group in rows.chunk_by(|a, b| a.topic.group() == b.topic.group()) {
                    tbody {
                        tr.heading {
                            th scope="col" { (one_line(group[0].topic.group())) }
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
    let mut positions = FnvHashMap::default();
    for trial in &report.trials {
        let (topic, group) = (&trial.topic, trial.topic.group());
        let at = *positions.entry(topic).or_insert_with(|| {
            rows.push(Row { topic, trials: vec![None; subjects] });
            rows.len() - 1
        });
        rows[at].trials[trial.subject] = Some(trial);
        if !groups.contains(&group) {
            groups.push(group);
        }
    }
    rows.sort_by_key(|row| groups.iter().position(|group| *group == row.topic.group()));
    rows
}

fn label(row: &Row) -> Markup {
    let relation = row.topic.relation();
    html! {
        code { (one_line(row.topic.name())) }
        @if let Some(relation) = relation { " " span.muted { (relation.about) } }
    }
}

fn cell(report: &Report, trial: &TrialRow) -> Markup {
    // The new finding that broke most of its cases; failing that, a known one.
    let seen = report
        .findings
        .iter()
        .filter_map(|finding| Some((finding, finding.trials.get(&trial.name)?.cases)));
    let main =
        seen.max_by_key(|(finding, cases)| (!finding.is_accepted, *cases)).map(|seen| seen.0);
    let cases = grouped(trial.tally.cases);
    let (class, words, link) = match (trial.status, main) {
        (Status::Passed, None) => ("passed", format!("✓ {cases}"), None),
        (Status::Passed, Some(known)) => {
            ("known", format!("known {cases}"), Some(findings::link(known)))
        }
        (Status::Failed, Some(finding)) if !finding.is_accepted => {
            ("failed", format!("✗ {cases}"), Some(findings::link(finding)))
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
