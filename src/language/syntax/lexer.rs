//! Text to tokens, which cover every byte. Bad text is reported, and becomes an `Invalid` token.

use super::literal::{self, CHARACTER_ESCAPES, RADIX_PREFIXES};
use super::{Mark, TokenKind};
use crate::language::{Finding, Span, limits};

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: TokenKind,
    pub span: Span,
    /// Its indentation, if it is the first token on its line.
    pub indent: Option<u32>,
}

impl Lexeme {
    pub fn is(self, mark: Mark) -> bool {
        self.kind == TokenKind::Mark(mark)
    }

    pub fn starts_line(self) -> bool {
        self.indent.is_some()
    }
}

#[derive(Default)]
pub struct Lexed {
    /// All but the trivia.
    pub tokens: Vec<Lexeme>,
    pub trivia: Vec<(TokenKind, Span)>,
    pub errors: Vec<Finding>,
    /// The strings that hold a line end. One of them may lack its closing quote.
    pub long_strings: Vec<Span>,
    /// Whether the text ends inside a string or a comment.
    pub is_cut_off: bool,
}

/// The string that starts at `unclosed` is taken to lack its closing quote.
pub fn tokenize(text: &str, unclosed: Option<u32>) -> Lexed {
    let mut lexer = Lexer {
        text,
        at: 0,
        line_start: Some(0),
        braces: Vec::new(),
        unclosed,
        lexed: Lexed::default(),
    };
    while let Some(first) = lexer.peek() {
        let start = lexer.at;
        let kind = lexer.token(first);
        let span = Span::new(start, lexer.at);
        if kind.is_trivia() {
            if let Some(newline) = text[span.range()].rfind('\n') {
                lexer.line_start = Some(start + newline + 1);
            }
            lexer.lexed.trivia.push((kind, span));
        } else {
            let indent = lexer.line_start.take().map(|line| (start - line) as u32);
            lexer.lexed.tokens.push(Lexeme { kind, span, indent });
        }
    }
    lexer.lexed
}

/// Whether `text` holds only spaces and comments.
pub fn is_blank(text: &str) -> bool {
    tokenize(text, None).tokens.is_empty()
}

/// Whether `text` stops in the middle of something.
pub fn is_unfinished(text: &str) -> bool {
    let Lexed { tokens, is_cut_off, .. } = tokenize(text, None);
    let wants_more = tokens.last().is_some_and(|last| {
        let ends_binary =
            last.is(Mark::DoubleGreater) && tokens.iter().any(|it| it.is(Mark::DoubleLess));
        last.kind == TokenKind::Keyword
            || last.kind.is_operator() && !ends_binary
            || last.is(Mark::Pipe)
            || matches!(last.kind, TokenKind::Mark(Mark::Assign | Mark::FatArrow | Mark::Semicolon))
    });
    is_cut_off || wants_more || tokens.iter().map(|token| token.kind.nesting()).sum::<i32>() > 0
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
    braces: Vec<Brace>,
    unclosed: Option<u32>,
    lexed: Lexed,
}

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\r' | '\n' | '\x0c')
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

    /// Reports the text from `start` up to here.
    fn invalid(
        &mut self,
        start: usize,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> TokenKind {
        let error = Finding::error(message).at(Span::new(start, self.at)).with_help(help);
        self.lexed.errors.push(error);
        TokenKind::Invalid
    }

    fn token(&mut self, first: char) -> TokenKind {
        let start = self.at;
        if self.lexed.errors.len() >= limits::SYNTAX_ERRORS {
            self.at = self.text.len();
            return TokenKind::Invalid;
        }
        match first {
            _ if is_space(first) => {
                self.take_while(is_space);
                TokenKind::Whitespace
            }
            _ if starts_name(first) => self.name(),
            '0'..='9' => self.number(),
            '/' if self.eat("//") => {
                let comment = self.take_while(|c| c != '\n');
                let is_doc = comment.starts_with('/') && !comment.starts_with("//");
                if is_doc { TokenKind::DocComment } else { TokenKind::Comment }
            }
            '/' if self.eat("/*") => self.block_comment(start),
            '"' => self.string(),
            '}' if self.braces.pop() == Some(Brace::Interpolation) => self.string(),
            _ => self.mark().unwrap_or_else(|| {
                self.next();
                match first {
                    '#' => self.symbol(start),
                    '$' => self.character(start),
                    '@' if !self.take_while(continues_name).is_empty() => TokenKind::Directive,
                    _ => self.stray(start, first),
                }
            }),
        }
    }

    fn mark(&mut self) -> Option<TokenKind> {
        let mark =
            [3, 2, 1].into_iter().find_map(|size| Mark::spelled(self.rest().get(..size)?))?;
        self.at += mark.text().len();
        if matches!(mark, Mark::OpenBrace | Mark::OpenDictionary) {
            self.braces.push(Brace::Code);
        }
        Some(TokenKind::Mark(mark))
    }

    fn block_comment(&mut self, start: usize) -> TokenKind {
        match self.rest().find("*/") {
            Some(length) => self.at += length + 2,
            None => {
                self.invalid(start, "this comment never ends", "close it with `*/`");
                (self.at, self.lexed.is_cut_off) = (self.text.len(), true);
            }
        }
        TokenKind::Comment
    }

    fn stray(&mut self, start: usize, found: char) -> TokenKind {
        let (message, help) = match found {
            '\'' => {
                self.take_while(|c| c != '\'' && c != '\n');
                self.eat("'");
                ("single quotes do not make a string".into(), "use double quotes: \"text\"")
            }
            '`' => {
                self.take_while(|c| c != '`' && c != '\n');
                self.eat("`");
                ("backticks do not make a string".into(), "use double quotes: \"text {value}\"")
            }
            '~' if self.eat("=") => {
                ("unexpected `~=`".into(), "write `/=` or `=/=` for \"not equal\"")
            }
            '?' => (
                "unexpected `?`".into(),
                "remove it; for a choice, write `condition ifTrue: [a] ifFalse: [b]`",
            ),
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
        self.invalid(start, message, help)
    }

    fn name(&mut self) -> TokenKind {
        let start = self.at;
        self.take_while(continues_name);
        if self.eat_before("@", char::is_uppercase) {
            self.take_while(continues_name);
        }
        if self.at - start > limits::NAME {
            let help = format!("a name may have {} characters", limits::NAME);
            return self.invalid(start, "this name is too long", help);
        }
        let colon =
            !self.rest().starts_with(":=") && !self.rest().starts_with("::") && self.eat(":");
        if colon { TokenKind::Keyword } else { TokenKind::Name }
    }

    fn number(&mut self) -> TokenKind {
        let start = self.at;
        let is_digit = |c: char| c.is_ascii_digit();
        let has_prefix = RADIX_PREFIXES
            .into_iter()
            .any(|(prefix, radix)| self.eat_before(prefix, |c| c.is_digit(radix)));
        let whole = if has_prefix { "" } else { self.take_while(is_digit) };
        if has_prefix || self.eat_before("r", |c| c.is_ascii_alphanumeric()) {
            let digits = self.take_while(|c| c.is_ascii_alphanumeric());
            return self.integer(start, digits);
        }
        if self.eat_before(".", is_digit) {
            self.take_while(is_digit);
        }
        if ["e", "e-", "e+", "E", "E-", "E+"].iter().any(|mark| self.eat_before(mark, is_digit)) {
            self.take_while(is_digit);
        }
        if self.at - start == whole.len() {
            return self.integer(start, whole);
        }
        if literal::float(&self.text[start..self.at]).is_none() {
            let help = "the largest is about 1.8e308";
            return self.invalid(start, "this number is too large for a Float", help);
        }
        TokenKind::Float
    }

    fn integer(&mut self, start: usize, digits: &str) -> TokenKind {
        if digits.len() > limits::DIGITS {
            let help = format!("a number may have {} digits", limits::DIGITS);
            return self.invalid(start, "this number is too long", help);
        }
        let written = &self.text[start..self.at];
        if written != digits && literal::integer(written).is_none() {
            let help = "write a base from 2 to 36, `r`, then the digits: 16rFF";
            return self.invalid(start, "these digits do not fit their base", help);
        }
        TokenKind::Integer
    }

    fn symbol(&mut self, start: usize) -> TokenKind {
        if self.eat("'") {
            self.take_while(|c| c != '\'' && c != '\n');
            while self.eat("''") {
                self.take_while(|c| c != '\'' && c != '\n');
            }
            if !self.eat("'") {
                return self.invalid(start, "this symbol never ends", "close it with `'`");
            }
        } else if self.peek().is_some_and(starts_name) {
            self.take_while(|c| continues_name(c) || c == ':');
        } else if !self.eat("=:=") && self.take_while(|c| "+-*/%<>=&\\".contains(c)).is_empty() {
            let help = "write a symbol as #name or #'any text'; a comment starts with `//`";
            return self.invalid(start, "`#` starts nothing here", help);
        }
        let written = &self.text[start..self.at];
        if written.len() > limits::SYMBOL
            && literal::symbol(written).chars().count() > limits::SYMBOL
        {
            let help = format!("a symbol may have {} characters; use a String", limits::SYMBOL);
            return self.invalid(start, "this symbol is too long", help);
        }
        TokenKind::Symbol
    }

    fn character(&mut self, start: usize) -> TokenKind {
        if CHARACTER_ESCAPES.iter().any(|(written, _)| self.eat(written)) || self.next().is_some() {
            return TokenKind::Character;
        }
        self.invalid(start, "`$` needs a character after it", "for example `$a`")
    }

    /// Reads from a `"`, or from the `}` of an interpolation, to the next `"` or `{`.
    fn string(&mut self) -> TokenKind {
        let start = self.at;
        let opens = self.next() == Some('"');
        if self.unclosed == Some(start as u32) {
            return self.unclosed_string(start);
        }
        let kind = loop {
            self.take_while(|c| !matches!(c, '"' | '{' | '\\'));
            match self.next() {
                Some('"') if self.eat("\"") => {}
                Some('"') => break if opens { TokenKind::String } else { TokenKind::StringTail },
                Some('{') => {
                    self.braces.push(Brace::Interpolation);
                    break if opens { TokenKind::StringHead } else { TokenKind::StringMiddle };
                }
                Some(_) => _ = ["{", "}", "\"", "\\"].iter().any(|escaped| self.eat(escaped)),
                None => {
                    self.lexed.is_cut_off = true;
                    return self.unclosed_string(start);
                }
            }
        };
        if self.text[start..self.at].contains('\n') {
            self.lexed.long_strings.push(Span::new(start, self.at));
        }
        kind
    }

    /// It ends with its line, so that the lines after it are read as code.
    fn unclosed_string(&mut self, start: usize) -> TokenKind {
        self.at = start + 1;
        let help =
            "close it with `\"`; inside a string, write `\"\"` for a quote and `\\{` for a brace";
        let kind = self.invalid(start, "this string never ends", help);
        self.take_while(|c| c != '\n');
        kind
    }
}
