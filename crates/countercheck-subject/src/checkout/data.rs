//! The formulas, archives and tables beside a checkout. They may be huge, so a build gets only so many.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use super::copy::copy;

const MOST_BYTES: u64 = 500_000_000;
const FORMULAS: &str = "cnf qdimacs nnf";
const OTHERS: &str = "tar tgz gz xz lzma bz2 zst zip csv";

pub(super) fn is_data(file: &Path) -> bool {
    has_extension(file, FORMULAS) || has_extension(file, OTHERS)
}

/// Compressed or not.
fn is_formula(file: &Path) -> bool {
    has_extension(file, FORMULAS) || has_extension(&file.with_extension(""), FORMULAS)
}

fn has_extension(file: &Path, known: &str) -> bool {
    file.extension().is_some_and(|own| known.split(' ').any(|it| own == it))
}

/// The files that wait to be copied. Formulas come last, as few builds read one, and then large files.
#[derive(Default)]
pub(super) struct Data(BTreeSet<(bool, u64, PathBuf, PathBuf)>);

impl Data {
    pub(super) fn add(&mut self, from: &Path, to: &Path, bytes: u64) {
        self.0.insert((is_formula(to), bytes, from.into(), to.into()));
    }

    /// Copies those that fit, and names the first that does not.
    pub(super) fn copy(self) -> io::Result<()> {
        if let [first, others @ ..] = &*self.copy_within(MOST_BYTES)? {
            let more = if others.is_empty() { "" } else { " and more" };
            eprintln!(
                "leaving out {first:?}{more}: a build gets {} MB of the formulas, archives and CSV files of each folder beside the checkout. If yours needs it, move it elsewhere and name it by its full path",
                MOST_BYTES / 1_000_000
            );
        }
        Ok(())
    }

    /// Gives those that do not fit into so many bytes.
    fn copy_within(self, mut room: u64) -> io::Result<Vec<PathBuf>> {
        let mut left_out = Vec::new();
        for (_, bytes, from, to) in self.0 {
            let Some(rest) = room.checked_sub(bytes) else {
                left_out.push(from);
                continue;
            };
            room = rest;
            copy(&from, &to, from.metadata()?.modified()?)?;
        }
        Ok(left_out)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn neither_formulas_nor_a_huge_archive_crowd_out_what_a_build_may_need() {
        let [from, to] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let mut data = Data::default();
        for (name, bytes) in [("a.cnf", 2), ("b.cnf.gz", 3), ("lib.tar.gz", 4), ("huge.zip", 9)] {
            fs::write(from.path().join(name), vec![0; bytes as usize]).unwrap();
            data.add(&from.path().join(name), &to.path().join(name), bytes);
        }
        let left_out = ["huge.zip", "b.cnf.gz"].map(|it| from.path().join(it));
        assert_eq!(data.copy_within(6).unwrap(), left_out);
        assert!(["a.cnf", "lib.tar.gz"].iter().all(|it| to.path().join(it).exists()));
    }
}
