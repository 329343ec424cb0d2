//! Chores of the repository.

mod alloy;
mod corpus;

use std::path::{Path, PathBuf};

use clap::Parser;

/// Chores of the countercheck repository.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Write the formulas in corpora/ whose counts mathematics gives.
    Corpus,
    /// Export the models in corpora/alloy/ again, and Alloy's own into target/alloy-suite/.
    Alloy(alloy::Args),
}

fn main() -> anyhow::Result<()> {
    match Chore::parse() {
        Chore::Corpus => corpus::run(&root()),
        Chore::Alloy(args) => alloy::run(&root(), args),
    }
}

/// The repository's top folder.
fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(1).expect("xtask is in a folder").into()
}

/// The files in `folder` with this extension, in order.
fn files_in(folder: &Path, extension: &str) -> std::io::Result<Vec<PathBuf>> {
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut files = paths.collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    Ok(files)
}
