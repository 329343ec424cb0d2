//! The line of the user's checkout that a finding points to.

use std::path::{Path, PathBuf};

use countercheck_subject::checkout::Checkout;
use countercheck_subject::pattern;

use crate::finding::Finding;

/// The files that git tracks in the working folder's checkout.
pub(super) struct Sources {
    root: PathBuf,
    files: Vec<PathBuf>,
}

impl Sources {
    pub(super) fn here() -> Option<Self> {
        let checkout = Checkout::find(Path::new("."), None).ok()?;
        let files = checkout.tracked().ok()?.into_iter().map(PathBuf::from).collect();
        Some(Self { root: checkout.root, files })
    }

    /// The innermost place in this checkout that a stack, an assertion or a sanitizer's report names.
    pub(super) fn line_of(&self, finding: &Finding) -> Option<(&Path, u32)> {
        let evidence = &finding.evidence;
        let frames = evidence.stack.iter().flat_map(|it| &it.frames);
        let frames = frames.skip(evidence.signature.site.depth().saturating_sub(1));
        let framed = frames.filter_map(|it| Some((it.file.as_deref()?, it.line?)));
        let named = pattern(r"(?:^|: |at |in .* |\()(?<file>/[^:()]+|[^\s:()]+\.\w+):(?<line>\d+)");
        let is_report = pattern(r"(?i)assert|panicked|runtime error|^\s*#\d+ |(at|by) 0x");
        let lines = evidence.output.lines().filter(|it| is_report.is_match(it));
        let printed = lines.filter_map(|line| {
            let found = named.captures(line)?;
            Some((found.name("file")?.as_str(), found["line"].parse().ok()?))
        });
        framed.chain(printed).find_map(|(file, line)| Some((self.tracked(file.as_ref())?, line)))
    }

    /// The one file that has the longest ending in common with a path that the compiler was given.
    fn tracked(&self, path: &Path) -> Option<&Path> {
        // A dependency may have a file of the same name.
        if path.is_absolute() && path.canonicalize().is_ok_and(|it| !it.starts_with(&self.root)) {
            return None;
        }
        let shared = |file: &Path| {
            file.iter().rev().zip(path.iter().rev()).take_while(|(a, b)| a == b).count()
        };
        let most = self.files.iter().map(|it| shared(it)).max().filter(|it| *it > 0)?;
        let mut best = self.files.iter().filter(|it| shared(it) == most);
        best.next().filter(|_| best.next().is_none()).map(PathBuf::as_path)
    }
}
