//! `countercheck test`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use countercheck_gen::{GENERATORS, Generator};
use countercheck_subject::profile::nearest;
use libtest_mimic::Arguments;

use super::host::{HELP, Host};
use super::run::RunArgs;
use super::subjects::SubjectArgs;
use super::{libtest, resume};
use crate::finding::known::REGRESSIONS;
use crate::report::OutFolder;
use crate::setup::learn::OptionSource;
use crate::source::random::generator;
use crate::source::{Corpora, EarlierFindings, Guided, Sources, Workload};
use crate::state::{Job, Plan, State, Topic};
use crate::subject::{NamedSubject, catalog};

#[derive(clap::Parser)]
#[command(about = ABOUT, long_about = None, help_template = HELP, after_help = EXAMPLES, mut_args = libtest::reworded)]
pub(crate) struct Args {
    #[command(flatten)]
    subjects: SubjectArgs,
    /// Take formulas from this generator, or from `all`; repeatable [default: all, unless --corpus is given]
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Formulas and options")]
    generator: Vec<String>,
    /// Test the formulas in this folder; repeatable [default: `corpus` in countercheck.toml]
    #[arg(long, value_name = "DIR", help_heading = "Formulas and options")]
    corpus: Vec<PathBuf>,
    /// Use no formulas from earlier runs, no regression tests and no default corpus
    #[arg(long, conflicts_with = "corpus", help_heading = "Formulas and options")]
    no_corpus: bool,
    /// The number of formulas for each test. With --seed, it makes a run repeatable
    /// [default: as many as fit in under a minute]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Formulas and options")]
    cases: Option<u64>,
    /// Where the options to try on your program come from [default: learn, unless your profile lists options]
    #[arg(long, value_name = "SOURCE", help_heading = "Formulas and options")]
    options: Option<OptionSource>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = "Selecting and printing tests")]
    libtest: Arguments,
    #[arg(hide = true)]
    more_filters: Vec<String>,
}

const ABOUT: &str =
    "Test a counter, compiler, preprocessor, solver or sampler on generated formulas and your own";
const EXAMPLES: &str = "Examples:
  countercheck test --counter ganak
  countercheck test --counter ganak=build/ganak --time 10m
  countercheck test --baseline git:origin/main
  countercheck test --counter ganak=build/ganak --baseline main/ganak
  countercheck test --command './mycounter {cnf}' --task mc,pmc relation::mr2
  countercheck test --counter ganak --counter d4 --corpus benchmarks/
  countercheck test --solver cadical --seed 7 --cases 1000 --shard 1/4 --out part-1";

pub(crate) fn run(args: Args, mut host: Host) -> Result<u8> {
    let Args { subjects, run, libtest, cases, .. } = &args;
    libtest::check_flags(libtest)?;
    let is_hosted = host.subject.is_some();
    let (selection, kept) = (&subjects.selection, run.snapshots(&host).join(REGRESSIONS));
    // Our own counter passes them all, which would look like a pass of the user's.
    ensure!(
        is_hosted
            || !selection.names_none()
            || !kept.exists()
            || !catalog(selection.config.as_deref())?.default_counters.is_empty(),
        "{} has tests of a program, but none is named. Pass --counter or --command, or run `countercheck init`",
        kept.display()
    );
    let named = selection.choose(host.subject.take())?;

    let resumed = if run.resume { OutFolder::saved_state(run.out(&host))? } else { None };
    let resumed = resumed.filter(State::is_of_this_release);
    let is_chosen = |name: &str| libtest::chooses(libtest, &args.more_filters, name);
    for name in args.named_generators() {
        let generator = generator(name)?;
        let is_served = named
            .iter()
            .flat_map(|subject| &subject.tasks)
            .any(|&task| generator.sizes(task).is_some());
        ensure!(
            !generator.makes_xors() || named.iter().any(|subject| subject.profile().xor),
            "no subject takes XOR clauses; say that one does with --xor, or `xor = true` in its profile"
        );
        ensure!(
            is_served,
            "{name} serves none of this run's tasks; `countercheck generate` lists what each serves"
        );
    }
    let mut work =
        Workload::new(args.sources(&named, &host, resumed.as_ref())?, &named, is_chosen)?;

    if libtest.list {
        return libtest::list(libtest, &work.trials);
    }
    if work.trials.is_empty() {
        if let Some(state) = &resumed {
            return Err(resume::refusal(state, run.out(&host), "it has other trials"));
        }
        // `cargo test FILTER` gives its filter to every test program, and most match nothing.
        // nextest runs only what was listed, so there it would be a pass that checked nothing.
        if is_hosted && host.other_outs.is_empty() {
            return libtest::run(libtest, None, work.filtered_out).map(|()| 0);
        }
        ensure!(
            !libtest.ignored,
            "no trial waits for --ignored: one is ignored only if it does not apply. Leave the flag out"
        );
        if let Some(file) = libtest.filter.as_ref().filter(|filter| Path::new(filter).is_file()) {
            bail!(
                "`{file}` is a file, but this argument filters the trials' names. For a program use `init` or --command; for a formula, --corpus or `reduce`"
            );
        }
        let filter =
            libtest.filter.as_ref().map_or("the filter".into(), |filter| format!("`{filter}`"));
        let topics = work.filtered_out.iter().filter_map(|name| Some(name.split_once("::")?.1));
        let near = libtest.filter.as_ref().and_then(|filter| nearest(filter, topics));
        let hint = near.map(|near| format!(" Did you mean `{near}`?")).unwrap_or_default();
        bail!(
            "no trial matches {filter}.{hint} With no filter, --list shows all {}.",
            work.filtered_out.len()
        );
    }

    work.cases = cases.unwrap_or(if run.time.is_some() { u64::MAX } else { host.cases });
    let (tasks, selection) = (work.tasks.clone(), args.selection());
    let plan =
        Plan { cases: *cases, tasks, selection, notes: work.notes.clone(), ..Plan::of(Job::Test) };
    run.run((named, subjects), work, plan, args.options, libtest, &host)
}

impl Args {
    /// The generators of formulas that are named. The guided search draws on all of them.
    fn named_generators(&self) -> impl Iterator<Item = &String> {
        self.generator.iter().filter(|name| !["all", Guided::NAME].contains(&name.as_str()))
    }

    fn selection(&self) -> Vec<String> {
        let Arguments { filter, skip, exact, .. } = &self.libtest;
        let generators = self.generator.iter().map(|name| format!("--generator={name}"));
        let skipped = skip.iter().map(|name| format!("--skip={name}"));
        generators
            .chain(self.options.map(|source| format!("--options={source}")))
            .chain(skipped)
            .chain(exact.then(|| "--exact".into()))
            .chain(filter.iter().chain(&self.more_filters).cloned())
            .collect()
    }

    /// Naming a generator or a corpus leaves out the sources that are not named.
    fn sources(
        &self,
        subjects: &[NamedSubject],
        host: &Host,
        resumed: Option<&State>,
    ) -> Result<Sources> {
        let names_none = self.generator.is_empty() && self.corpus.is_empty();
        let named =
            self.named_generators().map(|name| generator(name)).collect::<Result<Vec<_>>>()?;
        let takes_all = names_none || self.generator.iter().any(|name| name == "all");
        let is_taken =
            |generator: &&Generator| takes_all || named.iter().any(|n| n.name == generator.name);
        let takes_defaults = names_none && !self.no_corpus;
        let configured = catalog(self.subjects.selection.config.as_deref())?.corpus;
        let named_corpus = if takes_defaults { configured } else { self.corpus.clone() };
        let default_corpus =
            host.corpus.clone().filter(|_| takes_defaults && named_corpus.is_empty());
        let snapshots = self.run.snapshots(host).to_owned();

        // A resumed run keeps its trials, so findings that were accepted since wait for the next run.
        let had_none =
            |it: &State| it.plan.trials.iter().all(|it| it.topic != Topic::SavedFindings);
        let earlier = match self.no_corpus || resumed.is_some_and(had_none) {
            true => EarlierFindings::default(),
            false => EarlierFindings::load(
                &snapshots,
                self.run.out(host),
                &host.other_outs,
                resumed.is_some(),
            )?,
        };
        // Kept cases would make a run of fixed cases depend on the runs before it.
        let kept = (!self.no_corpus && self.cases.is_none()).then(|| self.run.out(host).to_owned());
        let is_guided = takes_all || self.generator.iter().any(|name| name == Guided::NAME);
        Ok(Sources {
            guided: is_guided
                .then(|| Guided::new(subjects, self.cases.is_none(), kept.as_deref()))
                .transpose()?,
            has_families: takes_all,
            generators: GENERATORS.iter().filter(is_taken).collect(),
            corpora: Corpora {
                are_named: !named_corpus.is_empty(),
                folders: named_corpus.into_iter().chain(default_corpus).collect(),
                has_regressions: !self.no_corpus,
                are_all_timed: !self.corpus.is_empty() && self.run.time.is_none(),
                snapshots,
            },
            earlier,
        })
    }
}
