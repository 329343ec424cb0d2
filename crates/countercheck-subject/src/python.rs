//! Finding Python, and installing packages into our own cache.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs, io};

use crate::process::{Limits, Sandbox};
use crate::profile::Package;
use crate::{SetupError, cache_folder, last_lines};

/// A Python interpreter.
#[derive(Clone)]
pub(crate) struct Python {
    /// The real executable, behind any shim, which would slow every start.
    pub(crate) executable: PathBuf,
    /// Its version and platform. Compiled packages fit only one.
    tag: String,
    /// The x of its version 3.x.
    minor: u32,
}

/// Whether a program's name is that of an interpreter, such as `python3.12`.
pub(crate) fn is_named_python(program: &Path) -> bool {
    program.file_name().is_some_and(|it| it.to_string_lossy().starts_with("python"))
}

/// The newest Python 3 that every built-in package has a wheel for.
const SUITABLE: u32 = 12;
/// The version of uv that is installed to get it.
const UV: &str = "0.13.15";

impl Python {
    /// The interpreter at `program`, else the one in `COUNTERCHECK_PYTHON`, else the one on PATH.
    pub(crate) fn find(program: Option<&str>, sandbox: &Arc<Sandbox>) -> Result<Self, SetupError> {
        const DESCRIBE: &str = "import sys, sysconfig; print(sys.executable); \
                                print(sys.implementation.cache_tag + '-' + sysconfig.get_platform()); \
                                print(sys.version_info[1])";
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
            [executable, tag, minor] if described.succeeded() => Ok(Self {
                executable: executable.into(),
                tag: tag.into(),
                minor: minor.parse().unwrap_or(0),
            }),
            _ => Err(missing(&format!(
                "is no working Python ({})",
                last_lines(&described.stderr, 1)
            ))),
        }
    }

    /// An interpreter and the folder that holds `package` for it. If the machine's Python is too new
    /// for the package, an older one is put in our cache.
    pub(crate) fn with(
        package: &Package,
        offline: bool,
        sandbox: &Arc<Sandbox>,
    ) -> Result<(Self, PathBuf), SetupError> {
        let installed = |python: Self, offline| {
            python.install(package, offline, sandbox).map(|folder| (python, folder))
        };
        let own = Self::find(None, sandbox)?;
        if own.minor <= SUITABLE || env::var_os("COUNTERCHECK_PYTHON").is_some() {
            return installed(own, offline);
        }
        let folder = cache_folder()?.join(format!("python-3.{SUITABLE}"));
        let older = || Self::find(folder.join("bin/python3").to_str(), sandbox);
        let cached = older().and_then(|older| installed(older, true));
        cached.or_else(|_| installed(own.clone(), offline)).or_else(|error| {
            if offline {
                return Err(error);
            }
            let lock = fs::File::create(cache_folder()?.join("python.lock"))?;
            lock.lock()?;
            if older().is_err() && !own.fetch_older(&folder, sandbox) {
                return Err(SetupError(format!(
                    "{error}\n{} has no wheel for Python 3.{}, and neither micromamba nor uv could get an older one. \
                     Install Python 3.{SUITABLE}, and name it in COUNTERCHECK_PYTHON.",
                    package.name, own.minor
                )));
            }
            installed(older()?, false)
        })
    }

    /// Has micromamba or uv put a suitable Python in `folder`. pip provides uv, if need be.
    fn fetch_older(&self, folder: &Path, sandbox: &Arc<Sandbox>) -> bool {
        eprintln!("installing Python 3.{SUITABLE} into {}", folder.display());
        let (place, version) = (folder.to_string_lossy(), format!("3.{SUITABLE}"));
        let run = |tool: Option<PathBuf>, args: &[&str]| {
            fs::remove_dir_all(folder).ok();
            tool.is_some_and(|tool| {
                sandbox.run(&tool, args, Limits::seconds(900)).is_ok_and(|it| it.succeeded())
            })
        };
        let uv = Package {
            name: "uv".into(),
            version: UV.into(),
            adapter: None,
            program: None,
            fork: false,
        };
        let uv = || {
            which::which("uv")
                .ok()
                .or_else(|| Some(self.install(&uv, false, sandbox).ok()?.join("bin/uv")))
        };
        let python = format!("python={version}");
        run(
            which::which("micromamba").ok(),
            &[
                "create",
                "--yes",
                "--prefix",
                &place,
                "--override-channels",
                "--channel",
                "conda-forge",
                &python,
                "pip",
            ],
        ) || run(uv(), &["venv", "--seed", "--python", &version, &place])
    }

    /// The folder that holds `package`, installed first if need be.
    fn install(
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
        // Building one from source would fail only after minutes.
        args.extend((self.minor > SUITABLE).then_some("--only-binary=:all:"));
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
