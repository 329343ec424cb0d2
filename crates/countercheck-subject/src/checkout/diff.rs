//! The lines of C and C++ that the working tree has changed since a commit.

use std::collections::BTreeSet;
use std::fs;

use serde::{Deserialize, Serialize};

use super::Checkout;
use super::git::{git, list};
use crate::{SetupError, pattern};

/// A line that is new or edited.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChangedLine {
    /// From the checkout's root.
    pub file: String,
    /// Its number in the working tree.
    pub line: u32,
    /// What it says.
    pub text: String,
}

/// What a change does to the C and C++ of a checkout.
pub struct Diff {
    /// In the order of files and lines.
    pub lines: Vec<ChangedLine>,
    /// The text of the functions that it touches, before and after.
    pub functions: String,
    /// The files of any kind that it touches.
    pub files: Vec<String>,
}

impl Diff {
    /// The files that have its lines.
    pub fn sources(&self) -> BTreeSet<String> {
        self.lines.iter().map(|it| it.file.clone()).collect()
    }
}

pub(super) fn is_source(file: &str) -> bool {
    const ENDINGS: &str = "c cc cpp cxx c++ h hh hpp hxx inc inl ipp tcc tpp";
    file.rsplit_once('.')
        .is_some_and(|it| ENDINGS.split(' ').any(|known| known.eq_ignore_ascii_case(it.1)))
}

impl Checkout {
    /// The working tree against a commit, with its submodules.
    pub fn diff(&self, commit: &str) -> Result<Diff, SetupError> {
        let flags = "diff --text --no-color --no-ext-diff --no-textconv --find-renames --submodule=diff --ignore-submodules=none --src-prefix=a/ --dst-prefix=b/ --function-context";
        let patch = git(&self.root, &Vec::from_iter(flags.split(' ').chain([commit, "--"])))?;
        let mut diff = read(&patch);
        diff.files = list(
            &self.root,
            &["diff", "--name-only", "--ignore-submodules=none", "-z", commit, "--"],
        )?;
        Ok(diff)
    }

    /// All the C and C++ that git tracks.
    pub fn source_text(&self) -> Result<String, SetupError> {
        let sources = self.tracked()?.into_iter().filter(|it| is_source(it));
        Ok(sources.map(|it| self.text_of(&it) + "\n").collect())
    }

    fn text_of(&self, file: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.root.join(file)).unwrap_or_default()).into_owned()
    }
}

fn read(patch: &str) -> Diff {
    let hunk = pattern(r"^@@ -\S+ \+(\d+)");
    let mut diff = Diff { lines: Vec::new(), functions: String::new(), files: Vec::new() };
    // The number of the next line, within a hunk.
    let (mut file, mut next) = ("", None);
    for text in patch.split('\n') {
        if let Some(found) = hunk.captures(text) {
            next = found[1].parse::<u32>().ok();
        } else if text.starts_with("diff ") {
            (file, next) = ("", None);
        } else if next.is_none() {
            file = text.strip_prefix("+++ b/").map_or(file, |it| it.trim_end_matches('\t'));
        } else if let Some(line) = next.as_mut().filter(|_| is_source(file)) {
            if let Some(added) = text.strip_prefix('+') {
                diff.lines.push(ChangedLine {
                    file: file.into(),
                    line: *line,
                    text: added.trim().into(),
                });
            }
            *line += u32::from(!text.starts_with(['-', '\\']));
            diff.functions.extend([text, "\n"]);
        }
    }
    diff
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_added_lines_of_sources_count_whatever_they_say() {
        let patch = "diff --git a/a b.c b/a b.c\n--- a/a b.c\t\n+++ b/a b.c\t\n@@ -3,3 +7,4 @@\n x\n-y\n+++ b/z.c\r\n\n+w\n\
            diff --git a/README b/README\n+++ b/README\n@@ -1 +1 @@\n+words";
        let lines =
            Vec::from_iter(read(patch).lines.into_iter().map(|it| (it.file, it.line, it.text)));
        assert_eq!(
            lines,
            [("a b.c".into(), 8, "++ b/z.c".into()), ("a b.c".into(), 10, "w".into())]
        );
    }
}
