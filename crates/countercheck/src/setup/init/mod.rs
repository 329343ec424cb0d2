//! Working out a profile for a program, and writing a configuration and a workflow for it.

mod build;
mod candidate;
mod cmake;
mod config;
mod extensions;
mod fit;
pub(crate) mod origin;
mod patterns;
mod probe;
mod tasks;
mod workflow;

use std::env;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{self, Path};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};

use crate::subject::CONFIG;
use crate::text;
use probe::Prober;
use tasks::Fit;

/// Tries the program, writes the files that are not there yet, and says what it found and did.
pub(crate) fn set_up(command: &[String], build: Option<&str>, timeout: Duration) -> Result<String> {
    let here = env::current_dir()?;
    let root = here.ancestors().find(|it| it.join(".git").exists()).unwrap_or(&here);
    let words =
        words(command)?.iter().enumerate().map(|(at, word)| from_root(word, at, root)).collect();
    env::set_current_dir(root)?;
    let prober = Prober::new(words, timeout)?;
    let fit = fit::find(&prober)?;
    let name = config::name(&prober.own_file());
    let mut printed = findings(&prober, &fit);
    if root != here {
        printed += &format!(
            "The files go in the repository's root, {}. Run countercheck there.\n",
            root.display()
        );
    }
    let config = |build: Option<&str>| config::text(&name, &prober, &fit, build);
    let (build, words) = build::find(&prober.own_file(), build, &name, config)?;
    printed += &words;
    let is_new = create(CONFIG, &config(build.as_deref()), &mut printed)?;
    let (workflow, advice) = workflow::text(build.is_some());
    if create(workflow::PATH, &workflow, &mut printed)? {
        printed += &advice;
    }
    printed += &match is_new {
        true => {
            "\nNext: countercheck test\nAfter a change: countercheck test --baseline git:HEAD\n"
                .into()
        }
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

/// A word of the command, as a path from `root` if it names a file there, so that it holds in any clone.
fn from_root(word: &str, at: usize, root: &Path) -> String {
    let (flag, name) = word
        .split_inclusive('=')
        .next()
        .filter(|it| it.starts_with('-'))
        .map_or(("", word), |it| word.split_at(it.len()));
    let path = Path::new(name);
    // The last part stays as it is, as it may be a link to a file elsewhere.
    let folder = path::absolute(path).ok().and_then(|it| it.parent()?.canonicalize().ok());
    match folder.zip(path.file_name()) {
        Some((folder, file))
            if path.exists() && (name.contains('/') || at > 0 && path.is_file()) =>
        {
            let whole = folder.join(file);
            let is_built = whole.ancestors().any(|it| it.join("CMakeCache.txt").is_file());
            let beside =
                root.parent().and_then(|it| whole.strip_prefix(it).ok()).filter(|_| is_built);
            match whole.strip_prefix(root) {
                Ok(inner) if inner == path && at > 0 => word.into(),
                Ok(inner) => format!("{flag}./{}", inner.display()),
                Err(_) => format!(
                    "{flag}{}",
                    beside.map_or(whole.clone(), |it| Path::new("..").join(it)).display()
                ),
            }
        }
        _ => word.into(),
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
    if !fit.not_taken.is_empty() {
        lines += &format!("  It does not seem to read {}.\n", fit.not_taken.join(" or "));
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
