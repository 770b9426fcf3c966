//! The values of literal tokens.

use num_bigint::BigInt;

use super::{Edition, TokenKind, Word};
use crate::language::limits;

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(BigInt),
    Float(f64),
    String(String),
    /// Also `nil`, `true` and `false`, which are the same atoms at run time.
    Symbol(String),
    Character(char),
}

pub(super) const CHARACTER_ESCAPES: [(&str, char); 5] =
    [("\\n", '\n'), ("\\t", '\t'), ("\\r", '\r'), ("\\0", '\0'), ("\\\\", '\\')];

/// Those of the newer edition. The original one has only the braces.
pub const STRING_ESCAPES: [(char, char); 8] = [
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('0', '\0'),
    ('\\', '\\'),
    ('"', '"'),
    ('{', '{'),
    ('}', '}'),
];

pub(super) const RADIX_PREFIXES: [(&str, u32); 3] = [("0x", 16), ("0o", 8), ("0b", 2)];

impl Literal {
    /// A piece of an interpolated string is a String.
    pub(super) fn of(kind: TokenKind, written: &str, edition: Edition) -> Option<Self> {
        Some(match kind {
            TokenKind::Integer => Self::Integer(integer(written)?),
            TokenKind::Float => Self::Float(float(written)?),
            TokenKind::Symbol => Self::Symbol(symbol(written)),
            TokenKind::Character => Self::Character(character(written.get(1..)?)?),
            TokenKind::String
            | TokenKind::StringHead
            | TokenKind::StringMiddle
            | TokenKind::StringTail => {
                Self::String(string(written.get(1..written.len() - 1)?, edition))
            }
            TokenKind::Word(word @ (Word::Nil | Word::True | Word::False)) => {
                Self::Symbol(word.text().into())
            }
            _ => return None,
        })
    }

    /// Whether it is a symbol too long for a module to hold as a constant.
    pub fn is_long_symbol(&self) -> bool {
        matches!(self, Self::Symbol(name) if name.len() > limits::ATOM_BYTES)
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Integer(value) => Self::Integer(-value),
            Self::Float(value) => Self::Float(-value),
            other => other,
        }
    }
}

pub(super) fn integer(written: &str) -> Option<BigInt> {
    let prefixed = |(prefix, radix)| Some((radix, written.strip_prefix(prefix)?));
    let (radix, digits) = match RADIX_PREFIXES.into_iter().find_map(prefixed) {
        Some(found) => found,
        None => match written.split_once('r') {
            Some((radix, digits)) => (radix.parse().ok()?, digits),
            None => (10, written),
        },
    };
    (2..=36).contains(&radix).then(|| BigInt::parse_bytes(digits.as_bytes(), radix))?
}

pub(super) fn float(written: &str) -> Option<f64> {
    written.parse().ok().filter(|value: &f64| value.is_finite())
}

pub(super) fn symbol(written: &str) -> String {
    match written.strip_prefix("#'").and_then(|rest| rest.strip_suffix('\'')) {
        Some(quoted) => quoted.replace("''", "'"),
        None => written.trim_start_matches('#').into(),
    }
}

fn character(written: &str) -> Option<char> {
    let escape = CHARACTER_ESCAPES.into_iter().find(|(escape, _)| *escape == written);
    escape.map(|(_, meant)| meant).or_else(|| written.chars().next())
}

fn string(written: &str, edition: Edition) -> String {
    let mut text = String::with_capacity(written.len());
    let mut characters = written.chars().peekable();
    while let Some(character) = characters.next() {
        match (character, characters.peek()) {
            ('\\', Some(&next)) if edition == Edition::Newer => {
                let escape = STRING_ESCAPES.into_iter().find(|(letter, _)| *letter == next);
                text.extend(characters.next().map(|_| escape.map_or(next, |(_, meant)| meant)));
            }
            ('"', Some('"')) | ('\\', Some('{' | '}')) => text.extend(characters.next()),
            ('\\', Some('"' | '\\')) => text.extend(['\\'].into_iter().chain(characters.next())),
            // A string means the same whichever line ends its file was saved with.
            ('\r', Some('\n')) => {}
            _ => text.push(character),
        }
    }
    text
}
