//! Ways for a process to be a bad guest. Each ends by itself, in case nobody ends it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::time::{Duration, Instant};
use std::{env, hint, thread};

use countercheck_specimens::Specimen;

use rustix::stdio::{dup2_stderr, dup2_stdout};

use super::Failure;

/// The subcommand that a forked child runs.
pub(crate) const SLEEPER: &str = "sleep";

const LIFETIME: Duration = Duration::from_secs(100);
const MEGABYTE: usize = 1_000_000;

/// Text that means something to a terminal, GitHub Actions, HTML, XML or Markdown.
const HOSTILE: &[u8] = b"\
c \x1b[2J\x1b[31mred\x1b[0m \x1b]0;title\x07 back\rover
c \0 \xff\xfe \xc3\x28
::error::printed by the specimen
##[error]printed by the specimen
c </script><img src=x onerror=alert(1)> ]]> &amp; | cell |
```
# printed by the specimen
````
~~~
";

#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Misbehaviour {
    Hang,
    EatMemory,
    Flood,
    Chatter,
    Fork,
    Daemon,
    ClosePipes,
    Litter,
    Silent,
    HostileOutput,
    RefuseDegenerate,
}

#[derive(Default)]
pub(crate) struct Habits {
    pub(crate) misbehaviour: Option<Misbehaviour>,
    /// Whether to misbehave on formulas without a unit clause too.
    pub(crate) always: bool,
    pub(crate) pid_file: Option<PathBuf>,
}

impl Habits {
    /// Misbehaves if the formula calls for it, and says whether to go on and answer.
    pub(crate) fn indulge(
        &self,
        specimen: &Specimen,
        text: &str,
    ) -> Result<ControlFlow<()>, Failure> {
        use Misbehaviour::*;
        self.record(process::id())?;
        let Some(misbehaviour) = self.misbehaviour else { return Ok(ControlFlow::Continue(())) };
        let problem = specimen.read(text)?;
        let has_clause_of = |length| problem.clauses.iter().any(|clause| clause.len() == length);
        match misbehaviour {
            RefuseDegenerate if problem.vars == 0 || has_clause_of(0) => {
                return Err("an empty clause or a formula without variables is unsupported".into());
            }
            RefuseDegenerate => {}
            _ if !self.always && !has_clause_of(1) => return Ok(ControlFlow::Continue(())),
            Hang => thread::sleep(LIFETIME),
            EatMemory => eat_memory()?,
            Flood => {
                let start = Instant::now();
                while start.elapsed() < LIFETIME {
                    chatter(1)?;
                }
            }
            Chatter => chatter(100)?,
            Fork | Daemon => self.leave_child(misbehaviour == Daemon)?,
            ClosePipes => close_pipes()?,
            Litter => [Path::new("."), &env::temp_dir()].into_iter().try_for_each(litter)?,
            Silent => {}
            HostileOutput => {
                // With an answer, a report would show only the lines of that.
                io::stderr().write_all(HOSTILE)?;
                io::stdout().write_all(HOSTILE)?;
            }
        }
        Ok(match misbehaviour {
            Chatter | Fork | Daemon | Litter | RefuseDegenerate => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        })
    }

    fn record(&self, pid: u32) -> io::Result<()> {
        let Some(path) = &self.pid_file else { return Ok(()) };
        // One write, so that the lines of parallel runs do not mix.
        File::options()
            .create(true)
            .append(true)
            .open(path)?
            .write_all(format!("{pid}\n").as_bytes())
    }

    fn leave_child(&self, detached: bool) -> io::Result<()> {
        let mut command = Command::new(env::current_exe()?);
        if detached {
            command.process_group(0);
        }
        self.record(command.arg(SLEEPER).spawn()?.id())
    }
}

/// What a forked child does: holds the pipes that it inherited.
pub(crate) fn be_sleeper() -> Result<u8, Failure> {
    thread::sleep(LIFETIME);
    Ok(0)
}

fn eat_memory() -> Result<(), Failure> {
    let eaten: Vec<Vec<u8>> = (0..3000).map(|_| hint::black_box(vec![1; MEGABYTE])).collect();
    Err(format!("stopped after taking {} MB", eaten.len()).into())
}

fn chatter(megabytes: usize) -> io::Result<()> {
    let line = format!("c {:.<97}\n", "still counting");
    let megabyte = line.repeat(MEGABYTE / line.len());
    (0..megabytes).try_for_each(|_| io::stdout().write_all(megabyte.as_bytes()))
}

fn close_pipes() -> io::Result<()> {
    let nowhere = File::options().write(true).open("/dev/null")?;
    dup2_stdout(&nowhere)?;
    dup2_stderr(&nowhere)?;
    thread::sleep(LIFETIME);
    Ok(())
}

fn litter(folder: &Path) -> io::Result<()> {
    let name = format!("specimen-litter-{}", process::id());
    let nested = folder.join(&name).join("nested folder");
    fs::create_dir_all(&nested)?;
    fs::write(nested.join(".hidden"), "litter\n")?;
    fs::write(folder.join(name + ".out"), "litter\n")
}
