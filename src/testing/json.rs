//! Test results for `--message-format json`.

use serde_json::{Value, json};

use super::human;
use super::results::Report;
use crate::project::Project;
use crate::run::event::{Failure, Outcome, Verdict};

pub fn outcome(project: &Project, Outcome { name, duration, verdict }: &Outcome) -> Value {
    let (status, reason, failure) = match verdict {
        Verdict::Passed => ("passed", None, None),
        Verdict::Skipped { reason } => ("skipped", Some(reason), None),
        Verdict::Failed(details) => ("failed", None, Some(failure(project, details))),
    };
    json!({
        "type": "test",
        "package": project.name().as_str(),
        "suite": name.suite,
        "name": name.test,
        "status": status,
        "seconds": duration.as_secs_f64(),
        "reason": reason,
        "failure": failure,
    })
}

pub fn summary(report: &Report) -> Value {
    let counts = report.counts();
    json!({
        "type": "summary",
        "passed": counts.passed,
        "failed": counts.failed,
        "skipped": counts.skipped,
        "filtered_out": report.filtered_out(),
        "seconds": report.started.elapsed().as_secs_f64(),
    })
}

fn failure(project: &Project, failure: &Failure) -> Value {
    let place = human::place(project, failure);
    json!({
        "kind": failure.kind,
        "message": failure.message,
        "hook": failure.hook,
        "expected": failure.expected,
        "actual": failure.actual,
        "file": place.map(|frame| human::shown_file(project, frame)),
        "line": place.map(|frame| frame.line),
        "rendered": human::describe(project, failure),
    })
}
