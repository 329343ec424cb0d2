//! A trial's identity: a subject and a topic. Its name is promised to users.

use serde::{Deserialize, Serialize};

use crate::check::relations::{self, Relation};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrialInfo {
    pub(crate) name: String,
    /// The position of its subject.
    pub(crate) subject: usize,
    pub(crate) topic: Topic,
    /// Why it does not apply, if it does not.
    pub(crate) ignored: Option<String>,
    /// The corpus that its file is from, if the user named that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) corpus: Option<String>,
    /// A hash of its file, which must not change while the run is under way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) content: Option<String>,
}

impl TrialInfo {
    /// The trial on this topic for each of these subjects.
    pub(crate) fn for_each<'a>(
        subjects: impl Iterator<Item = &'a str>,
        topic: &Topic,
    ) -> Vec<Self> {
        let trial = |(subject, name)| Self {
            name: topic.trial_name(name),
            subject,
            topic: topic.clone(),
            ignored: None,
            corpus: None,
            content: None,
        };
        subjects.enumerate().map(trial).collect()
    }
}

/// What a trial is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Topic {
    Relation(String),
    Generator(String),
    File(String),
    Textbook,
    SavedFindings,
    Speed,
}

impl Topic {
    pub(crate) fn group(&self) -> &'static str {
        match self {
            Self::Relation(_) => "relation",
            Self::Generator(_) => "generator",
            Self::Speed => "baseline",
            Self::File(_) | Self::Textbook | Self::SavedFindings => "corpus",
        }
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Relation(name) | Self::Generator(name) | Self::File(name) => name,
            Self::Textbook => "textbook",
            Self::Speed => "slower",
            Self::SavedFindings => "saved-findings",
        }
    }

    pub(crate) fn relation(&self) -> Option<&'static Relation> {
        match self {
            Self::Relation(name) => relations::named(name),
            _ => None,
        }
    }

    /// The name of the trial that this subject has on the topic.
    pub(crate) fn trial_name(&self, subject: &str) -> String {
        format!("{subject}::{}::{}", self.group(), self.name())
    }
}
