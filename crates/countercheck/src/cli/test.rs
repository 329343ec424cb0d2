//! `countercheck test`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use countercheck_gen::{GENERATORS, Generator};
use countercheck_subject::profile::nearest;
use libtest_mimic::Arguments;

use super::run::{Ready, RunArgs};
use super::subjects::SubjectArgs;
use super::{HELP, Host, libtest, resume};
use crate::campaign::{Job, OutFolder, Plan, Topic};
use crate::check::Check;
use crate::finding::folder::Saved;
use crate::finding::known;
use crate::text;
use crate::work::{Earlier, Search, Sources};

/// The time of a run that gives neither `--cases` nor `--time`. It leaves room within a minute
/// for cargo to start us, and for the reports.
const DEFAULT_TIME: Duration = Duration::from_secs(52);

#[derive(clap::Parser)]
#[command(about = ABOUT, long_about = None, help_template = HELP, after_help = EXAMPLES, mut_args = libtest::reworded)]
pub(crate) struct Args {
    #[command(flatten)]
    subjects: SubjectArgs,
    /// Take cases from this generator, or from `all`; repeatable [default: all, unless --corpus is given]
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Cases")]
    generator: Vec<String>,
    /// Take cases from the formulas in this folder; repeatable
    #[arg(long, value_name = "DIR", help_heading = "Cases")]
    corpus: Vec<PathBuf>,
    /// Use no stored formula: neither the default corpus nor saved findings
    #[arg(long, conflicts_with = "corpus", help_heading = "Cases")]
    no_corpus: bool,
    /// The cases for each trial [default: as many as fit in under a minute]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Cases")]
    cases: Option<u64>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = "libtest")]
    libtest: Arguments,
}

const ABOUT: &str = "Test subjects with relations, generators and corpora";
const EXAMPLES: &str = "Examples:
  countercheck test --counter ganak
  countercheck test --counter ganak=build/ganak --time 10m
  countercheck test --command './mycounter {cnf}' --task mc,pmc relation::mr2
  countercheck test --counter ganak --counter d4 --corpus benchmarks/
  countercheck test --solver cadical --seed 7 --cases 1000 --shard 1/4 --out part-1";

pub(crate) fn run(args: Args, mut host: Host) -> Result<u8> {
    let Args { subjects, run, libtest, cases, .. } = &args;
    libtest::check_flags(libtest)?;
    let is_hosted = host.subject.is_some();
    let named = subjects.choose(host.subject.take())?;

    let resumed = if run.resume { OutFolder::saved_state(run.out(&host))? } else { None };
    let is_offered = |topic: &Topic| !resumed.iter().any(|state| resume::leaves_out(state, topic));
    let is_chosen = |name: &str| libtest::chooses(libtest, name);
    for name in args.generator.iter().filter(|name| *name != "all") {
        let generator = generator(name)?;
        let is_served = named
            .iter()
            .flat_map(|subject| &subject.tasks)
            .any(|&task| generator.sizes(task).is_some());
        ensure!(
            is_served,
            "{name} serves none of this run's tasks; `countercheck generate` lists what each serves"
        );
    }
    let mut search = Search::new(args.sources(&host)?, &named, is_offered, is_chosen)?;

    if libtest.list {
        libtest::show_unrun(libtest, search.trials.into_iter().map(|trial| trial.name));
        return Ok(0);
    }
    if search.trials.is_empty() {
        if let Some(state) = &resumed {
            return Err(resume::refusal(state, run.out(&host), "it has other trials"));
        }
        // `cargo test FILTER` gives its filter to every test program, and most match nothing.
        if is_hosted {
            libtest::show_unrun(libtest, search.filtered_out);
            return Ok(0);
        }
        if let Some(file) = libtest.filter.as_ref().filter(|filter| Path::new(filter).is_file()) {
            bail!(
                "`{file}` is a file, but this argument filters the trials' names. For a program use `init` or --command; for a formula, --corpus or `reduce`"
            );
        }
        let filter =
            libtest.filter.as_ref().map_or("the filter".into(), |filter| format!("`{filter}`"));
        let topics = search.filtered_out.iter().filter_map(|name| Some(name.split_once("::")?.1));
        let near = libtest.filter.as_ref().and_then(|filter| nearest(filter, topics));
        let hint = near.map(|near| format!(" Did you mean `{near}`?")).unwrap_or_default();
        bail!(
            "no trial matches {filter}.{hint} With no filter, --list shows all {}.",
            search.filtered_out.len()
        );
    }

    let start = run.start(&host)?;
    let lab = subjects.open(named)?;
    search.seed = start.seed;
    search.cases = cases.unwrap_or(if run.time.is_some() { u64::MAX } else { host.cases });
    let plan = Plan {
        cases: *cases,
        tasks: search.tasks.clone(),
        selection: args.selection(),
        ..Plan::new(Job::Test, &lab, start.seed, search.trials.clone())
    };
    let time = run.time.or(cases.is_none().then_some(DEFAULT_TIME));
    let filtered_out = std::mem::take(&mut search.filtered_out);
    let ready = Ready {
        start,
        lab,
        work: Box::new(search),
        plan,
        time,
        adapts: cases.is_none(),
        filtered_out,
    };
    ready.run(run, subjects, libtest, &host)
}

impl Args {
    fn selection(&self) -> Vec<String> {
        let Arguments { filter, skip, exact, .. } = &self.libtest;
        let generators = self.generator.iter().map(|name| format!("--generator={name}"));
        let skipped = skip.iter().map(|name| format!("--skip={name}"));
        generators
            .chain(skipped)
            .chain(exact.then(|| "--exact".into()))
            .chain(filter.clone())
            .collect()
    }

    /// The known findings, and those that earlier runs saved.
    fn earlier_findings(&self, host: &Host) -> Result<Vec<Earlier>> {
        let out = self.run.out(host);
        let known = known::load(self.run.snapshots(host))?
            .into_iter()
            .map(|known| (None, known.profile, known.replay));
        let saved = OutFolder::saved_findings(out, self.run.resume)?.into_iter().map(
            |Saved { subject, finding, .. }| {
                let is_recent = !self.run.resume && out.join("findings").join(&finding.id).exists();
                (is_recent.then_some(finding.id), subject.profile, finding.evidence.replay)
            },
        );
        let mut earlier: Vec<Earlier> = Vec::new();
        // What a user's script found says nothing of a counter.
        for (recent, profile, replay) in
            known.chain(saved).filter(|(.., replay)| replay.check != Check::Script)
        {
            let draw = replay.draw()?;
            if !earlier.iter().any(|other| other.profile == profile && other.draw.case == draw.case)
            {
                earlier.push(Earlier { recent, profile, check: replay.check, draw });
            }
        }
        Ok(earlier)
    }

    /// Naming a generator or a corpus leaves out the sources that are not named.
    fn sources(&self, host: &Host) -> Result<Sources> {
        let names_none = self.generator.is_empty() && self.corpus.is_empty();
        let named = self.generator.iter().filter(|name| *name != "all").map(|name| generator(name));
        let named = named.collect::<Result<Vec<_>>>()?;
        let takes_all = names_none || self.generator.iter().any(|name| name == "all");
        let is_taken =
            |generator: &&Generator| takes_all || named.iter().any(|n| n.name == generator.name);
        let default_corpus = host.corpus.clone().filter(|_| names_none && !self.no_corpus);
        let snapshots = self.run.snapshots(host).to_owned();

        let earlier = if self.no_corpus { Vec::new() } else { self.earlier_findings(host)? };
        Ok(Sources {
            generators: GENERATORS.iter().filter(is_taken).collect(),
            corpora: self.corpus.iter().cloned().chain(default_corpus).collect(),
            corpus_share: if self.corpus.is_empty() { 1.0 } else { 10.0 },
            snapshots,
            earlier,
        })
    }
}

pub(super) fn generator(name: &str) -> Result<&'static Generator> {
    let names = || GENERATORS.iter().map(|generator| generator.name);
    GENERATORS.iter().find(|generator| generator.name == name).with_context(|| {
        let hint = nearest(name, names())
            .map(|near| format!(" Did you mean `{near}`?"))
            .unwrap_or_default();
        format!("there is no generator named `{name}`.{hint} There are {}.", text::list(names()))
    })
}
