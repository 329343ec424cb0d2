//! What `test` and `sweep` have in common: the way from a plan to its reports.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use libtest_mimic::Arguments;

use super::host::{Host, INTERRUPTED, exit_code};
use super::libtest::{self, say};
use super::subjects::SubjectArgs;
use super::{resume, units};
use crate::check::{Meter, textbook};
use crate::report::OutFolder;
use crate::report::{github, terminal};
use crate::run::{Campaign, Clock, WallClock, progress};
use crate::setup::change;
use crate::setup::learn::{self, Learning, OptionSource};
use crate::source::Workload;
use crate::state::{Plan, Shard, State};
use crate::subject::{NamedSubject, own_runs};
use crate::triage::meet_baseline;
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
        change::measure(&mut lab, &plan.tasks)?;
        let mut plan = Plan { named_tasks: subjects.selection.task.clone(), ..plan };
        let (adapts, time) = (plan.adapts(), plan.time(self.time));
        plan.seconds = self.time.filter(|_| adapts).map(|time| time.as_secs_f64());
        let threads = units::threads(libtest.test_threads)?;
        let shard = self.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
        say(libtest, &format!("{}seed {}{shard}\n", lab.introduce(), work.seed));

        let spinner = progress::spinner("trying the program, and learning its options");
        let (clock, meter) = (WallClock(host.started), Meter::default());
        let first_calls = textbook::ensure_readable(lab.with_baselines(), &plan.tasks, lab.limits)?;
        meet_baseline(&mut lab, &plan.tasks, &meter)?;
        // A slow install must not eat the run's time.
        let started = clock.now().saturating_sub(time.map_or(Duration::MAX, |time| time / 8));
        let learned_by =
            time.filter(|_| adapts).map(|it| clock.now() + it.mul_f64(tuning::LEARNING_SHARE));
        let learning =
            Learning { threads, has_time: &|| learned_by.is_none_or(|it| clock.now() < it) };
        let notes = learn::equip(&mut lab, options, &plan.tasks, learning, &meter)?;
        change::find_mentions(&mut lab)?;
        drop(spinner);
        let mut plan = plan.with(&lab, work.seed, work.trials.clone());
        for ((subject, info), notes) in lab.subjects.iter_mut().zip(&mut plan.subjects).zip(notes) {
            info.option_notes = notes;
            if adapts {
                subject.options.adapt();
            }
        }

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
                let (shard, setup_calls) = (self.shard, first_calls + meter.calls());
                State { shard, setup_calls, ..State::new(plan, invocation) }
            }
        };
        own_runs::record(
            &state.invocation,
            &lab,
            subjects.selection.config_path(),
            &Default::default(),
        );
        state.load_known_findings(self.snapshots(host))?;
        out.save(&state)?;
        out.write_reports(&state)?;

        let (time, fail_fast, accepted) = (self.time, self.fail_fast, &state.accepted(&lab)?);
        let campaign = Campaign {
            threads,
            time,
            started,
            fail_fast,
            accepted,
            ..Campaign::new(&lab, &work, &clock)
        };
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
        Ok(exit_code(&report))
    }
}
