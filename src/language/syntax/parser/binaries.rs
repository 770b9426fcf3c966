//! `<<value:size/specifiers, …>>` as an expression, and what it shares with the pattern.

use super::Parser;
use crate::language::Finding;
use crate::language::syntax::{Mark, NodeKind, Specifier, TokenKind};

impl Parser<'_> {
    /// If a `<<` comes next, the position of its `>>`. Both are operators too, so they are not
    /// matched beforehand as other brackets are.
    pub fn binary_end(&self) -> Option<usize> {
        let mut distance = self.at(Mark::DoubleLess).then_some(1)?;
        loop {
            match self.ahead(distance).kind {
                TokenKind::Mark(Mark::DoubleGreater) => return Some(self.at + distance),
                TokenKind::Mark(Mark::DoubleLess) | TokenKind::End => return None,
                kind if kind.nesting() < 0 => return None,
                kind if kind.nesting() > 0 => {
                    distance = self.partner(self.at + distance)? - self.at + 1;
                }
                _ => distance += 1,
            }
        }
    }

    pub fn binary(&mut self) -> NodeKind {
        let (start, opener, base) = (self.start(), self.at, self.chain);
        let end = self.binary_end();
        self.bump();
        self.separated(&[Mark::DoubleGreater], |parser| {
            parser.sibling(base, |parser| parser.node(NodeKind::Segment, Self::built_segment))
        });
        if let Some(end) = end.filter(|end| *end > self.at) {
            let help = "put a computed value or size in parentheses: `<<(a size):(n * 8)>>`";
            self.expected("`,` or `>>`", help);
            self.skip_until(|parser| parser.at >= end);
        }
        self.close(opener, Mark::DoubleGreater);
        self.finish(start, NodeKind::Binary)
    }

    fn built_segment(&mut self) {
        // `size:8` reaches the parser as a keyword and a number.
        let is_keyword = self.peek().kind == TokenKind::Keyword;
        if is_keyword {
            self.node(NodeKind::Variable, Self::bump);
        } else {
            self.segment_operand("a segment's value");
        }
        if is_keyword || self.eat(Mark::Colon) {
            self.segment_operand("a segment's size");
        }
        self.specifiers();
    }

    fn segment_operand(&mut self, what: &str) {
        let kind = self.peek().kind;
        let is_plain = kind.is_literal()
            || self.negative_number_ahead()
            || matches!(
                kind,
                TokenKind::Name | TokenKind::StringHead | TokenKind::Mark(Mark::OpenParen)
            );
        if is_plain {
            self.primary();
        } else {
            self.expected(what, "it is a variable, a literal, or an expression in parentheses");
            self.missing();
        }
    }

    /// `/little-signed`
    pub fn specifiers(&mut self) {
        let mut separator = Mark::Slash;
        while self.eat(separator) {
            separator = Mark::Minus;
            let Some(name) = self.name("a segment type") else { return };
            if Specifier::spelled(self.written(name)).is_none() {
                let error =
                    Finding::error(format!("unknown segment type `{}`", self.written(name)));
                self.report(error.at(name.span).with_help(
                    "the types are integer, float, binary, bytes, bits, bitstring, utf8, \
                     signed, unsigned, big, little, native",
                ));
            }
        }
    }
}
