//! What a build takes from outside its commit: folders beside the checkout, and repositories that
//! it fetches. If the two builds saw different ones, the change would be blamed for their bugs.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use rustc_hash::FxHasher;
use walkdir::WalkDir;

use super::Tree;
use super::git::{git, list};
use crate::{SetupError, pattern};

/// A hash of them, as the checkout has them now.
pub(super) fn hash(tree: &Tree) -> Result<String, SetupError> {
    let mut hasher = FxHasher::default();
    fetched(&tree.checkout.root)?.hash(&mut hasher);
    for sibling in siblings(tree) {
        let walk = WalkDir::new(sibling).sort_by_file_name().into_iter();
        let entries = walk.filter_entry(|it| it.file_name() != ".git").flatten();
        for (path, facts) in
            entries.filter_map(|it| Some((it.path().to_owned(), it.metadata().ok()?)))
        {
            (path, facts.is_file().then(|| (facts.len(), facts.modified().ok()))).hash(&mut hasher);
        }
    }
    Ok(format!("{:016x}", hasher.finish()))
}

/// The folders beside the checkout that its files or its build name, and those that they name in turn.
fn siblings(tree: &Tree) -> BTreeSet<PathBuf> {
    const NAMED: &str = r"\.\./[A-Za-z0-9_][A-Za-z0-9_.+-]*";
    let root = &tree.checkout.root;
    let named_in = |folder: &Path| git(folder, &["grep", "-IhoE", NAMED]).unwrap_or_default();
    let above = format!("{}", root.with_file_name("").display());
    let build = tree.checkout.build.iter().map(|it| it.replace(&above, "../"));
    let (mut texts, mut found) = (Vec::from_iter(build.chain([named_in(root)])), BTreeSet::new());
    while let Some(text) = texts.pop() {
        for name in pattern(NAMED).find_iter(&text) {
            let sibling = root.with_file_name(&name.as_str()[3..]);
            let is_own = sibling == *root || tree.checkout.build_folder.as_ref() == Some(&sibling);
            if !is_own && sibling.exists() && found.insert(sibling.clone()) {
                texts.push(named_in(&sibling));
            }
        }
    }
    found
}

/// The commit of each repository that lies in a tree and is no submodule, by its folder.
fn fetched(root: &Path) -> Result<BTreeMap<String, String>, SetupError> {
    let folders =
        list(root, &["ls-files", "-z", "--others"])?.into_iter().filter(|it| it.ends_with('/'));
    let with_commit = |it: String| {
        Some((it.clone(), git(&root.join(it), &["rev-parse", "--short=12", "HEAD"]).ok()?))
    };
    Ok(folders.filter_map(with_commit).collect())
}

impl Tree {
    /// A sentence for each repository that this build and the checkout's have at different commits.
    pub fn other_dependencies(&self) -> Result<Vec<String>, SetupError> {
        let (new, old) = (fetched(&self.checkout.root)?, fetched(&self.root)?);
        let words = |(folder, new): (&String, &String)| {
            let old = old.get(folder).filter(|it| *it != new)?;
            Some(format!(
                "{folder} is at commit {new} in your build, but at {old} in the baseline. Unless your change asks for that, delete the folder and run this again"
            ))
        };
        Ok(new.iter().filter_map(words).collect())
    }
}
