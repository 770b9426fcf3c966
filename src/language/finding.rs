//! A diagnostic as the language's layers make it, with places that hold no text.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::diagnostics::Diagnostic;

pub type Finding = Diagnostic<Location>;

/// A range of byte offsets into a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `other`.
    pub fn to(self, other: Span) -> Self {
        Self { start: self.start, end: other.end.max(self.start) }
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    /// `None` for the file that the finding is about.
    pub file: Option<FileName>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileName {
    pub package: String,
    /// Relative to the package.
    pub path: String,
}

impl From<Span> for Location {
    fn from(span: Span) -> Self {
        Self { file: None, span }
    }
}

impl Finding {
    pub fn span(&self) -> Span {
        self.place.as_ref().map(|place| place.span).unwrap_or_default()
    }
}
