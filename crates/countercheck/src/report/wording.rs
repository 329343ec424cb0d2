//! A finding in words, as every report has it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use countercheck_cnf::Case;
use countercheck_subject::options::option_words;

use super::TrialRow;
use crate::check::StoredCase;
use crate::finding::Finding;
use crate::finding::folder::{self, WITH_DEFAULTS};
use crate::subject::{CONFIG, SubjectInfo};
use crate::text;

impl Finding {
    /// Its folder, within the output folder.
    pub(crate) fn folder(&self) -> PathBuf {
        Path::new(folder::FINDINGS).join(text::slug(&self.id))
    }

    /// Its shrunk formula, within the output folder.
    pub(crate) fn reproducer(&self) -> PathBuf {
        self.folder().join(folder::SHRUNK)
    }

    pub(super) fn fails(&self, trial: &str) -> bool {
        !self.is_accepted && self.trials.contains_key(trial)
    }

    /// What went wrong, in a line.
    pub(crate) fn headline(&self) -> String {
        self.titled(self.evidence.kind)
    }

    /// The same under another title than the kind of failure.
    pub(super) fn titled(&self, title: impl Display) -> String {
        let evidence = &self.evidence;
        let flaky = if evidence.signature.flaky { " (flaky)" } else { "" };
        text::one_line(&format!("{title}{flaky}: {}", evidence.story()))
    }

    /// The size of its formula, and how it came to be.
    pub(crate) fn size(&self) -> String {
        let evidence = &self.evidence;
        format!(
            "{}, {}{}",
            text::plural(evidence.variables.into(), "variable"),
            text::plural(evidence.clauses as u64, "clause"),
            if evidence.is_minimal() { "" } else { "; shrinking was cut short" }
        )
    }

    /// Whether it happens with default options, if its subject has any, or else with which.
    pub(crate) fn options(&self, subject: &SubjectInfo) -> Option<String> {
        let options = &self.evidence.replay.case.options;
        let listed = || text::one_line(&text::command_line(&option_words(options)));
        Some(match (options.len(), &self.with_defaults) {
            (0, _) => {
                return (subject.options > 0).then(|| "It happens with default options".into());
            }
            (_, Some(StoredCase { seed, .. })) => format!(
                "This formula needs {}, but {WITH_DEFAULTS} seems to show the same bug with default options{}",
                listed(),
                if *seed == Case::PLAIN_SEED { String::new() } else { format!(" and seed {seed}") }
            ),
            (count @ 13.., _) => {
                format!("It was seen with {count} options, of which it may need only a few")
            }
            _ => format!("It was seen only with non-default options: {}", listed()),
        })
    }

    /// What to do if its options are meant to change the answer, and the line to paste.
    pub(crate) fn other_question(&self, subject: &SubjectInfo) -> Option<[String; 2]> {
        let names = Some(self.evidence.skip_options.clone()).filter(|it| !it.is_empty())?;
        let place = match subject.flags.first().is_some_and(|it| it == "--command") {
            true => "the profile that `countercheck init` writes".into(),
            false => format!("[counter.{}] in {CONFIG}", subject.profile),
        };
        let words = format!(
            "Even a textbook formula gets a wrong answer with these options, so they may change what is computed. If that is meant, put this line in {place}:"
        );
        Some(
            [words, format!("skip-options = {}", toml::Value::from(names))]
                .map(|it| text::one_line(&it)),
        )
    }

    /// The options with each of which its shrunk case passes, if there are any.
    pub(crate) fn cures(&self) -> Option<String> {
        let cures = self.evidence.signature.cures.as_ref().filter(|it| !it.is_empty())?;
        let each = if cures.len() > 1 { "each of " } else { "" };
        Some(text::one_line(&format!("This formula passes with {each}{}", text::list(cures))))
    }

    /// Its stack, a frame a line, with the files under `folder` named from there.
    pub(super) fn stack(&self, folder: &Path) -> Option<String> {
        let frames = &self.evidence.stack.as_ref()?.frames;
        let inside = format!("{}/", folder.display());
        let line = |frame| text::frame(frame, |file| file.strip_prefix(&inside).unwrap_or(file));
        Some(frames.iter().map(|it| text::one_line(&line(it)) + "\n").collect())
    }

    /// How a trial's relation is broken, in words with the real numbers.
    pub(crate) fn relation_in(&self, trial: &TrialRow) -> Option<String> {
        let name = trial.topic.relation().map(|relation| relation.name);
        let on_shrunk = name.and_then(|name| self.evidence.broken.get(name));
        let on_other = || {
            Some(format!("{} (before shrinking)", self.trials.get(&trial.name)?.example.as_ref()?))
        };
        on_shrunk.cloned().or_else(on_other).map(|words| text::one_line(&words))
    }
}
