//! Turns a diagnostic into text for a person, drawn by miette, or into a JSON object.

use std::fmt::{self, Display};

use anstyle::{AnsiColor, Style};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode};
use serde_json::json;

use super::escape::printable_message;
use super::snippet::{Snippet, snippets};
use super::{BAD, NOTABLE};
use crate::diagnostics::{Category, Diagnostic, Label, Place, Severity};

const HINT: Style = AnsiColor::Cyan.on_default().bold();

/// With no `color`, the frames are ASCII too, for logs and for tools that read them.
pub fn human(diagnostic: &Diagnostic, color: bool) -> String {
    let snippets = snippets(diagnostic);
    let help = diagnostic.help.as_deref().map(printable_message);
    let handler = GraphicalReportHandler::new_themed(theme(diagnostic.severity, color))
        .with_wrap_lines(false)
        .without_syntax_highlighting();
    let mut text = headline(diagnostic, color);
    for part in snippets.iter().map(Part::Snippet).chain(help.as_deref().map(Part::Help)) {
        // A part starts with its empty message, which ends the line before it. Writing to a
        // `String` cannot fail.
        let _ = handler.render_report(&mut text, &part);
        text.truncate(text.trim_end_matches('\n').len());
    }
    if snippets.is_empty() { text } else { text + "\n" }
}

pub fn json(diagnostic: &Diagnostic) -> serde_json::Value {
    let place = diagnostic.place.as_ref();
    let position = place.map(Place::line_and_column);
    let label = |Label { place, text }: &Label| {
        let (line, column) = place.line_and_column();
        let message = printable_message(text);
        json!({ "message": message, "file": place.source.name, "line": line, "column": column })
    };
    json!({
        "type": "diagnostic",
        "severity": diagnostic.severity.name(),
        "category": diagnostic.category.map(Category::name),
        "rule": diagnostic.rule,
        "message": printable_message(&diagnostic.message),
        "help": diagnostic.help.as_deref().map(printable_message),
        "file": place.map(|place| &place.source.name),
        "line": position.map(|(line, _)| line),
        "column": position.map(|(_, column)| column),
        "labels": Vec::from_iter(diagnostic.labels.iter().map(label)),
        "rendered": human(diagnostic, false),
    })
}

/// `error: message [category]`. miette would indent it, and scripts look for it at a line's start.
fn headline(diagnostic: &Diagnostic, color: bool) -> String {
    let lead = diagnostic.severity.name();
    let indent = " ".repeat(lead.len() + ": ".len());
    let message = printable_message(&diagnostic.message).replace('\n', &format!("\n{indent}"));
    let category = match (diagnostic.category, &diagnostic.rule) {
        (Some(category), Some(rule)) => format!(" [{category}/{rule}]"),
        (Some(category), None) => format!(" [{category}]"),
        (None, _) => String::new(),
    };
    let (style, bold) = match diagnostic.severity {
        _ if !color => (Style::new(), Style::new()),
        Severity::Error => (BAD, Style::new().bold()),
        Severity::Warning | Severity::Lint => (NOTABLE, Style::new().bold()),
        Severity::Hint => (HINT, Style::new().bold()),
    };
    format!("{style}{lead}{style:#}{bold}: {message}{category}{bold:#}")
}

fn theme(severity: Severity, color: bool) -> GraphicalTheme {
    if !color {
        return GraphicalTheme::none();
    }
    let mut theme = GraphicalTheme::unicode();
    theme.characters.underline = '^';
    theme.characters.uarrow = '^';
    theme.styles.highlights = vec![match severity {
        Severity::Error => theme.styles.error.bold(),
        Severity::Warning | Severity::Lint => theme.styles.warning.bold(),
        Severity::Hint => theme.styles.advice.bold(),
    }];
    theme
}

/// What follows the headline. A miette report has one source, so each part is a report.
#[derive(Debug)]
enum Part<'a> {
    Snippet(&'a Snippet),
    Help(&'a str),
}

impl Display for Part<'_> {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl std::error::Error for Part<'_> {}

impl miette::Diagnostic for Part<'_> {
    fn source_code(&self) -> Option<&dyn SourceCode> {
        let Self::Snippet(snippet) = self else { return None };
        Some(*snippet)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let Self::Snippet(snippet) = self else { return None };
        Some(Box::new(snippet.underlines.iter().cloned()))
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        let Self::Help(help) = self else { return None };
        Some(Box::new(help))
    }
}

#[cfg(test)]
mod tests;
