//! The trials whose cases are a fixed list: textbook formulas, and earlier findings.

use std::io;

use countercheck_gen::Draw;

use super::{Context, Offer, Source, textbook};
use crate::campaign::{Batch, Lane, Topic};
use crate::check::{Check, Judge, forgiving_refusal};
use crate::lab::NamedSubject;

/// One unit that runs first and is over.
const ONCE: Lane = Lane { units: 1, share: 1.0 };

pub(super) struct Textbook;

impl Source for Textbook {
    fn trials(&self, _: &NamedSubject) -> Vec<Offer> {
        vec![Offer { topic: Topic::Textbook, ignored: None }]
    }

    fn lane(&self, _: u64) -> Lane {
        ONCE
    }

    fn run(&self, context: &Context, judge: &mut Judge, batch: &mut Batch) -> io::Result<()> {
        context.tasks_of(judge.subject).flat_map(textbook::cases).try_for_each(|draw| {
            let verdict = judge.run(&Check::Answer, &draw);
            batch.record(context.trial(), judge, verdict)
        })
    }
}

/// A finding of an earlier run, or one that was accepted.
pub(crate) struct Earlier {
    /// Its id, if the last run found it, so that a repair is news.
    pub(crate) recent: Option<String>,
    pub(crate) profile: String,
    pub(crate) check: Check,
    pub(crate) draw: Draw,
}

pub(super) struct EarlierFindings(pub(super) Vec<Earlier>);

impl Source for EarlierFindings {
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer> {
        let is_its = |earlier: &Earlier| {
            earlier.profile == subject.profile().name
                && subject.tasks.contains(&earlier.draw.case.task())
        };
        Vec::from_iter(
            self.0
                .iter()
                .any(is_its)
                .then_some(Offer { topic: Topic::SavedFindings, ignored: None }),
        )
    }

    fn lane(&self, _: u64) -> Lane {
        ONCE
    }

    fn run(&self, context: &Context, judge: &mut Judge, batch: &mut Batch) -> io::Result<()> {
        let subject = judge.subject;
        for Earlier { recent, profile, check, draw } in &self.0 {
            if *profile == subject.profile().name
                && context.tasks_of(subject).any(|task| task == draw.case.task())
            {
                let verdict = forgiving_refusal(judge.run(check, draw));
                judge.observed.mended.extend(recent.clone().filter(|_| verdict.is_ok()));
                batch.record(context.trial(), judge, verdict)?;
            }
        }
        Ok(())
    }
}
