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
use countercheck_subject::are_same;

use crate::finding::known::REGRESSIONS;
use crate::state::Topic;
use crate::{files, text};

/// The endings of formula files, before that of a compression or `.txt`.
const ENDINGS: [&str; 3] = ["cnf", "dimacs", "dmcs"];

#[derive(Clone)]
pub(crate) struct CorpusFile {
    /// Its path within its folder, without the ending.
    pub(crate) stem: String,
    /// The same, with a number if another file has it too: the last part of its trial's name.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    /// The folder that it was found in, as that was named.
    pub(crate) corpus: PathBuf,
    /// Whether it is a fixed bug that is kept as a test.
    pub(crate) is_regression: bool,
}

#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) files: Vec<CorpusFile>,
    /// What else the folders hold, in sentences.
    pub(crate) notes: Vec<String>,
}

/// Why a file gives no formula.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Unread {
    #[error("{0}")]
    Unsupported(String),
    #[error("{0}")]
    Damaged(String),
}

/// The formula files in and under these folders. A file stands for itself.
pub(crate) fn list(folders: &[PathBuf]) -> Result<Listing> {
    // These two names belong to trials that every run may have.
    let mut names =
        BTreeSet::from([Topic::Textbook, Topic::SavedFindings].map(|it| it.name().to_owned()));
    let mut listing = Listing::default();
    for folder in folders {
        ensure!(folder.exists(), "the corpus {} does not exist", folder.display());
        let mut paths = Vec::new();
        walk(folder, &mut BTreeSet::new(), &mut paths)?;
        let file_name =
            |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        // A link that leads nowhere may have stood for any formulas, so it gets a trial, which fails.
        let (paths, others): (Vec<_>, Vec<_>) = paths
            .into_iter()
            .partition(|it| it == folder || !it.exists() || stem(&file_name(it)).is_some());
        ensure!(
            !paths.is_empty(),
            "{} holds no file that ends in .cnf or .dimacs",
            folder.display()
        );
        if !others.is_empty() {
            listing.notes.push(format!(
                "{} of {} left out, for not ending in .cnf or .dimacs: {}",
                text::plural(others.len() as u64, "file"),
                folder.display(),
                text::clip(&text::list(others.iter().map(|it| file_name(it))), 200),
            ));
        }
        for path in paths {
            let within =
                path.strip_prefix(folder).ok().and_then(Path::parent).unwrap_or(Path::new(""));
            let file_name = file_name(&path);
            let stem = stem(&file_name).unwrap_or(&file_name);
            let parts = within.iter().map(|part| part.to_string_lossy()).chain([stem.into()]);
            let stem = parts.map(|part| text::slug(&part)).collect::<Vec<_>>().join("/");
            let name = text::numbered(&stem, |name| names.insert(name.clone()));
            listing.files.push(CorpusFile {
                stem,
                name,
                path,
                corpus: folder.clone(),
                is_regression: false,
            });
        }
    }
    Ok(listing)
}

/// The regression tests under `snapshots`, but for those that are among the `others`.
pub(crate) fn regressions(snapshots: &Path, others: &[CorpusFile]) -> Result<Vec<CorpusFile>> {
    let (folder, mut paths) = (snapshots.join(REGRESSIONS), Vec::new());
    walk(&folder, &mut BTreeSet::new(), &mut paths)?;
    if !paths.iter().any(|it| stem(&it.to_string_lossy()).is_some()) {
        return Ok(Vec::new());
    }
    let mut files = list(&[folder])?.files;
    files.retain(|it| others.iter().all(|other| !are_same(&it.path, &other.path)));
    let named = |it: CorpusFile| {
        let [stem, name] = [&it.stem, &it.name].map(|it| format!("{REGRESSIONS}/{it}"));
        let name = text::numbered(&name, |name| others.iter().all(|it| it.name != *name));
        CorpusFile { stem, name, is_regression: true, ..it }
    };
    Ok(files.into_iter().map(named).collect())
}

/// Links are followed, but no folder is entered twice, as they may lead in a circle.
fn walk(path: &Path, entered: &mut BTreeSet<PathBuf>, paths: &mut Vec<PathBuf>) -> Result<()> {
    if !path.is_dir() {
        paths.push(path.to_owned());
    } else if entered.insert(path.canonicalize()?) {
        let mut entries = files::entries(path)?;
        entries.retain(|it| !it.file_name().unwrap_or_default().to_string_lossy().starts_with('.'));
        // A folder that a link leads to as well keeps its own name.
        entries.sort_by_key(|it| it.is_symlink() && it.is_dir());
        entries.iter().try_for_each(|entry| walk(entry, entered, paths))?;
    }
    Ok(())
}

/// A formula file's name without its endings; `None` for any other file. GitHub takes an attachment
/// only if it ends in .txt.
fn stem(file_name: &str) -> Option<&str> {
    const OUTER: [&str; 6] = ["gz", "xz", "lzma", "bz2", "zst", "txt"];
    let (mut stem, mut ending) = file_name.rsplit_once('.')?;
    while OUTER.iter().any(|outer| ending.eq_ignore_ascii_case(outer)) {
        (stem, ending) = stem.rsplit_once('.')?;
    }
    ENDINGS.iter().any(|known| ending.to_lowercase().ends_with(known)).then_some(stem)
}

impl CorpusFile {
    /// Its formula and its own text.
    pub(crate) fn read(&self) -> Result<(Document, String), Unread> {
        files::read_formula_and_text(&self.path).map_err(|error| {
            match error.downcast_ref().is_some_and(ReadError::is_unsupported) {
                true => Unread::Unsupported(format!("{error:#}")),
                false => Unread::Damaged(format!("{error:#}")),
            }
        })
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
