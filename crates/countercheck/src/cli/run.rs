//! What `test` and `sweep` have in common: the way from a plan to its reports.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use libtest_mimic::Arguments;

use super::host::{FAILED, Host, INTERRUPTED};
use super::libtest::{self, say};
use super::subjects::SubjectArgs;
use super::{resume, units};
use crate::check::textbook;
use crate::report::OutFolder;
use crate::report::{github, terminal};
use crate::run::{Campaign, progress};
use crate::setup::learn::{self, Learning, OptionSource};
use crate::shrink::Shrinking;
use crate::source::Workload;
use crate::state::{Job, Plan, Shard, State};
use crate::subject::{NamedSubject, own_runs};
use crate::tuning;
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
    /// Continue the interrupted run in the output folder. With no other flags, reuse that run's
    #[arg(long)]
    pub(super) resume: bool,
    /// Stop at the first bug that has not been accepted
    #[arg(long)]
    pub(super) fail_fast: bool,
    /// Record this run's bugs as known, so that they no longer fail a run
    #[arg(long)]
    pub(super) accept: bool,
    /// Where snapshots and known findings are kept [default: snapshots]
    #[arg(long, value_name = "DIR")]
    pub(super) snapshots: Option<PathBuf>,
}

impl RunArgs {
    pub(super) fn snapshots<'a>(&'a self, host: &'a Host) -> &'a Path {
        self.snapshots.as_deref().unwrap_or(&host.snapshots)
    }

    pub(super) fn out<'a>(&'a self, host: &'a Host) -> &'a Path {
        self.out.as_deref().unwrap_or(&host.out)
    }

    /// Runs the work on the subjects that were `named`. The plan lacks its seed and its subjects.
    pub(super) fn run(
        &self,
        (named, subjects): (Vec<NamedSubject>, &SubjectArgs),
        mut work: Workload,
        plan: Plan,
        options: Option<OptionSource>,
        libtest: &Arguments,
        host: &Host,
    ) -> Result<u8> {
        let mut out = OutFolder::claim(self.out.as_deref(), &host.out)?;
        let saved = if self.resume { OutFolder::saved_state(&out.path)? } else { None };
        if self.resume && saved.is_none() {
            let out = text::one_line(&out.path.to_string_lossy());
            eprintln!("{out} holds no run to resume, so this one starts at the beginning");
        }
        // Shards must agree on their seed without talking to each other.
        let seed = self.seed.or(saved.as_ref().map(|it| it.plan.seed)).or(self.shard.map(|_| 0));
        let resumed = saved.filter(|it| {
            if !it.is_of_this_release() {
                eprintln!("another release saved this run, so its findings are kept and its search starts again");
            }
            it.is_of_this_release()
        });
        work.seed = seed.unwrap_or_else(seed::fresh);
        let mut lab = subjects.open(named)?;
        let mut plan = plan.with(&lab, work.seed, work.trials.clone());
        plan.named_tasks.clone_from(&subjects.selection.task);
        let adapts = plan.job == Job::Test && plan.cases.is_none();
        let time = self.time.or(adapts.then_some(tuning::DEFAULT_TIME));
        let threads = units::threads(libtest.test_threads)?;
        let shard = self.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
        say(libtest, &format!("{}seed {}{shard}\n", lab.introduce(), plan.seed));

        let spinner = progress::spinner("trying the program, and learning its options");
        let readiness = textbook::ensure_readable(lab.with_baselines(), &plan.tasks, lab.limits)?;
        if let (None, Some(time)) = (subjects.timeout, time) {
            // The lower limit only saves time. What is slow under it may be no hang, so a proof gets
            // the usual one, and half as much again, as far as the run can spare it.
            lab.full_time = lab.limits.time.mul_f64(1.5).min(time.mul_f64(tuning::FOLLOW_UP_SHARE));
            // A few hard cases must not eat a short run, but a slow starter must get to answer.
            lab.limits.time = (time / 25)
                .clamp(tuning::SHORT_TIMEOUT, lab.limits.time)
                .max(readiness.slowest * 4);
        }

        // A slow install must not eat the run's time.
        let set_up = host.started.elapsed().min(time.map_or(Duration::MAX, |time| time / 8));
        let started = Instant::now() - set_up;
        let deadline = time
            .filter(|_| adapts)
            .map(|time| Instant::now() + time.mul_f64(tuning::LEARNING_SHARE));
        let (learning_calls, notes) =
            learn::equip(&mut lab, options, &plan.tasks, Learning { threads, deadline })?;
        drop(spinner);
        for ((subject, info), notes) in lab.subjects.iter_mut().zip(&mut plan.subjects).zip(notes) {
            (info.options, info.option_notes) = (subject.options.values.len(), notes);
            if adapts {
                subject.options.adapt();
            }
        }

        plan.seconds = self.time.filter(|_| adapts).map(|time| time.as_secs_f64());
        let mut state = match resumed {
            Some(mut state) => {
                state
                    .resume(&plan, self.shard)
                    .map_err(|why| resume::refusal(&state, &out.path, &why))?;
                eprintln!("resuming after {}", text::plural(state.cases(), "saved case"));
                state
            }
            None => {
                out.set_aside_earlier_run()?;
                let mut invocation = host.invocation.clone();
                if out.path != self.out(host) {
                    // The default folder was in use, and `--resume` must find this one.
                    invocation.extend(["--out".into(), out.path.display().to_string()]);
                }
                let (shard, setup_calls) = (self.shard, readiness.calls + learning_calls);
                State { shard, setup_calls, ..State::new(plan, invocation) }
            }
        };
        own_runs::record(
            &state.invocation,
            &lab,
            subjects.selection.config_path(),
            &Default::default(),
        );
        state.load_known_findings(&mut lab, self.snapshots(host))?;
        out.save(&state)?;
        out.write_reports(&state)?;

        let (start_up, fail_fast) = (readiness.slowest, self.fail_fast);
        let plain = Campaign::new(&lab, &work, Some(Shrinking::default()));
        let campaign = Campaign { threads, time, adapts, started, start_up, fail_fast, ..plain };
        let mut state = campaign.run(state, Some(&mut out))?;
        // The findings are written first, so that no other failure to write loses them.
        let mut report = out.write_reports(&state)?;
        work.keep(&lab, &out.path)?;
        if self.accept && !countercheck_subject::interrupted() {
            let kept =
                || format!("the findings are in {}, but not all are accepted", out.path.display());
            state.accept_findings().with_context(kept)?.iter().for_each(|said| eprintln!("{said}"));
            out.save(&state)?;
            report = out.write_reports(&state)?;
        }

        // An interrupted run has no verdict.
        let is_interrupted = countercheck_subject::interrupted() && !report.state.finished;
        if !is_interrupted {
            libtest::run(libtest, Some(&report), work.filtered_out)?;
        }
        say(
            libtest,
            &(github::publish(&report)?
                + &terminal::new_findings(&report)
                + &terminal::summary(&report)),
        );
        if is_interrupted {
            eprintln!("interrupted; to go on: {}", resume::command(&report.state));
            return Ok(INTERRUPTED);
        }
        Ok(if report.has_failed() { FAILED } else { 0 })
    }
}
