//! Reads files of Erlang terms, such as `rebar.config`, with no VM.

use super::Term;
use super::tokens::{Token, tokens};

const MAX_DEPTH: usize = 128;

impl Term {
    /// The terms of `text`, as `file:consult/1` gives them. One that `Term` cannot hold, or that
    /// is malformed, is left out.
    pub fn consult(text: &str) -> Vec<Self> {
        let read = |form| {
            let mut reader = Reader(form);
            reader.term(0).filter(|_| reader.0.is_empty())
        };
        tokens(text).split(|token| *token == Token::Mark('.')).filter_map(read).collect()
    }

    /// The value of the first `{Key, Value}` in `pairs`. A key may be an atom or a binary.
    pub fn look_up<'a>(pairs: &'a [Self], key: &str) -> Option<&'a Self> {
        pairs.iter().find_map(|pair| match pair.as_tuple()? {
            [name, value] if name.to_text()? == key => Some(value),
            _ => None,
        })
    }
}

struct Reader<'a>(&'a [Token]);

impl Reader<'_> {
    fn term(&mut self, depth: usize) -> Option<Term> {
        let inner = |reader: &mut Self| reader.term(depth + 1);
        Some(match self.0.split_off_first().filter(|_| depth < MAX_DEPTH)? {
            Token::Atom(name) => Term::atom(name),
            Token::String(first) => {
                let mut text = first.clone();
                while let [Token::String(more), rest @ ..] = self.0 {
                    text += more;
                    self.0 = rest;
                }
                Term::String(text)
            }
            Token::Number(digits) => number(digits)?,
            Token::Mark('-') => match self.0.split_off_first()? {
                Token::Number(digits) => number(&format!("-{digits}"))?,
                _ => return None,
            },
            Token::Mark('[') => Term::List(self.sequence("]", inner)?),
            Token::Mark('{') => Term::Tuple(self.sequence("}", inner)?),
            Token::Mark('#') if self.eat("{") => Term::Map(self.sequence("}", |reader| {
                Some((inner(reader).filter(|_| reader.eat("=>"))?, inner(reader)?))
            })?),
            Token::Mark('<') if self.eat("<") => {
                Term::Binary(self.sequence(">>", |reader| reader.segment(depth))?.concat())
            }
            _ => return None,
        })
    }

    fn segment(&mut self, depth: usize) -> Option<Vec<u8>> {
        let value = self.term(depth + 1)?;
        let is_utf8 = self.eat("/") && self.term(depth + 1)? == Term::atom("utf8");
        match value {
            Term::String(text) if is_utf8 => Some(text.into_bytes()),
            Term::String(text) => Some(text.chars().map(|c| c as u8).collect()),
            Term::Integer(byte) if !is_utf8 => Some(vec![byte as u8]),
            _ => None,
        }
    }

    fn sequence<T>(&mut self, end: &str, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            (items.is_empty() || self.eat(",")).then_some(())?;
            items.push(item(self)?);
        }
        Some(items)
    }

    fn eat(&mut self, marks: &str) -> bool {
        let marks: Vec<Token> = marks.chars().map(Token::Mark).collect();
        self.0.strip_prefix(&marks[..]).map(|rest| self.0 = rest).is_some()
    }
}

fn number(digits: &str) -> Option<Term> {
    let digits = digits.replace('_', "");
    match digits.split_once('#') {
        Some((radix, value)) => {
            let radix = radix.parse().ok().filter(|radix| (2..=36).contains(radix))?;
            i64::from_str_radix(value, radix).ok().map(Term::Integer)
        }
        None if digits.contains('.') => digits.parse().ok().map(Term::Float),
        None => digits.parse().ok().map(Term::Integer),
    }
}
