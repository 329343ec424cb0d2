//! What was asked for and not tested (rule 10).

use std::collections::BTreeMap;

use crate::check::add;
use crate::state::{State, TrialInfo, TrialTally};
use crate::text::{self, plural};

/// Each such thing, in a sentence that says what to do.
pub(super) fn undone(state: &State) -> Vec<String> {
    let mut undone = Vec::from_iter(state.trials.iter().filter_map(|it| it.error.clone()));
    if state.failed_fast {
        return undone;
    }
    if let Some(first) = state.suspects.front() {
        undone.push(format!(
            "the run ended with no verdict on {}. Raise --time, or give --cases and no --time. On one of them {}",
            plural(state.suspects.len() as u64, "failing case"),
            text::clip(&first.failure.description, 200),
        ));
    }
    let unreached = text::clip(&text::list(&state.unreached), 200);
    if !state.finished {
        undone.push(
            "the run ended before its work was done. Raise --time, or go on with --resume".into(),
        );
    } else if !unreached.is_empty() {
        undone.push(format!("the time ran out before {unreached}. Raise --time"));
    } else if state.shard.is_none() && undone.is_empty() {
        undone.extend(without_verdict(state));
    }
    undone
}

/// The subjects, named corpora and named tasks that no case has reached a verdict on.
fn without_verdict(state: &State) -> Vec<String> {
    let (plan, mut sentences) = (&state.plan, Vec::new());
    let all = || plan.trials.iter().zip(&state.trials);
    for (at, subject) in plan.subjects.iter().enumerate() {
        let own = || all().filter(move |(info, _)| info.subject == at);
        // A trial that does not apply has been asked for nothing.
        let applies = |(info, tally): &(&TrialInfo, &TrialTally)| {
            info.ignored.is_none() && (tally.cases > 0 || tally.undrawn == 0)
        };
        let whole_run = format!("no case of {}", subject.name);
        let mut parts = BTreeMap::<String, Vec<_>>::new();
        for trial in own() {
            let corpus = trial.0.corpus.iter().map(|corpus| format!("no file of {corpus}"));
            let run = applies(&trial).then(|| whole_run.clone());
            corpus.chain(run).for_each(|part| parts.entry(part).or_default().push(trial));
        }
        parts.retain(|_, trials| trials.iter().all(|it| it.1.judged() == 0));
        if parts.len() > 1 {
            parts.remove(&whole_run);
        }
        for (part, trials) in &parts {
            let mut reasons = BTreeMap::new();
            for (info, tally) in trials {
                add(&mut reasons, tally.inconclusive.clone());
                reasons.extend(info.ignored.clone().map(|why| (why, 1)));
            }
            let why = text::clip(&text::list(reasons.keys()), 300);
            let advice = if why.is_empty() { "raise --time".into() } else { why };
            sentences.push(format!("{part} reached a verdict; {advice}"));
        }
        for task in plan.named_tasks.iter().filter(|task| plan.tasks.contains(task)) {
            let is_asked = own().any(|it| it.1.tasks.contains_key(task))
                || own().any(|it| applies(&it)) && all().all(|it| !it.1.tasks.contains_key(task));
            if is_asked && own().all(|it| it.1.tasks.get(task) != Some(&true)) {
                sentences.push(format!(
                    "no case of the task {task} reached a verdict for {}; run more cases or trials, or leave it out of --task",
                    subject.name
                ));
            }
        }
    }
    sentences
}
