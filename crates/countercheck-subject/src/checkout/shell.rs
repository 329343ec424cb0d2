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

pub(super) fn environment() -> impl Iterator<Item = (String, String)> {
    env::vars_os().filter_map(|it| it.0.into_string().ok().zip(it.1.into_string().ok()))
}

pub(super) fn shell(line: &str, folder: &Path) -> duct::Expression {
    detached(duct::cmd!("/bin/sh", "-ec", line).dir(folder))
}

pub(super) fn first_on_path(command: duct::Expression, folder: &Path) -> duct::Expression {
    let mut path = folder.as_os_str().to_owned();
    path.extend([":".into(), env::var_os("PATH").unwrap_or_default()]);
    command.env("PATH", path)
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
