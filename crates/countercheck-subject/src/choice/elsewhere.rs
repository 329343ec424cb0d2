//! A subject as another tree of its checkout has built it.

use std::path::{self, Component, Path};
use std::sync::Arc;

use super::{Choice, command_lines, is_interpreter};
use crate::checkout::{Checkout, Tree};
use crate::coverage::Coverage;
use crate::process::Sandbox;
use crate::profile::Catalog;
use crate::python::{Python, is_named_python};
use crate::{SetupError, pattern};

impl Choice {
    /// As [`Self::named`], for a program that need not have been built in the checkout.
    pub fn unbuilt(spec: &str, catalog: &Catalog) -> Result<Self, SetupError> {
        let (name, given) = spec.split_once('=').unzip();
        let mut choice = Self::named(spec, catalog).or_else(|error| {
            name.map_or(Err(error), |name| {
                Ok(Self::new(catalog.get(name)?, None, catalog.folder(name)))
            })
        })?;
        let own = choice.profile.program.as_ref().map(|it| choice.folder.join(it));
        let path = given.map(path::absolute).or(own.map(path::absolute));
        choice.program = choice.program.or(path.transpose()?);
        Ok(choice)
    }

    /// The same subject with the files of `tree` in the place of the checkout's.
    pub fn within(&self, tree: &Tree) -> Result<Self, SetupError> {
        let (mut other, root) = (self.clone(), &tree.checkout.root);
        let found = |path: &Path| tree.place_of(path).filter(|it| it.exists());
        let installed =
            |name: &Path| Some(tree.installed()?.join(name.file_name()?)).filter(|it| it.exists());
        other.folder = tree.place_of(&self.folder).unwrap_or(other.folder);
        let own = self
            .script()
            .or(self.program.clone().filter(|it| !self.is_python_module() && !is_interpreter(it)));
        if let Some(own) =
            own.filter(|it| it.starts_with(root) && found(it).or(installed(it)).is_none())
        {
            let name = own.strip_prefix(root).unwrap_or(&own).display();
            return Err(SetupError(match &tree.checkout.build {
                Some(build) => format!("`{build}` does not make {name} in a clean clone"),
                None => format!(
                    "{name} is not in git, and the profile does not say how it is built. Add `build = \"COMMAND\"` to it in countercheck.toml, or run `countercheck init`"
                ),
            }));
        }
        let program = self.program.as_deref().filter(|_| !self.is_python_module());
        let name = program.or(self.is_python_module().then_some("python".as_ref()));
        other.program =
            self.program.as_deref().and_then(found).or(name.and_then(installed)).or(other.program);
        for word in command_lines(&mut other.profile).flat_map(|it| &mut it.0) {
            if let Some(at) = word.find(&*root.to_string_lossy())
                && let Some(path) = found(word[at..].as_ref())
            {
                word.replace_range(at.., &path.to_string_lossy());
            }
        }
        // An argument may name a file that only the build makes.
        Ok(Self {
            built_in: tree.own_folders(),
            built_from: tree.version.clone(),
            ..Self::new(other.profile, other.program, &other.folder)
        })
    }

    /// The same, with each reply saying which changed lines ran.
    pub fn measured(self, coverage: Arc<Coverage>) -> Self {
        Self { coverage: Some(coverage), ..self }
    }

    /// Whether it runs in a worker, which lives on from call to call.
    pub fn is_python_module(&self) -> bool {
        self.profile.function.is_some()
            || self.profile.package.as_ref().is_some_and(|it| it.adapter.is_some())
    }

    /// The checkout that it is built from. It is an error if the build puts it anywhere but there,
    /// beside it or into Python, as another build would overwrite it.
    pub fn checkout(&self) -> Result<Checkout, SetupError> {
        let mut checkout = Checkout::find(&self.folder, self.profile.build.clone())?;
        let (program, root) = (self.program.as_deref(), checkout.root.clone());
        let inner = program.and_then(|it| it.strip_prefix(&root).ok());
        if let [Component::ParentDir, name, ..] =
            Vec::from_iter(inner.iter().flat_map(|it| it.components()))[..]
        {
            checkout.build_folder = Some(root.with_file_name(name));
        }
        let installs = |build: &String| {
            self.is_python_module()
                || pattern(r"\b(pip3?|setup\.py|maturin|poetry)\b").is_match(build)
        };
        if checkout.build.as_ref().is_some_and(installs) {
            let own = program.filter(|it| self.is_python_module() || is_named_python(it));
            let own = own.and_then(Path::to_str);
            checkout.python = Some(Python::find(own, &Sandbox::new()?)?.executable);
        } else if inner.is_none()
            && self.profile.function.is_none()
            && !program.is_some_and(is_interpreter)
        {
            return Err(SetupError(format!(
                "{} is not in the checkout, so no other build can be made of it. In the profile, set `program` to the file that the build makes, by its path from there",
                self.describe()
            )));
        }
        Ok(checkout)
    }
}
