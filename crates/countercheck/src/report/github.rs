//! Annotations and the step summary, under GitHub Actions.

use std::env;
use std::fs::OpenOptions;
use std::io::Write;

use anyhow::{Context, Result};

use super::{Report, Status, markdown, terminal};

/// Appends the step summary, and gives the annotations to print. Elsewhere it does nothing.
pub(crate) fn publish(report: &Report) -> Result<String> {
    if env::var_os("GITHUB_ACTIONS").is_none_or(|value| value != "true") {
        return Ok(String::new());
    }
    if let Some(path) = env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) {
        let file = OpenOptions::new().create(true).append(true).open(&path);
        let written =
            file.and_then(|mut file| file.write_all(markdown::summary(report).as_bytes()));
        written.with_context(|| format!("cannot write the step summary {}", path.display()))?;
    }
    let failed = report.trials.iter().filter(|trial| trial.status == Status::Failed);
    let errors = failed
        .map(|trial| annotation("error", &trial.name, &terminal::failure(report, trial, |_| true)));
    let known = report.findings.iter().filter(|entry| entry.is_known);
    let notices = known.map(|entry| {
        annotation("notice", &format!("known finding {}", entry.finding.id), &entry.headline())
    });
    Ok(errors.chain(notices).collect())
}

fn annotation(level: &str, title: &str, message: &str) -> String {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = data(title).replace(':', "%3A").replace(',', "%2C");
    format!("::{level} title={property}::{}\n", data(&format!("{title}: {message}")))
}
