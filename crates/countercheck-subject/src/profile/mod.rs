//! What is known about a subject: how to run it, how to read it, and what it supports.

mod catalog;
mod flaw;
mod mode;

use std::collections::BTreeMap;

use countercheck_cnf::dimacs::{Dialect, ProjectionStyle, WeightStyle};
use countercheck_cnf::{Case, Feature, Field, Goal, Options, Task, includes};
use regex::{Regex, RegexBuilder};
use serde::Deserialize;

pub use catalog::{Catalog, nearest};
pub use mode::Mode;

/// One `[counter.NAME]` table. `docs/adding-a-counter.md` describes each key.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Profile {
    /// The table's name.
    #[serde(skip)]
    pub name: String,
    /// The profile whose keys this one starts from.
    pub extends: Option<String>,
    /// What the subject is, in a few words.
    pub about: String,
    /// The counter that it is a build or version of. These share their faults, and so one vote.
    pub family: Option<String>,
    /// How to get the program.
    pub get: String,
    /// What the profile was checked against.
    pub checked: Checked,

    /// The program: a name on PATH, or a path.
    pub program: Option<String>,
    /// The shell command that builds the program.
    pub build: Option<String>,
    /// The profile to use when the program is not there.
    pub otherwise: Option<String>,
    /// For a Python module: the profile to use when the user names a native build.
    pub native: Option<String>,
    /// Files beside the program that it looks for in its working folder.
    pub helpers: Vec<String>,
    /// A Python function that counts, as `module:function`. `program` is then the interpreter.
    pub function: Option<String>,
    /// The Python package that holds the subject.
    pub package: Option<Package>,
    /// Arguments that make the program print its version.
    pub version_args: Option<Words>,

    /// The tasks that it supports.
    pub tasks: Vec<Task>,
    /// The arguments, with placeholders.
    pub args: Words,
    /// Arguments that replace `args` for one task.
    pub task_args: BTreeMap<Task, Words>,
    /// Other ways in which it does some of its tasks.
    pub modes: Vec<Mode>,
    /// Options that must not change an answer, with their values.
    pub options: BTreeMap<String, Vec<String>>,
    /// Whether more options are learned from its `--help`.
    pub learn_options: bool,
    /// Options that are never to be learned.
    pub skip_options: Vec<String>,

    /// Whether the file names its task in a `c t` line.
    pub type_line: bool,
    /// How the projection is passed.
    pub projection: ProjectionStyle,
    /// How the weights are passed.
    pub weights: WeightStyle,

    /// What a compiler promises of its circuit.
    pub circuit: Option<CircuitForm>,

    /// Where the count stands in the output, if not in the competition's lines.
    pub count_patterns: Vec<Pattern>,
    /// Output that means satisfiable, if not the competition's line.
    pub sat_pattern: Option<Pattern>,
    /// Output that means unsatisfiable, if not the competition's line.
    pub unsat_pattern: Option<Pattern>,
    /// Exit codes that may come with an answer.
    pub exit_codes: Vec<i32>,
    /// Exit codes that a solver may give for satisfiable.
    pub sat_exit_codes: Vec<i32>,
    /// Exit codes that a solver may give for unsatisfiable.
    pub unsat_exit_codes: Vec<i32>,

    /// How many leading digits are right, for tasks that it computes in floating point.
    pub digits: BTreeMap<Task, u8>,
    /// A flat relative error that is accepted in every count.
    pub tolerance: f64,
    /// The promise of an approximate counter.
    pub approximate: Option<Promise>,
    /// Whether an answer that it calls approximate is judged as such, as nobody has said what it is.
    #[serde(skip)]
    pub is_taken_at_its_word: bool,
    /// A sampler's promise: each solution's chance is within a factor 1 + this of uniform.
    pub uniform_within: Option<f64>,

    /// What it must not be given.
    pub unsupported: Vec<Feature>,
    /// Whether it takes XOR clauses.
    pub xor: bool,
    /// The options that it needs for a formula with XOR clauses.
    pub xor_options: Options,
    /// The options that it needs for a projected formula of the task `complex` or `modular`.
    pub projection_options: Options,
    /// The most that the prime of a `modular` case may be.
    pub max_prime: Option<u64>,
    /// The most variables in a generated formula.
    pub max_variables: Option<u32>,
}

/// What a built-in profile was checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Checked {
    /// It has been run against the real program.
    Real,
    /// Its reader has been run on recorded output.
    Transcripts,
    /// It was written from source code alone.
    Source,
    /// It is the user's own.
    No,
}

/// What a compiler promises of its circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CircuitForm {
    /// It is decomposable and deterministic.
    DDnnf,
    /// It is smooth too.
    Smooth,
    /// It is deterministic and has a path for each solution, but a conjunction may share variables.
    Loose,
}

/// In which form a subject gives its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It prints it.
    Answerer,
    /// It writes a circuit.
    Compiler,
    /// It writes a formula that has the same count.
    Preprocessor,
}

/// A Python package that holds a subject.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Package {
    /// Its name for pip.
    pub name: String,
    /// The version to install.
    pub version: String,
    /// The adapter in `workers/` that drives its module.
    pub adapter: Option<String>,
    /// The path of a native program inside the package.
    pub program: Option<String>,
    /// Whether that program is the package's own fork, which may have other faults than the original.
    #[serde(default)]
    pub fork: bool,
}

/// An approximate counter's promise: within a factor 1 + ε, with probability at least 1 - δ.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Promise {
    /// The tolerance ε.
    pub epsilon: f64,
    /// The chance δ of a miss.
    pub delta: f64,
}

impl Promise {
    /// What an answer marked `approx` is held to when the program has no profile.
    pub const COMPETITION: Self = Self { epsilon: 0.8, delta: 0.2 };
}

/// A command line, written as one string and split as a shell would, but never given to one.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Words(pub Vec<String>);

/// A regular expression whose `^` and `$` match at each line.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern(pub(crate) Regex);

/// What `{...}` may name in arguments.
const PLACEHOLDERS: &str = "{cnf}, {smtlib}, {options}, {seed}, {epsilon}, {delta}, {samples}, {dir}, \
                            {projection-file}, {weights-file}, {result-file}, {circuit}, {reduced}, {prime}";

impl Default for Profile {
    /// A program that follows the competitions' specifications.
    fn default() -> Self {
        Self {
            name: String::new(),
            extends: None,
            family: None,
            native: None,
            helpers: Vec::new(),
            about: String::new(),
            get: String::new(),
            checked: Checked::No,
            program: None,
            build: None,
            function: None,
            otherwise: None,
            package: None,
            version_args: None,
            tasks: vec![Task::Mc],
            args: Words(vec!["{options}".into(), "{cnf}".into()]),
            task_args: BTreeMap::new(),
            modes: Vec::new(),
            options: BTreeMap::new(),
            learn_options: true,
            skip_options: Vec::new(),
            type_line: true,
            projection: ProjectionStyle::Show,
            weights: WeightStyle::Lines,
            circuit: None,
            count_patterns: Vec::new(),
            sat_pattern: None,
            unsat_pattern: None,
            exit_codes: vec![0, 10, 20],
            sat_exit_codes: vec![10],
            unsat_exit_codes: vec![20],
            digits: BTreeMap::new(),
            tolerance: 0.0,
            approximate: None,
            is_taken_at_its_word: false,
            uniform_within: None,
            unsupported: Vec::new(),
            xor: false,
            xor_options: Options::new(),
            projection_options: Options::new(),
            max_prime: None,
            max_variables: None,
        }
    }
}

impl Profile {
    /// The profile of a function in this process, which reads no file and has no arguments.
    pub fn in_process() -> Self {
        Self { args: Words::default(), unsupported: vec![Feature::Layout], ..Self::default() }
    }

    /// The same for a Python function, which gets lists and doubles, and no file.
    pub fn of_function(mut self, function: &str) -> Self {
        self.args.0.retain(|word| word == "{seed}");
        let implied = [Feature::Layout, Feature::BeyondDoubles].into_iter();
        self.unsupported
            .extend(Vec::from_iter(implied.filter(|it| !self.unsupported.contains(it))));
        Self { function: Some(function.into()), ..self }
    }

    /// The first thing in the case that the subject must not be given.
    pub fn unsupported_in(&self, case: &Case) -> Option<Feature> {
        let layout = (!self.takes_layout(case.task())).then_some(Feature::Layout);
        let xor = (!self.xor || case.goal == Goal::Sample).then_some(Feature::Xor);
        let unwritable = (self.weights == WeightStyle::Cachet).then_some([
            Feature::UnnormalisedWeight,
            Feature::LargeWeight,
            Feature::NegativeWeight,
        ]);
        let mut unsupported = self
            .unsupported
            .iter()
            .copied()
            .chain(layout)
            .chain(xor)
            .chain(unwritable.into_iter().flatten());
        let mode = || self.is_in_foreign_mode(case).then_some(Feature::Options);
        unsupported.find(|it| it.is_in(case)).or_else(|| self.beyond_its_field(case)).or_else(mode)
    }

    /// Modulo a prime, tools take whole weights that are not negative.
    fn beyond_its_field(&self, case: &Case) -> Option<Feature> {
        let Field::Modulo(prime) = case.problem.field else { return None };
        let mut weights = case.problem.weights.iter().flatten().flat_map(|(_, it)| it.both());
        match weights.find(|it| !it.is_integer() || it.is_negative()) {
            Some(it) => Some(if it.is_integer() {
                Feature::NegativeWeight
            } else {
                Feature::FractionWeight
            }),
            None => self.max_prime.is_some_and(|most| prime > most).then_some(Feature::Modulus),
        }
    }

    /// The options of a call: the case's own, and those that its formula needs.
    pub(crate) fn options_for(&self, case: &Case) -> Options {
        let mut options = case.options.clone();
        if !case.problem.xors.is_empty() {
            options.extend(self.xor_options.clone());
        }
        if case.problem.projection.is_some() && case.problem.field != Field::Rational {
            options.extend(self.projection_options.clone());
        }
        options
    }

    /// The modes in which it can be given a case, beside that of its arguments.
    pub fn modes_for(&self, case: &Case) -> Vec<&Mode> {
        let takes_options = self.takes_options(case.task());
        self.modes.iter().filter(|it| takes_options && it.serves(case)).collect()
    }

    /// Whether a case's options choose a mode, but none that is for that case.
    fn is_in_foreign_mode(&self, case: &Case) -> bool {
        let mut names = self.modes.iter().flat_map(|it| it.options.keys());
        names.any(|it| case.options.contains_key(it) && !self.options.contains_key(it))
            && !self.modes_for(case).iter().any(|it| includes(&case.options, &it.options))
    }

    /// In which form it answers this task.
    pub fn role(&self, task: Task) -> Role {
        if self.circuit.is_some() || self.uses("{circuit}", task) {
            Role::Compiler
        } else if self.uses("{reduced}", task) {
            Role::Preprocessor
        } else {
            Role::Answerer
        }
    }

    /// Whether a case's layout reaches the subject. An SMT-LIB file has none.
    pub fn takes_layout(&self, task: Task) -> bool {
        !self.unsupported.contains(&Feature::Layout) && !self.uses("{smtlib}", task)
    }

    /// Whether it can be given this text of a user's in place of our rewrite of the case.
    pub fn reads(&self, text: &str, case: &Case) -> bool {
        let task = case.task();
        self.takes_layout(task)
            && self.uses("{cnf}", task)
            && self.dialect(task).reads(text, &case.problem)
    }

    /// Whether a case's seed reaches the subject.
    pub fn takes_seed(&self, task: Task) -> bool {
        self.uses("{seed}", task)
    }

    /// Whether a case's options reach the subject.
    pub fn takes_options(&self, task: Task) -> bool {
        !self.unsupported.contains(&Feature::Options) && self.uses("{options}", task)
    }

    /// Every word of its arguments, for all of its tasks.
    pub fn all_args(&self) -> impl Iterator<Item = &str> {
        self.tasks.iter().flat_map(|&task| self.args_for(task)).map(String::as_str)
    }

    pub(crate) fn uses(&self, placeholder: &str, task: Task) -> bool {
        self.args_for(task).iter().any(|word| word.contains(placeholder))
    }

    pub(crate) fn args_for(&self, task: Task) -> &[String] {
        &self.task_args.get(&task).unwrap_or(&self.args).0
    }

    /// How the formula's file is written for this task.
    pub(crate) fn dialect(&self, task: Task) -> Dialect {
        let type_line = self.type_line && Goal::from(task) == Goal::Count;
        Dialect { type_line, projection: self.projection, weights: self.weights }
    }

    /// Whether every file of this task has one of the competition's `c t` lines, with the task's name.
    pub(crate) fn names_task(&self, task: Task) -> bool {
        self.type_line
            && Task::COUNTING.contains(&task)
            && self.projection != ProjectionStyle::Omit
            && self.weights != WeightStyle::Omit
    }

    pub(crate) fn writes_only_to_count(&self) -> bool {
        self.tasks.iter().all(|&it| Task::COUNTING.contains(&it) || self.role(it) == Role::Answerer)
    }
}

/// Whether a word has the form `module:function`.
pub(crate) fn is_function(word: &str) -> bool {
    crate::pattern(r"^[A-Za-z_][\w.]*:[A-Za-z_]\w*$").is_match(word)
}

impl TryFrom<String> for Words {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let words = shell_words::split(&text).map_err(|error| error.to_string())?;
        let named = words.iter().flat_map(|word| {
            let after_braces = word.split('{').skip(1);
            after_braces.filter_map(|rest| Some(rest.split_once('}')?.0))
        });
        // Braces around anything but a plain word belong to the program, as in an awk script.
        let plain = |name: &&str| {
            name.len() > 1 && name.bytes().all(|b| b.is_ascii_lowercase() || b == b'-' || b == b'_')
        };
        match named.filter(plain).find(|name| !PLACEHOLDERS.contains(&format!("{{{name}}}"))) {
            Some(name) => Err(format!("unknown placeholder {{{name}}}; there are {PLACEHOLDERS}")),
            None => Ok(Self(words)),
        }
    }
}

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, regex::Error> {
        RegexBuilder::new(&text).multi_line(true).crlf(true).build().map(Self)
    }
}
