//! Reading users' files with errors that name them, and writing ours atomically.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::iter;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use countercheck_cnf::dimacs::{self, Content, Document, ReadError};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use crate::text;

/// The version of every format that we store. A change needs a migration from each earlier one.
pub(crate) const FORMAT: u32 = 1;

/// Reads a formula in any dialect, from standard input for `-`, and prints its warnings.
pub(crate) fn read_formula(path: &Path) -> Result<Document> {
    read_with(path, |input| dimacs::read(input)).inspect(|document| warn(path, document))
}

/// A formula with its own text, unpacked. No warning is printed.
pub(crate) fn read_formula_and_text(path: &Path) -> Result<(Document, String)> {
    read_with(path, |input| {
        let text = dimacs::read_text(input)?;
        Ok((dimacs::read(text.as_bytes())?, text))
    })
}

/// As [`read_formula`], for a file that may hold a circuit.
pub(crate) fn read_either(path: &Path) -> Result<Content> {
    let content = read_with(path, |input| dimacs::read_either(input))?;
    if let Content::Formula(document) = &content {
        warn(path, document);
    }
    Ok(content)
}

/// Reads a user's file, with an error that names it and the line.
pub(crate) fn read_with<T>(
    path: &Path,
    read: fn(&mut dyn Read) -> Result<T, ReadError>,
) -> Result<T> {
    let name = place(path, None);
    let content = if path == Path::new("-") {
        read(&mut io::stdin().lock())
    } else {
        let mut file = File::open(path).with_context(|| format!("cannot open {name}"))?;
        let limit = dimacs::MAX_FILE_BYTES;
        ensure!(
            file.metadata()?.len() <= limit,
            "{name}: the file is past the limit of {limit} bytes"
        );
        read(&mut file)
    };
    content.map_err(|error| {
        let place = place(path, error.line);
        anyhow!(error).context(place)
    })
}

/// A file, or a line of it, as an error names it.
pub(crate) fn place(path: &Path, line: Option<usize>) -> String {
    text::one_line(&path.to_string_lossy())
        + &line.map(|line| format!(":{line}")).unwrap_or_default()
}

pub(crate) fn warn(path: &Path, document: &Document) {
    for warning in &document.warnings {
        eprintln!("warning: {}: {warning}", place(path, warning.line));
    }
}

/// Replaces a file so that a crash or a full disk leaves either the old content or the new.
/// A link stays a link, and a device such as /dev/stdout is written to.
pub(crate) fn write(path: &Path, content: &str) -> Result<()> {
    /// As many links as Linux follows.
    const LINKS: usize = 40;
    let replace = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|it| !it.is_file()) {
            return fs::write(path, content);
        }
        let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let target = iter::successors(Some(path.to_owned()), follow).take(LINKS).last();
        let target = target.unwrap_or_default();
        let draft = draft(&target, content)?;
        existing.map(|it| draft.as_file().set_permissions(it.permissions())).transpose()?;
        draft.persist(target).map(drop).map_err(|error| error.error)
    };
    replace().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a file whole unless there is one, and says whether it did.
pub(crate) fn create(path: &Path, content: &str) -> Result<bool> {
    let draft = draft(path, content).with_context(|| format!("cannot write {}", path.display()))?;
    match draft.persist_noclobber(path) {
        Err(error) if error.error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
        kept => kept.map(|_| true).with_context(|| format!("cannot write {}", path.display())),
    }
}

/// The content in a file of its own, beside `path`.
fn draft(path: &Path, content: &str) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut draft =
        tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
    draft.write_all(content.as_bytes())?;
    draft.as_file().sync_data().map(|()| draft)
}

/// Something stored, with the version of its format.
#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u32,
    #[serde(flatten)]
    content: T,
}

pub(crate) fn to_json(content: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(&Versioned { format: FORMAT, content })? + "\n")
}

pub(crate) fn to_toml(content: &impl Serialize) -> Result<String> {
    Ok(toml::to_string_pretty(&Versioned { format: FORMAT, content })?)
}

/// Reads a JSON or TOML file of ours.
pub(crate) fn load<T: DeserializeOwned>(path: &Path) -> Result<T> {
    fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
        match path.extension().is_some_and(|extension| extension == "toml") {
            true => Ok(toml::from_str(text)?),
            false => Ok(serde_json::from_str(text)?),
        }
    }
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let read = || {
        let text = fs::read_to_string(path)?;
        let text = text.trim_start_matches('\u{feff}');
        check_format(parse::<Version>(path, text)?.format)?;
        parse(path, text)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

pub(crate) fn check_format(format: u32) -> Result<()> {
    if format != FORMAT {
        bail!("it has format {format}, and this countercheck reads {FORMAT}; upgrade countercheck");
    }
    Ok(())
}

/// What a folder holds, in order; nothing if there is no such folder.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        listed => listed.and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect()),
    };
    let mut paths: Vec<_> = listed.with_context(|| format!("cannot list {}", folder.display()))?;
    paths.sort();
    Ok(paths)
}
