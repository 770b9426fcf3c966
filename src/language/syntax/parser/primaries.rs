//! Expressions that need no receiver: names, literals, collections and blocks.

use super::{Parser, Within};
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};

impl Parser<'_> {
    pub fn primary(&mut self) -> NodeKind {
        if self.literal() {
            return NodeKind::Literal;
        }
        let help = match self.peek().kind {
            TokenKind::Name => return self.named(),
            TokenKind::Mark(Mark::OpenParen) => return self.parenthesised(),
            TokenKind::Mark(Mark::OpenBracket) => return self.block(),
            TokenKind::Mark(
                Mark::OpenList | Mark::OpenArray | Mark::OpenDictionary | Mark::OpenBrace,
            ) => return self.collection(),
            TokenKind::Mark(Mark::DoubleLess) => return self.binary(),
            TokenKind::StringHead => return self.interpolation(),
            TokenKind::Invalid => {
                self.is_recovering = true;
                self.missing();
                self.node(NodeKind::Error, Self::bump);
                return NodeKind::Missing;
            }
            TokenKind::Mark(Mark::Bar) => "variables need no declaration: just assign with `:=`",
            TokenKind::Mark(Mark::Minus) => "to negate a value, send it `negated`",
            TokenKind::Mark(Mark::Bang) => "to negate a condition, send it `not`",
            TokenKind::Directive => {
                "`@expect` goes on the line before a statement; other directives belong to the \
                 standard library"
            }
            _ => "an expression starts with a name, a literal, a block or `(`",
        };
        self.expected("an expression", help);
        self.missing()
    }

    pub fn negative_number_ahead(&self) -> bool {
        self.at(Mark::Minus)
            && self.touches(1)
            && matches!(self.ahead(1).kind, TokenKind::Integer | TokenKind::Float)
    }

    /// Takes a literal, if one comes next.
    pub fn literal(&mut self) -> bool {
        let kind = match self.word(0) {
            Some(word @ (Word::Nil | Word::True | Word::False)) => word.into(),
            _ if self.negative_number_ahead() => self.ahead(1).kind,
            _ if self.peek().kind.is_literal() => self.peek().kind,
            _ => return false,
        };
        self.node(NodeKind::Literal, |parser| {
            parser.eat(Mark::Minus);
            parser.bump_as(kind)
        });
        true
    }

    fn named(&mut self) -> NodeKind {
        let start = self.start();
        let (token, mut kind) = match self.word(0) {
            Some(Word::Super) => (Word::Super.into(), NodeKind::Super),
            Some(Word::SelfValue) => (Word::SelfValue.into(), NodeKind::Variable),
            _ if self.is_class_name(self.peek()) => (TokenKind::Name, NodeKind::ClassReference),
            _ => (TokenKind::Name, NodeKind::Variable),
        };
        self.bump_as(token);
        self.finish(start, kind);
        while self.at(Mark::Dot)
            && self.touches(0)
            && self.touches(1)
            && self.ahead(1).kind == TokenKind::Name
            && self.count_link()
        {
            self.bump();
            self.bump();
            kind = self.finish(start, NodeKind::FieldAccess);
        }
        kind
    }

    fn parenthesised(&mut self) -> NodeKind {
        let (start, opener) = (self.start(), self.at);
        self.bump();
        let inner = self.nested(Within::Statement, Self::expression);
        if self.at(Mark::Bang) {
            self.cast(start, false);
        }
        self.close(opener, Mark::CloseParen);
        self.finish(start, NodeKind::Parenthesised);
        inner
    }

    fn collection(&mut self) -> NodeKind {
        let (start, opener, base) = (self.start(), self.at, self.chain);
        let element = |parser: &mut Self| parser.sibling(base, Self::expression);
        let (kind, closer) = match self.bump().kind {
            TokenKind::Mark(Mark::OpenList) => {
                self.separated(&[Mark::CloseParen, Mark::Bar], element);
                if self.at(Mark::Bar) {
                    self.node(NodeKind::Rest, |parser| {
                        parser.bump();
                        parser.nested(Within::Collection, element)
                    });
                }
                (NodeKind::List, Mark::CloseParen)
            }
            TokenKind::Mark(Mark::OpenArray) => {
                self.separated(&[Mark::CloseBracket], element);
                (NodeKind::Array, Mark::CloseBracket)
            }
            TokenKind::Mark(Mark::OpenDictionary) => {
                self.separated(&[Mark::CloseBrace], |parser| parser.sibling(base, Self::entry));
                (NodeKind::Dictionary, Mark::CloseBrace)
            }
            _ => {
                self.separated(&[Mark::CloseBrace], element);
                (NodeKind::Tuple, Mark::CloseBrace)
            }
        };
        if !self.at_end() && self.peek().kind.nesting() >= 0 {
            let wanted = format!("`,` or `{}`", closer.text());
            self.expected(&wanted, "separate the elements with commas");
        }
        self.close(opener, closer);
        self.finish(start, kind)
    }

    fn entry(&mut self) -> NodeKind {
        self.node(NodeKind::Entry, |parser| {
            parser.binary_send(0);
            match parser.expect(Mark::FatArrow, "a dictionary is written #{#key => value}") {
                true => parser.expression(),
                false => parser.missing(),
            }
        })
    }

    fn interpolation(&mut self) -> NodeKind {
        let (start, opener, base) = (self.start(), self.at, self.chain);
        let help = "`{` in a string starts an expression; write `\\{` for a plain brace";
        let at_text = |parser: &Self| {
            matches!(parser.peek().kind, TokenKind::StringMiddle | TokenKind::StringTail)
        };
        while self.bump().kind != TokenKind::StringTail {
            if at_text(self) {
                self.expected("an expression between the braces", help);
            }
            self.nested(Within::Statement, |parser| parser.sibling(base, Self::expression));
            if !at_text(self) {
                self.expected("`}` to end the interpolation", help);
                if self.partner(opener).is_some_and(|tail| tail > self.at) {
                    self.skip_until(at_text);
                }
            }
            if !at_text(self) {
                break;
            }
        }
        self.finish(start, NodeKind::Interpolation)
    }

    pub fn block(&mut self) -> NodeKind {
        let (start, opener, base) = (self.start(), self.at, self.chain);
        let (bracket, mut count) = (self.bump(), 0);
        while self.eat(Mark::Colon) {
            self.node(NodeKind::Parameter, |parser| {
                parser.name("a parameter's name");
                parser.eat(Mark::DoubleColon).then(|| parser.type_without_union())
            });
            count += 1;
        }
        self.check_arity(bracket.span, count);
        if count > 0 && !self.at(Mark::CloseBracket) {
            self.expect(Mark::Bar, "a block with parameters is written `[:a :b | body]`");
        }
        while !self.at_end() && !self.at_closer() && !self.at(Mark::CloseBracket) {
            self.nested(Within::Statement, |parser| parser.sibling(base, Self::statement));
        }
        self.close(opener, Mark::CloseBracket);
        self.finish(start, NodeKind::Block)
    }
}
