//! Cuts out the source lines that a diagnostic points at.
//!
//! miette would print a line as it is and count columns in bytes. So it never sees a whole file,
//! only one line at a time that has been masked, escaped and clipped.

use std::ops::Range;
use std::sync::Arc;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::escape::{escape_controls, mask_credentials, printable, printable_message};
use crate::diagnostics::{Diagnostic, Place};

/// The most characters of a line that are shown.
const WIDTH: usize = 120;
/// How many of them follow the start of the place, if the line has as many.
const AFTER_PLACE: usize = 60;
const ELLIPSIS: &str = "...";

/// One line as it is shown, with its underlines.
#[derive(Debug)]
pub struct Snippet {
    path: String,
    /// The line and column of the first underline, in the file.
    position: (usize, usize),
    /// Ends with a newline, so that an empty line and the end of a line can have a caret.
    text: String,
    pub underlines: Vec<LabeledSpan>,
}

/// The diagnostic's own place comes first. Places that are near on one line share a snippet.
pub fn snippets(diagnostic: &Diagnostic) -> Vec<Snippet> {
    let own = diagnostic.place.iter().map(|place| (place, None));
    let labels = diagnostic.labels.iter().map(|it| (&it.place, Some(printable_message(&it.text))));
    let mut windows: Vec<Window> = Vec::new();
    for (place, label) in own.chain(labels) {
        let place = Place::new(&place.source, place.span.clone());
        match windows.iter_mut().find(|window| window.has_room_for(&place)) {
            Some(window) => window.underline(&place, label),
            None => {
                let mut window = Window::around(&place);
                window.underline(&place, label);
                windows.push(window);
            }
        }
    }
    windows.into_iter().map(Window::into_snippet).collect()
}

/// The part of a line that will be shown. Every range is in bytes of the file.
struct Window {
    first: Place,
    line: Range<usize>,
    shown: Range<usize>,
    underlines: Vec<(Range<usize>, Option<String>)>,
}

impl Window {
    fn around(place: &Place) -> Self {
        let (text, at) = (&place.source.text, place.span.start);
        let line_start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[at..].find('\n').map_or(text.len(), |offset| at + offset);
        let after = text[at..line_end].chars().take(AFTER_PLACE).count();
        let before = text[line_start..at].chars().rev().take(WIDTH - after);
        let start = at - before.map(char::len_utf8).sum::<usize>();
        let length: usize = text[start..line_end].chars().take(WIDTH).map(char::len_utf8).sum();
        Self {
            first: place.clone(),
            line: line_start..line_end,
            shown: start..start + length,
            underlines: Vec::new(),
        }
    }

    /// miette would move an underline that overlaps another, so that one needs its own snippet.
    fn has_room_for(&self, place: &Place) -> bool {
        let (own, other) = (&self.first.source, &place.source);
        let is_same_file =
            Arc::ptr_eq(own, other) || own.name == other.name && own.text == other.text;
        let span = self.clip(&place.span);
        // An empty span still takes a column.
        let is_before = |a: &Range<usize>, b: &Range<usize>| a.end.max(a.start + 1) <= b.start;
        is_same_file
            && (self.shown.contains(&span.start)
                || self.shown.end == self.line.end && span.start == self.line.end)
            && self.underlines.iter().all(|(taken, label)| {
                is_before(taken, &span)
                    || is_before(&span, taken)
                    || *taken == span && label.is_none()
            })
    }

    fn underline(&mut self, place: &Place, label: Option<String>) {
        let span = self.clip(&place.span);
        match self.underlines.iter_mut().find(|(taken, _)| *taken == span) {
            Some((_, unlabelled)) => *unlabelled = label,
            None => self.underlines.push((span, label)),
        }
    }

    fn clip(&self, span: &Range<usize>) -> Range<usize> {
        span.start..span.end.min(self.shown.end)
    }

    fn into_snippet(self) -> Snippet {
        let Self { first, line, shown, underlines } = self;
        // The whole line is masked, since the window may start or end inside a URL.
        let masked = mask_credentials(&first.source.text[line.clone()]);
        let prefix = if shown.start > line.start { ELLIPSIS } else { "" };
        let suffix = if shown.end < line.end { ELLIPSIS } else { "" };
        let up_to = |end: usize| {
            prefix.to_owned()
                + &escape_controls(&masked[shown.start - line.start..end - line.start])
        };
        let underline = |(span, label): (Range<usize>, _)| {
            LabeledSpan::new_with_span(label, up_to(span.start).len()..up_to(span.end).len())
        };
        Snippet {
            path: printable(&first.source.name).replace('\n', "\\n"),
            position: first.line_and_column(),
            text: format!("{}{suffix}\n", up_to(shown.end)),
            underlines: underlines.into_iter().map(underline).collect(),
        }
    }
}

impl SourceCode for Snippet {
    /// Every span is on the one line, so the answer is always all of it.
    fn read_span<'a>(
        &'a self,
        _span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let (line, column) = self.position;
        Ok(Box::new(MietteSpanContents::new_named(
            self.path.clone(),
            self.text.as_bytes(),
            (0..self.text.len()).into(),
            line - 1,
            column - 1,
            1,
        )))
    }
}
