//! The command line, parsed by hand so that the program starts at once.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use countercheck_specimens::{Options, Species};

use super::Failure;
use super::misbehave::Habits;

pub(crate) const USAGE: &str = "\
specimen count  [--fault NAME]... [--seed N] [--misbehave NAME] [--always] [OPTION]... FILE
specimen approx [--fault NAME] [--seed N] [--epsilon E] [--delta D] FILE
specimen sat    [--fault NAME]... [--partial-models] FILE
specimen qbf    [--fault NAME]... FILE
specimen sample [--fault NAME] [--seed N] [--samples N] FILE
specimen compile [--fault NAME]... [--cache B] [--format d4|c2d] FILE OUT
specimen reduce  [--fault NAME]... FILE [OUT]
specimen support [--fault NAME] FILE [OUT]
specimen complex [--fault NAME]... FILE
specimen modular [--fault NAME]... --prime P FILE
specimen xor     [--fault NAME]... FILE
specimen faults

`specimen count --help` lists the counter's options. 
The flag --misbehave takes hang, eat-memory, flood, chatter, fork, daemon, close-pipes, litter, silent or
hostile-output, which need a unit clause or --always, or refuse-degenerate.
";

pub(crate) const COUNTER_OPTIONS: &str = "
Options of count:
  --seed N            the seed (default: 1)
  --cache B           cache components (default: 1)
  --eviction-first N  the number of entries at the first eviction (default: 1024)
  --cheap-key N       the maximum size of a key that an eviction removes (default: 4)
  --restarts B        restart now and then (default: 0)
  --restart-first N   the number of decisions before the first restart (default: 32)
  --preprocess B      simplify before the search (default: 1)
  --eliminate B       eliminate hidden variables (default: 1)
  --polarity {seed,true,false}
                      the value that a decision tries first (default: seed)
  --flip-every N      flip the polarity every N decisions (default: 1000000000)
  --ties {occurrences,number}
                      how to choose between equal variables (default: occurrences)
  --lookahead B       look for a conflict in the second branch first (default: 0)
  --largest-first     count the largest component first
  --modulo N          reduce the count by this number; 0 leaves it whole (default: 0)
  --stats             print statistics
  --pid-file PATH     write the id of this process and of each that it starts to a file
";

pub(crate) struct Arguments {
    pub(crate) species: Species,
    pub(crate) faults: Vec<String>,
    pub(crate) options: Options,
    pub(crate) habits: Habits,
    pub(crate) file: PathBuf,
    /// Where a circuit or a formula is written, if not to standard output.
    pub(crate) out: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn parse(words: Vec<OsString>) -> Result<Self, Failure> {
        let mut words = words.into_iter();
        let species = words.next().and_then(|word| word.to_str()?.parse().ok());
        let species = species.ok_or_else(|| format!("name a subcommand\n{USAGE}"))?;
        let (mut faults, mut file, mut out) = (Vec::new(), None, None);
        let writes = matches!(species, Species::Compile | Species::Reduce | Species::Support);
        let (mut options, mut habits) = (Options::default(), Habits::default());
        while let Some(word) = words.next() {
            let Some(flag) = word.to_str().filter(|word| word.starts_with("--")) else {
                let place = if writes && file.is_some() { &mut out } else { &mut file };
                if place.replace(PathBuf::from(word)).is_some() {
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
                "--eviction-first" => options.tuning.eviction_first = value.any()?,
                "--cheap-key" => options.tuning.cheap_key = value.any()?,
                "--restart-first" => options.tuning.restart_first = value.any()?,
                "--eliminate" => options.tuning.eliminate = value.switch()?,
                "--polarity" => {
                    options.tuning.polarity = value.one_of(&["seed", "true", "false"])?.parse().ok()
                }
                "--flip-every" => options.tuning.flip_every = value.any()?,
                "--ties" => {
                    options.tuning.occurrences =
                        value.one_of(&["occurrences", "number"])? != "number"
                }
                "--lookahead" => options.tuning.lookahead = value.switch()?,
                "--largest-first" => options.tuning.largest_first = true,
                "--modulo" => options.tuning.modulo = value.any()?,
                "--stats" => options.tuning.statistics = true,
                "--epsilon" => options.epsilon = value.such_that(|e| (0.0..1e100).contains(e))?,
                "--delta" => options.delta = value.such_that(|d| (0.0..=1.0).contains(d))?,
                "--samples" => options.samples = value.any()?,
                "--format" => options.c2d_format = value.one_of(&["d4", "c2d"])? == "c2d",
                "--prime" => options.prime = value.such_that(|&prime| prime > 1)?,
                "--partial-models" => options.partial_models = true,
                "--misbehave" => habits.misbehaviour = Some(value.any()?),
                "--always" => habits.always = true,
                "--pid-file" => habits.pid_file = Some(value.any()?),
                _ => return Err(format!("there is no option {flag}\n{USAGE}").into()),
            }
        }
        if options.tuning.lookahead && !options.tuning.occurrences {
            return Err("--lookahead 1 needs --ties occurrences".into());
        }
        Ok(Self { species, faults, options, habits, out, file: file.ok_or("give a file")? })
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

    fn one_of(&mut self, choices: &[&str]) -> Result<String, String> {
        self.such_that(|word: &String| choices.contains(&word.as_str()))
    }

    fn switch(&mut self) -> Result<bool, String> {
        Ok(self.such_that::<u8>(|&value| value <= 1)? == 1)
    }
}
