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
    if !value.is_finite() {
        return "-".into();
    }
    let mut digits = format!("{value:.0}");
    for at in (1..=(digits.len() - 1) / 3).map(|group| group * 4 - 1) {
        digits.insert(digits.len() - at, ',');
    }
    digits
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

#[cfg(test)]
mod tests {
    #[test]
    fn digits_come_in_groups_of_three() {
        let grouped = [0.0, 999.4, 1000.0, 123_456.0, 6_649_854.0, f64::NAN].map(super::whole);
        assert_eq!(grouped, ["0", "999", "1,000", "123,456", "6,649,854", "-"]);
    }
}
