//! Tokens to a tree. It never fails: a piece that is absent becomes a `Missing` node, and tokens
//! that fit nowhere an `Error` node. Each statement reports at most one syntax error.

mod binaries;
mod boundaries;
mod cursor;
mod declarations;
mod expressions;
mod members;
mod mistakes;
mod patterns;
mod pipelines;
mod primaries;
mod protocols;
mod recovery;
mod statements;
mod types;

use syntree::Builder;

use super::lexer::{Lexed, Lexeme, tokenize};
use super::tree::Kind;
use super::{NodeKind, TokenKind, Tree};
use crate::language::{Finding, Span};

/// How many strings are tried as the one that lacks its closing quote.
const SUSPECTED_STRINGS: usize = 3;

#[derive(Clone, Copy)]
pub enum Entry {
    File,
    Statements,
}

/// A string may hold line ends, so a missing quote shows only later, where code is read as text
/// and text as code. If an error is on the line where such a string ends, that string and those
/// just before it are each tried as the unclosed one.
pub fn parse(text: &str, entry: Entry) -> Tree {
    let mut lexed = tokenize(text, None);
    let (long_strings, is_cut_off) = (std::mem::take(&mut lexed.long_strings), lexed.is_cut_off);
    let mut best = Parser::new(text, lexed).run(entry);
    let precedes_error = |string: &Span| {
        let next = best.errors.iter().find(|error| error.span().start >= string.end);
        next.is_some_and(|error| {
            !text[string.end as usize..error.span().start as usize].contains('\n')
        })
    };
    let last = long_strings.iter().position(precedes_error).map_or(0, |found| found + 1);
    for suspect in long_strings[..last].iter().rev().take(SUSPECTED_STRINGS) {
        let other = Parser::new(text, tokenize(text, Some(suspect.start))).run(entry);
        if other.errors.len() < best.errors.len() + usize::from(is_cut_off) {
            best = other;
        }
    }
    best
}

pub fn starts_with_declaration(text: &str) -> bool {
    Parser::new(text, tokenize(text, None)).declaration_ahead().is_some()
}

/// What encloses the current expression, which decides whether `,` and `;` belong to it.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Statement,
    Collection,
    Arm,
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Lexeme>,
    /// The trivia that are not in the tree yet.
    trivia: std::vec::IntoIter<(TokenKind, Span)>,
    /// For each bracket, the index of the one that matches it.
    partners: Vec<Option<u32>>,
    builder: Builder<Kind>,
    at: usize,
    /// The first token after the current member. Tokens from there on read as the end.
    limit: usize,
    /// The first token of the current statement or member.
    statement: usize,
    is_in_statement: bool,
    /// There a member may lack `=>`, so only its indentation shows where the one before ends.
    is_in_protocol: bool,
    depth: usize,
    /// Sends so far in the current top-level statement, which bounds the height of its tree.
    chain: u32,
    within: Within,
    /// Set from an error up to the next statement, since errors in between would follow from it.
    is_recovering: bool,
    errors: Vec<Finding>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, Lexed { tokens, trivia, errors, .. }: Lexed) -> Self {
        let builder = Builder::with_capacities(tokens.len(), tokens.len() + trivia.len());
        Self {
            text,
            partners: recovery::match_brackets(&tokens),
            builder: builder.unwrap_or_default(),
            at: 0,
            limit: tokens.len(),
            statement: 0,
            is_in_statement: false,
            is_in_protocol: false,
            depth: 0,
            chain: 0,
            within: Within::Statement,
            is_recovering: false,
            trivia: trivia.into_iter(),
            tokens,
            errors,
        }
    }

    fn run(mut self, entry: Entry) -> Tree {
        let start = self.start_before_trivia();
        match entry {
            Entry::File => self.declarations(),
            Entry::Statements => self.body(),
        }
        self.take_trivia_before(u32::MAX);
        self.finish(start, NodeKind::File);
        self.errors.sort_by_key(|error| error.span().start);
        let raw = self.builder.build().unwrap_or_default();
        Tree { text: self.text.into(), raw, errors: self.errors, edition: super::Edition::Original }
    }
}
