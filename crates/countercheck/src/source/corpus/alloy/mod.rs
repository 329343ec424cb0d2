//! Exports Alloy models as projected formulas.
//!
//! Each command becomes a file, projected on the primary variables: those that stand for tuples of
//! the model's relations, or for the witnesses of outermost existential quantifiers. Symmetry
//! breaking is off, so instances that differ only in the names of their atoms all count, except
//! that `util/ordering` still fixes its order. A comment `-- expected: 15; the Bell number B(4)`
//! before a command becomes its file's `c expected:` line.

mod jvm;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use countercheck_cnf::{Problem, Var, dimacs};

use crate::text;
use jvm::Jvm;

/// What became of a command, or of a whole model. It displays as one line for the user.
#[derive(strum::Display)]
pub enum Event {
    /// A command was written as a file, whose size is given in words.
    #[strum(to_string = "exported {0}: {1}")]
    Exported(String, String),
    /// A model, or one of its commands, was left out for this reason.
    #[strum(to_string = "skipped {0}: {1}")]
    Skipped(String, String),
}

struct Model {
    path: PathBuf,
    /// What messages call it.
    name: String,
    /// What its files are named after. It holds no folder of the user's machine.
    stem: String,
}

/// Writes a file in `out` for each command of the `models`, or of every model bundled in the jar
/// if none is named. Files of the same names are replaced. A fault of one model only skips it.
pub fn export(
    jar: &Path,
    models: &[PathBuf],
    out: &Path,
    timeout_per_model: Duration,
    report: &mut dyn FnMut(Event),
) -> Result<()> {
    let cannot_use = |path: &Path| format!("cannot use {path:?}");
    let folder = tempfile::tempdir().with_context(|| cannot_use(&std::env::temp_dir()))?;
    let scratch = folder.path();
    fs::copy(jar, scratch.join(jvm::JAR)).with_context(|| cannot_use(jar))?;
    let jvm = Jvm::start(scratch)?;
    let named = |path: &PathBuf| {
        let stem = text::one_line(&path.file_stem().unwrap_or_default().to_string_lossy());
        Model { path: path.clone(), name: path.display().to_string(), stem }
    };
    let models = if models.is_empty() {
        bundled(&jvm, scratch)?
    } else {
        models.iter().map(named).collect()
    };
    fs::create_dir_all(out).with_context(|| cannot_use(out))?;

    let (mut idle, mut taken) = (Some(jvm), HashSet::new());
    for Model { path, name, stem } in models {
        let skipped = |why: String| Event::Skipped(name.clone(), why);
        let Ok(path) = as_sent(&path).inspect_err(|why| report(skipped(why.to_string()))) else {
            continue;
        };
        let jvm = idle.take().map_or_else(|| Jvm::start(scratch), Ok)?;
        let mut is_spent = false;
        for reply in jvm.ask("export", &path, timeout_per_model) {
            let Ok(reply) = reply.inspect_err(|why| report(skipped(why.to_string()))) else {
                is_spent = true;
                break;
            };
            match reply.split('\t').collect::<Vec<_>>()[..] {
                ["cnf", label, command, expected, primary, path] => {
                    let problem = take_formula(&scratch.join(path), primary);
                    let Ok(problem) =
                        problem.inspect_err(|why| report(skipped(format!("`{command}`: {why}"))))
                    else {
                        continue;
                    };
                    let mut text = format!("c Alloy model {stem}: {command}\n");
                    text.extend(
                        (!expected.is_empty()).then(|| format!("c expected: {expected}\n")),
                    );
                    let file = out.join(file_name(&stem, label, &mut taken));
                    fs::write(&file, text + &dimacs::plain(&problem))
                        .with_context(|| cannot_use(&file))?;
                    let (vars, clauses) = (problem.vars, problem.clauses.len());
                    let size = format!("{vars} variables ({primary} primary), {clauses} clauses");
                    report(Event::Exported(file.display().to_string(), size));
                }
                ["skip", why] => report(skipped(why.into())),
                // Java's own notices share the stream.
                _ => {}
            }
        }
        idle = (!is_spent).then_some(jvm);
    }
    Ok(())
}

/// A model's path as Java is sent it.
fn as_sent(path: &Path) -> Result<String> {
    let path = path.canonicalize()?.into_os_string().into_string().ok();
    path.filter(|path| !path.contains(char::is_control)).context("its path is not plain text")
}

fn bundled(jvm: &Jvm, scratch: &Path) -> Result<Vec<Model>> {
    let mut models = Vec::new();
    for reply in jvm.ask("unpack", jvm::JAR, jvm::START_LIMIT) {
        if let Some(name) = reply.map_err(jvm::unusable(scratch))?.strip_prefix("model\t") {
            let stem = name.trim_start_matches("models/").trim_end_matches(".als").to_owned();
            models.push(Model { path: scratch.join(name), name: name.to_owned(), stem });
        }
    }
    ensure!(!models.is_empty(), "the jar bundles no models: name the .als files to export");
    Ok(models)
}

/// Reads and removes a file that Alloy wrote, and projects it on the primary variables.
fn take_formula(path: &Path, primary: &str) -> Result<Problem> {
    let primary: Var = primary.parse()?;
    let document = dimacs::read(fs::File::open(path)?)?;
    fs::remove_file(path)?;
    if let Some(warning) = document.warnings.first() {
        bail!("Alloy wrote a doubtful file: {warning}");
    }
    let mut problem = document.problem.projected(1..=primary);
    problem.vars = problem.vars.max(primary);
    Ok(problem)
}

/// A name that is safe in a shell, and new even on a file system that ignores case.
fn file_name(model: &str, label: &str, taken: &mut HashSet<String>) -> String {
    let both = format!("{model} {label}");
    let words = both.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let mut stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    stem.truncate(100);
    let stem = if stem.is_empty() { "model" } else { &stem };
    text::numbered(stem, |name| taken.insert(name.to_ascii_lowercase())) + ".cnf"
}
