//! Running a build command.

use std::env;
use std::path::Path;

use super::git::detached;
use crate::output::decode;
use crate::process::{Child, End, Limits, Stdin, catch_signals};
use crate::{SetupError, last_lines};

/// The variables that choose compilers, flags and libraries.
const VARIABLES: &str = "CC CXX CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH \
    LIBRARY_PATH CMAKE_PREFIX_PATH PKG_CONFIG_PATH";

/// Those that are set, with their values.
pub(super) fn variables() -> impl Iterator<Item = (&'static str, String)> {
    VARIABLES.split(' ').filter_map(|name| Some((name, env::var(name).ok()?)))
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
