//! The trials on generated formulas: one for each generator, and one for each relation.

use std::io;

use countercheck_cnf::{Goal, Task};
use countercheck_gen::{Draw, Generator};
use rand::seq::IndexedRandom;

use super::draw::{ATTEMPTS, attempt};
use super::{Context, Offer, Source};
use crate::campaign::{Batch, Lane, Topic};
use crate::check::relations::Relation;
use crate::check::{Check, Judge};
use crate::lab::NamedSubject;
use crate::{seed, text};

/// Compares answers with the right ones, on one generator's formulas.
pub(super) struct Answers(pub(super) &'static Generator);

/// Checks a family of relations, on the formulas of all generators.
pub(super) struct Relations {
    pub(super) family: &'static [Relation],
    pub(super) generators: Vec<&'static Generator>,
}

impl Source for Answers {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let serves = subject.tasks.iter().any(|&task| self.0.sizes(task).is_some());
        Vec::from_iter(
            serves.then(|| Offer { topic: Topic::Generator(self.0.name.into()), ignored: None }),
        )
    }

    fn lane(&self, cases: u64) -> Lane {
        Lane { units: cases, share: self.0.share }
    }

    fn run(&self, context: &Context, judge: &mut Judge, batch: &mut Batch) -> io::Result<()> {
        let rng = |number| seed::rng((context.seed, self.0.name, context.unit.index, number));
        let drawn = (0..ATTEMPTS)
            .find_map(|number| attempt(context, judge.subject, self.0, rng(number), 1.0, |_| true));
        let Some(draw) = drawn else {
            batch.trial(context.trial()).undrawn += 1;
            return Ok(());
        };
        let verdict = judge.run(&Check::Answer, &draw);
        batch.record(context.trial(), judge, verdict)
    }
}

impl Source for Relations {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let goals: Vec<Goal> = subject.tasks.iter().map(|&task| task.into()).collect();
        let offer = |relation: &Relation| {
            let applies = relation.tasks.iter().any(|task| subject.tasks.contains(task));
            let ignored =
                (!applies).then(|| format!("it needs one of {}", text::list(relation.tasks)));
            Offer { topic: Topic::Relation(relation.name.into()), ignored }
        };
        let is_served =
            |task| self.generators.iter().any(|generator| generator.sizes(task).is_some());
        let is_for_it = |relation: &&Relation| {
            relation.tasks.iter().any(|&task| goals.contains(&task.into()) && is_served(task))
        };
        self.family.iter().filter(is_for_it).map(offer).collect()
    }

    fn lane(&self, cases: u64) -> Lane {
        Lane { units: cases, share: 1.0 }
    }

    fn run(&self, context: &Context, judge: &mut Judge, batch: &mut Batch) -> io::Result<()> {
        /// A relation asks several times where a generator's trial asks once, so it stays smaller.
        const REACH: f64 = 0.85;
        let stream = (context.seed, self.family[0].name, context.unit.index);
        let salt = seed::derive(stream) as u32;
        let serves = |generator: &&&Generator| {
            context.tasks.iter().any(|&task| generator.sizes(task).is_some())
        };
        let generators: Vec<_> = self.generators.iter().filter(serves).collect();
        let mut draws: Vec<Option<Draw>> = Vec::new();
        for &(ref topic, trial) in context.trials {
            let relation = topic.relation().expect("the topic is one that was offered");
            // Each relation takes the first formula that it applies to, so most take the same one.
            let applicable = (0..ATTEMPTS as usize).find_map(|number| {
                if number == draws.len() {
                    let mut rng = seed::rng((stream, number));
                    let wanted = |task: Task| self.family.iter().any(|r| r.tasks.contains(&task));
                    let generator = generators.choose(&mut rng);
                    draws.push(
                        generator
                            .and_then(|g| attempt(context, judge.subject, g, rng, REACH, wanted)),
                    );
                }
                Some((
                    number,
                    relation.laws_for(judge.subject, &draws[number].as_ref()?.case, salt)?,
                ))
            });
            match applicable.and_then(|(number, laws)| Some((draws[number].as_ref()?, laws))) {
                Some((draw, laws)) => {
                    // A slow formula would be slow again in each of its variants.
                    let patience = context.unit.patience.filter(|_| context.unit.index > 1);
                    if patience.is_some_and(|patience| !judge.answers_within(patience, draw)) {
                        judge.observed.note_untested(
                            "relations where it was slow, which --cases would wait for".into(),
                        );
                        return Ok(());
                    }
                    let verdict = judge.check_laws(relation, &laws, draw, salt);
                    batch.record(trial, judge, verdict)?;
                }
                None => batch.trial(trial).undrawn += 1,
            }
        }
        Ok(())
    }
}
