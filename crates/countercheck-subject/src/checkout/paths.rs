//! Full paths in a build's command, variables, files and links. They would lead every build back to
//! the user's own folders, where one would read the other's sources or write its objects.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use regex::{Captures, Regex};
use walkdir::WalkDir;

/// A larger file is no makefile or script.
const MOST_BYTES: u64 = 1 << 20;

/// Leads the paths into a checkout, and into the folders beside it, to a tree's copies of those.
pub(super) struct Redirection {
    paths: Regex,
    /// The folder that has the copies.
    above: PathBuf,
}

impl Redirection {
    /// From the root of a checkout to that of a tree, once the copies have been made.
    pub(super) fn new(from: &Path, to: &Path) -> io::Result<Self> {
        let [original, above] = [from, to].map(|it| it.with_file_name(""));
        let copies = fs::read_dir(&above)?.flatten();
        let names =
            Vec::from_iter(copies.map(|it| regex::escape(&it.file_name().to_string_lossy())));
        let (original, names) = (regex::escape(&original.to_string_lossy()), names.join("|"));
        let paths = format!(
            r#"(?<path>{original}(?<rest>(?:{names})(?:/[^\s'":;]*)?))(?<end>[\s'":;)]|$)"#
        );
        Ok(Self { paths: crate::pattern(&paths), above })
    }

    /// A build's command with each path redirected.
    pub(super) fn in_command(&self, text: &str) -> String {
        self.replace(text, |_, _| true)
    }

    /// The same for any other text. But what git ignores is only in the checkout, and both builds
    /// may use it there.
    pub(super) fn in_text(&self, text: &str) -> String {
        self.replace(text, |old, new| new.exists() || !old.exists())
    }

    fn replace(&self, text: &str, is_wanted: fn(&Path, &Path) -> bool) -> String {
        let replace = |it: &Captures| match self.above.join(&it["rest"]) {
            new if is_wanted(it["path"].as_ref(), &new) => {
                format!("{}{}", new.display(), &it["end"])
            }
            _ => it[0].into(),
        };
        self.paths.replace_all(text, replace).into()
    }

    /// The same for the text files and the links of the copies.
    pub(super) fn in_files(&self) -> io::Result<()> {
        let walk =
            WalkDir::new(&self.above).into_iter().filter_entry(|it| it.file_name() != ".git");
        for entry in walk {
            let path = entry?.into_path();
            let facts = path.symlink_metadata()?;
            let old = match path.read_link() {
                Ok(target) => target.into_os_string().into_string().ok(),
                Err(_) if facts.len() < MOST_BYTES => fs::read_to_string(&path).ok(),
                Err(_) => None,
            };
            let Some(old) = old.filter(|it| !it.contains('\0')) else { continue };
            let new = self.in_text(&old);
            // A large file of a dependency is a link to its original.
            if new == old || path == Path::new(&new) {
                continue;
            }
            fs::remove_file(&path)?;
            if facts.is_symlink() {
                symlink(new, &path)?;
            } else {
                fs::write(&path, new)?;
                File::open(&path)?.set_modified(facts.modified()?)?;
                fs::set_permissions(&path, facts.permissions())?;
            }
        }
        Ok(())
    }
}
