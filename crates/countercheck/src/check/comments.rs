//! A case as one readable file: its formula, below comments that say how it is run.
//!
//! ```text
//! c countercheck bug: wrong-count: it answers 333, but the right answer is 241.5
//! c countercheck counter: ganak
//! c countercheck task: wmc
//! c countercheck options: --tdlook 2
//! c countercheck answer: 241.5
//! ```

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use countercheck_cnf::{Case, Layout, Number, Options, Task, dimacs, number};
use countercheck_subject::options::{option_words, parse_options};
use countercheck_subject::pattern;
use once_cell::sync::Lazy;
use regex::Regex;
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::{Check, Kind, Replay, StoredCase, relations};
use crate::{files, subject, text};

/// Generators write comments such as `c seed 7`, which must not be taken for ours.
const PREFIX: &str = "c countercheck ";
const KEYS: [&str; 12] = [
    "bug",
    "kind",
    "counter",
    "task",
    "options",
    "seed",
    "layout",
    "check",
    "answer",
    "tries",
    "shrink",
    "earlier call",
];
/// In a comment, this stands between the lines of a formula.
const LINE_BREAK: &str = " / ";

#[derive(Clone, Default)]
pub(crate) struct Comments {
    /// What went wrong, for the reader.
    bug: String,
    pub(crate) kind: Option<Kind>,
    /// The profile that the options are of.
    pub(crate) counter: Option<String>,
    pub(crate) task: Option<Task>,
    pub(crate) options: Options,
    pub(crate) seed: Option<u32>,
    layout: Layout,
    /// Whether the program gets the rest of the file as it is, and not our rewrite of it.
    is_as_written: bool,
    /// The calls that the same process gets first.
    earlier: Vec<Case>,
    pub(crate) check: Option<Check>,
    pub(crate) answer: Option<Number>,
    /// How often a flaky fault gets the chance to show.
    pub(crate) tries: Option<usize>,
    /// The command that shrinks it, for the reader.
    pub(crate) shrink: Option<String>,
}

impl Comments {
    pub(crate) fn new(replay: &Replay, profile: &str, bug: &str) -> Self {
        let case = &replay.case;
        Self {
            bug: bug.into(),
            counter: Some(profile.into()),
            task: Some(case.task),
            options: case.options.clone(),
            seed: Some(case.seed).filter(|it| *it != Case::PLAIN_SEED),
            layout: case.layout.clone(),
            is_as_written: case.text.is_some(),
            earlier: case.earlier.iter().filter_map(|it| it.load().ok()).collect(),
            check: Some(replay.check.clone()),
            answer: replay.right.as_ref().and_then(|it| number::parse_complex(it).ok()),
            ..Self::default()
        }
    }

    /// The whole file.
    pub(crate) fn above(&self, case: &StoredCase) -> String {
        let earlier = self.earlier.iter().map(|it| {
            let formula = dimacs::plain(&it.problem).trim_end().replace('\n', LINE_BREAK);
            ("earlier call", Some(format!("{} {}{LINE_BREAK}{formula}", it.task(), it.seed)))
        });
        let check = match &self.check {
            Some(Check::Relation { name, salt }) => Some(format!("{name} {salt}")),
            Some(Check::Witnesses) => Some("witnesses".into()),
            Some(Check::Baseline) => Some("baseline".into()),
            _ => None,
        };
        let lines = [
            ("bug", Some(text::clip(&self.bug, 300))),
            ("kind", self.kind.map(|it| it.to_string())),
            ("counter", self.counter.clone()),
            ("task", self.task.map(|it| it.to_string())),
            ("options", Some(text::command_line(&option_words(&self.options)))),
            ("seed", self.seed.map(|it| it.to_string())),
            (
                "layout",
                Some(if self.is_as_written {
                    "as written".into()
                } else {
                    text::list(&self.layout)
                }),
            ),
            ("check", check),
            ("answer", self.answer.as_ref().map(number::spell)),
            ("tries", self.tries.map(|it| it.to_string())),
            ("shrink", self.shrink.clone()),
        ];
        let line = |(key, value): (&str, Option<String>)| {
            let value = value.filter(|it| !it.is_empty())?;
            Some(format!("{PREFIX}{key}: {}\n", text::one_line(&value)))
        };
        lines.into_iter().chain(earlier).filter_map(line).collect::<String>() + &case.laid_out()
    }

    /// The comments in the text of the file at `path`, if it has any.
    pub(crate) fn read(path: &Path, text: &str) -> Result<Option<Self>> {
        let mut comments = None;
        for (at, line) in lines(text).enumerate() {
            if let Some((key, value)) = entry(line) {
                let set = comments.get_or_insert_with(Self::default).set(&key, value);
                set.with_context(|| files::place(path, Some(at + 1)))?;
            }
        }
        Ok(comments)
    }

    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let name = |it| StrDeserializer::<Error>::new(it);
        let task = |it| subject::task(it).map_err(|why| anyhow!(why));
        let whole =
            |it: &str| it.parse::<u32>().with_context(|| format!("`{it}` is no whole number"));
        match key {
            "bug" => {}
            "shrink" => self.shrink = Some(value.into()),
            "kind" => self.kind = Some(Kind::deserialize(name(value))?),
            "counter" => self.counter = Some(value.into()),
            "task" => self.task = Some(task(value)?),
            "options" => self.options.extend(parse_options(value).map_err(|why| anyhow!(why))?),
            "seed" => self.seed = Some(whole(value)?),
            "layout" if value == "as written" => self.is_as_written = true,
            "layout" => {
                let quirks = value.split(',').map(|it| Deserialize::deserialize(name(it.trim())));
                self.layout = quirks.collect::<Result<_, _>>()?;
            }
            "check" => {
                self.check = Some(match value.split_once(' ').unwrap_or((value, "0")) {
                    ("witnesses", _) => Check::Witnesses,
                    ("baseline", _) => Check::Baseline,
                    (name, salt) => {
                        let unknown = || format!("there is no relation named `{name}`");
                        Check::relation(
                            relations::named(name).with_context(unknown)?,
                            whole(salt.trim())?,
                        )
                    }
                })
            }
            "answer" => self.answer = Some(number::parse_complex(value)?),
            "tries" => {
                self.tries = Some(whole(value)? as usize);
                ensure!(
                    matches!(self.tries, Some(1..=10_000)),
                    "the tries must be from 1 to 10000"
                );
            }
            "earlier call" => {
                let form = "it must read TASK SEED / p cnf ...";
                let (call, formula) = value.split_once(LINE_BREAK).context(form)?;
                let (name, seed) = call.split_once(' ').context(form)?;
                let problem = dimacs::read(formula.replace(LINE_BREAK, "\n").as_bytes())?.problem;
                self.earlier
                    .push(Case { seed: whole(seed)?, ..Case::new(problem, task(name)?.into()) });
            }
            _ => bail!("`{key}` is none of {}", text::list(KEYS)),
        }
        Ok(())
    }

    /// The case that they describe, given the `plain` case of their file, and its `text`.
    pub(crate) fn case(&self, plain: Case, text: &str) -> Case {
        let rest = || lines(text).filter(|it| entry(it).is_none()).collect::<String>();
        Case {
            options: self.options.clone(),
            seed: self.seed.unwrap_or(plain.seed),
            layout: self.layout.clone(),
            text: self.is_as_written.then(|| rest().into()),
            earlier: self.earlier.as_slice().into(),
            ..plain
        }
    }
}

/// Each line with its end, which may be a lone CR.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    static LINE: Lazy<Regex> = Lazy::new(|| pattern(r"[^\r\n]*(\r\n?|\n)|.+"));
    LINE.find_iter(text).map(|it| it.as_str())
}

/// The key and the value of a line, if it is one of ours. Prose that only names us is not, but a
/// misspelt key is, as the test would else pass without it.
fn entry(line: &str) -> Option<(String, &str)> {
    static ENTRY: Lazy<Regex> = Lazy::new(|| {
        let keys = KEYS.join("|").replace(' ', r"\s+");
        pattern(&format!(r"(?i)^\s*c\s*countercheck[\s:]+(?:({keys})\b\s*[:=]?|([a-z-]+)\s*:)(.*)"))
    });
    let (_, [key, value]) = ENTRY.captures(line)?.extract();
    Some((Vec::from_iter(key.split_whitespace()).join(" ").to_lowercase(), value.trim()))
}
