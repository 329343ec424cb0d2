//! `countercheck options`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use countercheck_cnf::Task;
use countercheck_subject::options::option_words;

use super::subjects::SubjectArgs;
use super::units;
use crate::check::{Caller, Meter, textbook};
use crate::setup::learn::{Learned, Learning, learn, nothing_to_learn};
use crate::subject::options::OptionSpace;
use crate::text;

/// Print the options learned from a program's --help as TOML, and why others were left out
#[derive(clap::Args)]
#[command(after_help = "Examples:
  countercheck options --counter ganak=build/ganak
  countercheck options --command './mycounter {options} {cnf}'")]
pub(super) struct Args {
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let named = args.subjects.selection.choose(None)?;
    let tasks: Vec<Vec<Task>> = named.iter().map(|subject| subject.tasks.clone()).collect();
    let lab = args.subjects.open(named)?;
    let learning = Learning { threads: units::threads(None)?, has_time: &|| true };
    for (subject, tasks) in lab.subjects.iter().zip(&tasks) {
        textbook::ensure_readable(std::slice::from_ref(subject), tasks, lab.limits)?;
        let Some(learned) =
            learn(Caller { lab: &lab, subject, meter: &Meter::default() }, tasks, learning)?
        else {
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
