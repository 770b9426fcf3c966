//! Parses TOML, and words its syntax errors.

use std::ops::Range;
use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use crate::diagnostics::{Diagnostic, Place, Source};

pub fn parse(source: &Arc<Source>) -> Result<DeTable<'_>, Diagnostic> {
    DeTable::parse(&source.text).map(toml::Spanned::into_inner).map_err(|error| {
        let place = Place::new(source, error.span().unwrap_or_default());
        let problem = Diagnostic::error(format!("invalid TOML: {}", error.message()));
        match earlier_key(&place) {
            Some(first) => problem
                .with_label(Place::new(source, first), "first given here")
                .with_help(advice(&place).unwrap_or("give each key once, and each [table] header")),
            None => problem.with_help(advice(&place).unwrap_or(
                "this file is TOML: `[table]` headers, and `key = \"value\"` lines with each key once",
            )),
        }
        .at(place)
    })
}

pub fn is_conflict_marker(line: &str) -> bool {
    ["<<<<<<<", "=======", ">>>>>>>"].iter().any(|mark| line.starts_with(mark))
}

/// For the marks that merging and pasting leave on a line.
fn advice(place: &Place) -> Option<&'static str> {
    let line = place.source.text.lines().nth(place.line_and_column().0 - 1)?;
    if is_conflict_marker(line) {
        Some("this is a merge conflict: keep one side and remove the markers")
    } else if line.starts_with("```") {
        Some("this line is a Markdown code fence: remove it")
    } else if line.contains(['“', '”', '‘', '’']) {
        Some("this line has smart quotes: use straight ones (\")")
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        Some("this line has a no-break or other special space: use a plain one")
    } else {
        None
    }
}

/// If `place` is a key that its table already has, where the first one is.
///
/// `toml` reports only the second. With that one renamed, both end up in the same table.
fn earlier_key(Place { source, span }: &Place) -> Option<Range<usize>> {
    const RENAMED: &str = "a repeated key";
    let assignment = format!("{} = 0", &source.text[span.clone()]);
    let (key, _) = DeTable::parse(&assignment).ok()?.into_inner().into_iter().next()?;
    let mut text = source.text.clone();
    text.replace_range(span.clone(), &format!("'{RENAMED}'"));
    let root = DeValue::Table(DeTable::parse_recoverable(&text).0.into_inner());
    let mut waiting = vec![&root];
    while let Some(value) = waiting.pop() {
        match value {
            DeValue::Table(table) if table.contains_key(RENAMED) => {
                let first = table.keys().find(|other| other.get_ref() == key.get_ref())?.span();
                return (first.end <= span.start).then_some(first);
            }
            DeValue::Table(table) => waiting.extend(table.values().map(toml::Spanned::get_ref)),
            DeValue::Array(array) => waiting.extend(array.iter().map(toml::Spanned::get_ref)),
            _ => {}
        }
    }
    None
}
