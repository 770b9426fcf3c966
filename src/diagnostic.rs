//! Problems as data. Each phase words its own; `ui` renders them all.

use std::ops::Range;
use std::sync::Arc;

use crate::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Hint,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Hint => "hint",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// A range of bytes in a file.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Range<usize>,
}

impl Place {
    /// Pulls `span` inside the text and onto character boundaries, so it is always safe to slice.
    pub fn new(source: &Arc<Source>, span: Range<usize>) -> Self {
        let start = source.text.floor_char_boundary(span.start);
        let end = source.text.ceil_char_boundary(span.end).max(start);
        Self { source: Arc::clone(source), span: start..end }
    }

    /// The character at a line and column, both counted from 1.
    pub fn at_position(source: &Arc<Source>, line: usize, column: usize) -> Self {
        let lines = source.text.split_inclusive('\n').take(line.saturating_sub(1));
        let line_start: usize = lines.map(str::len).sum();
        let before = source.text[line_start..].chars().take(column.saturating_sub(1));
        let start = line_start + before.map(char::len_utf8).sum::<usize>();
        Self::new(source, start..start + 1)
    }

    /// The line and column of the start, both counted from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.span.start];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        (line, before.chars().rev().take_while(|&c| c != '\n').count() + 1)
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The key that configures this diagnostic under `[diagnostics]`.
    pub category: Option<String>,
    /// Whether `[diagnostics]` chose its severity.
    pub is_configured: bool,
    pub place: Option<Place>,
    /// What to do next.
    pub help: Option<String>,
}

/// Equal for two reports of one problem.
pub type Identity = (Option<(String, usize)>, String);

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity, message, category: None, is_configured: false, place: None, help: None }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message)
    }

    #[must_use]
    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn identity(&self) -> Identity {
        (
            self.place.as_ref().map(|at| (at.source.name.clone(), at.span.start)),
            self.message.clone(),
        )
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
