//! Text to tokens. It never fails: bad text is reported and becomes an `Invalid` token.

use num_bigint::BigInt;

use super::ast::Literal;
use super::token::{Kind, Token};
use crate::language::{Diagnostic, Span, limits};

/// Longest first, so that the first match is the right one.
const MARKS: &[&str] = &[
    "=:=", "=/=", "...", ":=", "::", "=>", "->", "==", "/=", "<=", ">=", "<<", ">>", "**", "++",
    "\\\\", "!=", "&&", "||", "#(", "#[", "#{", "(", ")", "[", "]", "{", "}", ".", ",", ";", ":",
    "|", "^", "!", "+", "-", "*", "/", "%", "<", ">", "=", "&", "\\",
];

pub fn tokenize(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Token> {
    let mut lexer =
        Lexer { text, at: 0, line_start: Some(0), doc: None, braces: Vec::new(), diagnostics };
    let mut tokens = Vec::with_capacity(text.len() / 6);
    loop {
        lexer.skip_blanks_and_comments();
        let start = lexer.at;
        let indent = lexer.line_start.take().map(|line| (start - line) as u32);
        let doc = lexer.doc.take().map(String::into_boxed_str);
        let given_up = lexer.diagnostics.len() >= limits::SYNTAX_ERRORS;
        let Some(first) = lexer.peek().filter(|_| !given_up) else {
            let end = tokens.last().map_or(0, |last: &Token| last.span.end);
            tokens.push(Token {
                kind: Kind::End,
                span: Span { start: end, end },
                indent: Some(0),
                doc,
            });
            return tokens;
        };
        let kind = lexer.token(first);
        tokens.push(Token { kind, span: Span::new(start, lexer.at), indent, doc });
    }
}

#[derive(PartialEq)]
enum Brace {
    Code,
    Interpolation,
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Where the current line starts, until its first token is read.
    line_start: Option<usize>,
    doc: Option<String>,
    braces: Vec<Brace>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    /// Takes `prefix` only if the character after it passes `test`.
    fn eat_before(&mut self, prefix: &str, test: impl Fn(char) -> bool) -> bool {
        self.rest().strip_prefix(prefix).is_some_and(|after| after.starts_with(test))
            && self.eat(prefix)
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn invalid(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) -> Kind {
        self.diagnostics.push(Diagnostic::error(span, message).help(help));
        Kind::Invalid
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.take_while(|c| matches!(c, ' ' | '\t' | '\r' | '\x0c'));
            let start = self.at;
            if self.eat("\n") {
                self.line_start = Some(self.at);
            } else if self.eat("//") {
                let comment = self.take_while(|c| c != '\n');
                if let Some(line) = comment.strip_prefix('/').filter(|line| !line.starts_with('/'))
                {
                    let line = line.strip_prefix(' ').unwrap_or(line).trim_end();
                    match &mut self.doc {
                        Some(doc) => doc.extend(["\n", line]),
                        None => self.doc = Some(line.into()),
                    }
                }
            } else if self.eat("/*") {
                let Some(length) = self.rest().find("*/") else {
                    self.invalid(
                        self.since(start),
                        "this comment never ends",
                        "close it with `*/`",
                    );
                    self.at = self.text.len();
                    return;
                };
                if let Some(newline) = self.rest()[..length].rfind('\n') {
                    self.line_start = Some(self.at + newline + 1);
                }
                self.at += length + 2;
            } else {
                return;
            }
        }
    }

    fn token(&mut self, first: char) -> Kind {
        let start = self.at;
        if starts_name(first) {
            return self.name();
        }
        if first.is_ascii_digit() {
            return self.number();
        }
        if first == '}' && self.braces.pop() == Some(Brace::Interpolation) || first == '"' {
            return self.string();
        }
        if let Some(mark) = MARKS.iter().find(|mark| self.rest().starts_with(**mark)) {
            self.at += mark.len();
            if mark.ends_with('{') {
                self.braces.push(Brace::Code);
            }
            return Kind::Mark(mark);
        }
        self.next();
        match first {
            '#' => self.symbol(start),
            '$' => self.character(start),
            '@' if !self.take_while(continues_name).is_empty() => Kind::Directive,
            _ => self.stray(start, first),
        }
    }

    fn stray(&mut self, start: usize, found: char) -> Kind {
        let (message, help) = match found {
            '\'' => {
                self.take_while(|c| c != '\'' && c != '\n');
                self.eat("'");
                ("single quotes do not make a string".into(), "use double quotes: \"text\"")
            }
            '“' | '”' | '„' | '‘' | '’' => (
                format!("`{found}` is a smart quote, as word processors write them"),
                "replace it with a plain \"",
            ),
            '\u{a0}' | '\u{202f}' | '\u{2007}' => (
                format!("a no-break space (U+{:04X}) in code", found as u32),
                "replace it with a plain space",
            ),
            '–' | '—' | '−' => {
                (format!("`{found}` is a typographic dash"), "replace it with a plain `-`")
            }
            _ if found.is_ascii_graphic() => (format!("unexpected `{found}`"), "remove it"),
            _ => (format!("unexpected character U+{:04X}", found as u32), "remove it"),
        };
        self.invalid(self.since(start), message, help)
    }

    fn name(&mut self) -> Kind {
        let start = self.at;
        self.take_while(continues_name);
        if self.eat_before("@", char::is_uppercase) {
            self.take_while(continues_name);
        }
        if self.at - start > limits::NAME {
            let help = format!("a name may have {} characters", limits::NAME);
            return self.invalid(self.since(start), "this name is too long", help);
        }
        let colon =
            !self.rest().starts_with(":=") && !self.rest().starts_with("::") && self.eat(":");
        if colon { Kind::Keyword } else { Kind::Name }
    }

    fn number(&mut self) -> Kind {
        let start = self.at;
        let is_digit = |c: char| c.is_ascii_digit();
        let whole = self.take_while(is_digit);
        let radix = if self.eat_before("r", |c| c.is_ascii_alphanumeric()) {
            Some(whole.parse().unwrap_or(0))
        } else {
            let prefixes = [("x", 16), ("o", 8), ("b", 2)];
            let mut prefixes = prefixes.into_iter().filter(|_| whole == "0");
            prefixes
                .find(|(prefix, radix)| self.eat_before(prefix, |c| c.is_digit(*radix)))
                .map(|(_, radix)| radix)
        };
        if let Some(radix) = radix {
            let digits = self.take_while(|c| c.is_ascii_alphanumeric());
            return self.integer(start, digits, radix);
        }
        if self.eat_before(".", is_digit) {
            self.take_while(is_digit);
        }
        if ["e", "e-", "e+", "E", "E-", "E+"].iter().any(|mark| self.eat_before(mark, is_digit)) {
            self.take_while(is_digit);
        }
        if self.at - start == whole.len() {
            return self.integer(start, whole, 10);
        }
        match self.text[start..self.at].parse::<f64>() {
            Ok(value) if value.is_finite() => Kind::Literal(Literal::Float(value)),
            _ => self.invalid(
                self.since(start),
                "this number is too large for a Float",
                "the largest is about 1.8e308",
            ),
        }
    }

    fn integer(&mut self, start: usize, digits: &str, radix: u32) -> Kind {
        if digits.len() > limits::DIGITS {
            let help = format!("a number may have {} digits", limits::DIGITS);
            return self.invalid(self.since(start), "this number is too long", help);
        }
        match (2..=36)
            .contains(&radix)
            .then(|| BigInt::parse_bytes(digits.as_bytes(), radix))
            .flatten()
        {
            Some(value) => Kind::Literal(Literal::Integer(value)),
            None => self.invalid(
                self.since(start),
                "these digits do not fit their base",
                "write a base from 2 to 36, `r`, then the digits: 16rFF",
            ),
        }
    }

    fn symbol(&mut self, start: usize) -> Kind {
        let name = if self.eat("'") {
            let mut name = String::from(self.take_while(|c| c != '\'' && c != '\n'));
            while self.eat("''") {
                name.extend(["'", self.take_while(|c| c != '\'' && c != '\n')]);
            }
            if !self.eat("'") {
                return self.invalid(
                    self.since(start),
                    "this symbol never ends",
                    "close it with `'`",
                );
            }
            name
        } else {
            let name = match self.peek() {
                Some(first) if starts_name(first) => {
                    self.take_while(|c| continues_name(c) || c == ':')
                }
                _ if self.eat("=:=") => "=:=",
                _ => self.take_while(|c| "+-*/%<>=&\\".contains(c)),
            };
            if name.is_empty() {
                let help = "write a symbol as #name or #'any text'; a comment starts with `//`";
                return self.invalid(self.since(start), "`#` starts nothing here", help);
            }
            name.into()
        };
        if name.chars().count() > limits::SYMBOL {
            let help = format!("a symbol may have {} characters; use a String", limits::SYMBOL);
            return self.invalid(self.since(start), "this symbol is too long", help);
        }
        Kind::Literal(Literal::Symbol(name))
    }

    fn character(&mut self, start: usize) -> Kind {
        let escapes = [("\\n", '\n'), ("\\t", '\t'), ("\\r", '\r'), ("\\0", '\0'), ("\\\\", '\\')];
        let escaped = escapes.into_iter().find(|(written, _)| self.eat(written));
        match escaped.map(|(_, meant)| meant).or_else(|| self.next()) {
            Some(character) => Kind::Literal(Literal::Character(character)),
            None => self.invalid(
                self.since(start),
                "`$` needs a character after it",
                "for example `$a`",
            ),
        }
    }

    /// Reads from a `"`, or from the `}` of an interpolation, to the next `"` or `{`.
    fn string(&mut self) -> Kind {
        let start = self.at;
        let opens = self.next() == Some('"');
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|c| !matches!(c, '"' | '{' | '\\' | '\r')));
            match self.next() {
                Some('"') if self.eat("\"") => text.push('"'),
                Some('"') if opens => return Kind::Literal(Literal::String(text)),
                Some('"') => return Kind::StringTail(text),
                Some('{') => {
                    self.braces.push(Brace::Interpolation);
                    return if opens { Kind::StringHead(text) } else { Kind::StringMiddle(text) };
                }
                Some('\\') => match self.peek() {
                    Some('{' | '}') => text.extend(self.next()),
                    Some('"' | '\\') => text.extend(['\\'].into_iter().chain(self.next())),
                    _ => text.push('\\'),
                },
                // A string means the same whichever line ends its file was saved with.
                Some('\r') if self.peek() == Some('\n') => {}
                Some(other) => text.push(other),
                None => {
                    let help = "close it with `\"`; inside a string, write `\"\"` for a quote and `\\{` for a brace";
                    return self.invalid(
                        Span::new(start, start + 1),
                        "this string never ends",
                        help,
                    );
                }
            }
        }
    }
}
