//! Confirming the smallest failing case, and gathering what a report shows beside it.

use std::collections::BTreeSet;

use countercheck_gen::Input;
use countercheck_subject::options::option_words;

use super::descent::needs_proof;
use super::{Descent, Shrinker, needs, options};
use crate::check::ablation::Ablated;
use crate::check::{Check, Failure, Halt, Kind, Lapse, Outcome, relations, textbook};
use crate::finding::{Evidence, Shape, Signature};
use crate::triage::{Verdict, may_have_moved};
use crate::{text, tuning};

impl Shrinker<'_> {
    /// Brings the evidence up to date, step by step. If the smallest case `has_slipped` to a crash
    /// in another place, the evidence is that of the case as it was found.
    pub(crate) fn explain(
        self,
        descent: Descent,
        evidence: &mut Evidence,
        has_slipped: &mut bool,
    ) -> Result<(), Halt> {
        let Descent { mut smallest, is_minimal, is_flaky, is_resumed } = descent;
        let (found, caller) = (self.found, self.judge.caller);
        if !is_minimal && !is_flaky && Signature::of(&found.symptom).can_be_probed() {
            // An earlier descent has left a larger formula, but perhaps with few options.
            if !needs_proof(found) && !is_resumed {
                *evidence = Evidence::new(caller.subject, found, &smallest);
            }
            // The value tree has not come to its last pass, which drops options.
            let again = |it: &Failure, other: &Input| self.judge.still_new(it, other, self.terms());
            options::drop_unneeded(&again, &mut smallest)?;
        }
        if needs_proof(found) && smallest.input.case != found.input.case {
            let Some(proven) = self.prove(&smallest)? else { return Ok(()) };
            smallest = proven;
        }
        *evidence = Evidence::new(caller.subject, found, &smallest);
        evidence.signature.flaky = is_flaky;
        // Of the many cases of a flaky fault, some repeat three times by chance.
        let is_repeatable = !needs_proof(found) || found.gave_up().is_some();
        let is_flaky = is_flaky || is_repeatable && self.repeated(&smallest, 9)?.is_none();
        let (case, mut signature) = (&smallest.input.case, Signature::of(&smallest.symptom));
        // What seems to cure a flaky failure may be chance, and state may need any one thing twice.
        let is_steady = !is_flaky && case.earlier.is_empty();
        if signature.can_be_probed() && is_steady && found.check != Check::Script {
            let is_guarded = signature.is_told_by_its_needs();
            let plain =
                self.without_gains(&smallest).filter(|_| is_guarded && found.gave_up().is_none());
            let plain = plain.unwrap_or_else(|| Ablated::new(smallest.input.clone()));
            signature = needs::of(caller, &smallest, plain, self.terms())?;
            let (subject, needs) = (caller.subject, signature.needs_of(case));
            subject.shunned.add(smallest.symptom.key(), needs, &subject.options);
        }
        let shape = is_minimal.then(|| Shape::of(&case.problem));
        evidence.signature = Signature { shape, flaky: is_flaky, ..signature };
        if smallest.may_have_stack()
            && (smallest.input.case != found.input.case || found.exhibits.stack.is_none())
        {
            smallest = caller.debugged(smallest)?;
            *has_slipped = found.symptom.site.differs_from(&smallest.symptom.site);
            if *has_slipped {
                *evidence = Evidence::new(caller.subject, found, found);
                return Ok(());
            }
            evidence.take_stack(&smallest);
        }
        let case = &smallest.input.case;
        if may_have_moved(caller, &smallest)? {
            *evidence.on_baseline.get_or_insert_default() += ". It fails on a renaming, so an old bug may have moved; \
                if that is all, accept this finding with `countercheck replay FINDING --accept`";
        }
        if self.may_change_question(&smallest)? {
            let names = case.options.keys().map(|it| it.trim_end_matches('=').to_owned());
            let skipped = caller.subject.profile().skip_options.iter().cloned();
            evidence.skip_options = skipped.chain(names).collect();
        }
        if evidence.signature.is_told_by_its_needs() && !is_flaky && !needs_proof(found) {
            evidence.signature.cures = Some(self.cures(&smallest)?);
        }
        if case.text.is_none() && smallest.symptom.kind != Kind::Slower {
            self.add_passing_neighbour(&smallest, evidence)?;
            self.add_broken_relations(&smallest, evidence)?;
        }
        Ok(())
    }

    /// The failure as it stands up to a whole triage, if it does.
    fn prove(self, failure: &Failure) -> Result<Option<Failure>, Halt> {
        let caller = self.judge.caller;
        let again = caller.again(failure, &failure.input, caller.terms())?;
        let ruling = again.map(|it| self.judge.triage(it, false)).transpose()?;
        Ok(ruling.filter(|it| it.verdict == Verdict::New).map(|it| it.failure))
    }

    /// Whether it is a wrong answer whose learned options turn a right one on a textbook formula wrong too.
    fn may_change_question(self, failure: &Failure) -> Result<bool, Halt> {
        let (caller, case) = (self.judge.caller, &failure.input.case);
        // The profile vouches for the options that it lists.
        let (space, listed) = (&caller.subject.options, &caller.subject.profile().options);
        let is_learned = |it| space.values.contains_key(it) && !listed.contains_key(it);
        let are_learned = case.options.keys().all(is_learned);
        if case.options.is_empty() || !are_learned || !failure.symptom.kind.is_wrong_answer() {
            return Ok(false);
        }
        let is_wrong = |input: &Input| {
            let failure = caller.observe(&Check::Answer, input, caller.terms())?.failure();
            Ok::<_, Halt>(failure.is_some_and(|it| matches!(it.lapse, Lapse::Wrong(_))))
        };
        for plain in textbook::cases(case.task()) {
            let mut input = plain.clone();
            input.case.options.clone_from(&case.options);
            if is_wrong(&input)? && !is_wrong(&plain)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The options that switch something off, such as `--cache 0`, and with each of which the case
    /// passes. They point its author to the faulty part.
    fn cures(self, failure: &Failure) -> Result<BTreeSet<String>, Halt> {
        let (caller, case, mut cures) = (self.judge.caller, &failure.input.case, BTreeSet::new());
        let takes_options = caller.subject.profile().takes_options(case.task());
        for (name, value) in caller.subject.options.ways_to_switch_off().filter(|_| takes_options) {
            let mut input = failure.input.clone();
            if input.case.options.insert(name.clone(), value.clone()).is_none()
                && let Outcome::Passed = caller.observe(&failure.check, &input, caller.terms())?
            {
                cures.insert(text::command_line(&option_words(
                    &[(name.clone(), value.clone())].into(),
                )));
            }
        }
        Ok(cures)
    }

    /// TestMC's C: the failing case less one clause.
    fn add_passing_neighbour(self, failure: &Failure, evidence: &mut Evidence) -> Result<(), Halt> {
        let (caller, case) = (self.judge.caller, &failure.input.case);
        let time =
            failure.gave_up().map_or(caller.lab.limits.time, |_| caller.subject.short_limit());
        for dropped in (0..case.problem.clauses.len()).rev().take(tuning::PASSING_NEIGHBOURS) {
            let mut problem = case.problem.clone();
            let kept = case.problem.clauses.iter().enumerate().filter(|(at, _)| *at != dropped);
            problem.clauses = kept.map(|(_, clause)| clause).collect();
            let neighbour = Input::new(case.with_problem(problem), None);
            if let Outcome::Passed =
                caller.observe(&failure.check, &neighbour, caller.terms().within(time))?
            {
                evidence.passing = Some((&neighbour.case).into());
                break;
            }
        }
        Ok(())
    }

    fn add_broken_relations(self, failure: &Failure, evidence: &mut Evidence) -> Result<(), Halt> {
        let (caller, is_count) =
            (self.judge.caller, failure.symptom.kind.family() == Kind::WrongCount);
        if !self.settings.restates || failure.is_statistical() || !is_count {
            return Ok(());
        }
        let own = self.found.exhibits.broken.iter().filter_map(|(name, _)| relations::named(name));
        for relation in relations::TEST_MC.iter().chain(own) {
            for salt in 0..3 {
                let outcome = caller.observe(
                    &Check::relation(relation, salt),
                    &failure.input,
                    caller.terms(),
                )?;
                if let Some((name, words)) = outcome.failure().and_then(|it| it.exhibits.broken) {
                    evidence.broken.entry(name).or_insert(words);
                    break;
                }
            }
        }
        Ok(())
    }
}
