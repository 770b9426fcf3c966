//! A document to text: chooses the groups to break, and indents the lines.

use super::doc::{Doc, Gap, Piece};
use super::{INDENT, WIDTH};

/// The pieces of one document that are still to be printed.
#[derive(Clone, Copy)]
struct Frame<'d> {
    pieces: &'d [Piece<'d>],
    indent: usize,
    is_broken: bool,
}

/// The text so far. A gap is written only before the next text, so no line ends with a space.
struct Output {
    text: String,
    column: usize,
    gap: Gap,
    /// That of the next line, if the gap ends this one.
    indent: usize,
}

pub fn print(doc: &Doc<'_>) -> String {
    let mut output = Output { text: String::new(), column: 0, gap: Gap::None, indent: 0 };
    let mut stack = vec![Frame { pieces: doc.pieces(), indent: 0, is_broken: true }];
    while let Some(frame) = stack.pop() {
        let Some((piece, pieces)) = frame.pieces.split_first() else { continue };
        stack.push(Frame { pieces, ..frame });
        match piece {
            Piece::Text(text) => output.write(text),
            Piece::Break(_) if frame.is_broken => output.widen_gap(Gap::Line, frame.indent),
            Piece::Gap(gap) | Piece::Break(gap) => output.widen_gap(*gap, frame.indent),
            Piece::Indent(inner) => {
                stack.push(Frame {
                    pieces: inner.pieces(),
                    indent: frame.indent + INDENT,
                    ..frame
                });
            }
            Piece::Group(inner) => {
                let is_broken = !fits(&output, inner, &stack);
                stack.push(Frame { pieces: inner.pieces(), is_broken, ..frame });
            }
        }
    }
    if !output.text.is_empty() {
        output.text.push('\n');
    }
    output.text
}

impl Output {
    fn widen_gap(&mut self, gap: Gap, indent: usize) {
        self.gap = self.gap.max(gap);
        if gap.ends_line() {
            self.indent = indent;
        }
    }

    fn write(&mut self, text: &str) {
        let gap = std::mem::replace(&mut self.gap, Gap::None);
        if !self.text.is_empty() {
            self.text.push_str(gap.text());
            self.column += gap.text().len();
            if gap.ends_line() {
                self.text.extend(std::iter::repeat_n(' ', self.indent));
                self.column = self.indent;
            }
        }
        self.text.push_str(text);
        let last_line = text.bytes().rev().position(|byte| byte == b'\n');
        self.column = last_line.unwrap_or(self.column + text.len());
    }
}

/// Whether the line has room for `group` unbroken, and for what follows it on that line.
fn fits(output: &Output, group: &Doc<'_>, following: &[Frame<'_>]) -> bool {
    let mut line = match output.gap.ends_line() {
        true => Line { column: output.indent, gap: Gap::None },
        false => Line { column: output.column, gap: output.gap },
    };
    let mut following = following.iter().rev();
    line.verdict(group.pieces(), false)
        .or_else(|| following.find_map(|frame| line.verdict(frame.pieces, frame.is_broken)))
        .unwrap_or(true)
}

/// A line that is being measured.
struct Line {
    column: usize,
    gap: Gap,
}

impl Line {
    /// Whether the line fits, if it ends or overflows within `pieces`.
    fn verdict(&mut self, pieces: &[Piece<'_>], is_broken: bool) -> Option<bool> {
        pieces.iter().find_map(|piece| match piece {
            Piece::Text(text) => {
                let end = text.bytes().position(|byte| byte == b'\n');
                let gap = std::mem::replace(&mut self.gap, Gap::None);
                self.column += gap.text().len() + end.unwrap_or(text.len());
                (end.is_some() || self.column > WIDTH).then_some(self.column <= WIDTH)
            }
            Piece::Break(_) if is_broken => Some(true),
            Piece::Gap(gap) | Piece::Break(gap) => {
                self.gap = self.gap.max(*gap);
                gap.ends_line().then_some(true)
            }
            Piece::Indent(inner) => self.verdict(inner.pieces(), is_broken),
            Piece::Group(inner) => self.verdict(inner.pieces(), false),
        })
    }
}
