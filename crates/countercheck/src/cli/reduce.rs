//! `countercheck reduce`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use countercheck_cnf::{Case, Problem, Task, dimacs};
use countercheck_gen::Draw;

use super::subjects::{self, SubjectArgs};
use super::{Host, INTERRUPTED, units};
use crate::campaign::{Batch, Job, OutFolder, Plan, REDUCED, State, Topic, TrialInfo, Unit};
use crate::check::{Check, Doubt, Failure, Judge, Kind, Stop, relations};
use crate::finding::Shrinker;
use crate::lab::{Lab, Standing};
use crate::report::terminal;
use crate::work::textbook;
use crate::{corpus, files, text};

/// Shrink a file on which a subject fails, keeping the same fault
#[derive(clap::Args)]
#[command(after_help = "\
The oracle judges answers. Where it gives up, further --counter flags vote, and relations are tried.

Examples:
  countercheck reduce big.cnf -o small.cnf --counter ganak=build/ganak
  countercheck reduce big.cnf -o small.cnf --command './mc {cnf}' --against d4
  countercheck reduce big.cnf -o small.cnf --counter ganak --relation mr2
  countercheck reduce big.cnf -o small.cnf --script './still-fails.sh {cnf}'")]
pub(super) struct Args {
    /// The failing formula
    file: PathBuf,
    /// Where the smallest failing formula so far is kept
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Trust this counter where the oracle gives up
    #[arg(long, value_name = "NAME")]
    against: Option<String>,
    /// Keep this relation broken
    #[arg(long, value_name = "NAME")]
    relation: Option<String>,
    /// Let this program judge: it exits 0 while the fault is there
    #[arg(long, value_name = "'PROGRAM ARGS {cnf}'", conflicts_with_all = ["counter", "command", "against", "relation"])]
    script: Option<String>,
    /// The subject's own seed
    #[arg(long, value_name = "N", default_value_t = Case::PLAIN_SEED)]
    seed: u32,
    /// Stop after this time, with the best so far
    #[arg(long, value_parser = units::duration)]
    time: Option<Duration>,
    /// How many candidates may be tried at once [default: the cores]
    #[arg(short = 'j', long, value_name = "N")]
    test_threads: Option<usize>,
    /// Where the reports go [default: countercheck-out/reduced]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(super) fn run(mut args: Args, host: Host) -> Result<u8> {
    let document = files::read_formula(&args.file)?;
    let is_same_file = args
        .output
        .canonicalize()
        .is_ok_and(|output| args.file.canonicalize().is_ok_and(|file| file == output));
    ensure!(!is_same_file, "-o names the file itself, and the original would be lost");
    let lab = args.open(Case::new(document.problem.clone(), document.goal).task())?;
    eprint!("{}", subjects::introduce(&lab));
    let mut out = OutFolder::claim(args.out.as_deref(), &host.out.join(REDUCED))?;
    let deadline = args.time.map(|time| host.started + time);

    // With several subjects, the one that is wrong is the one to reduce for.
    let mut reasons = Vec::new();
    let mut calls = 0;
    let mut failing = None;
    for (at, subject) in
        lab.subjects.iter().enumerate().filter(|(_, subject)| subject.standing != Standing::Trusted)
    {
        let case = corpus::as_case(&document, &args.subjects.tasks_of(subject.profile()));
        let case = case.map_err(|why| {
            anyhow::anyhow!("{} cannot take {}: {why}", subject.name, args.file.display())
        })?;
        let mut judge = Judge::new(&lab, subject, deadline);
        let verdict =
            args.first_failure(&mut judge, &Draw::new(Case { seed: args.seed, ..case }, None))?;
        calls += judge.observed.calls;
        match verdict {
            Ok(failure) => failing = failing.or(Some((at, failure))),
            Err(reason) => reasons.push(format!("{}: {reason}", subject.name)),
        }
    }
    let Some((at, failure)) = failing else {
        bail!(
            "{} shows no fault, so there is nothing to reduce ({})",
            args.file.display(),
            reasons.join("; ")
        );
    };
    if failure.kind == Kind::NoAnswer {
        // It may be that no output of this program can be read.
        let task = [failure.draw.case.task()];
        textbook::ensure_readable(&lab.subjects[at], &task, lab.limits, &mut Default::default())?;
    }
    eprintln!("{}: {}", failure.kind, text::one_line(&failure.story));
    let save = |case: &Case| files::write(&args.output, &dimacs::plain(&case.problem));
    save(&failure.draw.case)?;

    let subject = &lab.subjects[at];
    let topic =
        Topic::File(text::slug(&args.file.file_stem().unwrap_or_default().to_string_lossy()));
    let trial =
        TrialInfo { name: format!("{}::reduce", subject.name), subject: at, topic, ignored: None };
    let mut state =
        State::new(Plan::new(Job::Reduce, &lab, args.seed.into(), vec![trial]), host.invocation);
    let (mut batch, mut judge) = (Batch::default(), Judge::new(&lab, subject, deadline));
    batch.record(0, &mut judge, Err(failure.into()))?;
    state.setup_calls = calls + judge.observed.calls;
    let (bucket, found) = state.count(&lab, Unit::default(), batch).remove(0);

    let mut shrinker = Shrinker::new(judge.twin());
    (shrinker.threads, shrinker.budget, shrinker.restates) =
        (units::threads(args.test_threads)?, usize::MAX, false);
    let mut shown: Option<Instant> = None;
    let size = |problem: &Problem| problem.clauses.literals().len() + problem.vars as usize;
    let mut smallest = size(&document.problem);
    shrinker.on_progress = Box::new(move |failure, calls| {
        // Keeping other faults out can make a candidate larger for a while.
        if size(&failure.draw.case.problem) > smallest {
            return;
        }
        smallest = size(&failure.draw.case.problem);
        if shown.is_none_or(|shown| shown.elapsed() > Duration::from_millis(500)) {
            shown = Some(Instant::now());
            let problem = &failure.draw.case.problem;
            eprintln!(
                "{} variables and {} clauses after {calls} calls",
                problem.vars,
                problem.clauses.len()
            );
        }
        // The final write reports a failure to write.
        save(&failure.draw.case).ok();
    });
    let (evidence, ended) = shrinker.run(&found);
    files::write(&args.output, &evidence.replay.case.cnf)?;
    state.buckets[bucket].evidence = evidence;
    (state.finished, state.seconds) = (true, host.started.elapsed().as_secs_f64());
    out.set_aside_earlier_run()?;
    out.save(&state)?;
    let report = out.write_reports(&state)?;
    let entry = &report.findings[0];
    print!("{}", terminal::finding(&report, entry));
    println!(
        "reduced {} clauses to {} in {}: {}",
        text::grouped(document.problem.clauses.len()),
        text::grouped(entry.finding.evidence.clauses),
        text::plural(state.calls(), "call"),
        text::one_line(&args.output.to_string_lossy()),
    );
    if countercheck_subject::interrupted() {
        return Ok(INTERRUPTED);
    }
    Ok(ended.map(|()| 0)?)
}

impl Args {
    fn open(&mut self, task: Task) -> Result<Lab> {
        let subjects = &mut self.subjects;
        if let Some(script) = &self.script {
            (subjects.command, subjects.task) = (vec![script.clone()], vec![task]);
        }
        // A program that is given by its command is taken to support the user's own file.
        if subjects.task.is_empty() && !subjects.command.is_empty() {
            subjects.task.push(task);
        }
        let mut named = subjects.choose(None)?;
        if let Some(against) = &self.against {
            let trusted = SubjectArgs {
                counter: vec![against.clone()],
                config: subjects.config.clone(),
                ..SubjectArgs::default()
            };
            named.extend(trusted.choose(None)?);
        }
        let mut lab = subjects.open(named)?;
        if let Some(trusted) = lab.subjects.last_mut().filter(|_| self.against.is_some()) {
            trusted.standing = Standing::Trusted;
        }

        Ok(lab)
    }

    /// The first check that the file fails, or why there is none.
    fn first_failure(&self, judge: &mut Judge, draw: &Draw) -> Result<Result<Failure, String>> {
        const SALTS: u32 = 12;
        let salted = |name: &str, salts| {
            (0..salts).map(|salt| Check::Relation { name: name.into(), salt }).collect::<Vec<_>>()
        };
        let checks = match (&self.script, &self.relation) {
            (Some(_), _) => vec![Check::Script],
            (None, Some(name)) => {
                let known = || {
                    format!(
                        "there is no relation named `{name}`; there are {}",
                        text::list(relations::all().map(|r| r.name))
                    )
                };
                salted(relations::named(name).with_context(known)?.name, SALTS)
            }
            (None, None) => {
                let relations = relations::all().flat_map(|relation| salted(relation.name, 2));
                [Check::Answer, Check::Witnesses].into_iter().chain(relations).collect()
            }
        };
        let mut reason = None;
        for check in &checks {
            match judge.run(check, draw) {
                Ok(()) => {
                    reason = reason.or(Some(
                        if *check == Check::Script { "it does not exit 0" } else { "it passes" }
                            .into(),
                    ))
                }
                Err(Stop::Failed(failure)) => return Ok(Ok(*failure)),
                Err(Stop::Halted(error)) => return Err(error).context("no fault was seen yet"),
                // Relations on a file that is too hard would only wait for the same limit again.
                Err(Stop::Inconclusive(why @ Doubt::Exceeded(_))) => {
                    return Ok(Err(format!("{why}; raise --timeout or --memory")));
                }
                Err(Stop::Inconclusive(why)) => reason = reason.or(Some(why.to_string())),
            }
        }
        Ok(Err(reason.unwrap_or_default()))
    }
}
