//! Python packages, for the programs that countercheck is compared with.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use countercheck_subject::profile::Catalog;

use super::{Bench, Lacks};

/// An interpreter, and a folder that holds one package.
pub(crate) struct Python {
    executable: PathBuf,
    package: PathBuf,
    scripts: PathBuf,
}

impl Bench<'_> {
    /// Installs the package that a profile pins under `target/`, unless it is there.
    pub(crate) fn python_with(&self, profile: &str) -> Result<Python> {
        let package = Catalog::built_in().get(profile)?.package.context("it is no package")?;
        let pinned = format!("{}=={}", package.name, package.version);
        let lacks = || Lacks(format!("it needs Python, and {pinned} from pip"));
        // A shim in front of the interpreter would slow our side of a comparison.
        let python = env::var_os("COUNTERCHECK_PYTHON").unwrap_or("python3".into());
        let ask = |code| duct::cmd!(&python, "-c", code).read().with_context(lacks);
        let executable = PathBuf::from(ask("import sys; print(sys.executable)")?);
        let tag = ask("import sys; print(sys.implementation.cache_tag)")?;

        let packages = self.root.join("target/bench-packages").join(tag);
        let folder = packages.join(&pinned);
        if !folder.is_dir() {
            eprintln!("installing {pinned} into {}", folder.display());
            fs::create_dir_all(&packages)?;
            let partial = tempfile::tempdir_in(&packages)?;
            let into = partial.path();
            let pip = duct::cmd!(&executable, "-m", "pip", "install", "-qq", "-t", into, &pinned);
            pip.stdout_to_stderr().run().with_context(lacks)?;
            fs::rename(into, &folder)?;
        }
        Ok(Python { executable, package: folder, scripts: self.root.join("xtask/src/bench") })
    }

    /// Has countercheck install Ganak, so that no measurement includes that.
    pub(crate) fn install_ganak(&self) -> Result<()> {
        let mut sweep = self.countercheck("sweep --max-vars 1 --max-clauses 1 --counter pyganak");
        let run = super::Run::measure(&mut sweep);
        run.map(drop).map_err(|error| Lacks(format!("it needs pyganak: {error}")).into())
    }
}

impl Python {
    /// Runs a script that lies beside the benchmarks.
    pub(crate) fn script(&self, name: &str) -> Command {
        let mut command = Command::new(&self.executable);
        command.arg(self.scripts.join(name)).env("PYTHONPATH", &self.package);
        command
    }
}
