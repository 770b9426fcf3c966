//! The arms of `match:`, and the patterns that they share with destructuring.

use super::{Parser, Within};
use crate::language::Finding;
use crate::language::syntax::{ClassName, Mark, NodeKind, TokenKind, Word};

const ENTRY_HELP: &str = "a dictionary pattern is written #{#key => pattern}";

impl Parser<'_> {
    /// Whether the `match:` at hand takes arms. With any other argument it is an ordinary message.
    pub fn arms_ahead(&self) -> bool {
        self.ahead(1).is(Mark::OpenBracket) && !self.ahead(2).is(Mark::Colon)
    }

    /// Whether a bracketed pattern and `:=` come next.
    pub fn destructuring_ahead(&self) -> bool {
        let is_assigned = |closer: usize| self.ahead(closer + 1 - self.at).is(Mark::Assign);
        self.binary_end().is_some_and(is_assigned)
            || self.bracketed_pattern_ahead() && self.partner(self.at).is_some_and(is_assigned)
    }

    fn bracketed_pattern_ahead(&self) -> bool {
        use Mark::{DoubleLess, OpenArray, OpenBrace, OpenDictionary, OpenList};
        let kind = self.peek().kind;
        matches!(
            kind,
            TokenKind::Mark(OpenBrace | OpenArray | OpenList | OpenDictionary | DoubleLess)
        )
    }

    pub fn arms(&mut self) {
        let (opener, base) = (self.at, self.chain);
        self.bump();
        loop {
            let first = self.at;
            self.nested(Within::Arm, |parser| parser.sibling(base, Self::arm));
            let has_ended = |parser: &Self| {
                parser.at(Mark::Semicolon)
                    || parser.at_closer()
                    || parser.peek().starts_line() && parser.at > first
            };
            if !has_ended(self) && !self.at(Mark::CloseBracket) {
                self.expected(
                    "`;` or `]`",
                    "an arm holds one expression; for several, write `pattern -> [first. second] value`",
                );
                self.skip_until(has_ended);
            }
            self.eat(Mark::Semicolon);
            if self.at_end() || self.at_closer() || self.at(Mark::CloseBracket) {
                return self.close(opener, Mark::CloseBracket);
            }
        }
    }

    fn arm(&mut self) -> NodeKind {
        let start = self.start();
        self.pattern();
        if self.word(0) == Some(Word::When) {
            self.node(NodeKind::Guard, |parser| {
                parser.bump_as(Word::When);
                let opener = parser.at;
                if parser.expect(Mark::OpenBracket, "a guard is written `when: [condition]`") {
                    parser.nested(Within::Statement, Self::expression);
                    parser.close(opener, Mark::CloseBracket);
                }
            });
        }
        if self.expect(Mark::Arrow, "an arm is written `pattern -> result`") {
            self.node(NodeKind::Statement, |parser| {
                parser.expectations();
                parser.expression_or_cast()
            });
        }
        self.finish(start, NodeKind::Arm)
    }

    pub fn pattern(&mut self) -> NodeKind {
        let token = self.peek();
        if let Some(word @ (Word::True | Word::False)) = self.word(0) {
            let error = Finding::error(format!("`{}` is not a pattern", word.text()));
            let help = "write `b :: True` or `b :: False`, or test a variable in a `when:` guard";
            self.report(error.at(token.span).with_help(help));
        }
        if self.literal() {
            NodeKind::Literal
        } else if self.is_class_name(token) {
            self.node(NodeKind::ResultPattern, Self::constructor_pattern)
        } else if token.kind == TokenKind::Name {
            self.typed_binding()
        } else if self.bracketed_pattern_ahead() {
            self.bracketed_pattern()
        } else {
            self.expected(
                "a pattern",
                "a pattern is a literal, a name, `_`, `name :: Class`, or a collection of patterns",
            );
            self.missing()
        }
    }

    fn binding(&mut self) -> NodeKind {
        self.node(NodeKind::Binding, |parser| {
            parser.name("a name").inspect(|name| parser.check_assignable(*name))
        })
    }

    fn typed_binding(&mut self) -> NodeKind {
        let start = self.start();
        self.binding();
        if !self.eat(Mark::DoubleColon) {
            return NodeKind::Binding;
        }
        self.class_name(NodeKind::ClassReference);
        self.type_arguments();
        self.finish(start, NodeKind::TypedPattern)
    }

    fn constructor_pattern(&mut self) {
        let class = self.bump();
        let name = ClassName::parse(self.written(class));
        let has_keyword = self.eat_word(Word::Ok) || self.eat_word(Word::Error);
        if name.name != Word::Result.text() || !has_keyword {
            let message = "only `Result ok:` and `Result error:` are constructor patterns";
            let help = format!("to match by class, write `name :: {name}`");
            self.fail(Finding::error(message).at(class.span).with_help(help));
        }
        if has_keyword {
            self.nested(self.within, Self::pattern);
        }
    }

    fn bracketed_pattern(&mut self) -> NodeKind {
        let (start, opener) = (self.start(), self.at);
        let (kind, closer) = match self.bump().kind {
            TokenKind::Mark(Mark::OpenBrace) => {
                self.separated(&[Mark::CloseBrace], Self::pattern);
                (NodeKind::TuplePattern, Mark::CloseBrace)
            }
            TokenKind::Mark(Mark::OpenDictionary) => {
                self.separated(&[Mark::CloseBrace], Self::entry_pattern);
                (NodeKind::DictionaryPattern, Mark::CloseBrace)
            }
            TokenKind::Mark(Mark::DoubleLess) => {
                self.separated(&[Mark::DoubleGreater], |it| {
                    it.node(NodeKind::Segment, Self::segment)
                });
                (NodeKind::BinaryPattern, Mark::DoubleGreater)
            }
            TokenKind::Mark(Mark::OpenArray) => {
                self.elements_and_rest();
                (NodeKind::ArrayPattern, Mark::CloseBracket)
            }
            _ => {
                self.elements_and_rest();
                (NodeKind::ListPattern, Mark::CloseParen)
            }
        };
        self.close(opener, closer);
        self.finish(start, kind)
    }

    fn elements_and_rest(&mut self) {
        let stop = [Mark::CloseBracket, Mark::CloseParen, Mark::Ellipsis, Mark::Bar];
        self.separated(&stop, Self::pattern);
        if self.at(Mark::Ellipsis) || self.at(Mark::Bar) {
            self.node(NodeKind::Rest, |parser| {
                parser.bump();
                parser.binding()
            });
            if self.at(Mark::Comma) {
                self.expected("the end of the pattern", "the rest must be its last element");
            }
        }
    }

    fn entry_pattern(&mut self) -> NodeKind {
        self.node(NodeKind::Entry, |parser| {
            if !parser.literal() {
                parser.expected("a literal key", ENTRY_HELP);
            } else if parser.expect(Mark::FatArrow, ENTRY_HELP) {
                parser.pattern();
            }
        })
    }

    fn segment(&mut self) {
        // `size:8` reaches the parser as a keyword and a number.
        let is_keyword = self.peek().kind == TokenKind::Keyword;
        if is_keyword {
            self.check_assignable(self.peek());
            self.node(NodeKind::Binding, Self::bump);
        } else if !self.literal() {
            self.binding();
        }
        if is_keyword || self.eat(Mark::Colon) {
            self.segment_size();
        }
        self.specifiers();
    }

    fn segment_size(&mut self) {
        let (first, index) = (self.peek(), self.at);
        let is_valid = match self.nested(self.within, Self::primary) {
            NodeKind::Literal => {
                self.tokens[index..self.at].iter().any(|token| token.kind == TokenKind::Integer)
            }
            kind => kind == NodeKind::Variable,
        };
        if !is_valid {
            let error = Finding::error("a segment's size is an integer or a variable");
            self.report(error.at(self.since(first)).with_help("compute it before the match"));
        }
    }
}
