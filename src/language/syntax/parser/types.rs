//! Type annotations.

use super::Parser;
use crate::language::Finding;
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};

impl Parser<'_> {
    pub fn annotation(&mut self) -> NodeKind {
        let start = self.start();
        let first = self.type_without_union();
        if !self.at(Mark::Bar) {
            return first;
        }
        while self.eat(Mark::Bar) {
            self.type_without_union();
        }
        self.finish(start, NodeKind::UnionType)
    }

    pub fn type_without_union(&mut self) -> NodeKind {
        let start = self.start();
        let first = self.simple_type();
        let operator = self.peek();
        let (mark, kind) = match operator.kind {
            _ if operator.starts_line() => return first,
            TokenKind::Mark(Mark::Ampersand) => (Mark::Ampersand, NodeKind::IntersectionType),
            TokenKind::Mark(Mark::Backslash) => (Mark::Backslash, NodeKind::DifferenceType),
            TokenKind::Mark(Mark::DoubleBackslash) => {
                let error = Finding::error("`\\\\` is not a type operator").at(operator.span);
                self.report(error.with_help("did you mean `\\`?"));
                (Mark::DoubleBackslash, NodeKind::DifferenceType)
            }
            _ => return first,
        };
        while self.at(mark) || self.at(Mark::Ampersand) || self.at(Mark::Backslash) {
            if !self.at(mark) {
                let error = Finding::error("cannot mix `&` and `\\` in a type without parentheses");
                let help = "write `(A & B) \\ #c` or `A & (B \\ #c)`";
                self.fail(error.at(self.peek().span).with_help(help));
            }
            self.bump();
            self.simple_type();
        }
        self.finish(start, kind)
    }

    fn simple_type(&mut self) -> NodeKind {
        let (start, opener) = (self.start(), self.at);
        let kind = match self.peek().kind {
            TokenKind::Symbol => {
                self.bump();
                NodeKind::SingletonType
            }
            TokenKind::Mark(Mark::OpenParen) => {
                self.bump();
                self.nested(self.within, Self::annotation);
                self.close(opener, Mark::CloseParen);
                NodeKind::ParenthesisedType
            }
            TokenKind::Name if self.declaration_ahead().is_none() => {
                self.bump();
                if !self.peek().starts_line() && self.eat_word(Word::Class) {
                    NodeKind::MetaclassType
                } else {
                    self.type_arguments();
                    NodeKind::NamedType
                }
            }
            _ => {
                self.expected(
                    "a type",
                    "a type is a class such as `Integer` or `List(String)`, a symbol, or a union \
                     of them",
                );
                return self.missing();
            }
        };
        self.finish(start, kind)
    }

    pub fn type_arguments(&mut self) {
        self.in_parentheses(NodeKind::TypeArguments, Self::annotation);
    }

    pub fn type_parameters(&mut self) {
        self.in_parentheses(NodeKind::TypeParameters, Self::parameter);
    }

    /// A list in parentheses, if one comes next on this line.
    fn in_parentheses(&mut self, kind: NodeKind, item: fn(&mut Self) -> NodeKind) {
        if self.at(Mark::OpenParen) && !self.peek().starts_line() {
            let (start, opener) = (self.start(), self.at);
            self.bump();
            self.separated(&[Mark::CloseParen], item);
            self.close(opener, Mark::CloseParen);
            self.finish(start, kind);
        }
    }
}
