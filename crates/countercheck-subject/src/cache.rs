//! The folder that keeps installed packages and learned options from run to run.

use std::env;
use std::path::PathBuf;

use etcetera::{BaseStrategy, choose_base_strategy};

use crate::SetupError;

/// `COUNTERCHECK_CACHE`, or else our folder in the user's cache.
pub fn cache_folder() -> Result<PathBuf, SetupError> {
    let own = env::var_os("COUNTERCHECK_CACHE").filter(|it| !it.is_empty()).map(PathBuf::from);
    let folder =
        own.or_else(|| Some(choose_base_strategy().ok()?.cache_dir().join("countercheck")));
    let homeless = || SetupError("there is no home folder; set COUNTERCHECK_CACHE".into());
    Ok(std::path::absolute(folder.ok_or_else(homeless)?)?)
}
