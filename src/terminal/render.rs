//! Turns a diagnostic into a caret snippet or a JSON object.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::json;

use crate::diagnostics::{Diagnostic, Place, Severity};

const SNIPPET_WIDTH: usize = 120;
/// Messages quote the user's text, which can be any length.
const MAX_MESSAGE_LINE: usize = 500;

pub fn human(diagnostic: &Diagnostic, color: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Hint => Level::NOTE.with_name("hint"),
    };
    let mut message = clip_lines(&diagnostic.message);
    if let Some(category) = &diagnostic.category {
        message = format!("{message} [{category}]");
    }
    let mut group = Group::with_title(level.primary_title(message));
    if let Some(place) = &diagnostic.place {
        let (line, span) = first_line(place);
        group = group.element(
            Snippet::source(mask_credentials(line))
                .path(printable(&place.source.name))
                .line_start(place.line_and_column().0)
                .annotation(AnnotationKind::Primary.span(span)),
        );
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(Level::HELP.message(clip_lines(help)));
    }
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.term_width(SNIPPET_WIDTH).render(&[group]);
    if diagnostic.place.is_some() { text + "\n" } else { text }
}

pub fn json(diagnostic: &Diagnostic) -> serde_json::Value {
    let place = diagnostic.place.as_ref();
    let position = place.map(Place::line_and_column);
    json!({
        "type": "diagnostic",
        "severity": diagnostic.severity.name(),
        "category": diagnostic.category.map(crate::diagnostics::Category::name),
        "message": clip_lines(&diagnostic.message),
        "help": diagnostic.help.as_deref().map(clip_lines),
        "file": place.map(|place| &place.source.name),
        "line": position.map(|(line, _)| line),
        "column": position.map(|(_, column)| column),
        "rendered": human(diagnostic, false),
    })
}

/// The line on which `place` starts, and the part of that line to underline.
fn first_line(place: &Place) -> (&str, Range<usize>) {
    let (text, span) = (&place.source.text, &place.span);
    let start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
    let end = text[span.start..].find('\n').map_or(text.len(), |offset| span.start + offset);
    // The renderer draws no caret under an empty text.
    let line = if start == end { " " } else { &text[start..end] };
    (line, span.start - start..span.end.min(end) - start)
}

fn clip_lines(text: &str) -> String {
    let clip = |line: &str| {
        if line.len() <= MAX_MESSAGE_LINE {
            return printable(line);
        }
        let head = &line[..line.floor_char_boundary(MAX_MESSAGE_LINE / 2)];
        let tail = &line[line.ceil_char_boundary(line.len() - MAX_MESSAGE_LINE / 2)..];
        printable(&format!("{head}...{tail}"))
    };
    text.lines().map(clip).collect::<Vec<_>>().join("\n")
}

/// Stars out what comes before the `@` of a URL, byte for byte, so that a caret stays in place.
fn mask_credentials(text: &str) -> String {
    let mut pieces = text.split("://");
    let mut masked = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let authority = piece.split(|c: char| c == '/' || c.is_whitespace()).next();
        let secret = authority.and_then(|authority| authority.rfind('@')).unwrap_or(0);
        let is_ssh_user = masked.ends_with("ssh") && !piece[..secret].contains(':');
        let secret = if is_ssh_user { 0 } else { secret };
        masked.extend(["://", &"*".repeat(secret), &piece[secret..]]);
    }
    masked
}

/// Spells out control characters, so that a user's text cannot drive the terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in mask_credentials(text).chars() {
        if character.is_control() && !matches!(character, '\n' | '\t') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
