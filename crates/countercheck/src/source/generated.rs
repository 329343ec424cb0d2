//! The trials on generated formulas: one for each generator, and one for each relation.

use countercheck_cnf::{Goal, Task};
use countercheck_gen::{Generator, Input, smallest};
use rand::seq::IndexedRandom;

use super::batch::{Batch, Offer, Quota, Source, has_given_up};
use super::random::attempt;
use crate::check::relations::Relation;
use crate::check::{Check, Halt, Inconclusive, Outcome};
use crate::seed;
use crate::state::Topic;
use crate::subject::{Lab, NamedSubject};
use crate::tuning;

/// Compares answers with the right ones, on one generator's formulas.
pub(super) struct Answers(pub(super) &'static Generator);

/// Checks a family of relations, on the formulas of all generators.
pub(super) struct Relations {
    pub(super) family: &'static [Relation],
    pub(super) generators: Vec<&'static Generator>,
}

impl Answers {
    /// The smallest odd formulas come first, on every seed.
    fn fixed(&self, batch: &Batch) -> Option<Input> {
        let all = if self.0.name == "degenerate" { smallest(batch.tasks) } else { Vec::new() };
        all.into_iter()
            .nth(batch.spec.index as usize)
            .filter(|it| batch.caller.subject.supports(&it.case))
    }
}

impl Source for Answers {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let serves = subject.tasks.iter().any(|&task| self.0.sizes(task).is_some())
            && (subject.profile().xor || !self.0.makes_xors());
        Vec::from_iter(serves.then(|| Offer::new(Topic::Generator(self.0.name.into()))))
    }

    fn quota(&self, cases: u64, _: &Lab) -> Quota {
        // Formulas of a few variables soon repeat themselves.
        let stays_small = self.0.sizes(Task::Mc).is_some_and(|sizes| *sizes.end() < 16);
        let enough = if stays_small { (1000.0 * self.0.share) as u64 } else { u64::MAX };
        Quota { enough, ..Quota::new(cases, self.0.share) }
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        for round in batch.rounds() {
            let rng = |number| seed::rng((batch.seed, self.0.name, batch.spec.index, number));
            let mut numbers = round * tuning::ATTEMPTS..(round + 1) * tuning::ATTEMPTS;
            let drawn =
                || numbers.find_map(|number| attempt(batch, self.0, rng(number), 1.0, |_| true));
            let Some(input) = self.fixed(batch).filter(|_| round == 0).or_else(drawn) else {
                batch.tally(batch.trial()).undrawn += 1;
                break;
            };
            // Options can make any formula slow.
            let may_be_slow = !input.case.options.is_empty() && batch.spec.index > 1;
            let patience = batch.spec.slow_call.filter(|_| may_be_slow);
            let seen = batch.observe(&Check::Answer, &input, patience.map(|time| time * 6))?;
            if batch.record(batch.trial(), &input, seen.outcome) {
                break;
            }
        }
        Ok(())
    }
}

impl Source for Relations {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let goals: Vec<Goal> = subject.tasks.iter().map(|&task| task.into()).collect();
        let offer = |relation: &Relation| Offer {
            ignored: relation.why_not_for(&subject.tasks),
            ..Offer::new(Topic::Relation(relation.name.into()))
        };
        let is_served =
            |task| self.generators.iter().any(|generator| generator.sizes(task).is_some());
        let is_for_it = |relation: &&Relation| {
            relation.is_listed_for(subject)
                && relation
                    .tasks
                    .iter()
                    .any(|&task| goals.contains(&task.into()) && is_served(task))
        };
        self.family.iter().filter(is_for_it).map(offer).collect()
    }

    fn quota(&self, cases: u64, _: &Lab) -> Quota {
        Quota::new(cases, 1.0)
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        let stream = (batch.seed, self.family[0].name, batch.spec.index);
        let salt = seed::derive(stream) as u32;
        let serves = |generator: &&&Generator| {
            batch.tasks.iter().any(|&task| generator.sizes(task).is_some())
                && (!generator.makes_xors()
                    || batch.caller.lab.subjects.iter().any(|it| it.profile().xor))
        };
        let generators: Vec<_> = self.generators.iter().filter(serves).collect();
        let slow_call = batch.spec.slow_call.filter(|_| batch.spec.index > 1);
        let mut inputs: Vec<Option<Input>> = Vec::new();
        for &trial in batch.trials {
            let relation = batch.all_trials[trial].topic.relation().expect("it was offered");
            let (check, mut rounds) = (Check::relation(relation, salt), batch.rounds().peekable());
            // Each relation takes the first formula that it applies to, so most take the same one.
            for number in 0..tuning::ATTEMPTS as usize {
                if number == inputs.len() {
                    let mut rng = seed::rng((stream, number));
                    let wanted = |task: Task| self.family.iter().any(|r| r.tasks.contains(&task));
                    let generator = generators.choose(&mut rng);
                    inputs.push(
                        generator
                            .and_then(|it| attempt(batch, it, rng, tuning::RELATION_SIZE, wanted)),
                    );
                }
                let Some(input) = &inputs[number] else { continue };
                let outcome = batch.observe(&check, input, slow_call)?.outcome;
                if let Outcome::Inconclusive(Inconclusive::Inapplicable) = outcome {
                    continue;
                }
                // A slow formula would be slow again in each of its variants.
                let is_slow = slow_call.is_some() && has_given_up(&outcome);
                let has_verdict = batch.record(trial, input, outcome);
                rounds.next();
                if is_slow {
                    return Ok(());
                } else if has_verdict || rounds.peek().is_none() {
                    break;
                }
            }
            batch.tally(trial).undrawn += u64::from(rounds.next() == Some(0));
        }
        Ok(())
    }
}
