//! A sweep's two tables.

use maud::{Markup, html};

use crate::report::{Report, sweep};
use crate::text::one_line;

pub(super) fn section(report: &Report) -> Markup {
    let tables = sweep::tables(report);
    html! {
        @if !tables.is_empty() {
            section id="sweep" {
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
