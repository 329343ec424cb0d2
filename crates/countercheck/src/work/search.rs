//! The work of `test`: which trials there are, and which lane feeds each.

use std::path::PathBuf;
use std::{io, mem};

use anyhow::Result;
use countercheck_cnf::Task;
use countercheck_gen::Generator;

use super::file::FileTrial;
use super::generated::{Answers, Relations};
use super::listed::{EarlierFindings, Textbook};
use super::{Context, Earlier, Offer, Source};
use crate::campaign::{Batch, Lane, Topic, TrialInfo, Unit, Work};
use crate::check::relations::FAMILIES;
use crate::corpus;
use crate::lab::{Lab, NamedSubject};

/// Where the cases of a run come from.
pub(crate) struct Sources {
    pub(crate) generators: Vec<&'static Generator>,
    pub(crate) corpora: Vec<PathBuf>,
    /// The share of the time that all corpus files get together, where a generator gets 1.
    pub(crate) corpus_share: f64,
    pub(crate) snapshots: PathBuf,
    pub(crate) earlier: Vec<Earlier>,
}

/// For each subject, the topic and position of every trial that a source is to run.
type Running = Vec<Vec<(Topic, usize)>>;

pub(crate) struct Search {
    lanes: Vec<(Box<dyn Source>, Running)>,
    pub(crate) tasks: Vec<Task>,
    pub(crate) seed: u64,
    pub(crate) cases: u64,
    /// The trials that the filter chose.
    pub(crate) trials: Vec<TrialInfo>,
    /// The names of those that it did not.
    pub(crate) filtered_out: Vec<String>,
}

impl Search {
    pub(crate) fn new(
        sources: Sources,
        subjects: &[NamedSubject],
        is_offered: impl Fn(&Topic) -> bool,
        is_chosen: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let Sources { generators, corpora, corpus_share, snapshots, earlier } = sources;
        let mut all: Vec<Box<dyn Source>> =
            vec![Box::new(EarlierFindings(earlier)), Box::new(Textbook)];
        for &family in FAMILIES {
            all.push(Box::new(Relations { family, generators: generators.clone() }));
        }
        all.extend(generators.iter().map(|generator| Box::new(Answers(generator)) as _));
        let files = corpus::list(&corpora)?;
        let share = corpus_share / files.len() as f64;
        let mut filtered_out = Vec::new();
        for file in files {
            // A file that is not chosen is not read.
            let topic = Topic::File(file.name.clone());
            let names = subjects.iter().map(|subject| topic.trial_name(&subject.name));
            match names.clone().any(|name| is_chosen(&name)) {
                true => all.push(Box::new(FileTrial::new(file, &snapshots, share)?)),
                false => filtered_out.extend(names),
            }
        }

        let mut lanes: Vec<_> =
            all.into_iter().map(|source| (source, vec![Vec::new(); subjects.len()])).collect();
        let mut trials = Vec::new();
        for (subject, named) in subjects.iter().enumerate() {
            for (source, running) in &mut lanes {
                for Offer { topic, ignored } in
                    source.trials(named).into_iter().filter(|it| is_offered(&it.topic))
                {
                    let name = topic.trial_name(&named.name);
                    if !is_chosen(&name) {
                        filtered_out.push(name);
                        continue;
                    }
                    running[subject]
                        .extend(ignored.is_none().then(|| (topic.clone(), trials.len())));
                    trials.push(TrialInfo { name, subject, topic, ignored });
                }
            }
        }
        // Lanes then follow from the trials alone, so saved progress fits a release that has more
        // sources. The first stays, as shards that have no findings to replay must number theirs alike.
        let mut is_first = true;
        lanes.retain(|(_, running)| mem::take(&mut is_first) || !running.iter().all(Vec::is_empty));
        let mut tasks: Vec<Task> =
            subjects.iter().flat_map(|subject| subject.tasks.clone()).collect();
        tasks.sort();
        tasks.dedup();
        Ok(Self { lanes, tasks, seed: 0, cases: 0, trials, filtered_out })
    }
}

impl Work for Search {
    fn lanes(&self) -> Vec<Lane> {
        let lane = |(source, running): &(Box<dyn Source>, Running)| match running
            .iter()
            .all(Vec::is_empty)
        {
            true => Lane { units: 0, share: 1.0 },
            false => source.lane(self.cases),
        };
        self.lanes.iter().map(lane).collect()
    }

    fn run(&self, lab: &Lab, unit: Unit, batch: &mut Batch) -> io::Result<()> {
        let (source, running) = &self.lanes[unit.lane];
        batch.for_each_subject(lab, unit, |batch, subject, judge| {
            let context =
                Context { seed: self.seed, tasks: &self.tasks, unit, trials: &running[subject] };
            if context.trials.is_empty() { Ok(()) } else { source.run(&context, judge, batch) }
        })
    }
}
