//! Where a campaign's cases come from.

pub(crate) mod draw;
mod file;
mod generated;
mod listed;
mod search;
mod sweep;
pub(crate) mod textbook;

use std::io;

use countercheck_cnf::Task;

pub(crate) use listed::Earlier;
pub(crate) use search::{Search, Sources};
pub(crate) use sweep::Sweep;

use crate::campaign::{Batch, Lane, Topic, Unit};
use crate::check::Judge;
use crate::lab::{NamedSubject, Subject};

/// One lane of `test`: a source of cases, with the trials that it feeds.
trait Source: Send + Sync {
    /// The trials that a subject has here, in a run of these tasks.
    fn trials(&self, subject: &NamedSubject) -> Vec<Offer>;

    /// How many units it has in a run of `cases` cases a trial, and its share of the time.
    fn lane(&self, cases: u64) -> Lane;

    /// Runs one unit for one subject.
    fn run(&self, context: &Context, judge: &mut Judge, batch: &mut Batch) -> io::Result<()>;
}

/// A trial that a source offers.
struct Offer {
    topic: Topic,
    /// Why it does not apply, if it does not.
    ignored: Option<String>,
}

/// What a unit needs to know of the run.
struct Context<'a> {
    seed: u64,
    /// The tasks of all subjects together, so that each is offered the same cases.
    tasks: &'a [Task],
    unit: Unit,
    /// The topic and position of each of the subject's trials that this lane is to run.
    trials: &'a [(Topic, usize)],
}

impl Context<'_> {
    /// The position of the trial, for a source that offers only one.
    fn trial(&self) -> usize {
        self.trials[0].1
    }

    fn tasks_of<'a>(&'a self, subject: &'a Subject) -> impl Iterator<Item = Task> + 'a {
        self.tasks.iter().copied().filter(|task| subject.profile().tasks.contains(task))
    }
}
