//! What triggers the faults that are no news, so that the search can spend its time elsewhere.

use std::sync::{Mutex, MutexGuard};

use countercheck_cnf::Case;

use super::Needs;
use super::options::OptionSpace;

use crate::tuning;

#[derive(Default)]
pub(crate) struct Shunned(Mutex<Record>);

#[derive(Default)]
struct Record {
    cases: u64,
    triggers: Vec<Trigger>,
}

struct Trigger {
    symptom: String,
    /// `None` for a failure that needed nothing unusual.
    needs: Option<Needs>,
    failures: u64,
}

impl Shunned {
    /// Whether a new case may be run.
    pub(crate) fn admits(&self, case: &Case, space: &OptionSpace) -> bool {
        let mut record = self.lock();
        let allowed = 2 + record.cases / tuning::SELDOM;
        let is_admitted =
            !record.triggers.iter().any(|it| it.failures > allowed && it.is_in(case, space));
        record.cases += u64::from(is_admitted);
        is_admitted
    }

    /// Counts a failure, and says whether it is worth probing for a trigger that is not here yet.
    pub(crate) fn count(&self, symptom: &str, case: &Case, space: &OptionSpace) -> bool {
        let mut record = self.lock();
        let mut alike =
            Vec::from_iter(record.triggers.iter_mut().filter(|it| it.symptom == symptom));
        let Some(known) = alike.iter_mut().find(|it| it.is_in(case, space)) else {
            return alike.iter().filter(|it| it.needs.is_none()).count() < tuning::MOST_IN_VAIN;
        };
        known.failures += 1;
        known.needs.iter().for_each(|needs| space.note_failure(needs.options.clone()));
        false
    }

    /// Adds what a fault needs. Only a run that adapts to what it meets then draws less of that.
    pub(crate) fn add(&self, symptom: String, needs: Needs, space: &OptionSpace) {
        if space.adapts() {
            space.note_failure(needs.options.clone());
            let needs = Some(needs).filter(Needs::are_narrow);
            self.lock().triggers.push(Trigger { symptom, needs, failures: 1 });
        }
    }

    fn lock(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }
}

impl Trigger {
    fn is_in(&self, case: &Case, space: &OptionSpace) -> bool {
        self.needs.as_ref().is_some_and(|needs| needs.are_in(case, space))
    }
}
