//! The folder that keeps installed packages and learned options from run to run.

use std::env;
use std::path::PathBuf;

use crate::SetupError;

/// `COUNTERCHECK_CACHE`, or else our folder in the user's cache.
pub fn cache_folder() -> Result<PathBuf, SetupError> {
    let var = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = var("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    let folder = var("COUNTERCHECK_CACHE").or_else(|| Some(shared?.join("countercheck")));
    let homeless = || SetupError("there is no home folder; set COUNTERCHECK_CACHE".into());
    Ok(std::path::absolute(folder.ok_or_else(homeless)?)?)
}
