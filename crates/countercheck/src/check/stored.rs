//! Cases as they are kept in files. Formulas are stored, never only the seeds that made them.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use countercheck_cnf::dimacs::{self, Dialect};
use countercheck_cnf::{Case, Layout, Task, number};
use countercheck_gen::Input;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct StoredCase {
    pub(crate) task: Task,
    /// The problem in the plainest DIMACS.
    pub(crate) cnf: String,
    pub(crate) seed: u32,
    #[serde(default, skip_serializing_if = "Layout::is_empty")]
    pub(crate) layout: Layout,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) options: BTreeMap<String, String>,
    /// The user's own file, if that is what the subject was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) text: Option<String>,
    /// The calls that the same process had before.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) earlier: Vec<StoredCase>,
}

impl From<&Case> for StoredCase {
    fn from(case: &Case) -> Self {
        Self {
            task: case.task(),
            cnf: dimacs::plain(&case.problem),
            seed: case.seed,
            layout: case.layout.clone(),
            options: case.options.clone(),
            text: case.text.as_deref().map(String::from),
            earlier: case.earlier.iter().map(Self::from).collect(),
        }
    }
}

impl StoredCase {
    pub(crate) fn load(&self) -> Result<Case> {
        let problem = dimacs::read(self.cnf.as_bytes()).context("its formula is damaged")?.problem;
        let (layout, options) = (self.layout.clone(), self.options.clone());
        Ok(Case {
            problem,
            goal: self.task.into(),
            layout,
            options,
            seed: self.seed,
            text: self.text.as_deref().map(Into::into),
            earlier: self.earlier.iter().map(Self::load).collect::<Result<_>>()?,
        })
    }

    pub(super) fn solved(&self, right: Option<&str>) -> Result<Input> {
        let right = right.map(number::parse_complex).transpose();
        Ok(Input::new(self.load()?, right.context("its right answer is damaged")?))
    }

    /// The formula in the layout that the subject was given.
    pub(crate) fn laid_out(&self) -> String {
        match self.load() {
            Ok(case) if !case.layout.is_empty() => {
                dimacs::write(&case.problem, &case.layout, &Dialect::default())
            }
            _ => self.text.clone().unwrap_or_else(|| self.cnf.clone()),
        }
    }
}

/// For serde: a case with its right answer. The recipe that built it is not kept.
pub(super) mod input {
    use serde::de::Error;
    use serde::{Deserializer, Serializer};

    use super::{Deserialize, Input, Serialize, StoredCase, number};

    pub(crate) fn serialize<S: Serializer>(input: &Input, to: S) -> Result<S::Ok, S::Error> {
        (StoredCase::from(&input.case), input.known.as_ref().map(number::spell)).serialize(to)
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Input, D::Error> {
        let (case, right) = <(StoredCase, Option<String>)>::deserialize(from)?;
        case.solved(right.as_deref()).map_err(D::Error::custom)
    }
}
