//! Test results as a person reads them.

use super::results::Report;
use crate::platform::text;
use crate::project::Project;
use crate::run::event::{Failure, Frame, Outcome, Verdict};
use crate::terminal::{BAD, GOOD, NOTABLE, Ui, Verbosity, printable};

/// How much of an expected or actual value is shown, in characters.
const MAX_VALUE: usize = 1000;
/// How much is kept before the first difference when a value is cut.
const LEAD_IN: usize = 100;

/// One line for a test that has just ended.
pub fn outcome(ui: &Ui, Outcome { name, verdict, .. }: &Outcome) {
    if ui.verbosity == Verbosity::Quiet {
        return;
    }
    let name = printable(&name.to_string());
    ui.output(match verdict {
        Verdict::Passed => format!("{} {name}", ui.paint(GOOD, "PASS")),
        Verdict::Failed(_) => format!("{} {name}", ui.paint(BAD, "FAIL")),
        Verdict::Skipped { reason } => {
            let separator = if reason.is_empty() { "" } else { ": " };
            format!("{} {name}{separator}{}", ui.paint(NOTABLE, "SKIP"), printable(reason))
        }
    });
}

/// Each failure in full, then the counts.
pub fn conclusion(ui: &Ui, report: &Report) {
    let outcomes = report.packages.iter().flat_map(|results| {
        results.by_suite().into_values().flatten().map(|outcome| (&results.project, outcome))
    });
    for (project, outcome) in outcomes {
        if let Verdict::Failed(failure) = &outcome.verdict {
            let heading = printable(&format!("--- {}", outcome.name));
            ui.output(format!("\n{}", ui.paint(BAD, heading)));
            for line in describe(project, failure).lines() {
                ui.output(format_args!("  {line}"));
            }
        }
    }
    let counts = report.counts();
    let style = match (counts.failed, counts.passed) {
        (1.., _) => BAD,
        (0, 0) => NOTABLE,
        (0, 1..) => GOOD,
    };
    // The newline also ends any line that a test left open.
    ui.output(format!("\n{}", ui.paint(style, counts)));
}

/// What went wrong, then where.
pub fn describe(project: &Project, failure: &Failure) -> String {
    let mut lines = Vec::new();
    lines.extend(failure.hook.iter().map(|hook| format!("{hook} failed:")));
    if let (Some(expected), Some(actual)) = (&failure.expected, &failure.actual) {
        let alike = expected.chars().zip(actual.chars()).take_while(|(a, b)| a == b).count();
        lines.push(format!("expected: {}", excerpt(expected, alike)));
        lines.push(format!("  actual: {}", excerpt(actual, alike)));
    } else {
        lines.push(failure.message.clone());
    }
    lines.extend(failure.hint.iter().map(|hint| format!("hint: {hint}")));
    if failure.kind == "time_limit" && failure.hint.is_none() {
        lines.push("hint: if it is only slow, raise the limit with --timeout SECONDS".to_owned());
    }
    let mut quoted = false;
    for frame in &failure.frames {
        let Frame { name, line, .. } = frame;
        lines.push(format!("at {}:{line} in {name}", shown_file(project, frame)));
        if !quoted && let Some(source) = source_line(project, frame) {
            lines.push(format!("    {source}"));
            quoted = true;
        }
    }
    printable(&lines.join("\n"))
}

/// The innermost frame that is in the package's own files.
pub fn place<'a>(project: &Project, failure: &'a Failure) -> Option<&'a Frame> {
    failure.frames.iter().find(|frame| is_in_package(project, frame))
}

pub fn shown_file(project: &Project, frame: &Frame) -> String {
    if is_in_package(project, frame) { project.show(&frame.file) } else { frame.file.clone() }
}

fn is_in_package(project: &Project, frame: &Frame) -> bool {
    project.root.join(&frame.file).is_file()
}

fn source_line(project: &Project, frame: &Frame) -> Option<String> {
    let text = text::read_lossily(&project.root.join(&frame.file))?;
    Some(excerpt(text.lines().nth(frame.line.checked_sub(1)?)?.trim(), 0))
}

/// All of a short `text`, or the part of a long one around the character at `focus`.
fn excerpt(text: &str, focus: usize) -> String {
    let length = text.chars().count();
    let start = if focus + LEAD_IN > MAX_VALUE { focus - LEAD_IN } else { 0 };
    let part: String = text.chars().skip(start).take(MAX_VALUE).collect();
    let dots = |cut: bool| if cut { "..." } else { "" };
    format!("{}{part}{}", dots(start > 0), dots(start + MAX_VALUE < length))
}
