//! `countercheck generate`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use countercheck_cnf::dimacs::{self, Dialect};
use countercheck_cnf::{Task, number};
use countercheck_gen::{GENERATORS, Input, Parameters};
use countercheck_oracle::{Budget, answer};
use rand::RngExt;

use crate::source::random::{generate, generator, size_between};
use crate::tuning;
use crate::{files, seed, text};

/// Write a generator's formulas, with their answers
#[derive(clap::Args)]
#[command(after_help = "\
Each file has a line `c expected: VALUE; SOURCE`, where 1 and 0 also stand for satisfiable and not.

Examples:
  countercheck generate                           list the generators and their parameters
  countercheck generate cnfuzz --task pmc         print one formula
  countercheck generate 3satgen --task sat --size 200 --set ratio=4.26 --cases 100 --out formulas")]
pub(super) struct Args {
    /// The generator
    name: Option<String>,
    /// The tasks to write formulas for, in rotation [default: mc,pmc; qbf for a QBF generator]
    #[arg(long, value_delimiter = ',', value_parser = crate::subject::task)]
    task: Vec<Task>,
    /// How many formulas
    #[arg(long, value_name = "N", default_value_t = 1)]
    cases: u64,
    /// About how many variables [default: drawn from the generator's range]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    size: Option<u32>,
    /// A parameter of the generator; repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The seed [default: a fresh one, which each file names]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The folder to write to [default: standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let Some(name) = &args.name else { return list() };
    let generator = generator(name)?;
    ensure!(args.out.is_some() || args.cases <= 1, "several formulas need a folder: add --out DIR");
    let pairs = args
        .set
        .iter()
        .map(|pair| pair.split_once('=').with_context(|| format!("write --set {pair}=VALUE")));
    let parameters: Parameters = pairs.collect::<Result<_>>()?;
    let mut tasks = args.task;
    if tasks.is_empty() {
        tasks = if generator.sizes(Task::Mc).is_some() {
            vec![Task::Mc, Task::Pmc]
        } else {
            vec![Task::Qbf]
        };
    }
    let seed = args.seed.unwrap_or_else(seed::fresh);
    for (index, &task) in (1..=args.cases).zip(tasks.iter().cycle()) {
        let mut rng = seed::rng((seed, index));
        let sizes = generator
            .sizes(task)
            .with_context(|| format!("{name} does not serve the task {task}"))?;
        let most = *sizes.end();
        ensure!(
            args.size.is_none_or(|size| size <= most),
            "for {task}, {name}'s sizes end at {most}; its parameters (--set) can go further"
        );
        let size =
            args.size.unwrap_or_else(|| size_between(*sizes.start(), *sizes.end(), rng.random()));
        let Input { case, known, .. } = generate(generator, task, size, &parameters, rng.random())?;
        let by_oracle = || {
            Some((
                answer(&case.problem, case.goal, Budget::millis(tuning::ORACLE_BUDGET))?,
                "by the oracle",
            ))
        };
        let expected = match known.map(|known| (known, "by construction")).or_else(by_oracle) {
            Some((value, source)) => format!("c expected: {}; {source}", number::spell(&value)),
            None => "c The oracle gave up on this formula.".into(),
        };
        let formula = dimacs::write(&case.problem, &case.layout, &Dialect::default());
        let text = format!(
            "c countercheck's {name}, task {task}, seed {seed}, formula {index}\n{expected}\n{formula}"
        );
        let ending = if task == Task::Qbf { "qdimacs" } else { "cnf" };
        match &args.out {
            Some(out) => {
                files::write(&out.join(format!("{name}-{seed}-{index:04}.{ending}")), &text)?
            }
            None => io::stdout().write_all(text.as_bytes())?,
        }
    }
    if let Some(out) = &args.out {
        eprintln!(
            "wrote {} to {} with seed {seed}",
            text::plural(args.cases, "formula"),
            out.display()
        );
    }
    Ok(0)
}

fn list() -> Result<u8> {
    let mut out = io::stdout().lock();
    for generator in GENERATORS {
        let tasks = Task::ALL.iter().filter(|&&task| generator.sizes(task).is_some());
        writeln!(out, "{}: {} ({})", generator.name, generator.about, text::list(tasks))?;
        for parameter in generator.parameters() {
            writeln!(out, "    {:14} {}", parameter.name, parameter.about)?;
        }
    }
    Ok(0)
}
