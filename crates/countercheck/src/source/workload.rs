//! The trials of a run, and which source feeds each.

use std::mem;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use countercheck_cnf::Task;
use countercheck_gen::Generator;

use super::batch::{Batch, BatchSpec, Offer, Quota, Source};
use super::file::{Corpora, FileTrial};
use super::generated::{Answers, Relations};
use super::guided::Guided;
use super::listed::{EarlierFindings, Textbook};
use super::timed::Timed;
use crate::check::relations::FAMILIES;
use crate::check::{Caller, Halt, Meter, Observed, Observer};
use crate::source::corpus;
use crate::state::{Results, Topic, TrialInfo};
use crate::subject::{Lab, NamedSubject};

/// Where the cases of a run come from.
pub(crate) struct Sources {
    pub(crate) generators: Vec<&'static Generator>,
    pub(crate) guided: Option<Guided>,
    /// Whether the families that are made to be timed are among them.
    pub(crate) has_families: bool,
    pub(crate) corpora: Corpora,
    pub(crate) earlier: EarlierFindings,
}

/// For each subject, the position of every trial that a source is to run.
type Running = Vec<Vec<usize>>;

#[derive(Default)]
pub(crate) struct Workload {
    feeds: Vec<(Box<dyn Source>, Running)>,
    pub(crate) tasks: Vec<Task>,
    pub(crate) seed: u64,
    pub(crate) cases: u64,
    /// The trials that the filter chose.
    pub(crate) trials: Vec<TrialInfo>,
    /// The names of those that it did not.
    pub(crate) filtered_out: Vec<String>,
    /// What was left out of the corpora, in sentences.
    pub(crate) notes: Vec<String>,
}

impl Workload {
    /// The trials of `test`.
    pub(crate) fn new(
        sources: Sources,
        subjects: &[NamedSubject],
        is_chosen: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let Sources { generators, guided, has_families, corpora, earlier } = sources;
        let mut all: Vec<Box<dyn Source>> = vec![Box::new(earlier), Box::new(Textbook)];
        for &family in FAMILIES {
            all.push(Box::new(Relations { family, generators: generators.clone() }));
        }
        all.extend(generators.iter().map(|generator| Box::new(Answers(generator)) as _));
        all.extend(guided.map(|guided| Box::new(guided) as _));
        let corpus::Listing { mut files, mut notes } = corpus::list(&corpora.folders)?;
        notes.retain(|_| corpora.are_named);
        let timed = if corpora.are_named { files.clone() } else { Vec::new() };
        if corpora.has_regressions {
            files.extend(corpus::regressions(&corpora.snapshots, &files)?);
        }
        let count = files.len();
        let mut filtered_out = Vec::new();
        for file in files {
            // A file that is not chosen is not read.
            let topic = Topic::File(file.name.clone());
            let names = subjects.iter().map(|subject| topic.trial_name(&subject.name));
            match names.clone().any(|name| is_chosen(&name)) {
                true => all.push(Box::new(FileTrial::new(file, &corpora, count, subjects)?)),
                false => filtered_out.extend(names),
            }
        }

        all.push(Box::new(Timed::new(timed, has_families, corpora.are_all_timed)));
        let mut feeds: Vec<_> =
            all.into_iter().map(|source| (source, vec![Vec::new(); subjects.len()])).collect();
        let mut trials = Vec::new();
        for (subject, named) in subjects.iter().enumerate() {
            for (source, running) in &mut feeds {
                for Offer { topic, ignored, corpus, content } in source.trials(named) {
                    let name = topic.trial_name(&named.name);
                    if !is_chosen(&name) {
                        filtered_out.push(name);
                        continue;
                    }
                    running[subject].extend(ignored.is_none().then_some(trials.len()));
                    trials.push(TrialInfo { name, subject, topic, ignored, corpus, content });
                }
            }
        }
        // The first source stays, as shards that have no findings to replay must number theirs alike.
        let mut is_first = true;
        feeds.retain(|(_, running)| mem::take(&mut is_first) || !running.iter().all(Vec::is_empty));
        let mut tasks: Vec<Task> =
            subjects.iter().flat_map(|subject| subject.tasks.clone()).collect();
        tasks.sort();
        tasks.dedup();
        Ok(Self { feeds, tasks, trials, filtered_out, notes, ..Self::default() })
    }

    /// The same source for these trials.
    pub(crate) fn single(source: impl Source + 'static, trials: Vec<TrialInfo>) -> Self {
        let mut running = Vec::new();
        for (at, trial) in trials.iter().enumerate() {
            running.resize(running.len().max(trial.subject + 1), Vec::new());
            running[trial.subject].push(at);
        }
        Self { feeds: vec![(Box::new(source), running)], trials, ..Self::default() }
    }

    /// Writes into the output folder what the next run is to start from.
    pub(crate) fn keep(&self, lab: &Lab, out: &Path) -> Result<()> {
        for (source, running) in &self.feeds {
            for (subject, _) in lab.subjects.iter().zip(running).filter(|(_, it)| !it.is_empty()) {
                source.keep(subject, out)?;
            }
        }
        Ok(())
    }

    pub(crate) fn quotas(&self, lab: &Lab) -> Vec<Quota> {
        let quota = |(source, running): &(Box<dyn Source>, Running)| {
            let quota = source.quota(self.cases, lab);
            if running.iter().all(Vec::is_empty) {
                Quota { batches: 0, owed: 0, ..quota }
            } else {
                quota
            }
        };
        self.feeds.iter().map(quota).collect()
    }

    /// Has `watch` told of each batch, with a trial of it, and run it.
    #[cfg(test)]
    pub(crate) fn watched(mut self, watch: Watch) -> Self {
        let wrap = |(source, running)| (Box::new(Watched(source, watch.clone())) as _, running);
        self.feeds = self.feeds.into_iter().map(wrap).collect();
        self
    }

    /// The names of the trials that a source feeds.
    pub(crate) fn trials_of(&self, source: usize) -> impl Iterator<Item = String> {
        self.feeds[source].1.iter().flatten().map(|&trial| self.trials[trial].name.clone())
    }

    /// Runs one batch for each subject in turn.
    pub(crate) fn run(
        &self,
        lab: &Lab,
        spec: BatchSpec,
        time_left: &dyn Fn() -> Duration,
        results: &mut Results,
    ) -> Result<(), Halt> {
        let (source, running) = &self.feeds[spec.source];
        for (at, trials) in running.iter().enumerate().filter(|(_, trials)| !trials.is_empty()) {
            let meter = Meter::default();
            let caller = Caller { lab, subject: &lab.subjects[at], meter: &meter };
            let mut batch = Batch {
                spec,
                seed: self.seed,
                tasks: &self.tasks,
                all_trials: &self.trials,
                trials,
                caller,
                observer: Observer::new(caller, caller.terms().within(spec.limit)),
                time_left,
                is_named: false,
                is_steered: false,
                observed: Observed::default(),
                results,
            };
            let ended = source.run(&mut batch);
            batch.results.observed.push((at, Observed { calls: meter.calls(), ..batch.observed }));
            ended?;
        }
        Ok(())
    }
}

#[cfg(test)]
pub(crate) type Watch =
    std::sync::Arc<dyn Fn(&TrialInfo, u64, &mut dyn FnMut() -> bool) + Send + Sync>;

#[cfg(test)]
struct Watched(Box<dyn Source>, Watch);

#[cfg(test)]
impl Source for Watched {
    fn quota(&self, cases: u64, lab: &Lab) -> Quota {
        self.0.quota(cases, lab)
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        let mut ended = Ok(());
        self.1(&batch.all_trials[batch.trial()], batch.spec.index, &mut || {
            ended = self.0.run(batch);
            ended.is_ok()
        });
        ended
    }
}
