//! Finding Python, and installing packages into our own cache.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs, io};

use crate::process::{Limits, Sandbox};
use crate::profile::Package;
use crate::{SetupError, cache_folder, last_lines};

/// A Python interpreter.
pub(crate) struct Python {
    /// The real executable, behind any shim, which would slow every start.
    pub(crate) executable: PathBuf,
    /// Its version and platform. Compiled packages fit only one.
    tag: String,
}

impl Python {
    /// The interpreter at `program`, else the one in `COUNTERCHECK_PYTHON`, else the one on PATH.
    pub(crate) fn find(program: Option<&str>, sandbox: &Arc<Sandbox>) -> Result<Self, SetupError> {
        const DESCRIBE: &str = "import sys, sysconfig; print(sys.executable); \
                                print(sys.implementation.cache_tag + '-' + sysconfig.get_platform())";
        let chosen = program.map(str::to_owned).or_else(|| env::var("COUNTERCHECK_PYTHON").ok());
        let found = match &chosen {
            Some(name) => which::which(name),
            None => which::which("python3").or_else(|_| which::which("python")),
        };
        let missing = |why: &str| {
            SetupError(format!(
                "this counter comes as a Python package, but `{}` {why}. Install Python 3 with \
                 pip, name an interpreter in COUNTERCHECK_PYTHON, or name your own build of the \
                 counter with --counter NAME=PROGRAM.",
                chosen.as_deref().unwrap_or("python3")
            ))
        };
        let found = std::path::absolute(found.map_err(|_| missing("was not found"))?)?;
        let described = sandbox.run(&found, &["-c", DESCRIBE], Limits::seconds(60))?;
        match described.stdout.lines().collect::<Vec<_>>()[..] {
            [executable, tag] if described.succeeded() => {
                Ok(Self { executable: executable.into(), tag: tag.into() })
            }
            _ => Err(missing(&format!(
                "is no working Python ({})",
                last_lines(&described.stderr, 1)
            ))),
        }
    }

    /// The folder that holds `package`, installed first if need be.
    pub(crate) fn install(
        &self,
        package: &Package,
        offline: bool,
        sandbox: &Arc<Sandbox>,
    ) -> Result<PathBuf, SetupError> {
        let Package { name, version, .. } = package;
        let cache = cache_folder()?.join(&self.tag);
        let folder = cache.join(format!("{name}-{version}"));
        if folder.is_dir() {
            return Ok(folder);
        }
        if offline {
            return Err(SetupError(format!(
                "{name} {version} is not in {}, and --offline forbids installing it. Run once \
                 without --offline, or name your own build with --counter NAME=PROGRAM.",
                cache.display()
            )));
        }
        let unwritable = |error: io::Error| {
            let cache = cache.display();
            SetupError(format!(
                "cannot write to {cache}: {error}. Set COUNTERCHECK_CACHE to a folder."
            ))
        };
        // Two runs may get here at once: one installs, and the other then finds the folder.
        let beside = |ending: &str| cache.join(format!("{name}-{version}.{ending}"));
        fs::create_dir_all(&cache).map_err(unwritable)?;
        let lock = fs::File::create(beside("lock")).map_err(unwritable)?;
        lock.lock().map_err(unwritable)?;
        if !folder.is_dir() {
            eprintln!("installing {name} {version} into {}", folder.display());
            let partial = beside("partial");
            fs::remove_dir_all(&partial).ok();
            let installed = self.pip(package, &partial, sandbox);
            let installed =
                installed.and_then(|()| fs::rename(&partial, &folder).map_err(unwritable));
            fs::remove_dir_all(&partial).ok();
            installed?;
        }
        Ok(folder)
    }

    fn pip(&self, package: &Package, to: &Path, sandbox: &Arc<Sandbox>) -> Result<(), SetupError> {
        let requirement = format!("{}=={}", package.name, package.version);
        let target = to.to_string_lossy();
        let mut args = vec!["-m", "pip", "install", "--quiet", "--no-input", "--no-compile"];
        args.extend(["--disable-pip-version-check", "--target", &target, &requirement]);
        // A native program needs none of its package's Python dependencies.
        args.extend(package.program.as_ref().map(|_| "--no-deps"));
        let pip = sandbox.run(&self.executable, &args, Limits::seconds(900))?;
        if pip.succeeded() {
            return Ok(());
        }
        Err(SetupError(format!(
            "pip could not install {requirement}:\n{}\nCheck the version, the network and that \
             `{} -m pip` works, or name your own build with --counter NAME=PROGRAM.",
            last_lines(&pip.stderr, 6),
            self.executable.display()
        )))
    }
}
