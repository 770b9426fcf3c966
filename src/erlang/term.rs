//! Erlang terms. Building them as values, never by pasting strings, keeps a user's text as text.

use std::collections::HashSet;
use std::fmt::{self, Formatter, Write};
use std::sync::LazyLock;

const RESERVED_WORDS: &str = "after and andalso band begin bnot bor bsl bsr bxor case catch cond \
    div else end fun if let maybe not of or orelse receive rem try when xor";

/// `Display` gives ASCII source text that `file:consult/1` reads back as the same term.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Atom(String),
    Integer(i64),
    Float(f64),
    Binary(Vec<u8>),
    /// A list of code points. It decodes as a `List`; [`Term::to_text`] reads either.
    String(String),
    List(Vec<Term>),
    Tuple(Vec<Term>),
    Map(Vec<(Term, Term)>),
}

impl Term {
    pub fn atom(name: impl Into<String>) -> Self {
        Self::Atom(name.into())
    }

    pub fn boolean(value: bool) -> Self {
        Self::Atom(value.to_string())
    }

    pub fn binary(bytes: impl AsRef<[u8]>) -> Self {
        Self::Binary(bytes.as_ref().to_vec())
    }

    pub fn string(text: impl Into<String>) -> Self {
        Self::String(text.into())
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::List(items.into_iter().collect())
    }

    pub fn tuple(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Tuple(items.into_iter().collect())
    }

    /// `{key, Value}`, as in a property list.
    pub fn pair(key: &str, value: Self) -> Self {
        Self::tuple([Self::atom(key), value])
    }

    /// A map with atoms for keys.
    pub fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Map(entries.into_iter().map(|(key, value)| (Self::atom(key), value)).collect())
    }

    pub fn as_atom(&self) -> Option<&str> {
        if let Self::Atom(name) = self { Some(name) } else { None }
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let Self::Integer(value) = self { Some(*value) } else { None }
    }

    pub fn as_count(&self) -> Option<usize> {
        self.as_integer()?.try_into().ok()
    }

    pub fn as_binary(&self) -> Option<&[u8]> {
        if let Self::Binary(bytes) = self { Some(bytes) } else { None }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        if let Self::List(items) = self { Some(items) } else { None }
    }

    pub fn as_tuple(&self) -> Option<&[Self]> {
        if let Self::Tuple(items) = self { Some(items) } else { None }
    }

    /// The value under an atom key of a map.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Map(entries) = self else { return None };
        entries.iter().find(|(name, _)| name.as_atom() == Some(key)).map(|(_, value)| value)
    }

    /// The text of an atom, a UTF-8 binary or a list of code points.
    pub fn to_text(&self) -> Option<String> {
        let character = |item: &Self| char::from_u32(item.as_integer()?.try_into().ok()?);
        match self {
            Self::Atom(text) | Self::String(text) => Some(text.clone()),
            Self::Binary(bytes) => Some(String::from_utf8_lossy(bytes).into_owned()),
            Self::List(items) => items.iter().map(character).collect(),
            _ => None,
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(name) if is_bare_atom(name) => out.write_str(name),
            Self::Atom(name) => write_quoted(out, '\'', name.chars()),
            Self::Integer(value) => write!(out, "{value}"),
            Self::Float(value) => write!(out, "{value:.17e}"),
            Self::Binary(bytes) => {
                out.write_str("<<")?;
                write_quoted(out, '"', bytes.iter().copied().map(char::from))?;
                out.write_str(">>")
            }
            Self::String(text) => write_quoted(out, '"', text.chars()),
            Self::List(items) => write!(out, "[{}]", joined(items.iter().map(Self::to_string))),
            Self::Tuple(items) => write!(out, "{{{}}}", joined(items.iter().map(Self::to_string))),
            Self::Map(entries) => {
                let entries = entries.iter().map(|(key, value)| format!("{key} => {value}"));
                write!(out, "#{{{}}}", joined(entries))
            }
        }
    }
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn is_bare_atom(name: &str) -> bool {
    static RESERVED: LazyLock<HashSet<&str>> =
        LazyLock::new(|| RESERVED_WORDS.split(' ').collect());
    name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !RESERVED.contains(name)
}

fn write_quoted(
    out: &mut Formatter<'_>,
    quote: char,
    text: impl Iterator<Item = char>,
) -> fmt::Result {
    out.write_char(quote)?;
    for character in text {
        match character {
            _ if character == quote || character == '\\' => write!(out, "\\{character}")?,
            ' '..='~' => out.write_char(character)?,
            _ => write!(out, "\\x{{{:X}}}", u32::from(character))?,
        }
    }
    out.write_char(quote)
}
