//! The work of `sweep`: every formula within a bound, smallest first.

use std::io;

use countercheck_cnf::Task;
use countercheck_gen::{Bound, Draw};

use crate::campaign::{Batch, Lane, Unit, Work};
use crate::check::{Check, Judge, Kind, Stop, failure_in, relations};
use crate::lab::Lab;

/// Each subject has one trial, whose position is the subject's.
pub(crate) struct Sweep {
    pub(crate) bound: Bound,
    pub(crate) seed: u64,
    /// For each subject: `pmc`, or `mc` if it does not project.
    pub(crate) tasks: Vec<Task>,
}

impl Work for Sweep {
    fn lanes(&self) -> Vec<Lane> {
        vec![Lane { units: self.bound.chunks(), share: 1.0 }]
    }

    fn run(&self, lab: &Lab, unit: Unit, batch: &mut Batch) -> io::Result<()> {
        batch.for_each_subject(lab, unit, |batch, trial, judge| {
            let projects = self.tasks[trial] == Task::Pmc;
            for mut draw in self.bound.chunk(unit.index, self.seed) {
                let problem = &mut draw.case.problem;
                // A counter without projection gets the formulas that show every variable.
                if !projects && problem.projection.take().is_some_and(|shown| shown.len() < problem.vars as usize) {
                    judge.observed.note_untested("formulas with hidden variables".into());
                    continue;
                }
                let verdict = judge.run(&Check::Answer, &draw);
                if matches!(&verdict, Err(Stop::Failed(failure)) if failure.kind == Kind::WrongCount) {
                    try_relations(judge, &draw, unit.index as u32)?;
                }
                batch.record(trial, judge, verdict)?;
            }
            Ok(())
        })
    }
}

/// Notes which of TestMC's relations would have caught a wrong count with no oracle at hand.
fn try_relations(judge: &mut Judge, draw: &Draw, salt: u32) -> io::Result<()> {
    let mut caught = Vec::new();
    for relation in relations::TEST_MC {
        let failure = failure_in(judge.check_relation(relation, draw, salt))?;
        caught.extend(failure.and_then(|failure| failure.broken).map(|(name, _)| name));
    }
    caught.extend((!caught.is_empty()).then_some("any"));
    for name in caught {
        *judge.observed.caught.entry(name.into()).or_default() += 1;
    }
    Ok(())
}
