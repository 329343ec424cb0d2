//! `countercheck sweep`.

use anyhow::{Result, ensure};
use countercheck_cnf::Task;
use countercheck_gen::Bound;
use libtest_mimic::Arguments;

use super::host::{HELP, Host};
use super::libtest;
use super::run::RunArgs;
use super::subjects::SubjectArgs;
use crate::setup::learn::OptionSource;
use crate::source::{Sweep, Workload};
use crate::state::{Job, Plan, Topic, TrialInfo};
use crate::text;

#[derive(clap::Parser)]
#[command(about = ABOUT, long_about = None, help_template = HELP, after_help = EXAMPLES, mut_args = libtest::reworded)]
pub(crate) struct Args {
    /// The maximum number of variables
    #[arg(long, value_name = "V")]
    max_vars: u32,
    /// The maximum number of clauses
    #[arg(long, value_name = "C")]
    max_clauses: u32,
    /// Of formulas that differ only by renaming or negating variables, test one, chosen by the seed
    #[arg(long)]
    up_to_symmetry: bool,
    #[command(flatten)]
    subjects: SubjectArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = "Selecting and printing tests")]
    libtest: Arguments,
}

const ABOUT: &str = "Test every formula up to a number of variables and clauses, smallest first";
const EXAMPLES: &str = "Examples:
  countercheck sweep --max-vars 3 --max-clauses 3 --counter ganak --counter d4
  countercheck sweep --max-vars 4 --max-clauses 4 --up-to-symmetry --counter ganak
  countercheck sweep --max-vars 5 --max-clauses 4 --shard 3/100 --out part-3 --resume";

pub(crate) fn run(args: Args, mut host: Host) -> Result<u8> {
    let Args { max_vars, max_clauses, up_to_symmetry, subjects, run, libtest } = &args;
    libtest::check_flags(libtest)?;
    ensure!(
        libtest.filter.is_none() && libtest.skip.is_empty() && !libtest.ignored,
        "a sweep takes no filter"
    );
    let bound = Bound::new(*max_vars, *max_clauses, *up_to_symmetry)?;
    let named = subjects.selection.choose(host.subject.take())?;
    let mut tasks = Vec::new();
    for named in &named {
        let task = [Task::Pmc, Task::Mc].into_iter().find(|task| named.tasks.contains(task));
        ensure!(task.is_some(), "a sweep needs the task pmc or mc, and {} has neither", named.name);
        tasks.extend(task);
    }
    let names = named.iter().map(|subject| subject.name.as_str());
    let trials = TrialInfo::for_each(names, &Topic::Generator("enumerator".into()));
    if libtest.list {
        return libtest::list(libtest, &trials);
    }
    let symmetry = if *up_to_symmetry { " up to symmetry" } else { "" };
    let extent = format!("{max_vars} variables and {max_clauses} clauses{symmetry}");
    libtest::say(
        libtest,
        &format!("within {extent} there are {} formulas\n", text::grouped(bound.formulas())),
    );

    let work = Workload::single(Sweep { bound, tasks: tasks.clone() }, trials);
    let plan = Plan { tasks, ..Plan::of(Job::Sweep(extent)) };
    run.run((named, subjects), work, plan, Some(OptionSource::None), libtest, &host)
}
