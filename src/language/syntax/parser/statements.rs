//! Statements, and the `@expect` lines that may come before a statement or a declaration.

use super::Parser;
use super::cursor::Start;
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};
use crate::language::{Finding, limits};

impl Parser<'_> {
    /// Statements up to the end of the member.
    pub fn body(&mut self) {
        while !self.at_end() {
            self.chain = 0;
            self.statement();
        }
    }

    /// It takes at least one token.
    pub fn statement(&mut self) -> NodeKind {
        let (start, first) = (self.start(), self.at);
        if self.peek().starts_line() || self.behind(1).is_some_and(|last| last.is(Mark::Dot)) {
            self.is_recovering = false;
        }
        self.expectations();
        let outer = (self.statement, self.is_in_statement);
        (self.statement, self.is_in_statement) = (self.at, true);
        let is_cast = self.expression_or_cast();
        let has_ended = is_cast || self.at(Mark::Dot) || self.peek().starts_line();
        if self.at == first || !has_ended && !self.at(Mark::CloseBracket) {
            self.skip_rest_of_statement(first);
        }
        while self.eat(Mark::Dot) {}
        (self.statement, self.is_in_statement) = outer;
        self.finish(start, NodeKind::Statement)
    }

    fn skip_rest_of_statement(&mut self, first: usize) {
        // The bracket that is left open reports this.
        if self.at > first && self.at_closer() && self.depth > 0 {
            return;
        }
        self.expected(
            "the end of the statement",
            "put the next statement on a new line, or end this one with `.`",
        );
        self.skip_until(|parser| parser.at > first && parser.at_end_of_statement());
    }

    fn at_end_of_statement(&self) -> bool {
        let joins = |kind: TokenKind| {
            kind == TokenKind::Keyword
                || kind.is_operator()
                || matches!(
                    kind,
                    TokenKind::Mark(Mark::Semicolon | Mark::Assign | Mark::Equal | Mark::Pipe)
                )
        };
        let is_continued =
            joins(self.peek().kind) || self.behind(1).is_some_and(|last| joins(last.kind));
        self.at_closer() && self.depth > 0
            || self.at(Mark::Dot) && !self.touches(1)
            || self.peek().starts_line() && !is_continued
    }

    /// Answers whether it was a cast.
    pub fn expression_or_cast(&mut self) -> bool {
        let start = self.start();
        let kind = self.expression();
        let is_cast = self.at(Mark::Bang) && kind != NodeKind::Missing;
        if is_cast {
            self.cast(start, matches!(kind, NodeKind::Send | NodeKind::Cascade));
        }
        is_cast
    }

    pub fn cast(&mut self, start: Start, is_allowed: bool) {
        let bang = self.bump();
        if is_allowed {
            self.finish(start, NodeKind::Cast);
        } else {
            let message = "a cast with `!` has no value, so it must be a statement of its own";
            let error = Finding::error(message).at(bang.span);
            self.fail(error.with_help("remove the `!` to wait for the answer"));
        }
    }

    pub fn expectations(&mut self) {
        while self.word(0) == Some(Word::Expect) {
            let (start, end) = (self.start(), self.at + self.expectation_length(0));
            self.bump_as(Word::Expect);
            self.name("a category after `@expect`");
            while self.at < end && !self.at_end() {
                self.bump();
            }
            self.finish(start, NodeKind::Expect);
        }
    }

    /// How many tokens of `@expect` lines come next.
    pub fn expectations_ahead(&self) -> usize {
        let mut distance = 0;
        while self.word(distance) == Some(Word::Expect) && distance < limits::NESTING {
            distance += self.expectation_length(distance);
        }
        distance
    }

    /// The tokens of one `@expect` line: its category, then any reason, then any `.`.
    fn expectation_length(&self, start: usize) -> usize {
        let mut end = start + 1;
        if self.ahead(end).kind != TokenKind::Name {
            return 1;
        }
        end += 1;
        while self.ahead(end).is(Mark::Minus)
            && self.ahead(end + 1).kind == TokenKind::Name
            && self.touches(end)
            && self.touches(end + 1)
        {
            end += 2;
        }
        let reason = self.ahead(end);
        end += usize::from(reason.kind.is_literal() && !reason.starts_line());
        end + usize::from(self.ahead(end).is(Mark::Dot)) - start
    }
}
