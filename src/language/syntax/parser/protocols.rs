//! A protocol, and the `uses:` lines by which a class takes its methods.

use super::{Lexeme, Parser};
use crate::language::Finding;
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};

const SELECTORS_HELP: &str = "list the selectors as symbols: `#(#size, #at:put:)`";

impl Parser<'_> {
    pub fn protocol(&mut self) {
        self.class_modifiers();
        self.eat_word(Word::Protocol);
        self.eat_word(Word::Define);
        self.class_name(NodeKind::DeclaredName);
        self.type_parameters();
        while self.word(0) == Some(Word::Extending) {
            self.node(NodeKind::Extending, |parser| {
                parser.bump_as(Word::Extending);
                parser.class_name(NodeKind::ClassReference);
                parser.type_arguments();
            });
        }
        self.skip_rest_of_broken_line();
        while !self.at_end() && self.declaration_ahead().is_none() {
            self.is_recovering = false;
            let (expectations, indent) =
                (self.expectations_ahead(), self.peek().indent.unwrap_or(0));
            match self.provided_header_length(expectations) {
                Some(header) => {
                    self.is_in_protocol = true;
                    self.member(expectations + header, indent, Self::method);
                    self.is_in_protocol = false;
                }
                None => self.required_method(),
            }
        }
    }

    /// A line that starts with `&` or `,` is the next method, not more of a required one's type.
    fn provided_header_length(&self, start: usize) -> Option<usize> {
        let length = self.header_length(start, true)?;
        let mut rest = (start + 1..start + length).map(|distance| self.ahead(distance));
        let starts_method =
            |it: Lexeme| it.starts_line() && it.kind.is_operator() && !it.is(Mark::Arrow);
        (!rest.any(starts_method)).then_some(length)
    }

    fn required_method(&mut self) {
        let (first, indent) = (self.at, self.peek().indent);
        if self.signature_ahead() {
            self.signature();
        }
        if self.at(Mark::FatArrow) {
            let error = Finding::error("the signature before this `=>` is not well formed");
            let help = "indent its later lines further than its first";
            self.fail(error.at(self.peek().span).with_help(help));
        }
        if self.is_recovering {
            self.skip_until(|parser| {
                let next = parser.peek();
                parser.at > first
                    && next.starts_line()
                    && (indent.is_none() || next.indent <= indent)
            });
        }
    }

    /// Whether a `uses:` line is `distance` tokens ahead, and not a method of that name.
    pub fn uses_ahead(&self, distance: usize) -> bool {
        self.word(distance) == Some(Word::Uses)
            && self.is_class_name(self.ahead(distance + 1))
            && self.header_length(distance, true).is_none()
    }

    pub fn uses_lines(&mut self) {
        while self.uses_ahead(self.expectations_ahead()) {
            self.is_recovering = false;
            self.node(NodeKind::Uses, Self::uses);
        }
    }

    fn uses(&mut self) {
        self.expectations();
        self.bump_as(Word::Uses);
        self.class_name(NodeKind::ClassReference);
        self.type_arguments();
        while let Some(word @ (Word::Excluding | Word::Overriding)) = self.word(0)
            && self.header_length(0, true).is_none()
        {
            self.node(NodeKind::UsesClause, |parser| {
                parser.bump_as(word);
                parser.selector_list();
            });
        }
        if !self.peek().starts_line() {
            self.expected("the end of the line", "only `excluding:` and `overriding:` may follow");
        }
        self.skip_rest_of_broken_line();
    }

    fn selector_list(&mut self) {
        if !self.at(Mark::OpenList) {
            return self.expected("`#(`", SELECTORS_HELP);
        }
        let (start, opener) = (self.start(), self.at);
        self.bump();
        self.separated(&[Mark::CloseParen], |parser| {
            if parser.peek().kind == TokenKind::Symbol {
                return parser.node(NodeKind::Literal, Self::bump);
            }
            parser.expected("a symbol", SELECTORS_HELP);
            parser.missing()
        });
        self.close(opener, Mark::CloseParen);
        self.finish(start, NodeKind::List);
    }
}
