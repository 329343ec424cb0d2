//! Running a build command.

use std::collections::BTreeMap;
use std::env;
use std::path::Path;

use super::git::detached;
use crate::output::decode;
use crate::process::{Child, End, Limits, Stdin, catch_signals};
use crate::{SetupError, last_lines};

/// The variables that choose compilers, flags and libraries.
const VARIABLES: &str = "CC CXX CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH \
    LIBRARY_PATH PKG_CONFIG_PATH";

/// Those that are set, and CMake's own, with their values.
pub(super) fn variables() -> BTreeMap<String, String> {
    let is_cmakes = |name: &str| name.starts_with("CMAKE_") && name != "CMAKE_BUILD_PARALLEL_LEVEL";
    environment()
        .filter(|(name, _)| is_cmakes(name) || VARIABLES.split(' ').any(|it| it == name))
        .collect()
}

/// Whether a variable only says where tools and libraries are. Any other may say where to write.
pub(super) fn is_only_read(name: &str) -> bool {
    const OTHERS: &str = "PATH LD_LIBRARY_PATH PYTHONPATH VIRTUAL_ENV CONDA_PREFIX CMAKE_PREFIX_PATH \
        CMAKE_TOOLCHAIN_FILE";
    VARIABLES.split(' ').chain(OTHERS.split(' ')).any(|it| it == name)
}

pub(super) fn environment() -> impl Iterator<Item = (String, String)> {
    env::vars_os().filter_map(|it| it.0.into_string().ok().zip(it.1.into_string().ok()))
}

pub(super) fn shell(line: &str, folder: &Path) -> duct::Expression {
    detached(duct::cmd!("/bin/sh", "-ec", line).dir(folder))
}

/// Builds something, and shows its output only if that fails.
pub(super) fn run(what: &str, command: &duct::Expression) -> Result<(), SetupError> {
    const DAY: Limits = Limits::seconds(24 * 3600);
    catch_signals()?;
    eprintln!("building {what}");
    let mut child = Child::start(&command.stderr_to_stdout(), Stdin::Nothing)?;
    if child.watch(&[], DAY, |_| false)? == Some(End::Code(0)) {
        return Ok(());
    }
    let printed = last_lines(&decode(&child.stdout.take()), 25);
    Err(SetupError(format!("the build of {what} failed. It ended with:\n{printed}")))
}
