//! A run's output folder. `docs/findings.md` describes what is in it.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use countercheck_subject::pattern;

use super::old::{self, OLD};
use super::{Report, html, json, junit, markdown};
use crate::finding::folder::{FINDINGS, Saved};
use crate::state::{Job, PROGRESS, State};
use crate::{files, text};

/// Where `reduce` reports, so that the results of `test` stay where they are.
pub(crate) const REDUCED: &str = "reduced";
/// Where the guided search keeps its cases for the next run.
pub(crate) const KEPT: &str = "kept";
const EARLIER: &str = "earlier";

/// Turns a report into a file's text.
type Render = fn(&Report) -> Result<String>;

/// The reports that every run writes.
const FILES: [(&str, Render); 3] =
    [("junit.xml", junit::render), ("report.json", json::render), ("report.html", html::render)];

/// Each file that a run replaces, and what it holds if any release of ours has written it.
const MARKS: [(&str, &str); 4] = [
    ("junit.xml", r#"<testsuites name="countercheck""#),
    ("report.json", r#"(?s)\A\{\s*"format": \d.*"counters":.*"trials":"#),
    ("report.html", " · countercheck</title>"),
    (PROGRESS, r#"\A\{\s*"format": \d+,\s*"plan":"#),
];

/// A folder that this process alone writes to.
pub(crate) struct OutFolder {
    pub(crate) path: PathBuf,
    /// The system releases it when we die, however we do.
    _lock: File,
    /// The findings whose folders this process has written.
    written: BTreeSet<String>,
    /// The same for the files of old failures.
    old: BTreeSet<PathBuf>,
}

impl OutFolder {
    /// Claims the folder that the user named, or else the first that is free of `default`,
    /// `default/beside-2` and so on.
    pub(crate) fn claim(named: Option<&Path>, default: &Path) -> Result<Self> {
        for attempt in 1.. {
            let beside = (attempt > 1).then(|| default.join(format!("beside-{attempt}")));
            let path = named.or(beside.as_deref()).unwrap_or(default).to_owned();
            ensure_ours(&path)?;
            let open = |()| File::options().append(true).create(true).open(path.join(".lock"));
            let lock = fs::create_dir_all(&path).and_then(open);
            let lock = lock.with_context(|| {
                format!("cannot write to {}; choose another --out", path.display())
            })?;
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) if named.is_none() => {}
                Err(TryLockError::WouldBlock) => {
                    bail!(
                        "another run is using {}; wait for it, or choose another --out",
                        path.display()
                    )
                }
                // Some cluster file systems have no locks; a run must still be possible there.
                Ok(()) | Err(TryLockError::Error(_)) => {
                    if named.is_none() {
                        fs::write(path.join(".gitignore"), "*\n")?;
                    }
                    return Ok(Self {
                        path,
                        _lock: lock,
                        written: BTreeSet::new(),
                        old: BTreeSet::new(),
                    });
                }
            }
        }
        unreachable!("the attempts never run out")
    }

    /// The state that an earlier process saved in the folder at `path`.
    pub(crate) fn saved_state(path: &Path) -> Result<Option<State>> {
        let path = path.join(PROGRESS);
        path.exists().then(|| State::load(&path)).transpose()
    }

    /// Moves an earlier run out of the way, if it found something or could be resumed.
    pub(crate) fn set_aside_earlier_run(&self) -> Result<()> {
        let is_done = |state: Option<State>| state.is_none_or(|state| state.finished);
        // What else lies in these folders is the user's.
        let mut own = files::entries(&self.path.join(FINDINGS))?;
        own.retain(|it| Saved::is_in(it));
        own.extend(files::entries(&self.path.join(OLD))?.into_iter().filter(|it| old::is_one(it)));
        if own.is_empty() && Self::saved_state(&self.path).is_ok_and(is_done) {
            return Ok(());
        }
        let numbered = (1..).map(|number| self.path.join(EARLIER).join(format!("{number:04}")));
        let aside = numbered.into_iter().find(|path| !path.exists()).unwrap_or_default();
        own.extend(MARKS.map(|it| self.path.join(it.0)).into_iter().filter(|it| it.exists()));
        for path in own {
            let new = aside.join(path.strip_prefix(&self.path)?);
            let moved =
                fs::create_dir_all(new.with_file_name("")).and_then(|()| fs::rename(path, &new));
            moved.with_context(|| format!("cannot write {}", new.display()))?;
        }
        [FINDINGS, OLD].iter().for_each(|it| drop(fs::remove_dir(self.path.join(it))));
        eprintln!(
            "the earlier run's results are now in {}",
            text::one_line(&aside.to_string_lossy())
        );
        Ok(())
    }

    /// The latest of each finding that runs before this one saved in the folder at `path`.
    pub(crate) fn saved_findings(path: &Path, resuming: bool) -> Result<Vec<Saved>> {
        if !path.is_dir() {
            return Ok(Vec::new());
        }
        let mut runs = files::entries(&path.join(EARLIER))?;
        runs.extend((!resuming).then(|| path.to_owned()));
        let (mut all, mut ids) = (Vec::new(), BTreeSet::new());
        for run in runs.iter().rev().filter(|run| run.is_dir()) {
            let saved = Saved::load_all(&run.join(FINDINGS))?;
            all.extend(saved.into_iter().filter(|saved| ids.insert(saved.finding.id.clone())));
        }
        Ok(all)
    }

    /// The folder of the latest finding that `name` stands for: an id or its end, or a path that a
    /// later run has moved. `default` is the output folder, unless the path lies in another.
    pub(crate) fn find(name: &Path, default: &Path) -> Option<PathBuf> {
        let folder = name
            .ancestors()
            .take(2)
            .find(|it| it.parent().is_some_and(|it| it.ends_with(FINDINGS)));
        let own = folder.and_then(|folder| folder.ancestors().nth(2)).filter(|out| out.is_dir());
        let (path, id) = (own.unwrap_or(default), folder.unwrap_or(name).file_name()?.to_str()?);
        let earlier = files::entries(&path.join(EARLIER)).unwrap_or_default();
        let runs = earlier.into_iter().chain([path.join(REDUCED), path.to_owned()]).rev();
        let mut folders =
            runs.flat_map(|run| files::entries(&run.join(FINDINGS)).unwrap_or_default());
        folders.find(|folder| {
            folder.ends_with(id) || folder.to_string_lossy().ends_with(&format!("-{id}"))
        })
    }

    pub(crate) fn save(&self, state: &State) -> Result<()> {
        files::write(&self.path.join(PROGRESS), &files::to_json(state)?)
    }

    /// Writes each finding's folder, and every report.
    pub(crate) fn write_reports(&mut self, state: &State) -> Result<Report> {
        let report = Report::new(state.clone(), &self.path);
        for finding in &report.findings {
            let saved = Saved {
                subject: report.subject_of(finding).clone(),
                working_folder: state.working_folder.clone(),
                finding: finding.clone(),
            };
            saved
                .save(&self.path.join(finding.folder()), &markdown::bug_report(&report, finding))?;
        }
        // A finding can turn out to be another one, once both are shrunk. When a resumed run of fixed
        // work has finished, the same goes for those that the earlier process wrote.
        let current: BTreeSet<_> =
            report.findings.iter().map(|finding| finding.id.clone()).collect();
        for folder in files::entries(&self.path.join(FINDINGS))? {
            let id = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let is_redone =
                state.finished && (state.plan.cases.is_some() || state.plan.job != Job::Test);
            if !current.contains(&id) && (self.written.contains(&id) || is_redone) {
                Saved::remove(&folder);
            }
        }
        self.written = current;
        let old = old::files(&report);
        for (path, text) in old.iter().filter(|it| !self.old.contains(it.0)) {
            files::write(&self.path.join(path), text)?;
        }
        // Smaller cases have taken their place.
        for path in self.old.iter().filter(|it| !old.contains_key(*it)) {
            fs::remove_file(self.path.join(path)).ok();
        }
        self.old = old.into_keys().collect();
        for (name, render) in FILES {
            files::write(&self.path.join(name), &render(&report)?)?;
        }
        Ok(report)
    }
}

/// Fails if a run in this folder would replace something that we did not write.
fn ensure_ours(out: &Path) -> Result<()> {
    let is_foreign = |(path, mark): &(PathBuf, &str)| {
        fs::read(path).is_ok_and(|it| {
            !it.is_empty() && !pattern(mark).is_match(&String::from_utf8_lossy(&it))
        })
    };
    let kept = files::entries(&out.join(KEPT)).unwrap_or_default().into_iter();
    let kept = kept.filter(|it| it.extension().is_some_and(|it| it == "json"));
    let kept = kept.map(|it| (it, r#"\A\{\s*"format": \d+,\s*"cases":"#));
    let all = MARKS.into_iter().map(|(name, mark)| (out.join(name), mark)).chain(kept);
    let name =
        |(path, _): (PathBuf, _)| Some(text::one_line(path.strip_prefix(out).ok()?.to_str()?));
    let foreign = Vec::from_iter(all.filter(is_foreign).filter_map(name));
    ensure!(
        foreign.is_empty(),
        "{} has {}, which countercheck did not write and would replace. Choose another --out, or move that away",
        text::one_line(&out.to_string_lossy()),
        text::list(foreign)
    );
    Ok(())
}
