//! The source of `sweep`: every formula within a bound, smallest first.

use countercheck_cnf::Task;
use countercheck_gen::{Bound, Input};

use super::batch::{Batch, Quota, Source};
use crate::check::relations::TEST_MC;
use crate::check::{Caller, Check, Halt, Kind, Observer, Outcome};
use crate::subject::Lab;

/// Each subject has one trial, whose position is the subject's.
pub(crate) struct Sweep {
    pub(crate) bound: Bound,
    /// For each subject: `pmc`, or `mc` if it does not project.
    pub(crate) tasks: Vec<Task>,
}

impl Source for Sweep {
    fn quota(&self, _: u64, _: &Lab) -> Quota {
        Quota::new(self.bound.chunks(), 1.0)
    }

    fn run(&self, batch: &mut Batch) -> Result<(), Halt> {
        let (trial, index) = (batch.trial(), batch.spec.index);
        for mut input in self.bound.chunk(index, batch.seed) {
            let problem = &mut input.case.problem;
            // A counter without projection gets the formulas that show every variable.
            let shown = problem.projection.take_if(|_| self.tasks[trial] != Task::Pmc);
            if shown.is_some_and(|shown| shown.len() < problem.vars as usize) {
                batch.observed.note_untested("formulas with hidden variables".into());
                continue;
            }
            let outcome = batch.observe(&Check::Answer, &input, None)?.outcome;
            let is_wrong =
                matches!(&outcome, Outcome::Failed(it) if it.symptom.kind == Kind::WrongCount);
            batch.record(trial, &input, outcome);
            for name in
                if is_wrong { catchers(batch.caller, &input, index as u32)? } else { Vec::new() }
            {
                *batch.observed.caught.entry(name).or_default() += 1;
            }
        }
        Ok(())
    }
}

/// Those of TestMC's relations that would have caught a wrong count with no oracle at hand.
fn catchers(caller: Caller, input: &Input, salt: u32) -> Result<Vec<String>, Halt> {
    let (mut observer, mut names) = (Observer::new(caller, caller.terms()), Vec::new());
    for relation in TEST_MC {
        let failure = observer.observe(&Check::relation(relation, salt), input)?.outcome.failure();
        names.extend(failure.and_then(|it| it.exhibits.broken).map(|(name, _)| name));
    }
    names.extend((!names.is_empty()).then(|| "any".into()));
    Ok(names)
}
