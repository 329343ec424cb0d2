//! `countercheck bless`.

use std::io::{BufRead, BufReader, Read};
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use countercheck_cnf::{Case, Number, number};
use countercheck_gen::Draw;
use countercheck_oracle::{Budget, answer};

use super::subjects::SubjectArgs;
use super::{FAILED, Host};
use crate::check::{Judge, Stop};
use crate::corpus::snapshot::{self, FROM_ORACLE, Snapshot};
use crate::lab::{Lab, Standing};
use crate::{corpus, text};

/// Record the right answers for a corpus as snapshots
#[derive(clap::Args)]
#[command(after_help = "\
An answer is recorded only if the oracle gives it, or two different exact counters agree on it. A line
`c expected: VALUE; REASON` in a file must agree too, and counts as one of the two.

Examples:
  countercheck bless --corpus benchmarks && cargo insta review
  countercheck bless --corpus benchmarks --counter ganak --counter d4 --timeout 10m --accept")]
pub(super) struct Args {
    /// The folder of formulas; repeatable
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// Where snapshots are kept [default: snapshots]
    #[arg(long, value_name = "DIR")]
    snapshots: Option<PathBuf>,
    /// Write the snapshots at once, instead of leaving them for `cargo insta review`
    #[arg(long)]
    accept: bool,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(super) fn run(mut args: Args, host: Host) -> Result<u8> {
    let snapshots = path::absolute(args.snapshots.take().unwrap_or(host.snapshots))?;
    configure_insta(args.accept)?;
    if args.corpus.is_empty() {
        args.corpus.push(host.corpus.context("name the formulas with --corpus DIR")?);
    }
    let chosen =
        if args.subjects.names_none() { Vec::new() } else { args.subjects.choose(None)? };
    let lab = args.subjects.open(chosen)?;
    let (mut pending, mut disputed) = (0, 0);
    for file in corpus::list(&args.corpus)? {
        let verdict = match file.read()? {
            Err(why) => format!("skipped: {why}"),
            Ok(document) => {
                let case = Case::new(document.problem, document.goal);
                let stored = Snapshot::load(&snapshot::path(&snapshots, &file.name)).ok().flatten();
                // What an earlier call left for review is superseded.
                fs::remove_file(snapshot::path(&snapshots, &file.name).with_extension("snap.new"))
                    .ok();
                match consensus(&opinions(&lab, &file.path, &case)?) {
                    Err(dispute) => {
                        disputed += 1;
                        format!("not blessed, as they disagree: {dispute}")
                    }
                    Ok(None) => {
                        "not blessed: the oracle gave up, and no two counters answered".into()
                    }
                    Ok(Some((count, _)))
                        if stored.is_some_and(|s| s.is_of(&case.problem) && s.count == count) =>
                    {
                        "unchanged".into()
                    }
                    Ok(Some((count, source))) => {
                        let verdict = format!("{}, from {source}", text::number(&count));
                        Snapshot::new(&case.problem, count, source).assert(&snapshots, &file.name);
                        pending += 1;
                        verdict
                    }
                }
            }
        };
        println!("{}: {}", file.name, text::one_line(&verdict));
        if countercheck_subject::interrupted() {
            bail!("interrupted");
        }
    }
    if pending > 0 && !args.accept {
        println!(
            "Review {} with `cargo insta review`, or run again with --accept.",
            text::plural(pending, "new snapshot")
        );
    }
    Ok(if disputed > 0 { FAILED } else { 0 })
}

/// insta takes these settings from the environment alone.
#[allow(unsafe_code)]
fn configure_insta(accept: bool) -> Result<()> {
    let root = env::current_dir()?;
    // SAFETY: only the command line gets here, and it has started no thread yet.
    unsafe {
        env::set_var("INSTA_UPDATE", if accept { "always" } else { "new" });
        env::set_var("INSTA_OUTPUT", "none");
        // Without this it would run `cargo metadata`, in a folder that need not be a crate.
        env::set_var("INSTA_WORKSPACE_ROOT", root);
    }
    Ok(())
}

/// Each independent source's answer.
fn opinions(lab: &Lab, path: &Path, case: &Case) -> Result<Vec<(String, Number)>> {
    let mut opinions = Vec::from_iter(stated(path));
    if let Some(count) = answer(&case.problem, case.goal, Budget::millis(5000)) {
        opinions.push((FROM_ORACLE.into(), count));
    }
    let mut asked = Vec::new();
    for subject in lab.subjects.iter().filter(|subject| subject.standing != Standing::Oracle) {
        // Two builds or versions of one counter share their faults, and so does its Python module.
        let lineage = subject.profile().name.trim_start_matches("py").split('-').next();
        let is_other = lineage == Some("custom") || !asked.contains(&lineage);
        if !is_other
            || asked.contains(&Some(&subject.runner.place))
            || subject.profile().approximate.is_some()
        {
            continue;
        }
        match Judge::new(lab, subject, None).ask(&Draw::new(case.clone(), None)) {
            Ok(said) if said.answer.rounding.is_none() && !said.answer.approximate => {
                asked.extend([lineage, Some(&subject.runner.place)]);
                opinions.push((
                    format!("{} ({})", subject.name, subject.runner.version),
                    said.answer.value,
                ));
            }
            Err(Stop::Halted(error)) => return Err(error.into()),
            _ => {}
        }
    }
    Ok(opinions)
}

/// The value in a `c expected: VALUE; REASON` line near the top of a file, with its reason.
fn stated(path: &Path) -> Option<(String, Number)> {
    let top = BufReader::new(fs::File::open(path).ok()?.take(1 << 16));
    let line = top
        .lines()
        .map_while(Result::ok)
        .find_map(|line| Some(line.strip_prefix("c expected:")?.to_owned()))?;
    let (value, reason) = line.split_once(';').unwrap_or((&line, "no reason given"));
    Some((format!("the file ({})", reason.trim()), number::parse(value.trim()).ok()?))
}

/// The answer and who vouches for it, if enough do; an error if any two differ.
fn consensus(opinions: &[(String, Number)]) -> Result<Option<(Number, String)>, String> {
    let Some((first, value)) = opinions.first() else { return Ok(None) };
    if opinions.iter().any(|(_, other)| other != value) {
        return Err(text::list(
            opinions.iter().map(|(who, value)| format!("{who} says {}", text::number(value))),
        ));
    }
    let sources = opinions.iter().map(|(who, _)| who.as_str()).collect::<Vec<_>>().join(" and ");
    Ok((opinions.len() > 1 || first == FROM_ORACLE)
        .then(|| (value.clone(), text::one_line(&sources))))
}
