//! Reporting a syntax error, and finding where to go on.

use super::{Lexeme, Parser};
use crate::language::syntax::{Mark, NodeKind, TokenKind, Word};
use crate::language::{Finding, Span, limits};

/// How many unclosed brackets a closing one may pass over to find its own.
const SEARCHED_BRACKETS: usize = 8;

pub fn match_brackets(tokens: &[Lexeme]) -> Vec<Option<u32>> {
    let (mut partners, mut open) = (vec![None; tokens.len()], Vec::new());
    for (index, token) in tokens.iter().enumerate() {
        if token.kind.nesting() > 0 {
            open.push(index);
        } else if token.kind.nesting() < 0 {
            let is_own = |depth: &usize| tokens[open[*depth]].kind.closer() == Some(token.kind);
            if let Some(depth) = (0..open.len()).rev().take(SEARCHED_BRACKETS).find(is_own) {
                partners[index] = Some(open[depth] as u32);
                partners[open[depth]] = Some(index as u32);
                open.truncate(depth);
            }
        }
    }
    partners
}

impl Parser<'_> {
    /// The bracket that matches the one at `index`, if it is in the current member or before it.
    pub fn partner(&self, index: usize) -> Option<usize> {
        Some((*self.partners.get(index)?)? as usize).filter(|partner| *partner < self.limit)
    }

    /// Whether the current token closes a bracket that is open.
    pub fn at_closer(&self) -> bool {
        self.peek().kind.nesting() < 0 && self.partner(self.at).is_some()
    }

    /// For an error that leaves the parser sure of where it is.
    pub fn report(&mut self, error: Finding) {
        if !self.is_recovering && self.errors.len() < limits::SYNTAX_ERRORS {
            self.errors.push(error);
        }
    }

    /// For an error after which the rest of the statement may be misread.
    pub fn fail(&mut self, error: Finding) {
        self.report(error);
        self.is_recovering = true;
    }

    pub fn expected(&mut self, what: &str, help: &str) {
        let token = self.peek();
        // The lexer has reported an invalid token.
        if self.is_recovering || token.kind == TokenKind::Invalid {
            self.is_recovering = true;
            return;
        }
        let (span, found) = match token.kind {
            TokenKind::End => (self.last_character(), String::new()),
            TokenKind::StringHead => (token.span, ", found a string".into()),
            TokenKind::StringMiddle | TokenKind::StringTail => (token.span, ", found `}`".into()),
            kind if kind.is_literal() => (token.span, ", found a literal".into()),
            _ => (token.span, format!(", found `{}`", self.written(token))),
        };
        let error = Finding::error(format!("expected {what}{found}")).at(span).with_help(help);
        let error = self.explain(error);
        self.fail(error);
    }

    fn last_character(&self) -> Span {
        let end = self.behind(1).map_or(0, |last| last.span.end as usize);
        Span::new(self.text.floor_char_boundary(end.saturating_sub(1)), end)
    }

    pub fn expect(&mut self, mark: Mark, help: &str) -> bool {
        let found = self.eat(mark);
        if !found {
            self.expected(&format!("`{}`", mark.text()), help);
        }
        found
    }

    pub fn name(&mut self, what: &str) -> Option<Lexeme> {
        if self.peek().kind == TokenKind::Name {
            return Some(self.bump());
        }
        self.expected(what, "a name starts with a letter and goes on with letters, digits and `_`");
        None
    }

    pub fn missing(&mut self) -> NodeKind {
        let start = self.start_before_trivia();
        self.finish(start, NodeKind::Missing)
    }

    /// Takes the bracket that closes the one at `opener`, and whatever is wrongly before it.
    pub fn close(&mut self, opener: usize, closer: Mark) {
        if self.eat(closer) {
            return;
        }
        let (opening, closing) = (self.tokens[opener], closer.text());
        let written = self.written(opening);
        let partner = self.partner(opener).filter(|partner| *partner > self.at);
        if partner.is_none() && (self.peek().starts_line() || self.at_closer()) {
            let error = Finding::error(format!("this `{written}` is never closed"));
            return self
                .fail(error.at(opening.span).with_help(format!("add the missing `{closing}`")));
        }
        self.expected(&format!("`{closing}`"), &format!("the `{written}` before it is still open"));
        if let Some(partner) = partner {
            self.skip_until(|parser| parser.at >= partner);
            self.eat(closer);
        }
    }

    /// Puts tokens in an `Error` node, up to the first outside brackets at which `stop` holds.
    pub fn skip_until(&mut self, stop: impl Fn(&Self) -> bool) {
        if self.at_end() || stop(self) {
            return;
        }
        let (start, mut bracketed) = (self.start(), self.at);
        while !self.at_end() && (self.at <= bracketed || !stop(self)) {
            // Also after a `match` that lacks its colon.
            let holds_arms = self.behind(1).is_some_and(|last| {
                let keyword = format!("{}:", self.written(last).trim_end_matches(':'));
                self.at(Mark::OpenBracket)
                    && matches!(Word::spelled(&keyword), Some(Word::Match | Word::MatchExhaustive))
            });
            if self.at(Mark::OpenBracket) && !holds_arms && !self.touches(0) {
                self.block();
                self.is_recovering = true;
            } else {
                bracketed = bracketed.max(self.partner(self.at).unwrap_or(0));
                self.bump();
            }
        }
        self.finish(start, NodeKind::Error);
    }

    /// Skips the rest of the member without looking at it.
    pub fn give_up(&mut self, error: Finding) {
        self.fail(error);
        if !self.at_end() {
            self.node(NodeKind::Error, |parser| {
                while !parser.at_end() {
                    parser.bump();
                }
            });
        }
    }
}
