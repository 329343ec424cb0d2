//! Ordinary projections and weights, for any formula.

use countercheck_cnf::number::int;
use countercheck_cnf::{Case, Goal, Number, Problem, Task, Weight};
use num_bigint::BigInt;
use num_traits::Zero;
use rand::RngExt;

use crate::random::Random;

/// The goal of an input, and whether it has a projection and weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    pub goal: Goal,
    pub projected: bool,
    pub weighted: bool,
}

/// How one variable is counted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Role {
    pub shown: bool,
    /// The weights of false and of true, times [`Mode::one`], so that sums need no fractions.
    /// Neither is zero.
    pub weight: [u32; 2],
}

impl Mode {
    pub(crate) fn draw(task: Task, rng: &mut Random) -> Self {
        let projected = task.is_projected() || (task == Task::Sample && rng.random());
        Self { goal: task.into(), projected, weighted: task.is_weighted() }
    }

    /// What stands for the weight 1 in a [`Role`].
    pub(crate) fn one(self) -> u32 {
        if self.weighted { 100 } else { 1 }
    }

    /// Roles for `vars` variables, of which at least one is shown.
    pub(crate) fn roles(self, vars: u32, rng: &mut Random) -> Vec<Role> {
        let vars = vars as usize;
        let shown = if self.projected && vars > 0 { shown(vars, rng) } else { vec![true; vars] };
        let style = rng.random_range(0..6);
        let mut weight = || if self.weighted { weight(style, rng) } else { [1, 1] };
        shown.into_iter().map(|shown| Role { shown, weight: weight() }).collect()
    }

    /// The case that asks this mode's question of the formula.
    pub(crate) fn case(self, mut problem: Problem, roles: &[Role]) -> Case {
        let shown = || (1..).zip(roles).filter(|(_, role)| role.shown);
        if self.projected {
            problem = problem.projected(shown().map(|(var, _)| var));
        }
        if self.weighted {
            problem = problem.weighted(shown().map(|(var, role)| {
                let [negative, positive] =
                    role.weight.map(|weight| Number::new(weight.into(), self.one().into()));
                (var, Weight::new(positive, negative))
            }));
        }
        Case::new(problem, self.goal)
    }

    /// The case for the formula under fresh roles.
    pub(crate) fn random_case(self, problem: Problem, rng: &mut Random) -> Case {
        let roles = self.roles(problem.vars, rng);
        self.case(problem, &roles)
    }

    /// The answer, from the count under the roles' scaled weights.
    pub(crate) fn answer(self, total: BigInt, roles: &[Role]) -> Number {
        let shown = roles.iter().filter(|role| role.shown).count() as u32;
        match self.goal {
            Goal::Count if self.weighted => Number::new(total, BigInt::from(self.one()).pow(shown)),
            Goal::Count => int(total),
            _ => int(u8::from(!total.is_zero())),
        }
    }
}

fn shown(vars: usize, rng: &mut Random) -> Vec<bool> {
    let scattered = |density: f64, rng: &mut Random| {
        let surely = rng.random_range(0..vars);
        (0..vars).map(|index| index == surely || rng.random_bool(density)).collect()
    };
    match rng.random_range(0..10) {
        0 => vec![true; vars],
        1 | 2 => {
            let prefix = rng.random_range(1..=vars);
            (0..vars).map(|index| index < prefix).collect()
        }
        3 => scattered(1.0 / vars as f64, rng),
        4 => scattered(1.0 - 1.0 / vars as f64, rng),
        _ => scattered(rng.random(), rng),
    }
}

/// In hundredths: probabilities, or unrelated numbers on either side of 1.
fn weight(style: u32, rng: &mut Random) -> [u32; 2] {
    let normalised = |positive: u32| [100 - positive, positive];
    match style {
        0 => normalised(10 * rng.random_range(1..10)),
        1 | 2 => normalised(rng.random_range(1..100)),
        3 => [(); 2].map(|()| 10 * rng.random_range(1..=15)),
        4 => [(); 2].map(|()| rng.random_range(1..=300)),
        _ if rng.random() => [100, 100],
        _ => weight(rng.random_range(0..5), rng),
    }
}
