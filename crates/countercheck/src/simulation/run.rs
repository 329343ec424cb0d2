//! Running `countercheck test` in a world, as the command does: shard by shard, and then merged.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use countercheck_cnf::{Problem, Task, dimacs};
use countercheck_gen::{GENERATORS, Parameters};
use countercheck_subject::Limits;

use super::build::{Log, LooksAt, SEARCH, Stage, runner};
use super::world::{Build, Flags, Machine, World};
use crate::check::{Meter, textbook};
use crate::files;
use crate::report::Report;
use crate::run::{Campaign, Clock};
use crate::source::random::{generate, generator};
use crate::source::{Corpora, EarlierFindings, Guided, Sources, Workload};
use crate::state::{Job, PROGRESS, Plan, Shard, State, Topic, TrialInfo, merge};
use crate::subject::{Lab, NamedSubject, Origin};
use crate::triage::meet_baseline;

pub(super) struct Run {
    pub(super) report: Report,
    /// The formulas of the named corpus.
    pub(super) corpus: Vec<Problem>,
    /// Each process's part.
    pub(super) sittings: Vec<Sitting>,
}

pub(super) struct Sitting {
    pub(super) log: Log,
    /// When the engine began and ended, on the clock.
    pub(super) span: (Duration, Duration),
    /// The time that the run had had before.
    pub(super) earlier: Duration,
    pub(super) state: State,
}

pub(super) fn run(world: &World) -> Run {
    let temporary = tempfile::tempdir().unwrap();
    let (folder, flags) = (temporary.path(), &world.flags);
    if let Some(build) = &world.accepted {
        let machine = Machine { start_up: Duration::from_millis(20), growth: 1.0, load: 1.0 };
        let filters = vec!["degenerate", "guided"];
        let flags =
            Flags { time: None, cases: Some(12), threads: 1, files: 0, filters, ..flags.clone() };
        let before =
            World { subject: build.clone(), baseline: None, machine, flags, ..world.clone() };
        sit(&before, folder, None, None, None).state.accept_findings().unwrap();
    }
    let draw = |number| {
        let (name, task) = [("3satgen", Task::Mc), ("degenerate", Task::Wmc)][number as usize % 2];
        let seed = flags.seed + number;
        generate(generator(name).unwrap(), task, 6 + seed as u32 % 5, &Parameters::default(), seed)
            .unwrap()
            .case
            .problem
    };
    let texts = Vec::from_iter((0..flags.files).map(|number| dimacs::plain(&draw(number))));
    for (number, text) in texts.iter().enumerate() {
        files::write(&folder.join(format!("corpus/file-{number}.cnf")), text).unwrap();
    }
    let (mut sittings, mut outs) = (Vec::new(), Vec::new());
    for part in 1..=flags.shards {
        let (shard, out) = (
            (flags.shards > 1).then_some(Shard { part, of: flags.shards }),
            folder.join(part.to_string()),
        );
        let save = |state: &State| {
            files::write(&out.join(PROGRESS), &files::to_json(state).unwrap()).unwrap()
        };
        sittings.push(sit(world, folder, shard, None, world.interruption));
        if let Some(first) = sittings.last().filter(|it| it.log.was_interrupted) {
            save(&first.state);
            sittings.push(sit(world, folder, shard, State::load(&out.join(PROGRESS)).ok(), None));
        }
        sittings.last().inspect(|it| save(&it.state));
        outs.push(out);
    }
    // `merge` refuses a shard that has not finished, and that shard's own exit code then stands.
    let unfinished = sittings.iter().find(|it| !it.log.was_interrupted && !it.state.finished);
    let state = unfinished
        .map_or_else(|| State { shard: None, ..merge(&outs).unwrap() }, |it| it.state.clone());
    let corpus = texts.iter().map(|it| dimacs::read(it.as_bytes()).unwrap().problem).collect();
    Run { report: Report::new(state, folder), corpus, sittings }
}

/// The subject and its baseline, ready to be asked.
pub(super) fn open(world: &World, stage: &Arc<Stage>) -> Lab {
    let limits =
        Limits { time: world.flags.timeout.unwrap_or(Duration::from_secs(10)), memory: 4 << 30 };
    let lab = Lab::open(vec![named(world, stage)], true, limits).unwrap();
    let mut lab = Lab { is_timeout_given: world.flags.timeout.is_some(), ..lab };
    textbook::ensure_readable(lab.with_baselines(), &TASKS, limits).unwrap();
    meet_baseline(&mut lab, &TASKS, &Meter::default()).unwrap();
    lab
}

const TASKS: [Task; 2] = [Task::Mc, Task::Wmc];

fn named(world: &World, stage: &Arc<Stage>) -> NamedSubject {
    let origin = |build: &Build, is_subject| {
        Origin::InProcess(runner(build, is_subject, world.machine, stage))
    };
    NamedSubject {
        name: "simulated".into(),
        flags: Vec::new(),
        tasks: TASKS.into(),
        origin: origin(&world.subject, true),
        baseline: world.baseline.as_ref().map(|it| origin(it, false)),
    }
}

/// One process.
fn sit(
    world: &World,
    folder: &Path,
    shard: Option<Shard>,
    resumed: Option<State>,
    interruption: Option<Duration>,
) -> Sitting {
    let (flags, stage) = (&world.flags, Arc::new(Stage::default()));
    let mut lab = open(world, &stage);
    let work = workload(world, folder, &stage);
    let seconds = flags.time.filter(|_| flags.cases.is_none()).map(|it| it.as_secs_f64());
    let plan = Plan { cases: flags.cases, seconds, tasks: TASKS.into(), ..Plan::of(Job::Test) };
    let plan = plan.with(&lab, flags.seed, work.trials.clone());
    if plan.adapts() {
        lab.subjects[0].options.adapt();
    }
    let mut state =
        resumed.unwrap_or_else(|| State { shard, ..State::new(plan.clone(), Vec::new()) });
    state.resume(&plan, shard).unwrap();
    state.load_known_findings(&folder.join("snapshots")).unwrap();
    let accepted = &state.accepted(&lab).unwrap();
    let began = stage.clock.now();
    *stage.interruption.lock().unwrap() = interruption.map(|it| began + it);
    let earlier = Duration::from_secs_f64(state.seconds);
    let campaign = Campaign {
        threads: flags.threads,
        time: flags.time,
        started: began,
        accepted,
        ..Campaign::new(&lab, &work, &stage.clock)
    };
    let state = campaign.run(state, None).unwrap();
    let (log, span) = (std::mem::take(&mut *stage.log.lock().unwrap()), (began, stage.clock.now()));
    Sitting { log, span, earlier, state }
}

fn workload(world: &World, folder: &Path, stage: &Arc<Stage>) -> Workload {
    let (flags, subjects, snapshots) =
        (&world.flags, [named(world, stage)], folder.join("snapshots"));
    let sources = Sources {
        generators: GENERATORS
            .iter()
            .filter(|it| ["degenerate", "enumerator", "3satgen"].contains(&it.name))
            .collect(),
        guided: Some(Guided::new(&subjects, flags.cases.is_none(), None).unwrap()),
        has_families: true,
        earlier: EarlierFindings::load(&snapshots, &folder.join("out"), &[], false).unwrap(),
        corpora: Corpora {
            folders: Vec::from_iter((flags.files > 0).then(|| folder.join("corpus"))),
            are_named: flags.files > 0,
            has_regressions: true,
            are_all_timed: flags.files > 0 && flags.time.is_none(),
            snapshots,
        },
    };
    let is_chosen = |name: &str| {
        name.contains("::corpus::") || flags.filters.iter().any(|it| name.contains(it))
    };
    let mut work = Workload::new(sources, &subjects, is_chosen).unwrap();
    (work.seed, work.cases) =
        (flags.seed, flags.cases.unwrap_or(if flags.time.is_some() { u64::MAX } else { 5000 }));
    let stage = stage.clone();
    work.watched(Arc::new(move |trial: &TrialInfo, index, run| {
        let started = stage.clock.now();
        SEARCH.set(Some(match trial.topic {
            Topic::Generator(_) | Topic::Textbook => LooksAt::Counts,
            Topic::File(_) if index == 0 => LooksAt::Counts,
            Topic::Speed => LooksAt::Times,
            _ => LooksAt::Endings,
        }));
        let is_whole = run();
        SEARCH.set(None);
        let (mut log, took) = (stage.log.lock().unwrap(), stage.clock.now() - started);
        log.batches.extend(is_whole.then(|| (trial.name.clone(), index)));
        (log.searching, log.longest_batch) = (log.searching + took, log.longest_batch.max(took));
    }))
}
