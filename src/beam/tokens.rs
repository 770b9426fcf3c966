//! Splits Erlang text into tokens, well enough to read its attributes and terms with no VM.

use std::iter::Peekable;
use std::str::Chars;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Atom(String),
    Variable(String),
    String(String),
    /// As written. A character such as `$a` is given as its code.
    Number(String),
    Mark(char),
}

/// Any text gives tokens: a fault in it is the Erlang compiler's to report.
pub fn tokens(text: &str) -> Vec<Token> {
    let mut lexer = Lexer(text.chars().peekable());
    std::iter::from_fn(|| lexer.token()).collect()
}

struct Lexer<'a>(Peekable<Chars<'a>>);

impl Lexer<'_> {
    fn token(&mut self) -> Option<Token> {
        let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '@');
        loop {
            return Some(match self.0.next()? {
                '%' => {
                    self.0.find(|&c| c == '\n');
                    continue;
                }
                first if first.is_whitespace() => continue,
                '\'' => Token::Atom(self.quoted('\'')),
                '"' => Token::String(self.string()),
                '$' => {
                    let character = self.0.next()?;
                    let character = if character == '\\' { self.escape()? } else { character };
                    Token::Number(u32::from(character).to_string())
                }
                first @ '0'..='9' => Token::Number(self.number(first)),
                first if first.is_lowercase() => Token::Atom(self.run(first, is_in_name)),
                first if is_in_name(first) => Token::Variable(self.run(first, is_in_name)),
                mark => Token::Mark(mark),
            });
        }
    }

    fn run(&mut self, first: char, goes_on: impl Fn(char) -> bool) -> String {
        let rest = std::iter::from_fn(|| self.0.next_if(|&c| goes_on(c)));
        std::iter::once(first).chain(rest).collect()
    }

    fn number(&mut self, first: char) -> String {
        let is_digit = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '#');
        let mut text = self.run(first, is_digit);
        loop {
            let mut ahead = self.0.clone();
            match (ahead.next(), ahead.next()) {
                (Some(joint @ ('.' | '-' | '+')), Some('0'..='9'))
                    if joint == '.' || text.contains('.') && text.ends_with(['e', 'E']) =>
                {
                    self.0.next();
                    text += &self.run(joint, is_digit);
                }
                _ => return text,
            }
        }
    }

    /// From OTP 27, three quotes open a string that runs to the next three.
    fn string(&mut self) -> String {
        if !self.0.clone().take(2).eq(['"'; 2]) {
            return self.quoted('"');
        }
        let mut text = String::new();
        for character in self.0.by_ref().skip(2) {
            text.push(character);
            if let Some(whole) = text.strip_suffix(r#"""""#) {
                return whole.to_owned();
            }
        }
        text
    }

    fn quoted(&mut self, quote: char) -> String {
        let next = || match self.0.next().filter(|&c| c != quote)? {
            '\\' => self.escape(),
            character => Some(character),
        };
        std::iter::from_fn(next).collect()
    }

    fn escape(&mut self) -> Option<char> {
        let code = |digits: String, radix| {
            let character = u32::from_str_radix(&digits, radix).ok().and_then(char::from_u32);
            character.unwrap_or(char::REPLACEMENT_CHARACTER)
        };
        Some(match self.0.next()? {
            'x' if self.0.next_if_eq(&'{').is_some() => {
                code(self.0.by_ref().take_while(|&c| c != '}').collect(), 16)
            }
            'x' => code(self.0.by_ref().take(2).collect(), 16),
            first @ '0'..='7' => {
                let rest = (0..2).map_while(|_| self.0.next_if(|c| c.is_digit(8)));
                code(std::iter::once(first).chain(rest).collect(), 8)
            }
            '^' => char::from(self.0.next()? as u8 & 31),
            letter => {
                let position = "bdefnrstv".find(letter);
                position.map_or(letter, |at| char::from(b"\x08\x7f\x1b\x0c\n\r \t\x0b"[at]))
            }
        })
    }
}
