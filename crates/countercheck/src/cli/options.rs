//! `countercheck options`, and the flag `--options`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use countercheck_cnf::Task;
use countercheck_subject::options::option_words;

use super::subjects::SubjectArgs;
use super::units;
use crate::check::textbook;
use crate::lab::Lab;
use crate::lab::options::OptionSpace;
use crate::learn::{Learned, Learning, learn};
use crate::text;

/// Print a subject's learned options as TOML for a profile, and why each other one is left out
#[derive(clap::Args)]
#[command(after_help = "Examples:
  countercheck options --counter ganak=build/ganak
  countercheck options --command './mycounter {options} {cnf}'")]
pub(super) struct Args {
    #[command(flatten)]
    subjects: SubjectArgs,
}

/// Where the options of a run's cases come from.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(super) enum OptionSource {
    /// The program's --help, amended by the profile
    Learn,
    /// The profile alone
    Profile,
    /// Every case has the default options
    None,
}

/// Gives each subject its options. Returns the calls that this took, and each subject's notes.
pub(super) fn equip(
    lab: &mut Lab,
    source: Option<OptionSource>,
    tasks: &[Task],
    learning: Learning,
) -> Result<(u64, Vec<Vec<String>>)> {
    let (mut calls, mut notes) = (0, Vec::new());
    for at in 0..lab.subjects.len() {
        let subject = &lab.subjects[at];
        let learned = match source {
            Some(OptionSource::None) => Some(Learned::default()),
            Some(OptionSource::Profile) => None,
            None if !subject.profile().learn_options => None,
            None | Some(OptionSource::Learn) => learn(lab, subject, tasks, learning)?,
        };
        if source == Some(OptionSource::Learn) && learned.is_none() {
            eprintln!("warning: {}", nothing_to_learn(&subject.name));
        }
        let subject = &mut lab.subjects[at];
        let learned = learned.unwrap_or_else(|| Learned {
            space: std::mem::take(&mut subject.options),
            ..Learned::default()
        });
        subject.options = learned.space;
        calls += learned.calls;
        notes.push(learned.notes);
    }
    Ok((calls, notes))
}

fn nothing_to_learn(name: &str) -> String {
    format!(
        "no options can be learned for {name}. That takes a program with {{options}} in its arguments, which gets simple formulas right"
    )
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let named = args.subjects.selection.choose(None)?;
    let tasks: Vec<Vec<Task>> = named.iter().map(|subject| subject.tasks.clone()).collect();
    let lab = args.subjects.open(named)?;
    let learning = Learning { threads: units::threads(None)?, deadline: None };
    for (subject, tasks) in lab.subjects.iter().zip(&tasks) {
        textbook::ensure_readable(std::slice::from_ref(subject), tasks, lab.limits)?;
        let Some(learned) = learn(&lab, subject, tasks, learning)? else {
            bail!(nothing_to_learn(&subject.name));
        };
        let table = as_toml(&subject.profile().name, &learned);
        io::stdout().write_all(text::printable(&table).as_bytes())?;
    }
    Ok(0)
}

fn as_toml(profile: &str, Learned { space, left_out, .. }: &Learned) -> String {
    let OptionSpace { values, illegal, .. } = space;
    let key = |name: &str| match name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
    {
        true => name.to_owned(),
        false => toml::Value::from(name).to_string(),
    };
    let mut lines = format!("[counter.{}.options]\n", key(profile));
    for (name, values) in values {
        lines += &format!("{} = {}\n", key(name), toml::Value::from(values.clone()));
    }
    if values.is_empty() && left_out.is_empty() {
        lines += "# Its --help shows no option in a style that can be read.\n";
    }
    let mut comment = |heading: String, items: Vec<String>| {
        lines += &format!("\n# {heading}:\n{}", text::indent(&items.join("\n"), "#   "));
    };
    for (why, items) in left_out {
        comment(format!("Left out, because {why}"), items.clone());
    }
    if !illegal.is_empty() {
        let combinations = illegal.iter().map(|options| option_words(options).join(" "));
        comment("Refused together".into(), combinations.collect());
    }
    lines
}
