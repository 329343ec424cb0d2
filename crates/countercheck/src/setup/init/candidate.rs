//! A guess at how to run and read a program.

use std::collections::BTreeMap;

use countercheck_cnf::{Feature, Task};
use countercheck_subject::profile::{Profile, Role, Words};
use serde::Deserialize;
use toml::{Table, Value};

/// A profile in the making. What is tried and what is written both come from its keys.
#[derive(Clone, Default)]
pub(super) struct Candidate {
    /// The built-in profile that it extends, if any.
    pub(super) parent: Option<Profile>,
    /// Its own keys, apart from the program, its arguments and the tasks.
    pub(super) keys: Table,
    /// What takes the place of `{cnf}` in the arguments, if the program needs more there.
    pub(super) files: Option<Words>,
}

impl Candidate {
    pub(super) fn extending(parent: Profile) -> Self {
        Self { parent: Some(parent), ..Self::default() }
    }

    pub(super) fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.keys.insert(key.into(), value.into());
        self
    }

    pub(super) fn with_unsupported(self, features: &[Feature]) -> Self {
        let names = Vec::from_iter(features.iter().map(Feature::to_string));
        if names.is_empty() { self } else { self.with("unsupported", names) }
    }

    /// The profile, for a program that the user starts with `args`.
    pub(super) fn profile(&self, args: &[String]) -> Profile {
        // The parent's arguments go where the user has the formula.
        let around = |inner: &Words| {
            let words = args.iter().flat_map(|word| match word.as_str() {
                "{cnf}" => without_flags(&inner.0, args),
                _ => vec![word.clone()],
            });
            Words(words.collect())
        };
        let Some(parent) = self.parent.clone() else {
            let own = Profile::deserialize(self.keys.clone()).expect("our own keys are valid");
            return Profile {
                args: self.files.as_ref().map_or(Words(args.to_vec()), around),
                ..own
            };
        };
        let task_args: BTreeMap<Task, Words> =
            parent.task_args.iter().map(|(&task, inner)| (task, around(inner))).collect();
        Profile {
            args: around(&parent.args),
            task_args,
            package: None,
            version_args: None,
            ..parent
        }
    }

    /// How it departs from the competitions' formats, in a sentence each.
    pub(super) fn remarks(&self, args: &[String]) -> Vec<String> {
        let profile = self.profile(args);
        let role = match profile.role(Task::Mc) {
            Role::Compiler => Some("It is a compiler, so its circuits are checked."),
            Role::Preprocessor => {
                Some("It is a preprocessor, so the formulas that it writes are counted.")
            }
            Role::Answerer => None,
        };
        let parent = self.parent.iter().map(|p| format!("It works like {} ({}).", p.name, p.about));
        let keys = self
            .keys
            .keys()
            .filter(|key| !["circuit", "options", "type-line", "xor"].contains(&key.as_str()))
            .map(|key| {
                let habit = match key.as_str() {
                    "count-patterns" => "It prints its count in a form of its own",
                    "sat-pattern" | "unsat-pattern" => "It prints a status in a form of its own",
                    "projection" => "It reads a projection in a dialect of its own",
                    "weights" => "It reads weights in a dialect of its own",
                    "task-args" => "It needs a switch for weights",
                    "unsupported" => "Some input cannot be given to it",
                    "approximate" => "Its counts are approximate",
                    _ => "It departs from the competition's format",
                };
                format!("{habit}; the profile's `{key}` takes care of that.")
            });
        let mut remarks: Vec<_> =
            role.map(String::from).into_iter().chain(parent).chain(keys).collect();
        if remarks.is_empty() {
            remarks.push("It speaks the competition's format.".into());
        }
        if self.keys.get("xor") == Some(&true.into()) {
            remarks.push("It reads XOR clauses.".into());
        }
        remarks
    }
}

/// A profile's arguments without the flags that the user gives too, and without their values.
fn without_flags(words: &[String], own: &[String]) -> Vec<String> {
    let flag =
        |word: &str| word.split('=').next().filter(|it| it.starts_with('-')).map(String::from);
    let is_own = |word: &str| flag(word).is_some() && own.iter().any(|it| flag(it) == flag(word));
    let (mut words, mut kept) = (words.iter().peekable(), Vec::new());
    while let Some(word) = words.next() {
        if !is_own(word) {
            kept.push(word.clone());
        } else if !word.contains('=') {
            words.next_if(|it| {
                !it.starts_with('-') && !["{cnf}", "{options}"].contains(&it.as_str())
            });
        }
    }
    kept
}
