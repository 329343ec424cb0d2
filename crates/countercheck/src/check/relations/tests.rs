use countercheck_cnf::{Case, Task, dimacs, number};
use countercheck_gen::{GENERATORS, Parameters};
use countercheck_oracle::{Budget, answer};

use super::*;
use crate::check::StoredCase;
use crate::seed;
use crate::source::random::generate;

/// Each law of `relation` on small formulas from every generator, with the right answers.
fn instances(relation: &Relation) -> Vec<(Law, Vec<Interval>)> {
    let mut instances = Vec::new();
    for (generator, &task) in
        GENERATORS.iter().flat_map(|g| relation.tasks.iter().map(move |t| (g, t)))
    {
        for salt in (0..24).filter(|_| generator.sizes(task).is_some()) {
            let input =
                generate(generator, task, 1 + salt / 2, &Parameters::default(), salt.into());
            let case = input.unwrap().case;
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

/// A stored finding holds only the salt, so each release must make the same formulas from it.
/// A new relation adds a line to `later-relations.txt`; no line may change.
#[test]
fn a_salt_gives_the_formulas_that_it_always_did() {
    let clauses = "1 -2 0\n2 3 -4 0\n-1 4 5 0\n3 -5 0\n";
    let weights = "c p weight 1 0.3 0\nc p weight -1 0.7 0\n";
    let texts = [
        format!("p cnf 6 4\n{clauses}"),
        format!("p cnf 6 4\nc p show 1 2 3 0\n{clauses}"),
        format!("p cnf 6 4\n{weights}{clauses}"),
        format!("p cnf 6 4\ne 1 2 0\na 3 4 0\ne 5 6 0\n{clauses}"),
    ];
    let complex = [format!("p cnf 6 4\nc p weight 1 0.3+2i 0\nc p weight -1 1-1i 0\n{clauses}")];
    let line = |relation: &Relation| {
        let texts = if relation.tasks == [Task::Complex] { &complex[..] } else { &texts };
        let mut asked = String::new();
        for (text, salt) in texts.iter().flat_map(|text| (0..4).map(move |salt| (text, salt))) {
            let document = dimacs::read(text.as_bytes()).unwrap();
            let case = Case::new(document.problem, document.goal);
            if relation.tasks.contains(&case.task()) {
                let laws = (relation.laws)(&Setting::new(&case, salt)).unwrap_or_default();
                let cases = laws.iter().flat_map(Law::cases);
                asked.extend(cases.map(|case| StoredCase::from(case).laid_out()));
            }
        }
        assert!(!asked.is_empty(), "{} applies to none of these", relation.name);
        format!("{} {}\n", relation.name, seed::fingerprint(&asked))
    };
    let lines: String = all().map(line).collect();
    let stored = [
        include_str!("../../../tests/stored/format-1/relations.txt"),
        include_str!("../../../tests/stored/later-relations.txt"),
    ];
    assert_eq!(lines, stored.concat(), "\n{lines}");
}
