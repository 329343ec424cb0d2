//! Exports Alloy models as projected formulas.
//!
//! Each command becomes a file, projected on the primary variables: those that stand for tuples of
//! the model's relations, or for the witnesses of outermost existential quantifiers. Symmetry
//! breaking is off, so instances that differ only in the names of their atoms all count, except
//! that `util/ordering` still fixes its order. A comment `-- expected: 15; the Bell number B(4)`
//! before a command becomes its file's `c expected:` line.

mod error;
mod jvm;
mod names;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fmt, fs, io};

use countercheck_cnf::{Problem, Var, dimacs};

pub use error::AlloyError;
use jvm::Jvm;
use names::Names;

/// What became of a command, or of a whole model. It displays as one line for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A command was written as a file.
    Exported {
        /// The model's path, as given or within the jar.
        model: String,
        /// The command, as Alloy prints it.
        command: String,
        /// The file written.
        file: PathBuf,
        /// The number of variables.
        vars: Var,
        /// The number of primary variables, which come first and are the projection.
        primary: Var,
        /// The number of clauses.
        clauses: usize,
    },
    /// A command, or the rest of a model, was left out.
    Skipped {
        /// The model's path, as given or within the jar.
        model: String,
        /// The reason, after the command if only one is meant.
        why: String,
    },
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exported { file, vars, primary, clauses, .. } => {
                let file = printable(&file.to_string_lossy());
                write!(
                    f,
                    "exported {file}: {vars} variables ({primary} primary), {clauses} clauses"
                )
            }
            Self::Skipped { model, why } => write!(f, "skipped {model}: {why}"),
        }
    }
}

/// Writes a file in `out` for each command of the `models`, or of every model bundled in the jar
/// if none is named. Files of the same names are replaced.
pub fn export(
    jar: &Path,
    models: &[PathBuf],
    out: &Path,
    timeout_per_model: Duration,
    report: &mut dyn FnMut(Event),
) -> Result<(), AlloyError> {
    let folder = tempfile::tempdir().map_err(AlloyError::at(&std::env::temp_dir()))?;
    let scratch = folder.path();
    fs::copy(jar, scratch.join(jvm::JAR)).map_err(AlloyError::at(jar))?;
    let jvm = Jvm::start(scratch)?;
    let models = match models {
        [] => bundled(&jvm, scratch)?,
        named => named.iter().map(|path| Model::named(path)).collect(),
    };
    fs::create_dir_all(out).map_err(AlloyError::at(out))?;

    let mut exporter = Exporter { scratch, out, names: Names::default(), report };
    let mut idle = Some(jvm);
    for model in &models {
        let jvm = idle.map_or_else(|| Jvm::start(scratch), Ok)?;
        idle = exporter.model(jvm, model, timeout_per_model)?;
    }
    Ok(())
}

struct Model {
    path: PathBuf,
    /// What messages call it.
    name: String,
    /// What its files are named after. It holds no folder of the user's machine.
    stem: String,
}

impl Model {
    fn named(path: &Path) -> Self {
        let stem = printable(&path.file_stem().unwrap_or_default().to_string_lossy());
        Self { path: path.to_owned(), name: printable(&path.to_string_lossy()), stem }
    }

    /// The path as Java is sent it.
    fn absolute(&self) -> io::Result<String> {
        let path = self.path.canonicalize()?.into_os_string().into_string().ok();
        path.filter(|path| !path.contains(char::is_control))
            .ok_or_else(|| io::Error::other("its path is not plain text"))
    }
}

fn bundled(jvm: &Jvm, scratch: &Path) -> Result<Vec<Model>, AlloyError> {
    let mut models = Vec::new();
    for reply in jvm.ask("unpack", jvm::JAR, jvm::START_LIMIT) {
        if let Some(name) = reply.map_err(jvm::unusable(scratch))?.strip_prefix("model\t") {
            let stem = name.trim_start_matches("models/").trim_end_matches(".als").to_owned();
            models.push(Model { path: scratch.join(name), name: name.to_owned(), stem });
        }
    }
    if models.is_empty() { Err(AlloyError::NoModels) } else { Ok(models) }
}

struct Exporter<'a> {
    scratch: &'a Path,
    out: &'a Path,
    names: Names,
    report: &'a mut dyn FnMut(Event),
}

impl Exporter<'_> {
    /// Exports one model, and gives the process back if it can take another.
    fn model(
        &mut self,
        jvm: Jvm,
        model: &Model,
        limit: Duration,
    ) -> Result<Option<Jvm>, AlloyError> {
        let path = match model.absolute() {
            Ok(path) => path,
            Err(error) => {
                self.skip(model, error);
                return Ok(Some(jvm));
            }
        };
        for reply in jvm.ask("export", &path, limit) {
            match reply {
                Ok(reply) => self.reply(model, &reply)?,
                Err(stopped) => {
                    self.skip(model, stopped);
                    return Ok(None);
                }
            }
        }
        Ok(Some(jvm))
    }

    fn reply(&mut self, model: &Model, reply: &str) -> Result<(), AlloyError> {
        match reply.split('\t').collect::<Vec<_>>()[..] {
            ["cnf", label, command, expected, primary, path] => {
                match take_formula(&self.scratch.join(path), primary) {
                    Ok(problem) => self.save(model, label, command, expected, &problem)?,
                    Err(error) => self.skip(model, format!("`{command}`: {error}")),
                }
            }
            ["skip", why] => self.skip(model, why),
            // Java's own notices share the stream.
            _ => {}
        }
        Ok(())
    }

    fn save(
        &mut self,
        model: &Model,
        label: &str,
        command: &str,
        expected: &str,
        problem: &Problem,
    ) -> Result<(), AlloyError> {
        let mut text = format!("c Alloy model {}: {command}\n", model.stem);
        if !expected.is_empty() {
            text += &format!("c expected: {expected}\n");
        }
        let file = self.out.join(self.names.fresh(&model.stem, label));
        fs::write(&file, text + &dimacs::plain(problem)).map_err(AlloyError::at(&file))?;
        (self.report)(Event::Exported {
            model: model.name.clone(),
            command: command.to_owned(),
            file,
            vars: problem.vars,
            primary: problem.shown().count() as Var,
            clauses: problem.clauses.len(),
        });
        Ok(())
    }

    fn skip(&mut self, model: &Model, why: impl fmt::Display) {
        (self.report)(Event::Skipped { model: model.name.clone(), why: why.to_string() });
    }
}

/// Reads and removes a file that Alloy wrote, and projects it on the primary variables.
fn take_formula(path: &Path, primary: &str) -> Result<Problem, Box<dyn std::error::Error>> {
    let primary: Var = primary.parse()?;
    let document = dimacs::read(fs::File::open(path)?)?;
    fs::remove_file(path)?;
    if let Some(warning) = document.warnings.first() {
        return Err(format!("Alloy wrote a doubtful file: {warning}").into());
    }
    let mut problem = document.problem.projected(1..=primary);
    problem.vars = problem.vars.max(primary);
    Ok(problem)
}

fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
