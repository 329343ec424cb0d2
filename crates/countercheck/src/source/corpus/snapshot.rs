//! Known-good answers for corpus files, kept as insta snapshots.

use std::fmt;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use countercheck_cnf::dimacs::{self, Document};
use countercheck_cnf::{Number, number};
use countercheck_subject::are_same;
use insta::{Comparator, DefaultComparator};
use num_traits::One;

use super::CorpusFile;
use crate::{files, seed, text};

/// How a snapshot's source starts when only the oracle vouches for it.
pub(crate) const FROM_ORACLE: &str = "the oracle";

#[derive(Clone)]
pub(crate) struct Snapshot {
    /// Its formula's file, from the folder that holds the snapshots' own. Older ones name none.
    file: Option<String>,
    /// A fingerprint of the formula and its factor, so that an edited file is not held to an old count.
    formula: String,
    pub(crate) count: Number,
    /// Where the count comes from.
    pub(crate) source: String,
}

/// The snapshot of a file: the one of its formula, or else one that is stale.
pub(crate) fn find(
    snapshots: &Path,
    file: &CorpusFile,
    document: &Document,
) -> Result<Option<(PathBuf, Snapshot)>> {
    let mut found = Vec::new();
    for path in
        [second_path(snapshots, file), path(snapshots, &file.name), path(snapshots, &file.stem)]
    {
        found.extend(Snapshot::load(&path)?.map(|snapshot| (path, snapshot)));
    }
    found.retain(|(_, it)| {
        it.formula == fingerprint(document) || !it.is_of_another_file(snapshots, file)
    });
    Ok(found.into_iter().min_by_key(|(_, it)| it.formula != fingerprint(document)))
}

/// Where a file's new snapshot goes. It replaces none that may be of another file, reviewed or not.
pub(crate) fn place_for(snapshots: &Path, file: &CorpusFile, document: &Document) -> PathBuf {
    let is_free = |path: &Path| match Snapshot::load(path) {
        Ok(Some(it)) if it.file.is_none() => it.formula == fingerprint(document),
        Ok(Some(it)) => !it.is_of_another_file(snapshots, file),
        _ => true,
    };
    let (first, second) = (path(snapshots, &file.stem), second_path(snapshots, file));
    if !second.exists() && is_free(&first) && is_free(&pending(&first)) { first } else { second }
}

/// Where a snapshot waits for review.
pub(crate) fn pending(path: &Path) -> PathBuf {
    path.with_extension("snap.new")
}

fn path(snapshots: &Path, name: &str) -> PathBuf {
    snapshots.join(format!("{}.snap", name.replace('/', "__")))
}

/// For a file whose name another corpus has too.
fn second_path(snapshots: &Path, file: &CorpusFile) -> PathBuf {
    path(
        snapshots,
        &format!("{}@{}", file.stem, &seed::fingerprint(&place_of(snapshots, file))[10..]),
    )
}

fn project(snapshots: &Path) -> PathBuf {
    let snapshots = path::absolute(snapshots).unwrap_or_default();
    let project = snapshots.parent().unwrap_or(&snapshots);
    project.canonicalize().unwrap_or_else(|_| project.to_owned())
}

fn place_of(snapshots: &Path, file: &CorpusFile) -> String {
    let path = file.path.canonicalize().unwrap_or_default();
    text::one_line(&path.strip_prefix(project(snapshots)).unwrap_or(&path).to_string_lossy())
}

fn open(path: &Path) -> Result<insta::Snapshot> {
    insta::Snapshot::from_file(path).map_err(|error| anyhow!("{error}"))
}

fn fingerprint(Document { problem, factor, .. }: &Document) -> String {
    let factor = if factor.is_one() { String::new() } else { number::spell(factor) };
    seed::fingerprint(&(dimacs::plain(problem) + &factor))
}

impl Snapshot {
    pub(crate) fn new(
        snapshots: &Path,
        file: &CorpusFile,
        document: &Document,
        count: Number,
        source: String,
    ) -> Self {
        Self {
            file: Some(place_of(snapshots, file)),
            formula: fingerprint(document),
            count,
            source,
        }
    }

    /// Older fingerprints leave out the factor, so such a snapshot holds only if the `oracle` agrees.
    pub(crate) fn is_of(
        &self,
        document: &Document,
        oracle: impl FnOnce() -> Option<Number>,
    ) -> bool {
        self.formula == fingerprint(document)
            || self.file.is_none()
                && self.formula == seed::fingerprint(&dimacs::plain(&document.problem))
                && oracle().is_some_and(|count| count * &document.factor == self.count)
    }

    fn is_of_another_file(&self, snapshots: &Path, file: &CorpusFile) -> bool {
        let own = self.file.as_ref().map(|own| project(snapshots).join(own));
        own.is_some_and(|own| own.exists() && !are_same(&own, &file.path))
    }

    fn load(path: &Path) -> Result<Option<Self>> {
        let read = || {
            let text = open(path)?.as_text().context("it is not text")?.to_string();
            let field = |key: &str| {
                let value = text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
                value.map(str::trim).with_context(|| format!("it has no `{key}:` line"))
            };
            files::check_format(field("format")?.parse().context("its format is no number")?)?;
            let count = number::parse_complex(field("count")?).context("its count is damaged")?;
            anyhow::Ok(Self {
                file: field("file").ok().map(String::from),
                formula: field("formula")?.into(),
                count,
                source: field("source")?.into(),
            })
        };
        path.exists()
            .then(read)
            .transpose()
            .with_context(|| format!("cannot read {}", path.display()))
    }

    /// Whether insta takes it for the `stored` one at `path`, whoever vouches for either.
    pub(crate) fn matches(&self, path: &Path, stored: &Self) -> Result<bool> {
        let (file, source) = (stored.file.clone(), stored.source.clone());
        let scratch =
            tempfile::NamedTempFile::new().context("cannot make a scratch file; check TMPDIR")?;
        Self { file, source, ..self.clone() }.save(scratch.path())?;
        Ok(DefaultComparator.matches(&open(path)?, &open(scratch.path())?))
    }

    /// insta's own writer empties a file first, and says nothing if it then cannot write.
    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        files::write(path, &format!("---\nsource: countercheck bless\n---\n{self}\n"))
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "format: {}", files::FORMAT)?;
        self.file.iter().try_for_each(|file| writeln!(f, "file: {file}"))?;
        writeln!(f, "formula: {}", self.formula)?;
        writeln!(f, "count: {}", number::spell(&self.count))?;
        write!(f, "source: {}", self.source)
    }
}
