//! The fields and methods of a class.

use super::{Parser, Within};
use crate::language::Finding;
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};

const METHOD_HELP: &str = "a method is written `selector => body`";

impl Parser<'_> {
    pub fn members(&mut self) {
        while !self.at_end() && self.declaration_ahead().is_none() {
            self.is_recovering = false;
            let indent = self.peek().indent.unwrap_or(0);
            let expectations = self.expectations_ahead();
            let is_field = self.field_word(expectations).is_some()
                && self.header_length(expectations, false).is_none();
            if self.late_ahead(expectations) {
                self.member(expectations + 2, indent, Self::field);
            } else if is_field {
                self.member(expectations + 1, indent, Self::field);
            } else {
                let header = self.header_length(expectations, true).unwrap_or(1);
                self.member(expectations + header, indent, Self::method);
            }
        }
    }

    /// Parses a member whose first `own` tokens are known to be its own, and ends up just after it.
    pub fn member(&mut self, own: usize, indent: u32, parse: fn(&mut Self) -> NodeKind) {
        let end = self.end_of_member(own, indent);
        let outer = std::mem::replace(&mut self.limit, end);
        let start = self.start();
        self.expectations();
        self.statement = self.at;
        let kind = parse(self);
        self.skip_until(|_| false);
        self.finish(start, kind);
        self.limit = outer;
    }

    fn field(&mut self) -> NodeKind {
        self.eat_word(Word::Late);
        if let Some(word) = self.field_word(0)
            && let keyword = self.bump_as(word)
            && keyword.kind == TokenKind::Name
        {
            let error = Finding::error("a field's keyword ends with a colon").at(keyword.span);
            self.report(error.with_help(format!("write `{}`", word.text())));
        }
        self.parameter();
        self.chain = 0;
        if self.at(Mark::Assign) {
            let error = Finding::error("expected `=`, found `:=`").at(self.peek().span);
            self.report(error.with_help("a field's default follows a plain `=`"));
        }
        if self.eat(Mark::Equal) || self.eat(Mark::Assign) {
            self.nested(Within::Statement, Self::expression);
        }
        self.eat(Mark::Dot);
        if self.uses_ahead(0) {
            let error = Finding::error("`uses:` must come before the fields and methods");
            self.fail(
                error.at(self.peek().span).with_help("move it to just below the class's name"),
            );
        } else if !self.at_end() {
            self.expected(
                "the next field or method",
                "a field is written `name :: Type = default`, and a method `selector => body`",
            );
        }
        NodeKind::Field
    }

    pub fn parameter(&mut self) -> NodeKind {
        self.node(NodeKind::Parameter, |parser| {
            parser.name("a name");
            if !parser.ahead(1).is(Mark::Arrow) && parser.eat(Mark::DoubleColon) {
                parser.annotation();
            }
        })
    }

    /// Reports the current token if it cannot start a signature.
    pub fn signature_ahead(&mut self) -> bool {
        let kind = self.peek().kind;
        let is_one = matches!(kind, TokenKind::Name | TokenKind::Keyword) || kind.is_operator();
        if !is_one {
            self.expected("a field or a method", METHOD_HELP);
        }
        is_one
    }

    pub fn signature(&mut self) {
        let (start, indent) = (self.start(), self.peek().indent);
        while let Some(modifier) = self.method_modifier(0) {
            self.bump_as(modifier);
        }
        let first = self.bump();
        let mut count = usize::from(first.kind != TokenKind::Name);
        if count > 0 {
            self.parameter();
        }
        while first.kind == TokenKind::Keyword
            && self.peek().kind == TokenKind::Keyword
            && (!self.peek().starts_line() || self.peek().indent > indent)
        {
            self.bump();
            self.parameter();
            count += 1;
        }
        self.check_arity(first.span, count);
        self.eat(Mark::DoubleColon);
        if self.eat(Mark::Arrow) {
            self.annotation();
        }
        self.finish(start, NodeKind::Signature);
    }

    pub fn method(&mut self) -> NodeKind {
        let first = self.peek();
        if first.indent == Some(0)
            && first.kind != TokenKind::Invalid
            && self.header_length(0, true).is_none()
            && !self.broken_header_ahead()
        {
            let error = Finding::error("a top-level statement: this code is outside any method");
            self.give_up(error.at(first.span).with_help(
                "put statements in a method such as `class run => …`, and start it with \
                 `beamtalk run`",
            ));
            return NodeKind::Error;
        }
        if !self.signature_ahead() {
            return NodeKind::Error;
        }
        self.signature();
        if self.peek().starts_line() && !self.at(Mark::FatArrow) {
            let signature = self.since(first);
            let error = Finding::error("this method has no `=>` before its body").at(signature);
            self.fail(error.with_help(format!("write `{} => …`", &self.text[signature.range()])));
        } else if !self.expect(Mark::FatArrow, METHOD_HELP) {
            self.skip_until(|parser| parser.at(Mark::FatArrow) || parser.peek().starts_line());
            self.eat(Mark::FatArrow);
        }
        if self.ahead(1).kind != TokenKind::End || !self.eat_word(Word::Primitive) {
            self.body();
        }
        NodeKind::Method
    }
}
