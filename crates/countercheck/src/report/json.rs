//! `report.json`, for programs. Keys are only ever added.

use anyhow::Result;
use serde_json::{Value, json};

use super::{Report, TrialRow, speed};
use crate::files;
use crate::finding::Finding;

pub(super) fn render(report: &Report) -> Result<String> {
    let state = &report.state;
    let subjects = state.plan.subjects.iter().zip(&state.observed).map(|(subject, observed)| {
        json!({
            "name": subject.name,
            "profile": subject.profile,
            "version": subject.version,
            "build": subject.build,
            "baseline": subject.baseline,
            "old_failures": Vec::from_iter(observed.old.values().map(|it| json!({ "cases": it.cases, "example": it.example }))),
            "fixed_since_baseline": observed.repaired,
            "calls": observed.calls,
            "options": subject.options,
            "unsupported": subject.unsupported,
            "failures": observed.failures,
            "caught_by": observed.caught,
            "sampling": observed.sampling,
        })
    });
    let mut whole = json!({
        "job": state.plan.job.to_string(),
        "seed": state.plan.seed,
        "shard": state.shard.map(|shard| shard.to_string()),
        "finished": state.finished,
        "seconds": state.seconds,
        "calls": state.calls(),
        "calls_by_purpose": Value::Object(report.calls_by_purpose().map(|(name, calls)| (name.into(), calls.into())).into_iter().collect()),
        "speed": Vec::from_iter(speed::families(report).iter().map(family_json)),
        "counters": subjects.collect::<Vec<_>>(),
        "trials": report.trials.iter().map(|trial| trial_json(report, trial)).collect::<Vec<_>>(),
        "findings": report.findings.iter().map(finding_json).collect::<Vec<_>>(),
        "undone": report.undone,
        "notes": report.notes(),
    });
    if let Some(change) = report.changed_lines() {
        let missed =
            Vec::from_iter(change.missed.iter().map(|it| format!("{}:{}", it.file, it.line)));
        whole["changed_lines"] =
            json!({ "ran": change.ran, "missed": missed, "unmeasured": change.unmeasured });
    }
    files::to_json(&whole)
}

fn family_json(family: &speed::Family) -> Value {
    let [own, baseline] = family.scores();
    json!({
        "family": family.name,
        "ratio": family.ratio(),
        "par2": own,
        "baseline_par2": baseline,
        "times": family.races,
    })
}

fn trial_json(report: &Report, trial: &TrialRow) -> Value {
    json!({
        "name": trial.name,
        "status": trial.status,
        "cases": trial.tally.cases,
        "seconds": trial.tally.time.filter(|it| it.is_solved).map(|it| it.seconds),
        "inconclusive": trial.tally.inconclusive,
        "reason": trial.reason,
        "findings": report.findings_of(trial).map(|finding| &finding.id).collect::<Vec<_>>(),
    })
}

fn finding_json(finding: &Finding) -> Value {
    let (finding, evidence) = (&finding, &finding.evidence);
    let trials =
        finding.trials.iter().map(|(name, breakage)| (name.clone(), breakage.cases.into()));
    json!({
        "id": finding.id,
        "counter": finding.subject,
        "kind": evidence.kind,
        "failing_cases": finding.failing_cases,
        "reproducer": finding.reproducer(),
        "story": evidence.story(),
        "stack": evidence.stack.as_ref().map(|it| &it.frames),
        "baseline": evidence.on_baseline,
        "task": evidence.replay.case.task,
        "variables": evidence.variables,
        "clauses": evidence.clauses,
        "right_answer": evidence.replay.right,
        "triggers": evidence.signature.triggers(),
        "options": evidence.replay.case.options,
        "earlier_calls": evidence.replay.case.earlier.len(),
        "with_default_options": !evidence.has_options() || finding.with_defaults.is_some(),
        "flaky": evidence.signature.flaky,
        "minimal": evidence.is_minimal(),
        "known": finding.is_accepted,
        "covers_one_case": evidence.signature.covers_one_case(),
        "trials": Value::Object(trials.collect()),
    })
}
