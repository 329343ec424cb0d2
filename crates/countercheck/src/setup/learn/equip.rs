//! Giving the subjects of a run their options.

use anyhow::Result;
use countercheck_cnf::Task;

use super::sieve::{Learned, Learning, learn};
use crate::subject::{Lab, Subject};
use crate::text;

/// Where the options of a run's cases come from.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum OptionSource {
    /// Read them from the program's --help, and add those of its profile
    Learn,
    /// Use only those that its profile lists
    Profile,
    /// Always run the program with its default options
    None,
}

/// Gives each subject its options. Returns the calls that this took, and each subject's notes.
pub(crate) fn equip(
    lab: &mut Lab,
    source: Option<OptionSource>,
    tasks: &[Task],
    learning: Learning,
) -> Result<(u64, Vec<Vec<String>>)> {
    let (mut calls, mut notes) = (0, Vec::new());
    for at in 0..lab.subjects.len() {
        let subject = &lab.subjects[at];
        let learned = match source {
            _ if subject.is_trusted() => Some(Learned::default()),
            Some(OptionSource::None) => Some(Learned::default()),
            Some(OptionSource::Profile) => None,
            None if !subject.profile().learn_options => None,
            None | Some(OptionSource::Learn) => {
                learn(lab, subject, tasks, learning)?.map(noting_if_empty)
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
        favour_what_changed(subject, &mut learned)?;
        subject.options = learned.space;
        calls += learned.calls;
        notes.push(learned.notes);
    }
    Ok((calls, notes))
}

/// A change is most likely to be wrong in the options that it touches.
fn favour_what_changed(subject: &Subject, learned: &mut Learned) -> Result<()> {
    if !learned.space.values.is_empty() {
        for (mut names, what) in [
            (subject.new_options()?, "are new"),
            (subject.changed_defaults()?, "have another default"),
        ] {
            names.retain(|name| learned.space.values.contains_key(*name));
            learned.notes.extend(
                (!names.is_empty())
                    .then(|| format!("favoured, as they {what}: {}", text::list(&names))),
            );
            learned.space.favoured.extend(names.into_iter().cloned());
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
