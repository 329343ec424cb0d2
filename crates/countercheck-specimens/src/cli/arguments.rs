//! The command line, parsed by hand so that the program starts at once.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use countercheck_specimens::{Options, Species};

use super::Failure;
use super::misbehave::Habits;

pub(crate) const USAGE: &str = "\
specimen count  [--fault NAME]... [--seed N] [--cache 0|1] [--restarts 0|1] [--preprocess 0|1]
                [--misbehave NAME] [--always] [--pid-file PATH] FILE
specimen approx [--fault NAME] [--seed N] [--epsilon E] [--delta D] FILE
specimen sat    [--fault NAME]... [--partial-models] FILE
specimen qbf    [--fault NAME]... FILE
specimen sample [--fault NAME] [--seed N] [--samples N] FILE
specimen faults

--misbehave takes hang, eat-memory, flood, chatter, fork, daemon, close-pipes, litter, silent or
hostile-output, which need a unit clause or --always, or refuse-degenerate.
--pid-file gets the id of the process and of each that it starts, one a line.
";

pub(crate) struct Arguments {
    pub(crate) species: Species,
    pub(crate) faults: Vec<String>,
    pub(crate) options: Options,
    pub(crate) habits: Habits,
    pub(crate) file: PathBuf,
}

impl Arguments {
    pub(crate) fn parse(words: Vec<OsString>) -> Result<Self, Failure> {
        let mut words = words.into_iter();
        let species = words.next().and_then(|word| word.to_str()?.parse().ok());
        let species = species.ok_or_else(|| format!("name a subcommand\n{USAGE}"))?;
        let (mut faults, mut file) = (Vec::new(), None);
        let (mut options, mut habits) = (Options::default(), Habits::default());
        while let Some(word) = words.next() {
            let Some(flag) = word.to_str().filter(|word| word.starts_with("--")) else {
                if file.replace(PathBuf::from(word)).is_some() {
                    return Err("give only one file".into());
                }
                continue;
            };
            let mut value = Value { flag, words: &mut words };
            match flag {
                "--fault" => faults.push(value.any()?),
                "--seed" => options.seed = value.any()?,
                "--cache" => options.cache = value.switch()?,
                "--restarts" => options.restarts = value.switch()?,
                "--preprocess" => options.preprocess = value.switch()?,
                "--epsilon" => options.epsilon = value.such_that(|e| (0.0..1e100).contains(e))?,
                "--delta" => options.delta = value.such_that(|d| (0.0..=1.0).contains(d))?,
                "--samples" => options.samples = value.any()?,
                "--partial-models" => options.partial_models = true,
                "--misbehave" => habits.misbehaviour = Some(value.any()?),
                "--always" => habits.always = true,
                "--pid-file" => habits.pid_file = Some(value.any()?),
                _ => return Err(format!("there is no option {flag}\n{USAGE}").into()),
            }
        }
        Ok(Self { species, faults, options, habits, file: file.ok_or("give a file")? })
    }
}

/// The word after a flag.
struct Value<'a> {
    flag: &'a str,
    words: &'a mut dyn Iterator<Item = OsString>,
}

impl Value<'_> {
    fn such_that<T: FromStr>(&mut self, is_valid: impl Fn(&T) -> bool) -> Result<T, String> {
        let word = self.words.next().ok_or_else(|| format!("{} needs a value", self.flag))?;
        let value = word.to_str().and_then(|word| word.parse().ok()).filter(is_valid);
        value.ok_or_else(|| format!("{} does not take `{}`", self.flag, word.display()))
    }

    fn any<T: FromStr>(&mut self) -> Result<T, String> {
        self.such_that(|_| true)
    }

    fn switch(&mut self) -> Result<bool, String> {
        Ok(self.such_that::<u8>(|&value| value <= 1)? == 1)
    }
}
