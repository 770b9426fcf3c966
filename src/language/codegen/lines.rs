//! The line on which a span starts, for stack traces.

use crate::language::Span;

/// Where each line but the first starts.
pub struct Lines(Vec<u32>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at as u32 + 1).collect())
    }

    pub fn of(&self, span: Span) -> u32 {
        self.0.partition_point(|start| *start <= span.start) as u32 + 1
    }
}
