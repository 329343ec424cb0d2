//! The source of `sweep`: every formula within a bound, smallest first.

use std::io;

use countercheck_cnf::Task;
use countercheck_gen::{Bound, Input};

use super::batch::{Batch, Quota, Source};
use crate::check::relations::TEST_MC;
use crate::check::{self, Caller, Check, Effort, Kind, Stop, failure_in};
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

    fn run(&self, batch: &mut Batch) -> io::Result<()> {
        let (trial, index, effort) = (batch.trial(), batch.spec.index, batch.effort());
        for mut input in self.bound.chunk(index, batch.seed) {
            let problem = &mut input.case.problem;
            // A counter without projection gets the formulas that show every variable.
            let shown = problem.projection.take_if(|_| self.tasks[trial] != Task::Pmc);
            if shown.is_some_and(|shown| shown.len() < problem.vars as usize) {
                batch.caller.observed.note_untested("formulas with hidden variables".into());
                continue;
            }
            let verdict = batch.check(&Check::Answer, &input);
            if matches!(&verdict, Err(Stop::Failed(failure) | Stop::Excused(failure)) if failure.kind == Kind::WrongCount)
            {
                for name in batch.caller.aside(|it| catchers(it, &input, index as u32, effort))? {
                    *batch.caller.observed.caught.entry(name.into()).or_default() += 1;
                }
            }
            batch.record(trial, verdict)?;
        }
        Ok(())
    }
}

/// Those of TestMC's relations that would have caught a wrong count with no oracle at hand.
fn catchers(
    caller: &mut Caller,
    input: &Input,
    salt: u32,
    effort: Effort,
) -> io::Result<Vec<&'static str>> {
    let mut names = Vec::new();
    for relation in TEST_MC {
        let verdict =
            check::run(caller, &Check::relation(relation, salt), input, effort.without_excuses());
        names.extend(failure_in(verdict)?.and_then(|failure| failure.broken).map(|(name, _)| name));
    }
    names.extend((!names.is_empty()).then_some("any"));
    Ok(names)
}
