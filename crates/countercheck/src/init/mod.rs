//! Working out a profile for a program, and writing a configuration and a workflow for it.

mod candidate;
mod config;
mod fit;
pub(crate) mod origin;
mod patterns;
mod probe;

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};

use crate::lab::CONFIG;
use crate::text;
use fit::Fit;
use probe::Prober;

const WORKFLOW: &str = ".github/workflows/countercheck.yml";

/// What the workflow has in place of our repository.
const UNKNOWN: &str = "URL-OF-COUNTERCHECK";

/// Tries the program, writes the files that are not there yet, and says what it found and did.
pub(crate) fn set_up(command: &[String], timeout: Duration) -> Result<String> {
    let prober = Prober::new(words(command)?, timeout)?;
    let fit = fit::find(&prober)?;
    let name = config::name(&prober.program, &prober.args);
    let mut printed = findings(&prober, &fit);
    let is_new = create(CONFIG, &config::text(&name, &prober, &fit), &mut printed)?;
    let repository = origin::repository();
    let workflow =
        include_str!("workflow.yml").replace(UNKNOWN, repository.as_deref().unwrap_or(UNKNOWN));
    if create(WORKFLOW, &workflow, &mut printed)? {
        printed += "  Fill in its step that builds your program.\n";
        if repository.is_none() {
            printed +=
                &format!("  Replace {UNKNOWN} in it with the URL of countercheck's repository.\n");
        }
    }
    printed += &match is_new {
        true => "\nNext: countercheck test\n".into(),
        false
            if fs::read_to_string(CONFIG)
                .is_ok_and(|text| text.contains(&format!("[counter.{name}]"))) =>
        {
            format!(
                "\n{CONFIG} has this counter already. Next: countercheck test --counter {name}\n"
            )
        }
        false => format!(
            "\nNext: add the table [counter.{name}] to {CONFIG}, and run countercheck test --counter {name}\n"
        ),
    };
    Ok(text::printable(&printed))
}

/// The command's words. The first holds several if it has spaces and names no file.
fn words(typed: &[String]) -> Result<Vec<String>> {
    match typed {
        [first, rest @ ..] if first.contains(char::is_whitespace) && !Path::new(first).exists() => {
            let split = shell_words::split(first).map_err(|why| anyhow!("{first}: {why}"))?;
            Ok([&split, rest].concat())
        }
        _ => Ok(typed.to_vec()),
    }
}

/// What was found out about the program, for the terminal.
fn findings(prober: &Prober, fit: &Fit) -> String {
    let mut lines =
        format!("{} supports these tasks: {}\n", prober.program, text::list(&fit.tasks));
    lines.extend(fit.candidate.remarks(&prober.args).iter().map(|remark| format!("  {remark}\n")));
    for (task, mistake) in &fit.left_out {
        lines += &format!("  The task {task} is left out: {mistake}.\n");
    }
    if !fit.left_out.is_empty() {
        lines += "  If a task needs other arguments, add it to `tasks` in countercheck.toml, with a line such as\n";
        lines +=
            &format!("    task-args.wmc = {:?}\n", format!("--weighted {}", prober.args.join(" ")));
    }
    for (task, mistake) in &fit.mistakes {
        lines += &format!(
            "  On a textbook formula for {task} {mistake}; `countercheck test` will report it.\n"
        );
    }
    if prober.is_out_of_time() {
        lines += "  The time ran out before all was tried; a longer --timeout gives more.\n";
    }
    lines + "\n"
}

/// Writes a file unless it exists, and adds to `printed` what became of it.
fn create(path: &str, content: &str, printed: &mut String) -> Result<bool> {
    let cannot = || format!("cannot write {path}");
    fs::create_dir_all(Path::new(path).parent().unwrap_or(Path::new("."))).with_context(cannot)?;
    match File::create_new(path) {
        Err(_) if fs::read_to_string(path).is_ok_and(|text| text == content) => {
            *printed += &format!("{path} is there already\n");
            Ok(false)
        }
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            *printed +=
                &format!("{path} exists, and is left alone. This would have gone there:\n\n");
            *printed += &format!("{content}\n");
            Ok(false)
        }
        file => {
            // Half a file would pass for the user's own the next time.
            let written = file.with_context(cannot)?.write_all(content.as_bytes());
            written.inspect_err(|_| drop(fs::remove_file(path))).with_context(cannot)?;
            *printed += &format!("wrote {path}\n");
            Ok(true)
        }
    }
}
