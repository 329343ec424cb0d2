//! Giving the subjects of a run their options.

use std::collections::BTreeSet;

use anyhow::Result;
use countercheck_cnf::Task;
use countercheck_gen::Input;

use super::sieve::{Learned, Learning, learn};
use crate::check::{Caller, Check, Meter, Outcome};
use crate::subject::Lab;
use crate::text;

/// Where the options of a run's cases come from.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum OptionSource {
    /// Read them from the program's --help, and add those of its profile
    Learn,
    /// Use only those that its profile lists
    Profile,
    /// Run the program with its default options, in each mode that its profile lists
    None,
}

/// Gives each subject its options. Returns each subject's notes.
pub(crate) fn equip(
    lab: &mut Lab,
    source: Option<OptionSource>,
    tasks: &[Task],
    learning: Learning,
    meter: &Meter,
) -> Result<Vec<Vec<String>>> {
    let mut notes = Vec::new();
    for at in 0..lab.subjects.len() {
        let subject = &lab.subjects[at];
        let learned = match source {
            _ if subject.is_trusted() => Some(Learned::default()),
            Some(OptionSource::None) => Some(Learned::default()),
            Some(OptionSource::Profile) => None,
            None if !subject.profile().learn_options => None,
            None | Some(OptionSource::Learn) => {
                learn(Caller { lab, subject, meter }, tasks, learning)?.map(noting_if_empty)
            }
        };
        if source == Some(OptionSource::Learn) && learned.is_none() {
            eprintln!("warning: {}", nothing_to_learn(&subject.name));
        }
        let subject = &mut lab.subjects[at];
        let mut learned = learned.unwrap_or_else(|| Learned {
            space: std::mem::take(&mut subject.options),
            ..Learned::default()
        });
        compare_with_baseline(Caller { lab, subject: &lab.subjects[at], meter }, &mut learned)?;
        lab.subjects[at].options = learned.space;
        notes.push(learned.notes);
    }
    Ok(notes)
}

/// A change is most likely to be wrong in the options that it touches. It may take one out of its
/// help, but a value that is still offered and has stopped working is for the trials to report.
fn compare_with_baseline(caller: Caller, learned: &mut Learned) -> Result<()> {
    let Learned { space, notes, unworkable, .. } = learned;
    let has_options = !space.values.is_empty() || !unworkable.is_empty();
    let Some(baseline) = caller.subject.baseline.as_deref().filter(|_| has_options) else {
        return Ok(());
    };
    let (own, old) = (caller.subject.proposal()?, baseline.proposal()?);
    let gone = &old.described - &own.described;
    let is_changed =
        |name: &&String| old.defaults.get(*name).is_some_and(|it| *it != own.defaults[*name]);
    let changed = BTreeSet::from_iter(own.defaults.keys().filter(is_changed).cloned());
    space.values.retain(|name, _| !gone.contains(name));
    notes.extend(
        (!gone.is_empty())
            .then(|| format!("left out, as its help no longer has them: {}", text::list(&gone))),
    );
    for (names, what) in
        [(&caller.subject.baseline_lacks.options, "are new"), (&changed, "have another default")]
    {
        let names = Vec::from_iter(names.iter().filter(|name| space.values.contains_key(*name)));
        notes.extend(
            (!names.is_empty())
                .then(|| format!("favoured, as they {what}: {}", text::list(&names))),
        );
        space.favoured.extend(names.into_iter().cloned());
    }
    unworkable.retain(|case| case.options.keys().all(|name| !gone.contains(name)));
    for case in unworkable.drain(..).filter(|case| caller.subject.baseline_for(case).is_some()) {
        let (input, terms) =
            (Input::new(case, None), caller.terms().within(baseline.short_limit() * 10));
        if let Outcome::Passed = caller.to(baseline).observe(&Check::Answer, &input, terms)? {
            space.failing.push(input.case);
        }
    }
    Ok(())
}

pub(crate) fn nothing_to_learn(name: &str) -> String {
    format!(
        "no options can be learned for {name}. That takes a program with {{options}} in its arguments, which gets simple formulas right"
    )
}

fn noting_if_empty(mut learned: Learned) -> Learned {
    if learned.space.values.is_empty() {
        let note = "no options were learned from its --help, so only the defaults were tested; list them under `options` in countercheck.toml";
        learned.notes.push(note.into());
    }
    learned
}
