//! JUnit XML, for CI systems.

use std::time::Duration;

use anyhow::Result;
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Report, Status, TrialRow, terminal};

pub(super) fn render(report: &Report) -> Result<String> {
    let mut xml = quick_junit::Report::new("countercheck");
    xml.set_time(Duration::from_secs_f64(report.state.seconds));
    for (at, subject) in report.state.plan.subjects.iter().enumerate() {
        let mut suite = TestSuite::new(&subject.name);
        suite.add_property(("version", subject.version.as_str()));
        suite.add_property(("seed", report.state.plan.seed.to_string().as_str()));
        for trial in report.trials.iter().filter(|trial| trial.subject == at) {
            let mut case = TestCase::new(&trial.name, status(report, trial));
            case.set_classname(&subject.name).set_assertions(trial.tally.judged() as usize);
            if let Some(time) = trial.tally.time {
                case.set_time(Duration::from_secs_f64(time.seconds));
            }
            // A pass may rest on few verdicts.
            if let Some(reason) = trial.reason.as_ref().filter(|_| trial.status == Status::Passed) {
                case.set_system_out(reason.as_str());
            }
            suite.add_test_case(case);
        }
        // A reader of this file alone must not take a run that exits 2 for a pass.
        if at == 0 && !report.undone.is_empty() {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(report.undone.join("; "));
            suite.add_test_case(TestCase::new("all that was asked for is tested", status));
        }
        suite.set_system_out(report.notes().join("\n"));
        xml.add_test_suite(suite);
    }
    Ok(xml.to_string()?)
}

fn status(report: &Report, trial: &TrialRow) -> TestCaseStatus {
    let mut status = match trial.status {
        Status::Passed => return TestCaseStatus::success(),
        Status::Ignored => TestCaseStatus::skipped(),
        Status::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    status.set_message(terminal::gist(report, trial));
    if trial.status == Status::Failed {
        status.set_description(terminal::failure(report, trial));
    }
    status
}
