//! `countercheck reduce`.

use std::io;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use countercheck_cnf::{Case, Goal, Options, Problem, Task};
use countercheck_gen::Input;
use countercheck_subject::are_same;
use countercheck_subject::options::{option_words, parse_options};

use super::host::{Host, INTERRUPTED};
use super::subjects::SubjectArgs;
use super::units;
use crate::check::relations;
use crate::check::{Check, Comments, Failure, Kind, Meter, Replay, textbook};
use crate::finding::Bucket;
use crate::report::terminal;
use crate::report::{OutFolder, REDUCED};
use crate::run::{Campaign, WallClock};
use crate::shrink::Shrinking;
use crate::source::corpus;
use crate::source::{UntilFailure, Workload};
use crate::state::{Job, Plan, State, Topic, TrialInfo};
use crate::subject::SubjectInfo;
use crate::subject::{Lab, own_runs};
use crate::triage::meet_baseline;
use crate::{files, text};

/// Shrink a formula on which your program fails, keeping the same bug
#[derive(clap::Args)]
#[command(after_help = "\
Answers are compared with the built-in counter. If the formula is too hard for it, other --counter
programs vote, and relations are checked.

Examples:
  countercheck reduce big.cnf -o small.cnf --counter ganak=build/ganak
  countercheck reduce big.cnf -o small.cnf --command './mc {cnf}' --against d4
  countercheck reduce big.cnf -o small.cnf --counter ganak --relation mr2
  countercheck reduce slow.cnf -o small.cnf --counter ganak=build/ganak --baseline main/ganak
  countercheck reduce big.cnf -o small.cnf --counter ganak=build/ganak --with-options '--td 0 --cache 0'
  countercheck reduce big.cnf -o small.cnf --script './still-fails.sh {cnf}'")]
pub(super) struct Args {
    /// The failing formula
    file: PathBuf,
    /// Where the smallest failing formula so far is kept
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Shrink while this relation, such as mr2, still fails
    #[arg(long, value_name = "NAME")]
    relation: Option<String>,
    /// Let this program judge: it exits 0 while the fault is there
    #[arg(long, value_name = "'PROGRAM ARGS {cnf}'", conflicts_with_all = ["counter", "command", "against", "baseline", "relation"])]
    script: Option<String>,
    /// Options that your program fails with. They go where its arguments have {options}, and shrink too
    /// [default: those in the file's comments]
    #[arg(long, value_name = "'OPTIONS'", value_parser = parse_options, allow_hyphen_values = true)]
    with_options: Option<Options>,
    /// The seed that is passed to your program as {seed} [default: that in the file's comments, or 1]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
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
    let (mut document, own_text) = files::read_formula_and_text(&args.file)?;
    let comments = Comments::read(&args.file, &own_text)?.filter(|_| args.script.is_none());
    let stated = comments.clone().unwrap_or_default();
    document.goal = stated.task.map_or(document.goal, Goal::from);
    let seed = args.seed.or(stated.seed).unwrap_or(Case::PLAIN_SEED);
    files::warn(&args.file, &document);
    ensure!(
        !are_same(&args.output, &args.file),
        "-o names the file itself, and the original would be lost"
    );
    let (mut checks, threads) = (args.checks()?, units::threads(args.test_threads)?);
    checks.extend(stated.check.filter(|it| args.relation.is_none() && !it.needs_baseline()));
    let task = Case::new(document.problem.clone(), document.goal).task();
    let options = args.with_options.clone().unwrap_or(stated.options);
    let mut lab = args.open(task, &options)?;
    eprint!("{}", lab.introduce());
    for subject in lab.subjects.iter().filter(|it| args.with_options.is_none() && !it.is_trusted())
    {
        ensure!(
            subject.would_be_given(&options)?,
            "the file has options that the profile of {} would not pass. If you trust them, add --with-options {}",
            subject.name,
            text::command_line(&[text::command_line(&option_words(&options))])
        );
    }
    textbook::ensure_readable(lab.subjects[0].baseline.as_deref(), &[task], lab.limits)?;
    if args.script.is_none() {
        // This only times its start. The user's file may show a fault where none of these is answered.
        textbook::ensure_readable(&lab.subjects, &[task], lab.limits).ok();
    }
    meet_baseline(&mut lab, &[task], &Meter::default())?;
    own_runs::record(&[], &lab, args.subjects.selection.config_path(), &options);
    let mut out = OutFolder::claim(args.out.as_deref(), &host.out.join(REDUCED))?;
    let (file, topic) = (args.file.display(), args.file.file_stem().unwrap_or_default());
    let topic = Topic::File(text::slug(&topic.to_string_lossy()));

    // With several subjects, the first that is wrong is the one to reduce for.
    let (mut reasons, mut setup_calls) = (Vec::new(), 0);
    let mut tested = lab.subjects.iter().enumerate().filter(|(_, it)| !it.is_trusted());
    let (mut state, smallest_seen) = loop {
        let Some((at, subject)) = tested.next() else {
            bail!("{file} shows no fault, so there is nothing to reduce ({})", reasons.join("; "));
        };
        let case = corpus::as_case(&document, &args.subjects.selection.tasks_of(subject.profile()));
        let case = case.map_err(|why| anyhow!("{} cannot take {file}: {why}", subject.name))?;
        let options = options.clone();
        ensure!(
            options.is_empty() || subject.profile().takes_options(case.task()),
            "--with-options needs {{options}} in the arguments of {}",
            subject.name
        );
        let is_read = args.script.is_some()
            || case.problem == document.problem && subject.profile().reads(&own_text, &case);
        let text = is_read.then(|| own_text.as_str().into());
        let case = match &comments {
            Some(comments) => comments.case(case, &own_text),
            None => Case { text, ..case },
        };
        let input = Input::new(Case { seed, options, ..case }, None);
        let source = UntilFailure { input, checks: checks.clone() };
        let name = format!("{}::reduce", subject.name);
        let trials = vec![TrialInfo {
            name,
            subject: at,
            topic: topic.clone(),
            ignored: None,
            corpus: None,
            content: None,
        }];
        let work = Workload::single(source, trials.clone());
        let plan = Plan::of(Job::Reduce).with(&lab, seed.into(), trials);

        let shown = Mutex::new(None);
        let on_progress = &|failure: &Failure, calls| {
            if calls == 0 && failure.symptom.kind == Kind::NoAnswer && failure.gave_up().is_none() {
                // It may be that no output of this program can be read.
                let (subject, task) = (&lab.subjects[at..=at], [failure.input.case.task()]);
                textbook::ensure_readable(subject, &task, lab.limits).map_err(io::Error::other)?;
            }
            args.keep(
                (failure, &subject.profile().name),
                calls,
                &mut shown.lock().expect("it is not held in a panic"),
            )
            .map_err(io::Error::other)
        };
        let shrinking =
            Shrinking { threads, calls: u64::MAX, time: None, restates: false, on_progress };
        let clock = WallClock(host.started);
        let plain = Campaign::new(&lab, &work, &clock);
        let state = State { setup_calls, ..State::new(plan, host.invocation.clone()) };
        let state =
            Campaign { time: args.time, shrinking, fail_fast: true, ..plain }.run(state, None)?;
        if !state.buckets.is_empty() {
            break (state, shown.into_inner().ok().flatten().map(|(size, _)| size));
        }
        ensure!(state.finished && state.suspects.is_empty(), "no fault was seen yet: timed out");
        setup_calls = state.calls();
        reasons.push(format!("{}: {}", subject.name, args.why_not(&state)));
    };
    let Bucket { key, evidence: kept, .. } = &state.buckets[0];
    let is_it = |it: &&SubjectInfo| it.name == key.subject;
    args.write(
        &kept.replay,
        &state.plan.subjects.iter().find(is_it).expect("it is of the plan").profile,
        &kept.story(),
    )?;
    if !kept.is_minimal() && smallest_seen < Some(size(&kept.replay.case.load()?.problem)) {
        eprintln!(
            "a smaller formula seemed to fail, but that could not be confirmed, so this one is kept"
        );
    }
    (state.finished, state.seconds) = (true, host.started.elapsed().as_secs_f64());
    out.set_aside_earlier_run()?;
    out.save(&state)?;
    let report = out.write_reports(&state)?;
    let finding = &report.findings[0];
    print!("{}", terminal::details(&report, finding));
    let twin = host.out.join(finding.folder());
    if twin.is_dir() && !args.file.starts_with(&twin) {
        println!("this seems to be the same bug as {}", text::one_line(&twin.to_string_lossy()));
    }
    println!(
        "reduced {} to {} in {}: {}",
        text::plural(document.problem.all_clauses() as u64, "clause"),
        text::grouped(finding.evidence.clauses),
        text::plural(state.calls(), "call"),
        text::one_line(&args.output.to_string_lossy()),
    );
    Ok(if countercheck_subject::interrupted() { INTERRUPTED } else { 0 })
}

fn size(problem: &Problem) -> usize {
    problem.clauses.literals().len() + problem.vars as usize
}

impl Args {
    fn open(&mut self, task: Task, options: &Options) -> Result<Lab> {
        let subjects = &mut self.subjects.selection;
        if let Some(script) = &self.script {
            (subjects.command, subjects.task) = (vec![script.clone()], vec![task]);
        }
        // A program that is given by its command is taken to support the user's own file.
        if subjects.task.is_empty() && !subjects.command.is_empty() {
            subjects.task.push(task);
        }
        let named = subjects.choose(None)?;
        let mut lab = self.subjects.open(named)?;
        for subject in lab.subjects.iter_mut().filter(|_| !options.is_empty()) {
            subject.options.defaults = subject.proposal()?.defaults.clone();
            // It then does not wait for candidates that are slow without some option.
            subject.options.adapt();
        }
        Ok(lab)
    }

    fn checks(&self) -> Result<Vec<Check>> {
        let salted = |relation, salts| (0..salts).map(move |salt| Check::relation(relation, salt));
        Ok(match (&self.script, &self.relation) {
            (Some(_), _) => vec![Check::Script],
            (None, Some(name)) => {
                let all = text::list(relations::all().map(|relation| relation.name));
                let unknown = format!("there is no relation named `{name}`; there are {all}");
                salted(relations::named(name).context(unknown)?, 12).collect()
            }
            (None, None) => {
                let relations = relations::all().flat_map(|relation| salted(relation, 2));
                let speed = self.subjects.selection.baseline.as_ref().map(|_| Check::Speed);
                [Check::Answer, Check::Witnesses]
                    .into_iter()
                    .chain(speed)
                    .chain(relations)
                    .collect()
            }
        })
    }

    /// Writes a failure if it is the smallest so far, and now and then says so. `last` has the size
    /// of the last one written, and when one was last shown.
    fn keep(
        &self,
        (failure, profile): (&Failure, &str),
        calls: u64,
        last: &mut Option<(usize, Instant)>,
    ) -> Result<()> {
        let problem = &failure.input.case.problem;
        let size = size(problem);
        match last {
            None => {
                eprintln!("{}: {}", failure.symptom.kind, text::one_line(&failure.description));
                *last = Some((size, Instant::now()));
            }
            // Keeping other faults out can make a candidate larger for a while.
            Some((smallest, _)) if size > *smallest => return Ok(()),
            Some((smallest, shown)) if shown.elapsed() < Duration::from_millis(500) => {
                *smallest = size
            }
            Some(last) => {
                let (vars, clauses) = (problem.vars, problem.clauses.len());
                eprintln!("{vars} variables and {clauses} clauses after {calls} calls");
                *last = (size, Instant::now());
            }
        }
        self.write(&failure.into(), profile, &failure.description)
    }

    /// Writes the output file. It gets comments if it would not fail without them.
    fn write(&self, replay: &Replay, profile: &str, bug: &str) -> Result<()> {
        let case = &replay.case;
        let is_plain = case.options.is_empty()
            && case.earlier.is_empty()
            && case.layout.is_empty()
            && case.seed == Case::PLAIN_SEED;
        match is_plain || self.script.is_some() {
            true => files::write(&self.output, case.text.as_ref().unwrap_or(&case.cnf)),
            false => files::write(&self.output, &Comments::new(replay, profile, bug).above(case)),
        }
    }

    /// Why a run on the file found no fault.
    fn why_not(&self, state: &State) -> String {
        let tally = &state.trials[0];
        let old = text::list(state.observed[0].old.values().map(|it| &it.example));
        let untested = text::list(state.observed[0].untested.keys());
        match (tally.judged(), tally.reasons()) {
            _ if self.script.is_some() => "it does not exit 0".into(),
            _ if !old.is_empty() => format!("the baseline fails too, with {old}"),
            _ if !untested.is_empty() && tally.judged() > 0 => {
                format!("it passes, but this is untested: {untested}")
            }
            (0, reasons) => format!("{reasons}; a higher --timeout or --memory may help"),
            (_, reasons) if reasons.is_empty() => "it passes".into(),
            (passed, reasons) => {
                format!("it passes {}; inconclusive: {reasons}", text::plural(passed, "check"))
            }
        }
    }
}
