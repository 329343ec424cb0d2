//! Random members of TestMC's bounded-exhaustive space (Usman, Wang and Khurshid, 2020).

use countercheck_cnf::Task;
use rand::RngExt;
use rand::seq::index;

use crate::bound::{Formula, clause_count};
use crate::generator::{Request, independent};
use crate::parameters::Values;
use crate::random::Random;
use crate::{Generator, Input, Parameter, solutions};

pub(super) const GENERATOR: Generator = Generator {
    name: "enumerator",
    about: "tiny formulas from TestMC's bounded-exhaustive space",
    // It shows no fault that other generators do not.
    share: 0.5,
    sizes: |task| (task != Task::Qbf).then_some(2..=4),
    parameters: &[MAX_VARS, MAX_CLAUSES],
    check: independent,
    generate,
};

const MAX_VARS: Parameter =
    Parameter { name: "max-vars", about: "the most variables", values: Values::Whole(1, 16) };
const MAX_CLAUSES: Parameter =
    Parameter { name: "max-clauses", about: "the most clauses", values: Values::Whole(1, 64) };

fn generate(request: &Request, rng: &mut Random) -> Input {
    let max_vars = request.settings.whole(&MAX_VARS).unwrap_or(request.size);
    let all = clause_count(max_vars) as usize;
    let most = all.min(request.settings.whole(&MAX_CLAUSES).unwrap_or(4) as usize);
    // Nearly all of the space has the most clauses; the smaller sets get more than their share.
    let clauses = rng.random_range(1..=most).max(rng.random_range(1..=most));
    let picked = index::sample(rng, all, clauses);
    let mut codes: Vec<u64> = picked.into_iter().map(|index| index as u64 + 1).collect();
    codes.sort_unstable();
    let vars = codes[clauses - 1].ilog(3) + 1;
    let problem = Formula::new(vars, &codes).problem;
    let mut roles = request.mode.roles(vars, rng);
    // The space holds only projections on the first variables.
    roles.sort_by_key(|role| !role.shown);
    let rows = solutions::of_clauses(vars, &problem.clauses);
    let case = request.mode.case(problem, &roles);
    let known = solutions::answer(&case, rows, solutions::bit);
    Input::new(case, Some(known))
}
