//! Known-good answers for corpus files, kept as insta snapshots.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use countercheck_cnf::{Number, Problem, dimacs, number};

use crate::{files, seed};

/// How a snapshot's source starts when only the oracle vouches for it.
pub(crate) const FROM_ORACLE: &str = "the oracle";

pub(crate) struct Snapshot {
    /// A fingerprint of the formula, so that an edited file is not held to an old count.
    formula: String,
    pub(crate) count: Number,
    /// Where the count comes from.
    pub(crate) source: String,
}

fn insta_name(name: &str) -> String {
    name.replace('/', "__")
}

pub(crate) fn path(snapshots: &Path, name: &str) -> PathBuf {
    snapshots.join(format!("{}.snap", insta_name(name)))
}

impl Snapshot {
    pub(crate) fn new(problem: &Problem, count: Number, source: String) -> Self {
        Self { formula: seed::fingerprint(&dimacs::plain(problem)), count, source }
    }

    pub(crate) fn is_of(&self, problem: &Problem) -> bool {
        self.formula == seed::fingerprint(&dimacs::plain(problem))
    }

    pub(crate) fn load(path: &Path) -> Result<Option<Self>> {
        let read = || {
            let snapshot = insta::Snapshot::from_file(path).map_err(|error| anyhow!("{error}"))?;
            let text = snapshot.as_text().context("it is not text")?.to_string();
            let field = |key: &str| {
                let value = text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
                value.map(str::trim).with_context(|| format!("it has no `{key}:` line"))
            };
            files::check_format(field("format")?.parse().context("its format is no number")?)?;
            let count = number::parse_complex(field("count")?).context("its count is damaged")?;
            anyhow::Ok(Self {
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

    /// Whether it matches the stored one. If not, insta shows the difference and, as `INSTA_UPDATE`
    /// says, stores it or leaves it for `cargo insta review`.
    pub(crate) fn assert(&self, snapshots: &Path, name: &str) -> bool {
        let mut settings = insta::Settings::new();
        settings.set_snapshot_path(snapshots);
        settings.set_prepend_module_to_snapshot(false);
        settings.set_omit_expression(true);
        let assert =
            || settings.bind(|| insta::assert_snapshot!(insta_name(name), self.to_string()));
        // insta reports a difference by panicking.
        let hook = panic::take_hook();
        panic::set_hook(Box::new(|_| {}));
        let matches = panic::catch_unwind(AssertUnwindSafe(assert)).is_ok();
        panic::set_hook(hook);
        matches
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "format: {}", files::FORMAT)?;
        writeln!(f, "formula: {}", self.formula)?;
        writeln!(f, "count: {}", number::spell(&self.count))?;
        write!(f, "source: {}", self.source)
    }
}
