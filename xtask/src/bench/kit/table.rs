//! Markdown tables, and the numbers in them.

/// Prints a table. Heading and rows are cells joined by ` | `.
pub(crate) fn print(heading: &str, rows: impl IntoIterator<Item = String>) {
    println!("| {heading} |\n|{}", "---|".repeat(heading.split('|').count()));
    for row in rows {
        println!("| {row} |");
    }
    println!();
}

/// A whole number with its digits in groups, or a dash for the result of no data.
pub(crate) fn whole(value: f64) -> String {
    if value.is_finite() { countercheck::internal::grouped(value.round()) } else { "-".into() }
}

/// A share, or a dash for the result of no data.
pub(crate) fn percent(share: f64) -> String {
    if share.is_finite() { format!("{:.1}%", share * 100.0) } else { "-".into() }
}

/// Names with commas between them.
pub(crate) fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| name.as_ref().into()).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}
