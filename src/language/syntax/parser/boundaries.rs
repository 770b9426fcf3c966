//! Where one member of a class ends and the next starts. Nothing closes a method, so the parser
//! finds that place first, and then parses only up to there.

use super::Parser;
use crate::language::limits;
use crate::language::syntax::{Mark, TokenKind, Word};

/// More tokens than any real signature has. It keeps the look-ahead linear.
const LONGEST_HEADER: usize = 20 * limits::PARAMETERS;

impl Parser<'_> {
    /// The first token after the member at hand, whose first `own` tokens are known to be its own.
    pub fn end_of_member(&mut self, own: usize, indent: u32) -> usize {
        let start = self.at;
        self.at = (start + own).min(self.limit);
        // A body that is not indented gives no hint of where a broken header might be.
        let mut is_indented = true;
        // The second counts only the brackets that are closed somewhere.
        let (mut depth, mut sure_depth) = (0, 0);
        while !self.at_end() {
            if let Some(line) = self.peek().indent {
                let is_outdented = line <= indent;
                if self.ends_member(indent, depth, is_outdented)
                    || depth <= 0 && is_outdented && self.untyped_late_field_ahead(start)
                    || is_indented && is_outdented && sure_depth <= 0 && self.broken_header_ahead()
                {
                    break;
                }
                is_indented &= !is_outdented || depth > 0;
            }
            depth += self.peek().kind.nesting();
            sure_depth += self.partner(self.at).map_or(0, |_| self.peek().kind.nesting());
            self.at += 1;
        }
        std::mem::replace(&mut self.at, start)
    }

    fn ends_member(&self, member_indent: u32, depth: i32, is_outdented: bool) -> bool {
        if depth > 0 && !is_outdented {
            return false;
        }
        let start = self.expectations_ahead();
        let is_late = self.late_ahead(start);
        let after_name = self.ahead(start + usize::from(is_late) + 2);
        let declares_field = (is_late || self.field_word(start).is_some())
            && (is_outdented && !is_late
                || after_name.is(Mark::Equal)
                || after_name.is(Mark::DoubleColon));
        // Code to the left of the members is no part of them, whatever it is.
        let leaves_class = depth <= 0
            && self.peek().indent == Some(0)
            && member_indent > 0
            && self.ahead(start).kind.nesting() >= 0;
        // Indented keywords followed by the next method must not read as one long header.
        leaves_class
            || self.is_in_protocol && is_outdented && depth <= 0
            || declares_field
            || self.header_length(start, is_outdented).is_some()
            || self.declaration_ahead().is_some()
    }

    /// Whether a field or a well-formed method starts this line.
    pub fn member_ahead(&self) -> bool {
        self.peek().starts_line()
            && (self.late_ahead(0)
                || self.field_word(0).is_some()
                || self.header_length(0, true).is_some())
    }

    /// Whether this line is meant as a method's header: it has a `=>` outside brackets, or is a
    /// signature with a body below it, or starts as `class name` or `name =`.
    pub fn broken_header_ahead(&self) -> bool {
        let length =
            1 + (1..LONGEST_HEADER).take_while(|at| !self.ahead(*at).starts_line()).count();
        let mut depth = 0;
        let has_arrow = (0..length).map(|distance| self.ahead(distance)).any(|token| {
            depth += token.kind.nesting();
            depth == 0 && token.is(Mark::FatArrow)
        });
        let awaits_more = self.behind(1).is_some_and(|last| {
            last.kind == TokenKind::Keyword
                || last.kind.is_operator()
                || matches!(
                    last.kind,
                    TokenKind::Mark(Mark::FatArrow | Mark::Assign | Mark::Semicolon | Mark::Pipe)
                )
        });
        let is_class_method = self.word(0) == Some(Word::Class)
            && length > 1
            && matches!(self.ahead(1).kind, TokenKind::Name | TokenKind::Keyword);
        let has_equals = self.peek().kind == TokenKind::Name && self.ahead(1).is(Mark::Equal);
        has_arrow
            || !awaits_more && (is_class_method || has_equals || self.bare_signature_ahead(length))
    }

    /// Whether this line, of `length` tokens, is only a signature, with a statement indented below.
    fn bare_signature_ahead(&self, length: usize) -> bool {
        let below = self.ahead(length);
        let has_body = below.indent > self.peek().indent
            && !below.kind.is_operator()
            && !matches!(
                below.kind,
                TokenKind::Keyword | TokenKind::Mark(Mark::Semicolon | Mark::Pipe)
            );
        let start = (0..).find(|distance| self.method_modifier(*distance).is_none()).unwrap_or(0);
        let (first, second) = (self.ahead(start), self.ahead(start + 1));
        let starts_as_one = match first.kind {
            TokenKind::Name => {
                !self.is_class_name(first) && (length == start + 1 || second.is(Mark::Arrow))
            }
            TokenKind::Keyword => second.kind == TokenKind::Name && !self.is_class_name(second),
            _ => false,
        };
        has_body
            && starts_as_one
            && self.ahead(length - 1).kind != TokenKind::Keyword
            && (start..length).all(|distance| may_be_in_header(self.ahead(distance).kind))
    }

    /// The number of tokens up to and including `=>`, if a method header starts `start` tokens ahead.
    pub fn header_length(&self, start: usize, may_wrap: bool) -> Option<usize> {
        let mut distance = start;
        while self.method_modifier(distance).is_some() {
            distance += 1;
        }
        let (first, second) = (self.ahead(distance), self.ahead(distance + 1));
        let takes_parameters =
            first.kind == TokenKind::Keyword || first.kind.is_operator() || first.is(Mark::Equal);
        let is_plausible = match first.kind {
            TokenKind::Name => {
                matches!(
                    second.kind,
                    TokenKind::Mark(Mark::FatArrow | Mark::Arrow | Mark::DoubleColon)
                )
            }
            _ => takes_parameters && second.kind == TokenKind::Name,
        };
        if !is_plausible {
            return None;
        }
        for distance in distance + 1..distance + LONGEST_HEADER {
            let (previous, token) = (self.ahead(distance - 1), self.ahead(distance));
            let wraps = match token.kind {
                TokenKind::Keyword => {
                    first.kind == TokenKind::Keyword && token.indent > self.ahead(start).indent
                }
                TokenKind::Name | TokenKind::Symbol => {
                    use Mark::{Arrow, Bar, Comma, DoubleColon, OpenParen};
                    matches!(
                        previous.kind,
                        TokenKind::Mark(Arrow | DoubleColon | Bar | OpenParen | Comma)
                    )
                }
                _ => true,
            };
            if token.starts_line() && !(may_wrap && wraps) {
                return None;
            }
            if !may_be_in_header(token.kind) {
                return token.is(Mark::FatArrow).then_some(distance + 1 - start);
            }
        }
        None
    }

    /// `class`, `sealed` and `internal` are selectors too, when nothing but `=>` or a type follows.
    pub fn method_modifier(&self, distance: usize) -> Option<Word> {
        let word = self.word(distance)?;
        let next = self.ahead(distance + 1);
        let precedes_selector = matches!(next.kind, TokenKind::Name | TokenKind::Keyword)
            || next.kind.is_operator() && !next.is(Mark::Arrow);
        (matches!(word, Word::Class | Word::Sealed | Word::Internal)
            && precedes_selector
            && !next.starts_line())
        .then_some(word)
    }

    /// Whether `late` and a field's keyword are `distance` tokens ahead.
    pub fn late_ahead(&self, distance: usize) -> bool {
        self.word(distance) == Some(Word::Late)
            && !self.ahead(distance + 1).starts_line()
            && self.field_word(distance + 1).is_some()
    }

    /// `late state: name` is a send if the member that began at `start` has a variable `late`.
    fn untyped_late_field_ahead(&self, start: usize) -> bool {
        let mut body = self.tokens[start..self.at].iter().skip(1);
        self.late_ahead(0) && !body.any(|token| self.written(*token) == Word::Late.text())
    }

    /// It may lack its colon where the `=` after the name leaves no doubt.
    pub fn field_word(&self, distance: usize) -> Option<Word> {
        let [first, name, next] = [0, 1, 2].map(|offset| self.ahead(distance + offset));
        let lacks_colon = first.kind == TokenKind::Name
            && name.kind == TokenKind::Name
            && !name.starts_line()
            && next.is(Mark::Equal);
        let word = match lacks_colon {
            true => Word::spelled(&format!("{}:", self.written(first))),
            false => self.word(distance),
        };
        word.filter(|word| matches!(word, Word::Field | Word::State | Word::ClassState))
    }
}

fn may_be_in_header(kind: TokenKind) -> bool {
    use Mark::*;
    match kind {
        TokenKind::Mark(mark) => matches!(
            mark,
            DoubleColon
                | Arrow
                | OpenParen
                | CloseParen
                | Comma
                | Bar
                | Ampersand
                | Backslash
                | DoubleBackslash
        ),
        _ => matches!(kind, TokenKind::Name | TokenKind::Keyword | TokenKind::Symbol),
    }
}
