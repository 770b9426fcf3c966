//! Hands out a file's comments in order, each once, so that each stays between the same two tokens.
//!
//! Where the layout may end a line, it takes the trailing ones before that place and the leading
//! ones after it. Any other is printed with the token that follows it.

use super::doc::{Doc, Gap};
use super::{order, spelling};
use crate::language::syntax::{Token, TokenKind, Tree};

pub struct Comments<'t> {
    text: &'t str,
    /// The next one is last.
    remaining: Vec<Token<'t>>,
    /// The end of the last token or comment that was printed.
    position: usize,
    /// Whether any member or declaration of the file changes its place.
    is_reordered: bool,
}

/// Whether it is a `/* … */` on one line, which code may follow.
fn is_inline(comment: Token<'_>) -> bool {
    comment.text().starts_with("/*") && !comment.text().contains('\n')
}

fn is_doc(comment: Token<'_>) -> bool {
    comment.kind() == TokenKind::DocComment
}

impl<'t> Comments<'t> {
    pub fn of(tree: &'t Tree) -> Self {
        let mut remaining: Vec<_> = tree.comments().collect();
        remaining.reverse();
        Self { text: tree.text(), remaining, position: 0, is_reordered: !order::is_kept(tree) }
    }

    /// Notes that all up to `end` has been printed.
    pub fn advance_to(&mut self, end: u32) {
        self.position = self.position.max(end as usize);
    }

    /// The line end or blank line that the source has between what was printed last and `offset`.
    pub fn gap_before(&self, offset: u32) -> Gap {
        let between = self.text.get(self.position..offset as usize).unwrap_or_default();
        let Some((lines, _)) = between.rsplit_once('\n') else { return Gap::None };
        match lines.split('\n').skip(1).any(|line| line.trim().is_empty()) {
            true => Gap::BlankLine,
            false => Gap::Line,
        }
    }

    /// As [`Self::gap_before`], up to the first comment if there is one.
    pub fn gap_before_comments(&self, offset: u32) -> Gap {
        self.gap_before(self.next_before(offset).map_or(offset, |comment| comment.span().start))
    }

    /// That of the line that holds `offset`. The end of the file has none.
    pub fn indentation_at(&self, offset: u32) -> usize {
        let (before, after) = self.text.split_at(offset as usize);
        let line = before.rsplit('\n').next().filter(|_| !after.is_empty()).unwrap_or_default();
        line.len() - line.trim_start().len()
    }

    pub fn any_before(&self, offset: u32) -> bool {
        self.next_before(offset).is_some()
    }

    /// Those on the rest of the current line, before any code or `offset`. They end no line.
    pub fn trailing_before(&mut self, offset: u32) -> Doc<'t> {
        self.trailing_while(Gap::TwoSpaces, |comment| comment.span().start < offset)
    }

    /// As [`Self::trailing_before`], at the end of a member or a declaration. A `///` there documents the
    /// next one, and so has to move with that.
    pub fn trailing_member(&mut self) -> Doc<'t> {
        let is_reordered = self.is_reordered;
        self.trailing_while(Gap::TwoSpaces, |comment| !(is_reordered && is_doc(comment)))
    }

    /// Those of [`Self::trailing_before`] that start before `offset` and that code may follow.
    pub fn inline_before(&mut self, offset: u32) -> Doc<'t> {
        self.trailing_while(Gap::Space, |it| is_inline(it) && it.span().start < offset)
    }

    /// Those before `offset`, each on a line of its own, and a line end after the last.
    pub fn leading(&mut self, offset: u32) -> Doc<'t> {
        let doc = self.lines_while(offset, |_, _| true);
        if doc.is_empty() { doc } else { doc.line() }
    }

    /// As [`Self::leading`], with a blank line between the plain comments and a doc comment. If
    /// there is no doc comment, `gap` chooses what follows them, given what the source has.
    pub fn leading_with_doc(&mut self, offset: u32, gap: impl FnOnce(Gap) -> Gap) -> Doc<'t> {
        let plain = self.lines_while(offset, |_, comment| !is_doc(comment));
        let rest = self.leading(offset);
        match (plain.is_empty(), rest.is_empty()) {
            (true, _) => rest,
            (false, true) => plain.gap(gap(self.gap_before(offset).max(Gap::Line))),
            (false, false) => plain.gap(Gap::BlankLine).append(rest),
        }
    }

    /// Those before `offset` with no code after them, as at the end of a block. Each starts a line.
    pub fn dangling(&mut self, offset: u32) -> Doc<'t> {
        self.dangling_while(offset, |_, _| true)
    }

    /// Those of [`Self::dangling`] that are further in than `column`, up to any doc comment.
    pub fn indented_beyond(&mut self, column: usize, offset: u32) -> Doc<'t> {
        self.dangling_while(offset, |comments, comment| {
            !is_doc(comment) && comments.indentation_at(comment.span().start) > column
        })
    }

    /// Those at the top of a file that a blank line sets off from the code at `offset`.
    pub fn file_header(&mut self, offset: u32) -> Doc<'t> {
        let is_plain = |comment: &&Token| comment.span().start < offset && !is_doc(**comment);
        let plain = self.remaining.iter().rev().take_while(is_plain);
        let ends_paragraph = |comment: &&Token| {
            comment.following().next().is_some_and(|space| space.text().matches('\n').count() > 1)
        };
        let end = plain.filter(ends_paragraph).last().map_or(0, |comment| comment.span().end);
        self.lines_while(end, |_, _| true)
    }

    /// Those before `offset`, at a place where the layout has no line end of its own. Where they
    /// need one, the source had one too, so the grammar allows it.
    pub fn interrupting(&mut self, offset: u32) -> Doc<'t> {
        let (mut doc, mut has_ended_line) = (Doc::default(), false);
        while let Some(comment) = self.next_before(offset) {
            let starts_line = has_ended_line || self.gap_before(comment.span().start).ends_line();
            let (before, after) = match (starts_line, is_inline(comment)) {
                (true, _) => (Gap::Line, Gap::Line),
                (false, true) => (Gap::Space, Gap::Space),
                (false, false) => (Gap::TwoSpaces, Gap::Line),
            };
            doc = self.take(doc.gap(before)).gap(after);
            has_ended_line = after.ends_line();
        }
        Doc::default().indent(doc)
    }

    fn trailing_while(&mut self, gap: Gap, wanted: impl Fn(Token<'t>) -> bool) -> Doc<'t> {
        let mut doc = Doc::default();
        while let Some(&comment) = self.remaining.last()
            && self.text[self.position..comment.span().start as usize]
                .bytes()
                // The separators that the layout drops, or prints itself.
                .all(|byte| b" \t\r\x0c.,;".contains(&byte))
            && wanted(comment)
        {
            doc = self.take(doc.gap(gap));
        }
        doc
    }

    fn dangling_while(&mut self, end: u32, wanted: impl Fn(&Self, Token<'t>) -> bool) -> Doc<'t> {
        let gap = self.gap_before_comments(end).max(Gap::Line);
        let lines = self.lines_while(end, wanted);
        if lines.is_empty() { lines } else { Doc::default().gap(gap).append(lines) }
    }

    fn lines_while(&mut self, end: u32, wanted: impl Fn(&Self, Token<'t>) -> bool) -> Doc<'t> {
        let mut doc = Doc::default();
        while let Some(comment) = self.next_before(end).filter(|it| wanted(self, *it)) {
            if !doc.is_empty() {
                doc = doc.gap(self.gap_before(comment.span().start).max(Gap::Line));
            }
            doc = self.take(doc);
        }
        doc
    }

    fn next_before(&self, offset: u32) -> Option<Token<'t>> {
        self.remaining.last().copied().filter(|comment| comment.span().start < offset)
    }

    fn take(&mut self, doc: Doc<'t>) -> Doc<'t> {
        let Some(comment) = self.remaining.pop() else { return doc };
        self.advance_to(comment.span().end);
        doc.text(spelling::comment(comment.text()))
    }
}
