//! Reads plain Erlang terms, such as a Hex package's metadata, with no VM. It reads no Erlang code.

use super::Term;

const MAX_DEPTH: usize = 128;

impl Term {
    /// The terms of `text`, as `file:consult/1` gives them. One that `Term` cannot hold, or that
    /// is malformed, is left out.
    pub fn consult(text: &str) -> Vec<Self> {
        let (mut reader, mut terms) = (Reader(text), Vec::new());
        while !reader.0.is_empty() {
            match reader.term(0).filter(|_| reader.eat(".")) {
                Some(term) => terms.push(term),
                None => reader.skip_rest_of_term(),
            }
        }
        terms
    }

    /// The term that `text` starts with, whatever follows it.
    pub fn read_first(text: &str) -> Option<Self> {
        Reader(text).term(0)
    }

    /// The value of the first `{Key, Value}` in `pairs`. A key may be an atom or a binary.
    pub fn look_up<'a>(pairs: &'a [Self], key: &str) -> Option<&'a Self> {
        pairs.iter().find_map(|pair| match pair.as_tuple()? {
            [name, value] if name.to_text()? == key => Some(value),
            _ => None,
        })
    }
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn term(&mut self, depth: usize) -> Option<Term> {
        let inner = |reader: &mut Self| reader.term(depth + 1);
        Some(if depth == MAX_DEPTH {
            return None;
        } else if self.eat("[") {
            Term::List(self.sequence("]", inner)?)
        } else if self.eat("{") {
            Term::Tuple(self.sequence("}", inner)?)
        } else if self.eat("#{") {
            Term::Map(self.sequence("}", |reader| {
                Some((inner(reader).filter(|_| reader.eat("=>"))?, inner(reader)?))
            })?)
        } else if self.eat("<<") {
            Term::Binary(self.sequence(">>", |reader| reader.segment(depth))?.concat())
        } else if self.eat("'") {
            Term::Atom(self.quoted('\'')?)
        } else if self.eat("\"") {
            let mut text = self.quoted('"')?;
            while self.eat("\"") {
                text += &self.quoted('"')?;
            }
            Term::String(text)
        } else if self.eat("$") {
            let character = self.next().and_then(|first| self.unescaped(first))?;
            Term::Integer(u32::from(character).into())
        } else if self.0.starts_with(char::is_lowercase) {
            Term::atom(self.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '@')))
        } else {
            self.number()?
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

    fn number(&mut self) -> Option<Term> {
        let is_in_number = |c: char| c.is_ascii_alphanumeric() || "_#+-.".contains(c);
        // A final dot ends the term.
        let written = Reader(self.0).take_while(is_in_number).trim_end_matches('.');
        self.0 = &self.0[written.len()..];
        let digits = written.replace('_', "");
        match digits.split_once('#') {
            Some((radix, value)) => {
                let radix = radix.parse().ok().filter(|radix| (2..=36).contains(radix))?;
                i64::from_str_radix(value, radix).ok().map(Term::Integer)
            }
            None if digits.contains('.') => {
                digits.parse().ok().filter(|it: &f64| it.is_finite()).map(Term::Float)
            }
            None => digits.parse().ok().map(Term::Integer),
        }
    }

    fn quoted(&mut self, quote: char) -> Option<String> {
        let mut text = String::new();
        loop {
            match self.next()? {
                end if end == quote => return Some(text),
                other => text.push(self.unescaped(other)?),
            }
        }
    }

    /// The character that `first` is, or that the escape which it starts stands for.
    fn unescaped(&mut self, first: char) -> Option<char> {
        let code = |digits: &str, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
        if first != '\\' {
            return Some(first);
        }
        if self.0.starts_with(|c: char| c.is_digit(8)) {
            let length = self.0.chars().take(3).take_while(|c| c.is_digit(8)).count();
            return code(self.take(length)?, 8);
        }
        match self.next()? {
            'x' if self.0.starts_with('{') => {
                let digits = self.take(self.0.find('}')? + 1)?;
                code(digits.trim_matches(['{', '}']), 16)
            }
            'x' => code(self.take(2)?, 16),
            '^' => Some(char::from(self.next()? as u8 & 31)),
            letter => {
                let position = "bdefnrstv".find(letter);
                Some(position.map_or(letter, |at| char::from(b"\x08\x7f\x1b\x0c\n\r \t\x0b"[at])))
            }
        }
    }

    /// Goes past the next dot that ends a line, or that only a comment follows.
    fn skip_rest_of_term(&mut self) {
        let ends_term = |line: &str| line.split('%').any(|part| part.trim_end().ends_with('.'));
        while let Some(line) = self.0.split_inclusive('\n').next() {
            self.0 = &self.0[line.len()..];
            if !line.trim_start().starts_with('%') && ends_term(line) {
                return;
            }
        }
    }

    /// Passes white space and comments, and then `mark` if that is next.
    fn eat(&mut self, mark: &str) -> bool {
        self.0 = self.0.trim_start();
        while self.0.starts_with('%') {
            self.take_while(|c| c != '\n');
            self.0 = self.0.trim_start();
        }
        self.0.strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        self.0.chars().next().inspect(|first| self.0 = &self.0[first.len_utf8()..])
    }

    fn take(&mut self, bytes: usize) -> Option<&'a str> {
        let (taken, rest) = self.0.split_at_checked(bytes)?;
        self.0 = rest;
        Some(taken)
    }

    fn take_while(&mut self, goes_on: impl Fn(char) -> bool) -> &'a str {
        self.take(self.0.find(|c| !goes_on(c)).unwrap_or(self.0.len())).unwrap_or_default()
    }
}
