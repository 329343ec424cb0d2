//! Formulas in files, as opposed to generated ones.

pub(crate) mod alloy;
pub(crate) mod bless;
pub(crate) mod snapshot;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use countercheck_cnf::dimacs::{Document, ReadError};
use countercheck_cnf::{Case, Goal, Task};
use countercheck_oracle::{Budget, support_counterexample};

use crate::state::Topic;
use crate::{files, text};

/// The endings of formula files, before that of a compression.
const ENDINGS: [&str; 3] = ["cnf", "dimacs", "dmcs"];

pub(crate) struct CorpusFile {
    /// Its path within its folder, without the ending: the last part of its trial's name.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
}

/// The formula files in and under these folders. A file stands for itself.
pub(crate) fn list(folders: &[PathBuf]) -> Result<Vec<CorpusFile>> {
    // These two names belong to trials that every run may have.
    let mut names =
        BTreeSet::from([Topic::Textbook, Topic::SavedFindings].map(|it| it.name().to_owned()));
    let mut found = Vec::new();
    for folder in folders {
        ensure!(folder.exists(), "the corpus {} does not exist", folder.display());
        let mut paths = Vec::new();
        if folder.is_file() {
            paths.push(folder.clone())
        } else {
            walk(folder, &mut paths)?
        }
        ensure!(
            !paths.is_empty(),
            "{} holds no file that ends in .cnf or .dimacs",
            folder.display()
        );
        for path in paths {
            let within =
                path.strip_prefix(folder).ok().and_then(Path::parent).unwrap_or(Path::new(""));
            let file_name = path.file_name().unwrap_or_default().to_string_lossy();
            let stem = stem(&file_name).unwrap_or(&file_name);
            let parts = within.iter().map(|part| part.to_string_lossy()).chain([stem.into()]);
            let base = parts.map(|part| text::slug(&part)).collect::<Vec<_>>().join("/");
            let name = text::numbered(&base, |name| names.insert(name.clone()));
            found.push(CorpusFile { name, path });
        }
    }
    Ok(found)
}

fn walk(folder: &Path, paths: &mut Vec<PathBuf>) -> Result<()> {
    for path in files::entries(folder)? {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if name.starts_with('.') {
            continue;
        }
        // A link to a folder may lead in a circle.
        if path.is_dir() && !path.is_symlink() {
            walk(&path, paths)?;
        } else if path.is_file() && stem(&name).is_some() {
            paths.push(path);
        }
    }
    Ok(())
}

/// A formula file's name without its endings; `None` for any other file.
fn stem(file_name: &str) -> Option<&str> {
    let (mut stem, mut ending) = file_name.rsplit_once('.')?;
    if ["gz", "xz", "lzma", "bz2", "zst"].iter().any(|packed| ending.eq_ignore_ascii_case(packed)) {
        (stem, ending) = stem.rsplit_once('.')?;
    }
    ENDINGS.iter().any(|known| ending.to_lowercase().ends_with(known)).then_some(stem)
}

impl CorpusFile {
    /// The formula, or why it is of a kind that we do not support. A damaged file is an error.
    pub(crate) fn read(&self) -> Result<Result<Document, String>> {
        match files::read_formula(&self.path) {
            Err(error) if error.downcast_ref().is_some_and(ReadError::is_unsupported) => {
                Ok(Err(format!("{error:#}")))
            }
            read => read.map(Ok),
        }
    }
}

/// A file's formula as a case for one of `tasks`, or why it can be none.
pub(crate) fn as_case(document: &Document, tasks: &[Task]) -> Result<Case, String> {
    let own = Case::new(document.problem.clone(), document.goal);
    let task = own.task();
    let unweighted = || document.problem.clone().unweighted();
    let plain = || {
        let mut problem = unweighted();
        problem.projection = None;
        problem
    };
    let serves = |other| task != Task::Qbf && tasks.contains(&other);
    if tasks.contains(&task) {
        Ok(own)
    } else if serves(Task::Mc) && task == Task::Pmc && document.declares_support {
        // A support is only a hint, so a counter without projection can do without it.
        Ok(Case::new(plain(), Goal::Count))
    } else if serves(Task::Sat) {
        Ok(Case::new(plain(), Goal::Sat))
    } else if serves(Task::Sample) {
        Ok(Case::new(unweighted(), Goal::Sample))
    } else {
        Err(format!("it needs the task {task}"))
    }
}

/// Warns if the variables that a file declares as an independent support are not one.
pub(crate) fn check_support(path: &Path, document: &Document) {
    let problem = &document.problem;
    let search = || support_counterexample(problem, |_| true, Budget::millis(500));
    let Some([one, other]) = document.declares_support.then(search).flatten().flatten() else {
        return;
    };
    let line = |model: &[i32]| text::clip(&text::literals(model), 400);
    let differing = one.iter().zip(&other).find(|(a, b)| a != b).map_or(0, |(lit, _)| lit.abs());
    eprintln!(
        "warning: {}: its `c ind` variables are no independent support, and are taken as a projection. \
         These solutions agree on them, but not on variable {differing}:\n  {}\n  {}",
        text::one_line(&path.to_string_lossy()),
        line(&one),
        line(&other),
    );
}
