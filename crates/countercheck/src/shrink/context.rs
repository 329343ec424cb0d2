//! What a report shows beside the smallest failing case.

use std::io;

use countercheck_gen::Input;

use super::{Shrinker, cure};
use crate::check::relations;
use crate::check::{self, Check, Effort, Failure, Kind, failure_in};
use crate::finding::{Classified, Evidence};
use crate::tuning;

impl Shrinker<'_> {
    /// Adds the options that cure the smallest case, TestMC's passing neighbour, and the relations
    /// that the case breaks.
    pub(super) fn add_context(
        &mut self,
        smallest: &Failure,
        found: &Classified,
        evidence: &mut Evidence,
        effort: Effort,
    ) -> io::Result<()> {
        let (case, signature) = (&smallest.input.case, &evidence.signature);
        if signature.is_told_by_its_needs()
            && !signature.flaky
            && !smallest.is_statistical
            && smallest.gave_up.is_none()
        {
            evidence.signature.cures = Some(cure::cures(&mut self.caller, effort, smallest)?);
        }
        if case.text.is_some() {
            return Ok(());
        }
        for dropped in (0..case.problem.clauses.len())
            .rev()
            .take(if smallest.kind == Kind::Slower { 0 } else { tuning::PASSING_NEIGHBOURS })
        {
            let mut problem = case.problem.clone();
            let kept = case.problem.clauses.iter().enumerate().filter(|(at, _)| *at != dropped);
            problem.clauses = kept.map(|(_, clause)| clause).collect();
            let neighbour = [Input::new(case.with_problem(problem), None)];
            match self.verdict(&smallest.check, &neighbour, effort) {
                Ok(()) => {
                    evidence.passing = Some((&neighbour[0].case).into());
                    break;
                }
                stop => drop(failure_in(stop)?),
            }
        }

        if self.settings.restates
            && !smallest.is_statistical
            && smallest.kind.family() == Kind::WrongCount
        {
            let own = found.failure.broken.iter().filter_map(|(name, _)| relations::named(name));
            for relation in relations::TEST_MC.iter().chain(own) {
                for salt in 0..3 {
                    let check = Check::relation(relation, salt);
                    let failure =
                        failure_in(check::run(&mut self.caller, &check, &smallest.input, effort))?;
                    if let Some((name, words)) = failure.and_then(|failure| failure.broken) {
                        evidence.broken.entry(name.into()).or_insert(words);
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
