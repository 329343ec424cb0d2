use countercheck_cnf::{Problem, Task};
use countercheck_gen::{GENERATORS, Parameters};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::{assert_sound, generator, inputs_with, pairings};

fn first(name: &str, task: Task, size: u32, set: &[(&str, &str)]) -> Problem {
    inputs_with(name, task, size, set).next().unwrap().case.problem
}

#[track_caller]
fn refuses(name: &str, task: Task, set: &[(&str, &str)], message: &str) {
    let parameters: Parameters = set.iter().copied().collect();
    assert_eq!(generator(name).strategy(task, 10, &parameters).unwrap_err().to_string(), message);
}

#[test]
fn parameters_override_the_size() {
    let problem = first("3satgen", Task::Mc, 5, &[("variables", "50"), ("ratio", "4.2")]);
    assert_eq!((problem.vars, problem.clauses.len()), (50, 210));
    let problem =
        first("cnfuzz", Task::Sat, 5, &[("layers", "7"), ("width", "10"), ("ratio", "3")]);
    assert_eq!((problem.vars, problem.clauses.len()), (70, 210));
    let set = [("variables", "12"), ("clauses", "24"), ("literals", "5")];
    let problem = first("clause-builder", Task::Sat, 3, &set);
    assert_eq!((problem.vars, problem.clauses.literals().len()), (12, 120));
    assert!(first("fuzzsat", Task::Sat, 3, &[("inputs", "100")]).vars > 200);
}

#[test]
fn blocksqbf_has_the_papers_settings_at_its_largest_size() {
    let problem = first("blocksqbf", Task::Qbf, 50, &[]);
    assert_eq!(Vec::from_iter(problem.prefix.iter().map(|block| block.vars.len())), [15, 10, 25]);
    assert_eq!((problem.clauses.len(), problem.clauses.literals().len()), (160, 800));
}

#[test]
fn what_cannot_be_made_says_why() {
    refuses("parity", Task::Qbf, &[], "the generator parity makes no qbf cases");
    let unknown = "the generator 3satgen has no parameter `rate`; it has variables, ratio";
    refuses("3satgen", Task::Mc, &[("rate", "4")], unknown);
    let range = "`ratio` must be a number from 0 to 100, not `nan`";
    refuses("3satgen", Task::Mc, &[("ratio", "nan")], range);
    let blocks = "`literals` needs one number for each of 2 blocks";
    refuses("blocksqbf", Task::Qbf, &[("variables", "3,3"), ("literals", "1")], blocks);
    let literals = "a block of 2 variables cannot give 3 literals";
    refuses("blocksqbf", Task::Qbf, &[("variables", "2"), ("literals", "3")], literals);
    let clauses = "these blocks allow 4 different clauses, not 5";
    refuses("blocksqbf", Task::Qbf, &[("variables", "1,1"), ("clauses", "5")], clauses);
    refuses(
        "qbfuzz",
        Task::Qbf,
        &[("min", "6"), ("max", "5")],
        "`min` is 6, which is above `max`, 5",
    );
}

#[test]
fn any_two_small_values_are_refused_or_give_a_sound_draw() {
    let values = ["0", "1", "2", "4", "0.5", "-1", "", "1,2"];
    let mut runner = TestRunner::deterministic();
    for (generator, task) in pairings().filter(|(_, task)| !task.is_weighted()) {
        let settings =
            generator.parameters().iter().flat_map(|it| values.map(|value| (it.name, value)));
        for (one, other) in
            settings.clone().flat_map(|one| settings.clone().map(move |it| (one, it)))
        {
            for size in [1, 7] {
                if let Ok(strategy) =
                    generator.strategy(task, size, &Parameters::from_iter([one, other]))
                {
                    assert_sound(&strategy.new_tree(&mut runner).unwrap().current());
                }
            }
        }
    }
}

#[test]
fn no_two_generators_share_a_name() {
    let names = std::collections::BTreeSet::from_iter(GENERATORS.iter().map(|it| it.name));
    assert_eq!(names.len(), GENERATORS.len());
}
