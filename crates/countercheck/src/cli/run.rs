//! What `test` and `sweep` have in common: the way from a plan to its reports.

use std::path::{Path, PathBuf};
use std::process;
use std::time::{Duration, Instant};

use anyhow::Result;
use libtest_mimic::Arguments;

use super::libtest::{self, say};
use super::subjects::{self, SubjectArgs};
use super::{FAILED, Host, INTERRUPTED, resume, units};
use crate::campaign::{Campaign, OutFolder, Plan, Shard, State, Work};
use crate::check::Judge;
use crate::finding::known::{self, KnownFinding};
use crate::lab::Lab;
use crate::report::{Report, github, terminal};
use crate::seed;
use crate::work::textbook::{self, Readiness};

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
    /// Go on with the interrupted run in the output folder; alone, with the flags that it had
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

    pub(super) fn out<'a>(&'a self, host: &'a Host) -> &'a Path {
        self.out.as_deref().unwrap_or(&host.out)
    }

    pub(super) fn start(&self, host: &Host) -> Result<Start> {
        let out = OutFolder::claim(self.out.as_deref(), &host.out)?;
        let resumed = if self.resume { OutFolder::saved_state(&out.path)? } else { None };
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
        for subject in &lab.subjects {
            let mut tasks = subjects.tasks_of(subject.profile());
            tasks.retain(|task| plan.tasks.contains(task));
            textbook::ensure_readable(subject, &tasks, lab.limits, &mut readiness)?;
        }
        if let (None, Some(time)) = (subjects.timeout, time) {
            // A few hard cases must not eat a short run, but a slow starter must get to answer.
            lab.limits.time = (time / 25)
                .clamp(Duration::from_secs(2), lab.limits.time)
                .max(readiness.slowest * 4);
        }

        plan.seconds = args.time.filter(|_| adapts).map(|time| time.as_secs_f64());
        let mut state = match resumed {
            Some(state) => resume::under(state, &plan, args.shard, &out.path)?,
            None => {
                out.set_aside_earlier_run()?;
                let mut invocation = host.invocation.clone();
                if out.path != args.out(host) {
                    // The default folder was in use, and `--resume` must find this one.
                    invocation.extend(["--out".into(), out.path.display().to_string()]);
                }
                State {
                    shard: args.shard,
                    setup_calls: readiness.calls,
                    ..State::new(plan, invocation)
                }
            }
        };
        state.snapshots = args.snapshots(host).to_owned();
        state.known_findings = known::load(&state.snapshots)?;
        for (info, subject) in state.plan.subjects.iter_mut().zip(&lab.subjects) {
            info.mended.clear();
            for known in &state.known_findings {
                let is_mended = known.is_mended_in(&mut Judge::new(&lab, subject, None))?;
                info.mended.extend(is_mended.then(|| known.id.clone()));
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
        let accepts = args.accept;
        let printer = libtest.clone();
        let conduct = move || {
            let mut state = campaign.run(state, &mut out)?;
            if accepts && !countercheck_subject::interrupted() {
                accept_all(&mut state)?;
                out.save(&state)?;
            }
            let report = out.write_reports(&state)?;
            if countercheck_subject::interrupted() && !state.finished {
                // Ending here keeps libtest from printing a verdict on a run that has none.
                drop(campaign);
                say(&printer, &(terminal::summary(&report) + &github::publish(&report)?));
                eprintln!("interrupted; to go on: {}", resume::command(&state));
                process::exit(INTERRUPTED.into());
            }
            Ok(report)
        };
        let report = libtest::run(libtest, names, filtered_out, conduct)?;
        say(libtest, &(terminal::summary(&report) + &github::publish(&report)?));

        Ok(if report.has_failed() { FAILED } else { 0 })
    }
}

fn accept_all(state: &mut State) -> Result<()> {
    let report = Report::new(state.clone(), Path::new(""));
    for entry in report.findings.iter().filter(|entry| !entry.is_known) {
        let known = KnownFinding::new(&entry.finding, report.subject_of(entry));
        eprintln!("accepted; commit {}", known.save(&state.snapshots)?.display());
        // Its file may have replaced that of a mended finding with the same signature.
        state
            .plan
            .subjects
            .iter_mut()
            .for_each(|subject| subject.mended.retain(|id| *id != known.id));
        state.known_findings.push(known);
    }
    Ok(())
}
