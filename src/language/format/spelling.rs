//! The standard spelling of integers, symbols and comments.

use std::borrow::Cow;

use crate::language::limits;
use crate::language::syntax::{Literal, Token, TokenKind};

pub fn token(token: Token<'_>) -> Cow<'_, str> {
    let is_plain_integer = |text: &str| !text.starts_with('0') && !text.contains('r');
    let respelt = match token.kind() {
        TokenKind::Integer if is_plain_integer(token.text()) => None,
        TokenKind::Integer | TokenKind::Symbol => token.literal().and_then(literal),
        _ => None,
    };
    respelt.map_or(token.text().into(), Cow::Owned)
}

/// `None` keeps what the source has.
fn literal(literal: Literal) -> Option<String> {
    match literal {
        Literal::Integer(value) => Some(value.to_string()).filter(|it| it.len() <= limits::DIGITS),
        // The original toolchain may need quotes around letters that we take without.
        Literal::Symbol(name) if !name.is_ascii() => None,
        Literal::Symbol(name) if is_plain_symbol(&name) => Some(format!("#{name}")),
        Literal::Symbol(name) => Some(format!("#'{}'", name.replace('\'', "''"))),
        _ => None,
    }
}

fn is_plain_symbol(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':'))
}

/// A line comment gets a space after its slashes, and loses those at its end.
pub fn comment(written: &str) -> Cow<'_, str> {
    let written = written.trim_end();
    let words = written.trim_start_matches('/');
    let slashes = &written[..written.len() - words.len()];
    match matches!(slashes, "//" | "///") && words.starts_with(|c: char| !c.is_whitespace()) {
        true => format!("{slashes} {words}").into(),
        false => written.into(),
    }
}
