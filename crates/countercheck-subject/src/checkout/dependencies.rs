//! What a build takes from outside its commit. If the two builds saw different dependencies, the
//! change would be blamed for their bugs.

use std::collections::BTreeMap;
use std::env;
use std::hash::{Hash, Hasher};
use std::path::PathBuf;

use rustc_hash::FxHasher;
use walkdir::WalkDir;

use super::Tree;
use super::git::{git, list};
use super::shell::variables;
use crate::{SetupError, pattern};

/// The commit of each repository that a build has fetched, by its folder.
pub type Fetched = BTreeMap<String, String>;

/// A hash of the folders beside the checkout, and of what is installed where a build is told to look.
pub(super) fn hash(tree: &Tree) -> String {
    let (checkout, mut hasher) = (&tree.checkout, FxHasher::default());
    let values = variables().into_iter().map(|(name, value)| format!(" {name}={value}"));
    let settings: String = checkout.build.clone().into_iter().chain(values).collect();
    settings.hash(&mut hasher);
    for name in pattern(r"\$\{?(\w+)").captures_iter(&settings) {
        env::var_os(&name[1]).hash(&mut hasher);
    }
    let paths = pattern(r#"(?:-[IL] ?|-include |-isystem ?|[=:;])(/[^\s'":;]+)"#);
    let paths = paths.captures_iter(&settings).map(|it| PathBuf::from(&it[1]));
    let paths = paths.chain(checkout.links().into_iter().filter(|it| it.is_absolute()));
    let installed = paths.chain(["/usr/local/include", "/usr/local/lib"].map(PathBuf::from));
    let installed =
        installed.chain(checkout.registered().into_iter().map(|it| it.1)).filter(|it| {
            !it.starts_with(&checkout.root)
                && !checkout.root.starts_with(it)
                && !tree.root.starts_with(it)
        });
    let is_own = |it: &PathBuf| checkout.builds_in(it) || checkout.linked_by(it).is_some();
    let siblings = checkout.named_siblings(&tree.root).into_iter().filter(|it| !is_own(it));
    // Headers and libraries lie near the top of a prefix.
    for walk in siblings.map(WalkDir::new).chain(installed.map(|it| WalkDir::new(it).max_depth(3)))
    {
        let walk = walk.sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|it| it.file_name() != ".git").flatten() {
            let facts = entry.metadata().ok().filter(|it| it.is_file());
            (entry.path(), facts.map(|it| (it.len(), it.modified().ok()))).hash(&mut hasher);
        }
    }
    format!("{:016x}", hasher.finish())
}

impl Tree {
    /// The repositories that its build has fetched.
    pub fn fetched(&self) -> Result<Fetched, SetupError> {
        let folders = list(&self.root, &["ls-files", "-z", "--others"])?.into_iter();
        let with_commit = |it: String| {
            let commit = git(&self.root.join(&it), &["rev-parse", "--short=12", "HEAD"]);
            Some((it, commit.ok()?))
        };
        Ok(folders.filter(|it| it.ends_with('/')).filter_map(with_commit).collect())
    }

    /// A sentence for each repository that a `new` build has at another commit than this one.
    pub fn differences(&self, new: &Fetched) -> Result<Vec<String>, SetupError> {
        let old = self.fetched()?;
        let words = |(folder, new): (&String, &String)| {
            let old = old.get(folder).filter(|it| *it != new)?;
            Some(format!(
                "{folder} is at commit {new} in your build, but at {old} in the baseline. Unless your change asks for that, delete {} and run this again",
                self.home.with_file_name("").display()
            ))
        };
        Ok(new.iter().filter_map(words).collect())
    }
}
