//! What `test` and `sweep` have in common: a campaign, shown as a libtest run.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use libtest_mimic::{Arguments, Completion, FormatSetting, Trial};
use once_cell::sync::OnceCell;

use super::subjects::{self, SubjectArgs};
use super::{FAILED, Host, INTERRUPTED, units};
use crate::campaign::{Campaign, OutFolder, Plan, Shard, State, Work};
use crate::check::Judge;
use crate::finding::accepted::{self, Accepted};
use crate::lab::Lab;
use crate::report::{Report, Status, github, terminal};
use crate::work::textbook::{self, Readiness};
use crate::{seed, text};

#[derive(clap::Args)]
#[command(next_help_heading = "Run", about = None, long_about = None)]
pub(super) struct RunArgs {
    /// The seed [default: a fresh one, which is printed]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// The time for the whole run
    #[arg(long, value_parser = units::duration)]
    pub(super) time: Option<Duration>,
    /// Run only part K of N, counted from 1
    #[arg(long, value_name = "K/N")]
    pub(super) shard: Option<Shard>,
    /// Where results go [default: countercheck-out]
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Go on with the run that was interrupted in the output folder
    #[arg(long)]
    pub(super) resume: bool,
    /// Stop searching at the first finding that is not known
    #[arg(long)]
    pub(super) fail_fast: bool,
    /// Record this run's findings as known, so that they no longer fail a run
    #[arg(long)]
    pub(super) accept: bool,
    /// Where snapshots and known findings are kept [default: snapshots]
    #[arg(long, value_name = "DIR")]
    pub(super) snapshots: Option<PathBuf>,
}

/// An output folder that has been claimed, and what it holds of a run to resume.
pub(super) struct Start {
    pub(super) out: OutFolder,
    pub(super) seed: u64,
    resumed: Option<State>,
}

/// A campaign that lacks only its checks of set-up.
pub(super) struct Ready {
    pub(super) start: Start,
    pub(super) lab: Lab,
    pub(super) work: Box<dyn Work>,
    pub(super) plan: Plan,
    pub(super) time: Option<Duration>,
    /// Whether time alone bounds the run.
    pub(super) adapts: bool,
    /// The trials that libtest is to count as filtered out.
    pub(super) filtered_out: Vec<String>,
}

impl RunArgs {
    pub(super) fn snapshots<'a>(&'a self, host: &'a Host) -> &'a Path {
        self.snapshots.as_deref().unwrap_or(&host.snapshots)
    }

    pub(super) fn start(&self, host: &Host) -> Result<Start> {
        let out = OutFolder::claim(self.out.as_deref(), &host.out)?;
        let resumed = if self.resume { out.saved_state()? } else { None };
        if self.resume && resumed.is_none() {
            eprintln!(
                "{} holds no run to resume, so this one starts at the beginning",
                out.path.display()
            );
        }
        // Shards must agree on their seed without talking to each other.
        let seed =
            self.seed.or(resumed.as_ref().map(|state| state.plan.seed)).or(self.shard.map(|_| 0));
        Ok(Start { out, seed: seed.unwrap_or_else(seed::fresh), resumed })
    }
}

/// Prints beside libtest, keeping standard output clear when a program is to read it.
pub(super) fn say(libtest: &Arguments, text: &str) {
    match libtest.format {
        Some(FormatSetting::Json) => io::stderr().write_all(text.as_bytes()).ok(),
        _ => io::stdout().write_all(text.as_bytes()).ok(),
    };
}

impl Ready {
    pub(super) fn run(
        self,
        args: &RunArgs,
        subjects: &SubjectArgs,
        libtest: &Arguments,
        host: &Host,
    ) -> Result<u8> {
        let Self {
            start: Start { mut out, resumed, .. },
            mut lab,
            work,
            mut plan,
            time,
            adapts,
            filtered_out,
        } = self;
        let threads = units::threads(libtest.test_threads)?;
        let shard = args.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
        say(libtest, &format!("{}seed {}{shard}\n", subjects::introduce(&lab), plan.seed));

        let mut readiness = Readiness::default();
        for target in &lab.targets {
            let mut tasks = subjects.tasks_of(target.profile());
            tasks.retain(|task| plan.tasks.contains(task));
            textbook::ensure_readable(target, &tasks, lab.limits, &mut readiness)?;
        }
        if let (None, Some(time)) = (subjects.timeout, time) {
            // A few hard cases must not eat a short run, but a slow starter must get to answer.
            lab.limits.time = (time / 25)
                .clamp(Duration::from_secs(2), lab.limits.time)
                .max(readiness.slowest * 4);
        }

        plan.seconds = args.time.filter(|_| adapts).map(|time| time.as_secs_f64());
        let mut state = match resumed {
            Some(state) => resumable(state, &plan, args.shard, &out)?,
            None => {
                out.set_aside_earlier_run()?;
                State {
                    shard: args.shard,
                    setup_calls: readiness.calls,
                    ..State::new(plan, host.invocation.clone())
                }
            }
        };
        state.accepted = accepted::load(args.snapshots(host))?;
        for (subject, target) in state.plan.subjects.iter_mut().zip(&lab.targets) {
            subject.mended.clear();
            for known in &state.accepted {
                let is_mended = known.is_mended_in(&mut Judge::new(&lab, target, None))?;
                subject.mended.extend(is_mended.then(|| known.id.clone()));
            }
        }
        (state.finished, state.failed_fast) = (false, false);
        out.save(&state)?;
        out.write_reports(&state)?;

        // A slow install must not eat the run's time.
        let set_up = host.started.elapsed().min(time.map_or(Duration::MAX, |time| time / 8));
        let started = Instant::now() - set_up;
        let campaign = Campaign {
            lab,
            work,
            threads,
            time,
            adapts,
            started,
            start_up: readiness.slowest,
            fail_fast: args.fail_fast,
        };
        let names: Vec<String> = state.plan.trials.iter().map(|trial| trial.name.clone()).collect();
        let accept_into = args.accept.then(|| args.snapshots(host).to_owned());
        let conduct = move || {
            let mut state = campaign.run(state, &mut out)?;
            if let Some(snapshots) = accept_into.filter(|_| !countercheck_subject::interrupted()) {
                accept_all(&mut state, &snapshots)?;
                out.save(&state)?;
            }
            out.write_reports(&state)
        };
        let report = as_libtest_run(libtest, names, filtered_out, conduct)?;
        say(libtest, &(terminal::summary(&report) + &github::publish(&report)?));
        if countercheck_subject::interrupted() && !report.state.finished {
            eprintln!("interrupted; the same command with --resume goes on");
            return Ok(INTERRUPTED);
        }
        Ok(if report.has_failed() { FAILED } else { 0 })
    }
}

fn resumable(
    mut state: State,
    plan: &Plan,
    shard: Option<Shard>,
    out: &OutFolder,
) -> Result<State> {
    // An upgrade in the middle of a long run must not cost its progress.
    state.plan.tool_version.clone_from(&plan.tool_version);
    let difference = (plan.difference(&state.plan))
        .or_else(|| (state.shard != shard).then(|| "it is another shard".into()))
        .or_else(|| (state.plan.trials != plan.trials).then(|| "it has other trials".into()));
    if let Some(difference) = difference {
        bail!(
            "cannot resume the run in {}: {difference}. Repeat its command, with --resume:\n  countercheck {}",
            out.path.display(),
            text::command_line(state.invocation.get(1..).unwrap_or_default())
        );
    }
    eprintln!("resuming after {}", text::plural(state.cases(), "case"));
    Ok(state)
}

fn accept_all(state: &mut State, snapshots: &Path) -> Result<()> {
    let report = Report::new(state.clone(), Path::new(""));
    for entry in report.findings.iter().filter(|entry| entry.known.is_none()) {
        let accepted = Accepted::new(&entry.finding, report.subject_of(entry));
        eprintln!("accepted; commit {}", accepted.save(snapshots)?.display());
        // Its file may have replaced that of a mended finding with the same signature.
        state
            .plan
            .subjects
            .iter_mut()
            .for_each(|subject| subject.mended.retain(|id| *id != accepted.id));
        state.accepted.push(accepted);
    }
    Ok(())
}

/// libtest spreads trials over threads, which would leave cores idle once few are left. So the
/// first trial to start runs the campaign for all, and each then reports its own part.
fn as_libtest_run(
    libtest: &Arguments,
    names: Vec<String>,
    filtered_out: Vec<String>,
    conduct: impl FnOnce() -> Result<Report> + Send + 'static,
) -> Result<Report> {
    let shared = Arc::new((Mutex::new(Some(conduct)), OnceCell::new()));
    let trial = |(at, name)| {
        let shared = Arc::clone(&shared);
        Trial::ignorable_test(name, move || {
            let (conduct, report) = &*shared;
            let report =
                report.get_or_init(|| match conduct.lock().ok().and_then(|mut slot| slot.take()) {
                    Some(conduct) => conduct(),
                    None => {
                        Err(anyhow::anyhow!("countercheck itself panicked; please report this"))
                    }
                });
            let Ok(report) = report else { return Ok(Completion::ignored_with("the run stopped")) };
            let trial: &crate::report::TrialRow = &report.trials[at];
            match trial.status {
                Status::Passed => Ok(Completion::Completed),
                Status::Ignored => Ok(Completion::ignored_with(terminal::gist(report, trial))),
                Status::Failed => Err(terminal::failure(report, trial, |entry| {
                    terminal::is_first_to_show(report, trial, entry)
                })
                .into()),
            }
        })
    };
    let trials = names
        .into_iter()
        .enumerate()
        .map(trial)
        .chain(filtered_out.into_iter().map(unrun))
        .collect();
    // With one thread, libtest would leave a line half written while the campaign runs.
    let libtest = Arguments { test_threads: Some(2), ..libtest.clone() };
    // libtest panics when it cannot print, as after `| head`.
    let earlier_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !info.to_string().contains("BrokenPipe") {
            earlier_hook(info);
        }
    }));
    drop(panic::catch_unwind(AssertUnwindSafe(|| libtest_mimic::run(&libtest, trials))));
    let report = Arc::into_inner(shared).and_then(|(_, report)| report.into_inner());
    report.unwrap_or_else(|| Err(anyhow::anyhow!("standard output was closed")))
}

/// A trial that libtest only lists, or filters out.
pub(super) fn unrun(name: String) -> Trial {
    Trial::test(name, || Err("this trial was not meant to run".into()))
}

/// Hides the flags of libtest that do nothing here, and words the rest for our users.
pub(super) fn reworded(arg: clap::Arg) -> clap::Arg {
    let help = match arg.get_id().as_str() {
        "filter" => "Run only the trials whose names contain this",
        "test_threads" => "How many threads to use [default: the cores]",
        "list" => "List the trials",
        "exact" => "Match the filter and --skip exactly",
        "skip" => "Leave out the trials whose names contain this; repeatable",
        "format" => "How trials are printed: pretty, terse or json",
        "color" => "When to use colour",
        _ if arg.get_help_heading() == Some("libtest") => return arg.hide(true).long_help(None),
        _ => return arg,
    };
    let takes_value = arg.get_action().takes_values();
    let arg = if arg.get_id() == "test_threads" { arg.short('j').value_name("N") } else { arg };
    let heading = if arg.is_positional() { None } else { Some("libtest") };
    arg.help(help).long_help(None).hide_possible_values(takes_value).help_heading(heading)
}

/// Refuses what libtest would panic on, or pass with nothing run.
pub(super) fn check_libtest_flags(libtest: &Arguments) -> Result<()> {
    units::threads(libtest.test_threads)?;
    anyhow::ensure!(!libtest.bench, "there are no benchmarks here; leave out --bench");
    if let Some(path) = &libtest.logfile {
        anyhow::Context::with_context(std::fs::File::create(path), || {
            format!("cannot write {path}")
        })?;
    }
    Ok(())
}
