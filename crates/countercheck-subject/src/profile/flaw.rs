//! What makes a profile unusable, though each of its keys can be read.

use std::fmt::Display;

use countercheck_cnf::Task;
use countercheck_cnf::dimacs::{ProjectionStyle, WeightStyle};

use super::{CircuitForm, Pattern, Profile, Promise, is_function};

/// Why a profile cannot be used.
pub(super) struct Flaw {
    /// The key whose line to point at, if one is to blame.
    pub(super) key: Option<&'static str>,
    pub(super) cause: String,
}

impl Flaw {
    pub(super) fn of(key: &'static str, what: impl Display) -> Self {
        Self { key: Some(key), cause: format!("`{key}` {what}") }
    }
}

impl From<String> for Flaw {
    fn from(cause: String) -> Self {
        Self { key: None, cause }
    }
}

impl Profile {
    /// What is wrong with the keys taken together, if anything.
    pub(super) fn flaw(&self) -> Option<Flaw> {
        let lacks = |key, placeholder, needed: &dyn Fn(Task) -> bool| {
            let mut tasks = self.tasks.iter().copied();
            let task = tasks.find(|&task| needed(task) && !self.uses(placeholder, task))?;
            Some(Flaw::of(key, format!("is set, so add {placeholder} to its `args` for {task}")))
        };
        let unless = |holds: bool, key, what: &str| (!holds).then(|| Flaw::of(key, what));
        let Promise { epsilon, delta } = self.approximate.unwrap_or(Promise::COMPETITION);
        let natural = |value: f64| value.is_finite() && value >= 0.0;
        let names_count = |p: &Pattern| p.0.capture_names().any(|name| name == Some("count"));
        [
            unless(
                self.program.is_some() || self.package.is_some() || self.function.is_some(),
                "program",
                "is missing",
            ),
            unless(
                self.function.as_deref().is_none_or(is_function),
                "function",
                "must be `module:function`",
            ),
            unless(!self.tasks.is_empty(), "tasks", "is empty"),
            unless(natural(epsilon), "approximate", "needs an `epsilon` that is not negative"),
            unless(delta > 0.0 && delta < 1.0, "approximate", "needs a `delta` between 0 and 1"),
            unless((0.0..1.0).contains(&self.tolerance), "tolerance", "must be from 0 to below 1"),
            unless(self.uniform_within.is_none_or(natural), "uniform-within", "is negative"),
            unless(self.options.values().all(|v| !v.is_empty()), "options", "has an empty list"),
            unless(
                self.count_patterns.iter().all(names_count),
                "count-patterns",
                "needs a group (?<count>...) in each pattern",
            ),
            unless(
                self.circuit != Some(CircuitForm::Loose)
                    || !self.tasks.iter().any(|it| it.is_weighted()),
                "circuit",
                "is loose, and such a circuit has no weighted count",
            ),
            unless(
                self.writes_only_to_count(),
                "tasks",
                "must be counting tasks, as it writes a circuit or a formula",
            ),
            unless(self.max_prime.is_none_or(|most| most >= 2), "max-prime", "must be 2 or more"),
            lacks("tasks", "{prime}", &|task| task == Task::Modular && self.max_prime != Some(2)),
            lacks("options", "{options}", &|_| !self.options.is_empty()),
            lacks("projection", "{projection-file}", &|t| {
                t.is_projected() && self.projection == ProjectionStyle::Omit
            }),
            lacks("weights", "{weights-file}", &|t| {
                t.is_weighted() && self.weights == WeightStyle::Omit
            }),
        ]
        .into_iter()
        .flatten()
        .next()
    }
}
