//! `countercheck sweep`.

use anyhow::{Result, ensure};
use countercheck_cnf::Task;
use countercheck_gen::Bound;
use libtest_mimic::Arguments;

use super::run::{self, Ready, RunArgs};
use super::subjects::SubjectArgs;
use super::{HELP, Host};
use crate::campaign::{Plan, TrialInfo};
use crate::text;
use crate::work::Sweep;

#[derive(clap::Parser)]
#[command(about = ABOUT, long_about = None, help_template = HELP, after_help = EXAMPLES, mut_args = run::reworded)]
pub(crate) struct Args {
    /// The highest variable
    #[arg(long, value_name = "V")]
    max_vars: u32,
    /// The most clauses
    #[arg(long, value_name = "C")]
    max_clauses: u32,
    /// Run one formula of each class under renaming and sign flips, in a variant picked by the seed
    #[arg(long)]
    up_to_symmetry: bool,
    #[command(flatten)]
    subjects: SubjectArgs,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = "libtest")]
    libtest: Arguments,
}

const ABOUT: &str = "Run every formula within a bound, smallest first";
const EXAMPLES: &str = "Examples:
  countercheck sweep --max-vars 3 --max-clauses 3 --counter ganak --counter d4
  countercheck sweep --max-vars 4 --max-clauses 4 --up-to-symmetry --counter ganak
  countercheck sweep --max-vars 5 --max-clauses 4 --shard 3/100 --out part-3 --resume";

pub(crate) fn run(args: Args, mut host: Host) -> Result<u8> {
    let Args { max_vars, max_clauses, up_to_symmetry, subjects, run, libtest } = &args;
    run::check_libtest_flags(libtest)?;
    ensure!(
        libtest.filter.is_none() && libtest.skip.is_empty() && !libtest.ignored,
        "a sweep takes no filter"
    );
    let bound = Bound::new(*max_vars, *max_clauses, *up_to_symmetry)?;
    let chosen = subjects.choose(host.subject.take())?;
    let mut trials = Vec::new();
    let mut tasks = Vec::new();
    for (subject, chosen) in chosen.iter().enumerate() {
        let supported = subjects.tasks_of(chosen.profile());
        let task = [Task::Pmc, Task::Mc].into_iter().find(|task| supported.contains(task));
        ensure!(
            task.is_some(),
            "a sweep needs the task pmc or mc, and {} has neither",
            chosen.name
        );
        tasks.extend(task);
        trials.push(TrialInfo {
            name: format!("{}::generator::enumerator", chosen.name),
            subject,
            ignored: None,
        });
    }
    if libtest.list {
        _ = libtest_mimic::run(
            libtest,
            trials.into_iter().map(|trial| run::unrun(trial.name)).collect(),
        );
        return Ok(0);
    }
    let symmetry = if *up_to_symmetry { " up to symmetry" } else { "" };
    let extent = format!("{max_vars} variables and {max_clauses} clauses{symmetry}");
    run::say(
        libtest,
        &format!("within {extent} there are {} formulas\n", text::grouped(bound.formulas())),
    );

    let start = run.start(&host)?;
    let lab = subjects.open(chosen)?;
    let plan = Plan {
        tasks: tasks.clone(),
        ..Plan::new(format!("sweep within {extent}"), &lab, start.seed, trials)
    };
    let work = Box::new(Sweep { bound, seed: start.seed, tasks });
    let ready =
        Ready { start, lab, work, plan, time: run.time, adapts: false, filtered_out: Vec::new() };
    ready.run(run, subjects, libtest, &host)
}
