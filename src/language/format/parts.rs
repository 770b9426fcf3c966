//! Sequences that stand either on one line or with a line for each part, such as the keywords of a
//! message or the elements of a list, with the comments between their parts.

use super::doc::{Doc, Gap};
use super::{Formatter, WIDTH};

#[derive(Default)]
pub struct Parts<'t> {
    /// Each part, after the comments that end the line before it and those above it.
    parts: Vec<[Doc<'t>; 3]>,
    has_comment_lines: bool,
}

impl<'t> Parts<'t> {
    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// Whether a comment needs the parts to be on separate lines.
    pub fn has_comment_lines(&self) -> bool {
        self.has_comment_lines
    }

    /// `separate` adds what stands before the part with the given index.
    pub fn join(self, separate: impl Fn(Doc<'t>, usize) -> Doc<'t>) -> Doc<'t> {
        let parts = self.parts.into_iter().enumerate();
        parts.fold(Doc::default(), |doc, (index, [trailing, leading, part])| {
            separate(doc.append(trailing), index).append(leading).append(part)
        })
    }

    /// The parts, after `head`: indented below it if `is_broken`, and otherwise beside it.
    pub fn after(self, head: Doc<'t>, is_broken: bool) -> Doc<'t> {
        match is_broken || self.has_comment_lines {
            true => head.indent(self.join(|doc, _| doc.line())),
            false => head.append(self.join(|doc, _| doc.space())),
        }
    }

    /// Whether they are too long for one line, together with `head`.
    pub fn are_too_wide_after(&self, head: &Doc<'t>) -> bool {
        let widths = self.parts.iter().flatten().map(Doc::width);
        head.width() + widths.sum::<usize>() + self.len() > WIDTH
    }
}

impl<'t> Formatter<'t> {
    /// Adds the part that starts at `start`, with the comments before it.
    pub fn add_part(
        &mut self,
        parts: &mut Parts<'t>,
        start: u32,
        part: impl FnOnce(&mut Self) -> Doc<'t>,
    ) {
        let inline = self.comments.inline_before(start);
        parts.has_comment_lines |= self.comments.any_before(start);
        let trailing = inline.append(self.comments.trailing_before(start));
        let follows_blank_line = self.comments.gap_before_comments(start) == Gap::BlankLine;
        let mut leading = self.comments.leading(start);
        if follows_blank_line && !leading.is_empty() && parts.len() > 0 {
            leading = Doc::default().gap(Gap::BlankLine).append(leading);
        }
        parts.parts.push([trailing, leading, part(self)]);
    }

    /// The separator `text`, after any `/* … */` that the source has before `offset`.
    pub fn separator(&mut self, text: &'t str, offset: u32) -> Doc<'t> {
        self.comments.inline_before(offset).text(text)
    }
}
