//! Splits Erlang text far enough to tell code from comments and strings. Any text has tokens.

use crate::language::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Comment,
    /// An atom, a variable or a number. A quoted atom's text has no quotes.
    Word,
    /// A string or a character.
    Text,
    /// The `.` that ends a form.
    End,
    /// Any other character.
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), source.trim_start());
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let (kind, left) = match first {
            '%' => (Kind::Comment, after.trim_start_matches(|it| it != '\n')),
            '\'' => (Kind::Word, past(after, '\'', true)),
            '"' => (Kind::Text, past_string(rest, true)),
            '~' => (Kind::Text, past_sigil(after)),
            '$' => (Kind::Text, past_character(after)),
            '.' if after.chars().next().is_none_or(|it| it.is_whitespace() || it == '%') => {
                (Kind::End, after)
            }
            _ if is_in_word(first) => (Kind::Word, after.trim_start_matches(is_in_word)),
            _ => (Kind::Mark, after),
        };
        let span = Span::new(source.len() - rest.len(), source.len() - left.len());
        let text = &source[span.range()];
        let text = if first == '\'' { text.trim_matches('\'') } else { text };
        tokens.push(Token { kind, text, span });
        rest = left.trim_start();
    }
    tokens
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '@')
}

/// What follows the first `closer` that no backslash escapes.
fn past(text: &str, closer: char, has_escapes: bool) -> &str {
    let mut characters = text.chars();
    while let Some(character) = characters.next().filter(|it| *it != closer) {
        if character == '\\' && has_escapes {
            characters.next();
        }
    }
    characters.as_str()
}

/// `text` starts with a quote. Three or more end only at the start of a line.
fn past_string(text: &str, has_escapes: bool) -> &str {
    let (quotes, mut rest) = text.split_at(text.len() - text.trim_start_matches('"').len());
    if quotes.len() < 3 {
        return past(&text[1..], '"', has_escapes);
    }
    while let Some((_, line)) = rest.split_once('\n') {
        rest = line.trim_start();
        if let Some(after) = rest.strip_prefix(quotes) {
            return after;
        }
    }
    ""
}

/// `text` follows a `~`.
fn past_sigil(text: &str) -> &str {
    let has_escapes = !text.starts_with(['B', 'S']);
    let text = text.trim_start_matches(is_in_word);
    let closer = match text.chars().next() {
        Some('"') => return past_string(text, has_escapes),
        Some('(') => ')',
        Some('[') => ']',
        Some('{') => '}',
        Some('<') => '>',
        Some(same @ ('/' | '|' | '\'' | '`' | '#')) => same,
        _ => return text,
    };
    past(&text[1..], closer, has_escapes)
}

/// `text` follows a `$`.
fn past_character(text: &str) -> &str {
    let escaped = text.strip_prefix("\\^").or(text.strip_prefix('\\'));
    let mut characters = escaped.unwrap_or(text).chars();
    characters.next();
    characters.as_str()
}
