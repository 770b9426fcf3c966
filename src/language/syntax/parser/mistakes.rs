//! Recognises the habits of other languages in a syntax error, and says what Beamtalk has instead.

use super::{Lexeme, Parser};
use crate::language::Finding;
use crate::language::syntax::{Mark, TokenKind, advice_for_foreign_word};

/// Longer code is not repeated in a suggestion.
const LONGEST_QUOTE: usize = 40;

impl Parser<'_> {
    /// Improves `error`, which is about the current token.
    pub fn explain(&self, error: Finding) -> Finding {
        if let Some(error) = self.foreign_statement().or_else(|| self.call_with_parentheses()) {
            return error;
        }
        match self.advice().filter(|_| self.is_in_statement) {
            Some(help) => error.with_help(help),
            None => error,
        }
    }

    /// `return 1`, `let x = 1`, `if (x) {`
    pub fn foreign_statement(&self) -> Option<Finding> {
        let first = *self.tokens.get(self.statement).filter(|_| self.statement < self.at)?;
        let second = self.tokens.get(self.statement + 1)?;
        let word = self.written(first);
        // These show that the word is a variable of the user's.
        let is_variable = second.kind.is_operator()
            || second.kind == TokenKind::Keyword
            || matches!(
                second.kind,
                TokenKind::Mark(Mark::Assign | Mark::DoubleColon | Mark::Equal)
            );
        let help = advice_for_foreign_word(word).filter(|_| !is_variable)?;
        Some(Finding::error(format!("Beamtalk has no `{word}`")).at(first.span).with_help(help))
    }

    /// `Console.printLine("a")`, `list size()`, `greet("a")`, `Point(1, 2)`
    fn call_with_parentheses(&self) -> Option<Finding> {
        let name = self.touched_name().filter(|_| self.at(Mark::OpenParen))?;
        let word = self.written(name);
        let message = match self.quote_brackets() {
            Some("") => word.to_owned(),
            Some(argument) if !argument.contains([',', ':']) => format!("{word}: {argument}"),
            _ => format!("{word}: …"),
        };
        let dotted = self.behind(3).filter(|_| self.behind(2).is_some_and(|it| it.is(Mark::Dot)));
        let help = match dotted.filter(|_| !name.starts_line()) {
            Some(receiver) => format!("write `{} {message}`", self.written(receiver)),
            None if !self.is_in_statement => "a method is written `add: a to: b => body`".into(),
            None if self.is_class_name(name) => format!("make an instance with `{word} new`"),
            None if self.is_message(1) => format!("write `{message}`"),
            None => format!("write `self {message}`"),
        };
        let error = Finding::error("a message takes no parentheses around its arguments");
        Some(error.at(self.peek().span).with_help(help))
    }

    fn advice(&self) -> Option<String> {
        let (token, previous) = (self.peek(), self.behind(1)?);
        let is_arithmetic = previous.kind.precedence() >= TokenKind::Mark(Mark::Plus).precedence();
        let is_value = token.kind.is_literal() || token.kind.nesting() > 0;
        Some(match token.kind {
            TokenKind::Mark(Mark::Equal) if is_arithmetic && self.touches(0) => {
                let variable = self.written(self.behind(2)?);
                format!("write `{variable} := {variable} {} …`", self.written(previous))
            }
            TokenKind::Mark(Mark::Equal) => "assign with `:=`; compare with `=:=` or `==`".into(),
            TokenKind::Mark(Mark::BangEqual) => "write `/=` or `=/=` for \"not equal\"".into(),
            TokenKind::Mark(Mark::DoubleAmpersand | Mark::DoubleBar) => {
                "write `a and: [b]` or `a or: [b]`".into()
            }
            TokenKind::Mark(Mark::Bar) if self.depth > 0 && self.is_variable_list() => {
                "a block's parameters start with colons, as in `[:a :b | body]`".into()
            }
            TokenKind::Mark(Mark::Bar) if previous.is(Mark::OpenBrace) => {
                "a block is written in square brackets, as in `[:a :b | body]`".into()
            }
            TokenKind::Mark(Mark::Colon) if self.behind(2).is_some_and(opens_braces) => {
                format!("a dictionary is written #{{{} => value}}", self.written(previous))
            }
            TokenKind::Keyword if opens_braces(previous) => {
                format!(
                    "a dictionary is written #{{#{} => value}}",
                    self.written(token).trim_end_matches(':')
                )
            }
            kind if kind.nesting() < 0 && self.partner(self.at).is_none() => {
                "it closes no bracket, so remove it".into()
            }
            TokenKind::Mark(Mark::OpenBracket) if self.touched_name().is_some() => {
                format!("write `{} at: index`; the first index is 1", self.written(previous))
            }
            _ if is_value && !token.starts_line() && self.is_message(1) => {
                let selector = self.written(previous);
                format!("if `{selector}` takes this as its argument, write `{selector}:`")
            }
            _ => return None,
        })
    }

    /// Whether the statement so far is only names, and the first of its block.
    fn is_variable_list(&self) -> bool {
        let is_listed = |token: &Lexeme| token.kind == TokenKind::Name || token.is(Mark::Comma);
        self.tokens[..self.statement].last().is_some_and(|last| last.is(Mark::OpenBracket))
            && self.tokens[self.statement..self.at].iter().all(is_listed)
    }

    /// The name just before the current token, with no space between them.
    fn touched_name(&self) -> Option<Lexeme> {
        self.behind(1).filter(|last| last.kind == TokenKind::Name && self.touches(0))
    }

    /// Whether the token `distance` behind is a name that follows a receiver.
    fn is_message(&self, distance: usize) -> bool {
        let follows_value = self.behind(distance + 1).is_some_and(|it| {
            it.kind == TokenKind::Name || it.kind.is_literal() || it.kind.nesting() < 0
        });
        follows_value
            && self.at > self.statement + distance
            && self.behind(distance).is_some_and(|it| {
                it.kind == TokenKind::Name && !it.starts_line() && !self.is_class_name(it)
            })
    }

    /// What is between the current bracket and its partner, if it is short.
    fn quote_brackets(&self) -> Option<&str> {
        let closer = self.tokens[self.partner(self.at)?];
        let inside = self.text[self.peek().span.end as usize..closer.span.start as usize].trim();
        Some(inside).filter(|inside| inside.len() <= LONGEST_QUOTE && !inside.contains('\n'))
    }
}

fn opens_braces(token: Lexeme) -> bool {
    token.is(Mark::OpenDictionary) || token.is(Mark::OpenBrace)
}
