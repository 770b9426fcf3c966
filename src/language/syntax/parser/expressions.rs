//! Assignments and message sends. Each function answers the kind of what it parsed, looking
//! through parentheses.

use super::cursor::Start;
use super::{Lexeme, Parser, Within};
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};
use crate::language::{Finding, Span, limits};

impl Parser<'_> {
    pub fn expression(&mut self) -> NodeKind {
        let (start, first) = (self.start(), self.at);
        let names_variable = self.peek().kind == TokenKind::Name
            && (self.ahead(1).is(Mark::Assign) || self.ahead(1).is(Mark::DoubleColon));
        let kind = if self.eat(Mark::Caret) {
            NodeKind::Return
        } else if names_variable {
            self.check_assignable(self.peek());
            self.parameter();
            self.expect(Mark::Assign, "a typed variable is written `name :: Type := value`");
            NodeKind::Assign
        } else if self.destructuring_ahead() {
            self.pattern();
            self.expect(Mark::Assign, "destructuring is written `#[a, b] := value`");
            NodeKind::Destructure
        } else {
            let kind = self.cascade();
            if !self.at(Mark::Assign) || !self.check_field_target(kind, first) {
                return kind;
            }
            self.bump();
            NodeKind::AssignField
        };
        if self.is_recovering && self.peek().starts_line() {
            self.missing();
        } else {
            self.nested(self.within, Self::expression);
        }
        self.finish(start, kind)
    }

    /// Whether the expression that began at `first` is `self.field`.
    fn check_field_target(&mut self, kind: NodeKind, first: usize) -> bool {
        let names = self.tokens[first..self.at].iter().filter(|it| it.kind == TokenKind::Name);
        let names: Vec<_> = names.take(3).map(|name| self.written(*name)).collect();
        let is_own_field = kind == NodeKind::FieldAccess
            && matches!(names[..], [owner, _] if owner == Word::SelfValue.text());
        if !is_own_field {
            let error = Finding::error("this cannot be assigned to");
            let help = "only a variable, a pattern or `self.field` can stand before `:=`";
            let error = error.at(self.since(self.tokens[first])).with_help(help);
            self.fail(self.foreign_statement().unwrap_or(error));
        }
        is_own_field
    }

    pub fn check_assignable(&mut self, token: Lexeme) {
        let name = self.written(token).trim_end_matches(':');
        let is_reserved = matches!(
            Word::spelled(name),
            Some(Word::SelfValue | Word::Super | Word::Nil | Word::True | Word::False)
        );
        if is_reserved || name.starts_with(char::is_uppercase) || name.contains('@') {
            let error = Finding::error(format!("`{name}` cannot be a variable")).at(token.span);
            self.report(error.with_help("choose another name, starting with a lower-case letter"));
        }
    }

    fn cascade(&mut self) -> NodeKind {
        let start = self.start();
        let first = self.binary_send(0);
        let first = self.keyword_messages(start, first);
        if self.at(Mark::Pipe) {
            return self.pipeline(start, first);
        }
        if self.within == Within::Arm || !self.at(Mark::Semicolon) {
            return first;
        }
        if first != NodeKind::Send {
            let message =
                "`;` sends another message to the same receiver, but no message came before it";
            let error = Finding::error(message).at(self.peek().span);
            self.fail(error.with_help("separate statements with a new line or `.`"));
            self.bump();
            return first;
        }
        while self.eat(Mark::Semicolon) {
            match self.peek().kind {
                TokenKind::Keyword => self.keyword_message(),
                TokenKind::Name => _ = self.node(NodeKind::Message, Self::bump),
                kind if kind.is_operator() => self.binary_message(u8::MAX),
                _ => self.expected(
                    "a message after `;`",
                    "`;` continues a cascade; statements end with a new line or `.`",
                ),
            }
        }
        if self.at(Mark::Pipe) {
            self.mixed_pipeline("a cascade", "put the cascade in parentheses");
        }
        self.finish(start, NodeKind::Cascade)
    }

    /// Those sent to the expression of this `kind` that began at `start`.
    pub fn keyword_messages(&mut self, start: Start, mut kind: NodeKind) -> NodeKind {
        while let Some(word @ (Word::Match | Word::MatchExhaustive)) = self.word(0)
            && self.arms_ahead()
            && self.count_link()
        {
            self.bump_as(word);
            self.arms();
            kind = self.finish(start, NodeKind::Match);
        }
        if self.peek().kind == TokenKind::Keyword && self.count_link() {
            self.keyword_message();
            kind = self.finish(start, NodeKind::Send);
        }
        kind
    }

    fn keyword_message(&mut self) {
        let (start, first, mut count) = (self.start(), self.peek(), 0);
        while self.peek().kind == TokenKind::Keyword {
            self.bump();
            self.binary_send(0);
            count += 1;
        }
        self.check_arity(first.span, count);
        self.finish(start, NodeKind::Message);
    }

    pub fn check_arity(&mut self, span: Span, count: usize) {
        if count > limits::PARAMETERS {
            let error = Finding::error(format!("more than {} arguments", limits::PARAMETERS));
            self.report(error.at(span).with_help("pass a Dictionary or a Value instead"));
        }
    }

    pub fn binary_send(&mut self, loosest: u8) -> NodeKind {
        let start = self.start();
        let kind = self.primary();
        let kind = self.unary_messages(start, kind);
        self.binary_messages(start, kind, loosest)
    }

    pub fn binary_messages(&mut self, start: Start, mut kind: NodeKind, loosest: u8) -> NodeKind {
        while let Some(precedence) = self.peek().kind.precedence() {
            let separates = self.at(Mark::Comma) && self.within == Within::Collection;
            let starts_statement = self.peek().starts_line()
                && (self.negative_number_ahead() || self.at(Mark::DoubleLess));
            if precedence < loosest || separates || starts_statement || !self.count_link() {
                break;
            }
            let is_right_associative = self.at(Mark::DoubleStar);
            self.binary_message(precedence + u8::from(!is_right_associative));
            kind = self.finish(start, NodeKind::Send);
        }
        kind
    }

    fn binary_message(&mut self, loosest: u8) {
        self.node(NodeKind::Message, |parser| {
            parser.bump();
            parser.nested(parser.within, |parser| parser.binary_send(loosest))
        });
    }

    pub fn unary_messages(&mut self, start: Start, mut kind: NodeKind) -> NodeKind {
        while self.peek().kind == TokenKind::Name
            && !self.peek().starts_line()
            && !(self.within == Within::Collection && self.is_class_name(self.peek()))
            && self.count_link()
        {
            self.node(NodeKind::Message, Self::bump);
            kind = self.finish(start, NodeKind::Send);
        }
        kind
    }

    /// Counts one more level of the statement's tree. Past the limit, it gives up on the member.
    pub fn count_link(&mut self) -> bool {
        self.chain += 1;
        if self.chain > limits::CHAIN {
            let message =
                format!("this statement chains or nests more than {} messages", limits::CHAIN);
            let error = Finding::error(message).at(self.peek().span);
            self.give_up(error.with_help("split it into several statements"));
        }
        self.chain <= limits::CHAIN
    }

    /// Runs `parse` for one of several siblings. Only the tallest of them counts towards the chain.
    pub fn sibling(&mut self, base: u32, parse: impl FnOnce(&mut Self) -> NodeKind) -> NodeKind {
        let tallest = std::mem::replace(&mut self.chain, base);
        let kind = parse(self);
        self.chain = self.chain.max(tallest);
        kind
    }
}
