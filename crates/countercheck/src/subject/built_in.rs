//! The subjects that are part of this program.

use countercheck_cnf::{Goal, Task, number};
use countercheck_oracle::{self as oracle, Budget, End, Sampler};
use countercheck_subject::profile::{Checked, Profile};
use countercheck_subject::{Answer, Runner, samples_wanted};

pub(crate) const BUILT_IN_COUNTER: &str = "builtin";
pub(crate) const BUILT_IN_SAMPLER: &str = "quicksampler";

pub(crate) fn built_in_profiles() -> [Profile; 2] {
    let profile = |name: &str, about: &str, tasks: &[Task]| Profile {
        name: name.into(),
        about: about.into(),
        checked: Checked::Real,
        tasks: tasks.to_vec(),
        ..Profile::in_process()
    };
    let counting = [&Task::COUNTING[..], &[Task::Complex, Task::Modular]].concat();
    [
        Profile { xor: true, ..profile(BUILT_IN_COUNTER, "our own exact counter", &counting) },
        profile(BUILT_IN_SAMPLER, "our own sampler", &[Task::Sample]),
    ]
}

pub(crate) fn built_in_runner(profile: Profile) -> Runner {
    let budget = Budget::millis(1000);
    let version = format!("countercheck {}", env!("CARGO_PKG_VERSION"));
    Runner::function(profile, version, move |case| {
        if case.goal != Goal::Sample {
            return oracle::answer(&case.problem, case.goal, budget).map(Answer::exact);
        }
        let mut sampler = Sampler::new(&case.problem, case.seed.into()).with_budget(budget);
        let assignments: Vec<_> = sampler.by_ref().take(samples_wanted(&case.problem)).collect();
        let satisfiable = !assignments.is_empty();
        (satisfiable || sampler.end() == Some(End::Exhausted))
            .then(|| Answer { assignments, ..Answer::exact(number::int(u8::from(satisfiable))) })
    })
}
