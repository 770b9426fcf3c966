//! Text with the places where its lines end or may end, after Wadler's "A prettier printer".
//!
//! The layout often asks whether a part would take several lines if it stood alone. A document
//! keeps its measures as it grows, so the answer needs no printing, however deep the code nests.

use std::borrow::Cow;

use super::WIDTH;

const USUAL_PIECES: usize = 12;

#[derive(Default)]
pub struct Doc<'t> {
    pieces: Vec<Piece<'t>>,
    width: usize,
    has_line: bool,
    has_group: bool,
}

pub enum Piece<'t> {
    Text(Cow<'t, str>),
    Gap(Gap),
    /// A line end if its group is broken, and otherwise this gap.
    Break(Gap),
    Indent(Doc<'t>),
    /// It is broken unless it fits, together with what follows it up to the end of the line.
    Group(Doc<'t>),
}

/// What stands between two texts. Of several in a row, only the largest is printed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Space,
    /// Before a comment that ends a line.
    TwoSpaces,
    Line,
    BlankLine,
}

impl Gap {
    pub fn text(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Space => " ",
            Self::TwoSpaces => "  ",
            Self::Line => "\n",
            Self::BlankLine => "\n\n",
        }
    }

    pub fn ends_line(self) -> bool {
        self >= Self::Line
    }
}

impl<'t> Doc<'t> {
    pub fn pieces(&self) -> &[Piece<'t>] {
        &self.pieces
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Whether a line ends in it, or could.
    pub fn may_break(&self) -> bool {
        self.has_line || self.has_group
    }

    /// With no group broken.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Whether it would take several lines even if it started in the first column.
    pub fn is_multiline(&self) -> bool {
        self.has_line || self.has_group && self.width > WIDTH
    }

    pub fn text(mut self, text: impl Into<Cow<'t, str>>) -> Self {
        let text = text.into();
        self.width += text.len();
        self.has_line |= text.bytes().any(|byte| byte == b'\n');
        self.push(Piece::Text(text))
    }

    pub fn gap(mut self, gap: Gap) -> Self {
        if gap == Gap::None {
            return self;
        }
        self.width += gap.text().len();
        self.has_line |= gap.ends_line();
        self.push(Piece::Gap(gap))
    }

    pub fn space(self) -> Self {
        self.gap(Gap::Space)
    }

    pub fn line(self) -> Self {
        self.gap(Gap::Line)
    }

    pub fn break_or(mut self, gap: Gap) -> Self {
        self.width += gap.text().len();
        self.has_line |= gap.ends_line();
        self.push(Piece::Break(gap))
    }

    pub fn append(self, mut other: Self) -> Self {
        if self.is_empty() {
            return other;
        } else if other.is_empty() {
            return self;
        }
        let mut doc = self.measure(&other);
        doc.pieces.append(&mut other.pieces);
        doc
    }

    /// Appends `inner`, whose line ends lead to lines that are one level further in.
    pub fn indent(self, inner: Self) -> Self {
        if inner.is_empty() { self } else { self.measure(&inner).push(Piece::Indent(inner)) }
    }

    pub fn group(self, inner: Self) -> Self {
        Self { has_group: true, ..self }.measure(&inner).push(Piece::Group(inner))
    }

    fn measure(mut self, added: &Self) -> Self {
        self.width += added.width;
        self.has_line |= added.has_line;
        self.has_group |= added.has_group;
        self
    }

    fn push(mut self, piece: Piece<'t>) -> Self {
        // Most documents grow past a vector's first capacity, and moving the pieces is slow.
        if self.pieces.is_empty() {
            self.pieces.reserve(USUAL_PIECES);
        }
        self.pieces.push(piece);
        self
    }
}
