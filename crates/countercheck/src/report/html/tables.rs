//! A sweep's two tables, and the times against a baseline.

use maud::{Markup, html};

use crate::report::{Report, speed, sweep};
use crate::text::one_line;

pub(super) fn section(report: &Report) -> Markup {
    let mut tables = sweep::tables(report);
    tables.extend(Some((speed::TITLE, speed::table(report))).filter(|it| !it.1.is_empty()));
    html! {
        @if !tables.is_empty() {
            section id="tables" {
                @for (title, rows) in tables {
                    h2 { (title) }
                    div.scroll { table {
                        tr.heading { @for cell in &rows[0] { th { (cell) } } }
                        @for row in &rows[1..] {
                            tr {
                                th scope="row" { (one_line(&row[0])) }
                                @for cell in &row[1..] { td { (cell) } }
                            }
                        }
                    } }
                }
            }
        }
    }
}
