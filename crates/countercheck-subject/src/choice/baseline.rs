//! An earlier build of a subject, which has the same profile and arguments.

use std::path::{self, Path, PathBuf};

use super::{
    Choice, command_lines, is_interpreter, is_python, locate, no_interpreter, not_found,
    set_version,
};
use crate::SetupError;

impl Choice {
    /// Reads `PROGRAM`, or `@VERSION` of a package. Where an interpreter runs a script, or a
    /// function lies in a module, another takes the place of that one.
    pub fn baseline(&self, spec: &str) -> Result<Self, SetupError> {
        let (mut other, path) = (Self { is_baseline: true, ..self.clone() }, Path::new(spec));
        let is_module = self.profile.package.as_ref().is_some_and(|it| it.adapter.is_some());
        let function = self.profile.function.as_deref().and_then(|it| it.split_once(':'));
        if let Some(version) = spec.strip_prefix('@') {
            other.program = None;
            set_version(&mut other.profile, version)?;
        } else if let Some((module, name)) =
            function.filter(|_| spec.ends_with(".py") || path.is_dir())
        {
            let path = path.canonicalize().map_err(|_| not_found(spec))?;
            let (folder, module) = find_module(module, &path)
                .ok_or_else(|| SetupError(format!("{spec} holds no module {module}")))?;
            (other.folder, other.profile.function) = (folder, Some(format!("{module}:{name}")));
        } else if let Some(script) =
            self.script().filter(|_| path.is_file() && !is_interpreter(path))
        {
            let (old, new) = (script.to_string_lossy(), path::absolute(spec)?);
            for word in command_lines(&mut other.profile).flat_map(|it| &mut it.0) {
                *word = word.replace(&*old, &new.to_string_lossy());
            }
        } else {
            let program = locate(spec, Path::new(".")).ok_or_else(|| not_found(spec))?;
            if is_module && !is_python(&program) {
                return Err(no_interpreter(&self.profile, &program));
            }
            other.program = Some(program);
        }
        Ok(other)
    }
}

/// The folder to import from, and the name there, of an earlier `module`. `path` is its file, one
/// of its packages, or a folder that holds them. It may have been renamed.
fn find_module(module: &str, path: &Path) -> Option<(PathBuf, String)> {
    let parts = Vec::from_iter(module.split('.'));
    let path = match path.ends_with("__init__.py") {
        true => path.parent()?,
        false => path,
    };
    let is_module = |it: &PathBuf| match it.is_dir() {
        true => it.join("__init__.py").is_file(),
        false => it.is_file() || it.with_extension("py").is_file(),
    };
    let mut places = (0..=parts.len())
        .map(|skipped| path.iter().chain(parts[skipped..].iter().map(AsRef::as_ref)).collect());
    let file = places.find(is_module)?.with_extension("");
    let folder = file.ancestors().nth(parts.len())?;
    Some((folder.into(), file.strip_prefix(folder).ok()?.to_str()?.replace('/', ".")))
}
