//! A place in a source text.

use std::ops::Range;
use std::sync::Arc;

use super::Source;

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
        let text = &self.source.text;
        let before = &text[..text.floor_char_boundary(self.span.start)];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        (line, before.chars().rev().take_while(|&c| c != '\n').count() + 1)
    }
}
