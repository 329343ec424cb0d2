//! The flags that name subjects and limit their calls.

use std::time::Duration;

use anyhow::Result;
use countercheck_subject::Limits;

use super::units;
use crate::subject::{Lab, NamedSubject, Selection, Standing};
use crate::text;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Program under test", about = None, long_about = None)]
pub(super) struct SubjectArgs {
    #[command(flatten)]
    pub(super) selection: Selection,
    /// The time limit for one run of your program [default: 10s, or less in a short run]
    #[arg(long, value_name = "TIME", value_parser = units::duration)]
    pub(super) timeout: Option<Duration>,
    /// The memory limit for one run of your program [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = units::bytes)]
    pub(super) memory: Option<u64>,
    /// Never install anything
    #[arg(long)]
    pub(super) offline: bool,
}

impl SubjectArgs {
    /// Installs and starts the subjects.
    pub(super) fn open(&self, mut named: Vec<NamedSubject>) -> Result<Lab> {
        let time = self.timeout.unwrap_or(Duration::from_secs(10));
        let (tested, limits) =
            (named.len(), Limits { time, memory: self.memory.unwrap_or(4 << 30) });
        if let Some(trusted) = self.selection.trusted()? {
            let name =
                text::numbered(&trusted.name, |name| named.iter().all(|it| it.name != *name));
            named.push(NamedSubject { name, ..trusted });
        }
        let mut lab = Lab::open(named, self.offline, limits)?;
        lab.subjects[tested..].iter_mut().for_each(|it| it.standing = Standing::Trusted);
        Ok(Lab { is_timeout_given: self.timeout.is_some(), ..lab })
    }
}
