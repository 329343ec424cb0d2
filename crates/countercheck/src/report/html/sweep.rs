//! A sweep's two tables, after those of the TestMC paper.

use std::collections::BTreeSet;

use maud::{Markup, html};

use crate::check::{Kind, Observed, relations};
use crate::report::Report;
use crate::text::{grouped, one_line};

/// The kinds that have a column even when they did not occur.
const PAPER_KINDS: [Kind; 4] = [Kind::WrongSat, Kind::WrongCount, Kind::Segfault, Kind::Crash];

pub(super) fn section(report: &Report) -> Markup {
    let state = &report.state;
    if !state.plan.job.starts_with("sweep") {
        return html! {};
    }
    let seen = state.observed.iter().flat_map(|observed| observed.failures.keys().copied());
    let kinds: BTreeSet<Kind> = seen.chain(PAPER_KINDS).collect();
    let relations = || relations::TEST_MC.iter().map(|relation| relation.name).chain(["any"]);
    // A sweep has one trial for each subject.
    let rows = || state.plan.subjects.iter().zip(&state.observed).zip(&report.trials);
    html! {
        section id="sweep" {
            h2 { "Failures by kind" }
            div.scroll { table {
                tr.heading { th { "counter" } th { "formulas" } @for kind in &kinds { th { (kind) } } }
                @for ((subject, observed), trial) in rows() {
                    tr {
                        th scope="row" { (one_line(&subject.name)) }
                        td { (grouped(trial.tally.cases)) }
                        @for &kind in &kinds {
                            @let cases = failures(observed, kind);
                            td.failed[cases > 0] { (grouped(cases)) }
                        }
                    }
                }
            } }
            h2 { "Wrong counts that each relation catches" }
            div.scroll { table {
                tr.heading {
                    th { "counter" }
                    th { "wrong counts" }
                    @for name in relations() { th { (name.to_uppercase()) } }
                }
                @for ((subject, observed), _) in rows() {
                    tr {
                        th scope="row" { (one_line(&subject.name)) }
                        td { (grouped(failures(observed, Kind::WrongCount))) }
                        @for name in relations() { td { (share_caught(observed, name)) } }
                    }
                }
            } }
        }
    }
}

fn failures(observed: &Observed, kind: Kind) -> u64 {
    observed.failures.get(&kind).copied().unwrap_or(0)
}

fn share_caught(observed: &Observed, relation: &str) -> String {
    let caught = observed.caught.get(relation).copied().unwrap_or(0);
    match failures(observed, Kind::WrongCount) {
        0 => "–".into(),
        wrong => format!("{:.1}%", 100.0 * caught as f64 / wrong as f64),
    }
}
