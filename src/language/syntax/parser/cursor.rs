//! Looking at tokens, and moving them into the tree.
//!
//! The tree's builder fails only past 2^31 tokens, far more than the largest file that is read.

use syntree::pointer::PointerU32;

use super::{Kind, Lexeme, Parser, Within};
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};
use crate::language::{Finding, Span, limits};

/// Where a node begins. Its kind is given when it is finished, and several may share one start.
#[derive(Clone, Copy)]
pub struct Start(Option<syntree::Checkpoint<PointerU32>>);

impl<'a> Parser<'a> {
    pub fn ahead(&self, distance: usize) -> Lexeme {
        let end = Lexeme { kind: TokenKind::End, span: Span::default(), indent: Some(0) };
        self.tokens[..self.limit].get(self.at + distance).copied().unwrap_or(end)
    }

    pub fn peek(&self) -> Lexeme {
        self.ahead(0)
    }

    /// The token `distance` before the current one.
    pub fn behind(&self, distance: usize) -> Option<Lexeme> {
        self.tokens.get(self.at.checked_sub(distance)?).copied()
    }

    pub fn at_end(&self) -> bool {
        self.at >= self.limit
    }

    pub fn at(&self, mark: Mark) -> bool {
        self.peek().is(mark)
    }

    pub fn written(&self, token: Lexeme) -> &'a str {
        &self.text[token.span.range()]
    }

    /// The word that the token `distance` ahead could be.
    pub fn word(&self, distance: usize) -> Option<Word> {
        let token = self.ahead(distance);
        let is_wordlike =
            matches!(token.kind, TokenKind::Name | TokenKind::Keyword | TokenKind::Directive);
        is_wordlike.then(|| Word::spelled(self.written(token)))?
    }

    pub fn is_class_name(&self, token: Lexeme) -> bool {
        let written = self.written(token);
        token.kind == TokenKind::Name
            && (written.starts_with(char::is_uppercase) || written.contains('@'))
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn since(&self, first: Lexeme) -> Span {
        first.span.to(self.behind(1).unwrap_or(first).span)
    }

    /// Whether the token `distance` ahead follows the one before it with no space between.
    pub fn touches(&self, distance: usize) -> bool {
        let index = self.at + distance;
        index > 0
            && index < self.limit
            && self.tokens[index - 1].span.end == self.tokens[index].span.start
    }

    pub fn bump(&mut self) -> Lexeme {
        self.bump_as(self.peek().kind)
    }

    pub fn bump_as(&mut self, kind: impl Into<TokenKind>) -> Lexeme {
        let token = self.peek();
        if !self.at_end() {
            self.take_trivia_before(token.span.start);
            let _ = self.builder.token(Kind::Token(kind.into()), token.span.range().len());
            self.at += 1;
        }
        token
    }

    pub fn eat(&mut self, mark: Mark) -> bool {
        let found = self.at(mark);
        if found {
            self.bump();
        }
        found
    }

    pub fn eat_word(&mut self, word: Word) -> bool {
        let found = self.word(0) == Some(word);
        if found {
            self.bump_as(word);
        }
        found
    }

    pub fn take_trivia_before(&mut self, offset: u32) {
        while let Some(&(kind, span)) = self.trivia.as_slice().first()
            && span.start < offset
        {
            let _ = self.builder.trivia(Kind::Token(kind), span.range().len());
            self.trivia.next();
        }
    }

    /// A node starts at its first token, so the trivia before it belong to its parent.
    pub fn start(&mut self) -> Start {
        self.take_trivia_before(self.peek().span.start);
        self.start_before_trivia()
    }

    pub fn start_before_trivia(&mut self) -> Start {
        Start(self.builder.checkpoint().ok())
    }

    /// Makes a node of all that came after `start`.
    pub fn finish(&mut self, start: Start, kind: NodeKind) -> NodeKind {
        if let Some(checkpoint) = start.0 {
            let _ = self.builder.close_at(checkpoint, Kind::Node(kind));
        }
        kind
    }

    pub fn node<T>(&mut self, kind: NodeKind, inside: impl FnOnce(&mut Self) -> T) -> NodeKind {
        let start = self.start();
        inside(self);
        self.finish(start, kind)
    }

    /// Runs `parse` one level deeper. Past the nesting limit, it gives up on the member.
    pub fn nested(
        &mut self,
        within: Within,
        parse: impl FnOnce(&mut Self) -> NodeKind,
    ) -> NodeKind {
        if self.depth >= limits::NESTING && !self.at_end() {
            let message = format!("this code nests more than {} levels deep", limits::NESTING);
            let error = Finding::error(message).at(self.peek().span);
            self.missing();
            self.give_up(error.with_help("move inner parts into variables or methods"));
            return NodeKind::Missing;
        }
        let outer = std::mem::replace(&mut self.within, within);
        self.depth += 1;
        let kind = parse(self);
        self.depth -= 1;
        self.within = outer;
        kind
    }

    /// Items between brackets, separated by commas. `stop` are the marks that end them.
    pub fn separated(&mut self, stop: &[Mark], mut item: impl FnMut(&mut Self) -> NodeKind) {
        while !self.at_end() && !stop.iter().any(|mark| self.at(*mark)) {
            let before = self.at;
            self.nested(Within::Collection, &mut item);
            // Lists of supervised children are often written without commas.
            let is_implied = self.at > before
                && !self.is_recovering
                && (self.peek().starts_line() || self.is_class_name(self.peek()));
            if !self.eat(Mark::Comma) && !is_implied {
                break;
            }
        }
    }
}
