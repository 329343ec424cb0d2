//! A named source of cases, as a proptest strategy.

use std::ops::RangeInclusive;

use countercheck_cnf::{Task, Var};
use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::TestRunner;
use rand::{RngExt, SeedableRng};

use crate::mode::Mode;
use crate::parameters::Settings;
use crate::random::Random;
use crate::{CaseTree, Input, Parameter, ParameterError, Parameters, field, sampling};

/// A named source of cases.
#[derive(Clone, Copy, Debug)]
pub struct Generator {
    /// The name that users type.
    pub name: &'static str,
    /// What it makes, in a line.
    pub about: &'static str,
    /// Its share of a run's time, where 1 is usual.
    pub share: f64,
    pub(crate) sizes: fn(Task) -> Option<RangeInclusive<u32>>,
    pub(crate) parameters: &'static [Parameter],
    /// Refuses values that are each in range but impossible together, or at this size.
    pub(crate) check: fn(Var, &Settings) -> Result<(), ParameterError>,
    pub(crate) generate: fn(&Request, &mut Random) -> Input,
}

/// What one input must fit.
pub(crate) struct Request<'a> {
    pub mode: Mode,
    /// At least 1, and at most the end of the generator's range.
    pub size: Var,
    pub settings: &'a Settings,
}

impl Generator {
    /// The useful range of sizes, or `None` if the generator does not serve the task.
    pub fn sizes(&self, task: Task) -> Option<RangeInclusive<u32>> {
        // Exact complex weights are slow to multiply, and the limits on size are the same in any field.
        let most = if task.is_ordered() { u32::MAX } else { 150 };
        (self.sizes)(task).map(|sizes| (*sizes.start()).min(most)..=(*sizes.end()).min(most))
    }

    /// Whether its formulas have XOR clauses, which few subjects take.
    pub fn makes_xors(&self) -> bool {
        self.name == "xor"
    }

    /// What a user may set.
    pub fn parameters(&self) -> &[Parameter] {
        self.parameters
    }

    /// Cases of `task` with about `size` variables, and no more unless `parameters` ask for more.
    ///
    /// A size past the end of [`Self::sizes`] counts as that end.
    pub fn strategy(
        &self,
        task: Task,
        size: u32,
        parameters: &Parameters,
    ) -> Result<
        impl Strategy<Value = Input, Tree = CaseTree> + Clone + Send + Sync + use<>,
        ParameterError,
    > {
        let unserved = || format!("the generator {} makes no {task} cases", self.name);
        let sizes = self.sizes(task).ok_or_else(unserved).map_err(ParameterError)?;
        let size = size.clamp(1, *sizes.end());
        let settings = Settings::read(self.name, self.parameters, parameters)?;
        (self.check)(size, &settings)?;
        Ok(Cases {
            generator: *self,
            task,
            size,
            settings,
            max_prime: parameters.max_prime.unwrap_or(i32::MAX as u64),
        })
    }
}

/// The check of a generator whose parameters do not constrain each other.
pub(crate) fn independent(_: Var, _: &Settings) -> Result<(), ParameterError> {
    Ok(())
}

#[derive(Clone, Debug)]
struct Cases {
    generator: Generator,
    task: Task,
    size: Var,
    settings: Settings,
    max_prime: u64,
}

impl Strategy for Cases {
    type Tree = CaseTree;
    type Value = Input;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let rng = &mut Random::seed_from_u64(runner.rng().random());
        let mode = Mode::draw(field::base_task(self.task, rng), rng);
        let request = Request { mode, size: self.size, settings: &self.settings };
        let mut next = || (self.generator.generate)(&request, rng);
        Ok(CaseTree::new(match self.task {
            Task::Sample => sampling::pick(next),
            Task::Complex => field::complex(next(), rng),
            Task::Modular => field::modular(next(), self.max_prime, rng),
            _ => next(),
        }))
    }
}
