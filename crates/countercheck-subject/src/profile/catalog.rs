//! The built-in profiles, and the user's `countercheck.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::{Spanned, Table, Value};

use super::Profile;
use super::flaw::Flaw;
use crate::SetupError;

/// The version of the configuration's format.
const FORMAT: u32 = 1;

macro_rules! profiles {
    ($($name:literal)*) => { [$(include_str!(concat!("../../profiles/", $name, ".toml"))),*] };
}

const BUILT_IN: &[&str] = &profiles![
    "approxmc" "arjun" "bpe" "c2d" "cadical" "clasp" "cmsgen" "cryptominisat" "d4" "depqbf" "dsharp" "ganak" "gpmc"
    "minisat" "picosat" "sat4j" "sharpsat" "tididi" "unigen" "vitri" "z3"
];

#[derive(Deserialize)]
struct Versioned {
    format: Option<Spanned<u32>>,
}

/// A configuration file, whose profiles are read as `P`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Config<P> {
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[serde(default)]
    counters: Vec<String>,
    corpus: Option<Folders>,
    #[serde(default = "BTreeMap::new", alias = "solver")]
    counter: BTreeMap<Spanned<String>, P>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`corpus` must be a folder in quotes, or a list of them")]
enum Folders {
    One(PathBuf),
    Several(Vec<PathBuf>),
}

/// Every profile that a run can name.
#[derive(Debug, Default)]
pub struct Catalog {
    /// Each profile's keys, with those that it inherits.
    tables: BTreeMap<String, Table>,
    /// The folder of the configuration that wrote each of the user's profiles.
    folders: BTreeMap<String, PathBuf>,
    /// The subjects of a run that names none: the configuration's `counters`, else its only profile.
    pub default_counters: Vec<String>,
    /// The folders of formulas that a run tests beside generated ones, unless it names others.
    pub corpus: Vec<PathBuf>,
}

impl Catalog {
    /// The profiles that come with the tool.
    pub fn built_in() -> Self {
        let mut catalog = Self::default();
        for text in BUILT_IN {
            catalog.add(text, None).expect("the built-in profiles are valid");
        }
        catalog
    }

    /// The built-in profiles, and those in the configuration at `path`.
    pub fn with_config(path: &Path) -> Result<Self, SetupError> {
        let unreadable = |error| SetupError(format!("cannot read {}: {error}", path.display()));
        Self::with_config_from(path, &std::fs::read(path).map_err(unreadable)?)
    }

    /// The same for a configuration that lay at `path`, and held these bytes.
    pub fn with_config_from(path: &Path, bytes: &[u8]) -> Result<Self, SetupError> {
        // Sniffs a byte-order mark; a stray legacy byte can only matter in a comment.
        let (text, ..) = encoding_rs::UTF_8.decode(bytes);
        // With no `..` in it, so that the checkout that it lies in has a name and a parent.
        let folder = std::path::absolute(path)?.with_file_name("");
        let folder = folder.canonicalize().unwrap_or(folder);
        let mut catalog = Self::built_in();
        catalog.add(&text, Some(&folder)).map_err(|(offset, cause)| {
            let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
            // It looks like a space, so the parser's own words would only puzzle.
            let is_pasted = text.lines().nth(line - 1).is_some_and(|line| line.contains('\u{a0}'));
            let hint = if is_pasted { "; replace this line's no-break spaces" } else { "" };
            SetupError(format!("{}:{line}: {cause}{hint}", path.display()))
        })?;
        catalog.corpus.iter_mut().for_each(|it| *it = path.with_file_name("").join(&it));
        Ok(catalog)
    }

    /// The profiles' names, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.tables.keys().map(String::as_str)
    }

    /// The profile of this name.
    pub fn get(&self, name: &str) -> Result<Profile, SetupError> {
        let Some(table) = self.tables.get(name) else {
            let hint = nearest(name, self.names()).map(|near| format!(" Did you mean `{near}`?"));
            return Err(SetupError(format!(
                "there is no counter named `{name}`.{} `countercheck counters` lists the profiles; \
                 for another program use --command 'PROGRAM {{cnf}}' or `countercheck init PROGRAM`.",
                hint.unwrap_or_default()
            )));
        };
        let profile = Profile::deserialize(table.clone());
        let profile = profile.map_err(|error| SetupError(error.message().to_owned()))?;
        let profile = Profile { name: name.to_owned(), ..profile };
        Ok(match profile.function.clone() {
            Some(function) => profile.of_function(&function),
            None => profile,
        })
    }

    /// Whether a configuration has written any profile.
    pub fn has_own_profiles(&self) -> bool {
        !self.folders.is_empty()
    }

    /// The folder that relative paths in this profile start from.
    pub fn folder(&self, name: &str) -> &Path {
        self.folders.get(name).map_or(Path::new("."), PathBuf::as_path)
    }

    /// Adds a file's profiles, or gives the byte offset and cause of what is wrong with it.
    fn add(&mut self, text: &str, folder: Option<&Path>) -> Result<(), (usize, String)> {
        let located = |error: toml::de::Error| {
            (error.span().map_or(0, |span| span.start), with_suggestion(error.message()))
        };
        // A later format may have keys that this one would call misspelt.
        let Versioned { format } = toml::from_str(text).map_err(located)?;
        if let Some(format) = format.filter(|format| *format.get_ref() != FORMAT) {
            let cause = format!("format {format} is not {FORMAT}; upgrade countercheck to read it");
            return Err((format.span().start, cause));
        }
        let config: Config<Table> = toml::from_str(text).map_err(located)?;
        // Read as profiles too: only here do the keys still know their lines.
        toml::from_str::<Config<Profile>>(text).map_err(located)?;
        self.default_counters = config.counters;
        self.corpus = match config.corpus {
            Some(Folders::One(folder)) => vec![folder],
            Some(Folders::Several(folders)) => folders,
            None => Vec::new(),
        };
        if folder.is_some() && self.default_counters.is_empty() && config.counter.len() == 1 {
            self.default_counters =
                config.counter.keys().map(|name| name.get_ref().clone()).collect();
        }

        let mut waiting: Vec<_> = config.counter.into_iter().collect();
        while !waiting.is_empty() {
            let waits = |name: &str, table: &Table| {
                parent(table).is_some_and(|parent| {
                    parent != name && waiting.iter().any(|(other, _)| other.get_ref() == parent)
                })
            };
            let ready = waiting.iter().position(|(name, table)| !waits(name.get_ref(), table));
            let circular = || (waiting[0].0.span().start, "`extends` goes in a circle".to_owned());
            let (name, table) = waiting.remove(ready.ok_or_else(circular)?);
            self.define(name.get_ref(), table, folder).map_err(|Flaw { key, cause }| {
                let offset = key.and_then(|key| offset_of(text, name.get_ref(), key));
                (offset.unwrap_or(name.span().start), format!("counter `{name}`: {cause}"))
            })?;
        }
        Ok(())
    }

    fn define(&mut self, name: &str, own: Table, folder: Option<&Path>) -> Result<(), Flaw> {
        if name.is_empty() || name.contains(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)) {
            return Err("a name may hold only letters, digits, `-`, `_` and `.`".to_owned().into());
        }
        // A table under a name that is taken amends that profile.
        let mut table = match parent(&own) {
            Some(parent) => self.tables.get(parent).cloned().ok_or_else(|| {
                let hint = nearest(parent, self.names()).map(|n| format!("; did you mean `{n}`?"));
                let hint = hint.unwrap_or_default();
                Flaw::of("extends", format!("names `{parent}`, which does not exist{hint}"))
            })?,
            None => self.tables.get(name).cloned().unwrap_or_default(),
        };
        table.remove("checked");
        // Another program that only speaks like this one need not have its extensions, and
        // without their arguments they cannot be asked for.
        let clears = |key| own.get(key).and_then(Value::as_table).is_some_and(Table::is_empty);
        if own.get("family").is_some_and(|it| table.get("family") != Some(it)) {
            table.remove("xor");
            table.remove("modes");
        }
        if clears("task-args") {
            table.remove("modes");
            if let Some(Value::Array(tasks)) = table.get_mut("tasks") {
                tasks.retain(|task| !matches!(task.as_str(), Some("complex" | "modular")));
            }
        }
        // Testing a stand-in for a program that the user named would be a silent lie.
        if own.contains_key("program") {
            table.retain(|key, _| !["otherwise", "native", "package", "get"].contains(&key));
        }
        // A user who lists options gets just those, unless `learn-options` asks for more.
        if folder.is_some() && own.contains_key("options") {
            table.insert("learn-options".into(), false.into());
        }
        merge(&mut table, own);
        table.entry("family").or_insert(name.into());
        self.tables.insert(name.to_owned(), table);
        self.folders.extend(folder.map(|folder| (name.to_owned(), folder.to_owned())));
        self.get(name).map_err(|error| error.0)?.flaw().map_or(Ok(()), Err)
    }
}

/// Where a profile sets this key, unless it inherits it.
fn offset_of(text: &str, profile: &str, key: &str) -> Option<usize> {
    let config: Config<BTreeMap<Spanned<String>, IgnoredAny>> = toml::from_str(text).ok()?;
    Some(config.counter.get(profile)?.get_key_value(key)?.0.span().start)
}

fn parent(table: &Table) -> Option<&str> {
    table.get("extends")?.as_str()
}

/// Tables merge key by key, except that an empty one clears what was inherited.
fn merge(base: &mut Table, over: Table) {
    for (key, value) in over {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(base)), Value::Table(over)) if !over.is_empty() => merge(base, over),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

/// Turns serde's "unknown field `x`, expected one of ..." into a suggestion, where one is close.
fn with_suggestion(message: &str) -> String {
    let is_named = |flag: &&str| message.starts_with(&format!("unknown field `{flag}`"));
    if let Some(flag) = ["timeout", "memory", "time", "cases", "seed"].into_iter().find(is_named) {
        return format!("`{flag}` is no key, but a flag of the run: --{flag}");
    }
    let mut quoted = message.split('`').skip(1).step_by(2);
    let suggestion = (quoted.next().filter(|_| message.starts_with("unknown ")))
        .and_then(|wrong| Some((wrong, nearest(wrong, quoted)?)));
    let what = if message.starts_with("unknown field") { "key" } else { "value" };
    match suggestion {
        Some((wrong, near)) => format!("unknown {what} `{wrong}`; did you mean `{near}`?"),
        None if message.contains("of type array")
            || message.contains("map, expected a sequence") =>
        {
            format!("{message}; the list is `counters = [...]`, and a profile is `[counter.NAME]`")
        }
        None => message
            .replacen("unknown field", "unknown key", 1)
            .replace("a sequence", "a list in [ ]")
            .replace("u32", "a number"),
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.map(|name| (strsim::jaro_winkler(&word.to_lowercase(), name), name));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}
