//! Annotations and the step summary, under GitHub Actions.

use std::env;
use std::fs::OpenOptions;
use std::io::Write;

use anyhow::{Context, Result};

use super::source::Sources;
use super::{Report, Status, markdown, terminal};
use crate::text;

/// GitHub shows this many annotations of each level for a step, and drops the rest.
const ANNOTATIONS: usize = 10;
/// GitHub drops the whole summary of a step if it has more bytes.
const SUMMARY_BYTES: usize = 1 << 20;

/// Appends the step summary, and gives the annotations to print. Elsewhere it does nothing.
pub(crate) fn publish(report: &Report) -> Result<String> {
    if env::var_os("GITHUB_ACTIONS").is_none_or(|value| value != "true") {
        return Ok(String::new());
    }
    if let Some(path) = env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) {
        let file = OpenOptions::new().create(true).append(true).open(&path);
        let written = file.and_then(|mut file| {
            let room = SUMMARY_BYTES.saturating_sub(file.metadata()?.len() as usize);
            file.write_all(markdown::summary(report, room).as_bytes())
        });
        written.with_context(|| format!("cannot write the step summary {}", path.display()))?;
    }
    let new = report.findings.iter().filter(|finding| !finding.is_accepted);
    let sources = Sources::here();
    let new = new.map(|it| {
        let line = sources.as_ref().and_then(|sources| sources.line_of(it));
        let place = line
            .map(|(file, line)| format!("file={},line={line},", property(&file.to_string_lossy())));
        annotation_at("error", &place.unwrap_or_default(), &it.id, &terminal::details(report, it))
    });
    let undone =
        report.undone.iter().map(|it| annotation("error", "not tested", &text::one_line(it)));
    let failed =
        report.trials.iter().filter(|it| it.status == Status::Failed && it.reason.is_none());
    let failed = failed.map(|it| annotation("error", &it.name, &terminal::gist(report, it)));
    let known = report.findings.iter().filter(|finding| finding.is_accepted);
    let notices = known.map(|finding| {
        annotation("notice", &format!("known finding {}", finding.id), &finding.headline())
    });
    let missed = report.changed_lines().into_iter().flat_map(|it| it.missed);
    let warnings = missed.map(|it| {
        let place = format!("file={},line={},", property(&it.file), it.line);
        annotation_at("warning", &place, "not tested", "this changed line did not run")
    });
    let errors = new.chain(undone).chain(failed).take(ANNOTATIONS);
    // GitHub drops the later warnings from the diff, but keeps them in the log.
    Ok(errors.chain(warnings).chain(notices.take(ANNOTATIONS)).collect())
}

fn annotation(level: &str, title: &str, message: &str) -> String {
    annotation_at(level, "", title, message)
}

/// `place` is further properties, each followed by a comma.
fn annotation_at(level: &str, place: &str, title: &str, message: &str) -> String {
    format!(
        "::{level} {place}title={}::{}\n",
        property(title),
        data(&format!("{title}: {message}"))
    )
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
