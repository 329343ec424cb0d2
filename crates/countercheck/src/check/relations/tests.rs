use countercheck_cnf::number;
use countercheck_gen::{GENERATORS, Parameters};
use countercheck_oracle::{Budget, answer};

use super::super::interval::Interval;
use super::*;
use crate::work::draw::generate;

/// Each law of `relation` on small formulas from every generator, with the right answers.
fn instances(relation: &Relation) -> Vec<(Law, Vec<Interval>)> {
    let mut instances = Vec::new();
    for (generator, &task) in
        GENERATORS.iter().flat_map(|g| relation.tasks.iter().map(move |t| (g, t)))
    {
        for salt in (0..24).filter(|_| generator.sizes(task).is_some()) {
            let draw = generate(generator, task, 1 + salt / 2, &Parameters::default(), salt.into());
            let case = draw.unwrap().case;
            for law in (relation.laws)(&Setting::new(&case, salt)).unwrap_or_default() {
                let truth =
                    |case: &Case| answer(&case.problem, case.goal, Budget::millis(1000)).unwrap();
                let truths = law.cases().into_iter().map(truth).map(Interval::point).collect();
                instances.push((law, truths));
            }
        }
    }
    instances
}

#[test]
fn right_answers_keep_every_law_and_a_wrong_one_can_break_it() {
    for relation in all() {
        let instances = instances(relation);
        assert!(instances.len() > 10, "{} hardly ever applies", relation.name);
        for (law, truths) in &instances {
            assert!(law.may_hold(truths.iter().cloned()), "{}: {:?}", relation.name, law.cases());
        }
        let breaks = |(law, truths): &(Law, Vec<Interval>)| {
            let mut answers = truths.clone();
            answers[0] = answers[0].clone() + Interval::point(number::int(1));
            !law.may_hold(answers.into_iter())
        };
        assert!(instances.iter().any(breaks), "{} cannot fail", relation.name);
    }
}
