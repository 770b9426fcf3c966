//! Erlang's external term format, as in `term_to_binary/1` and `binary_to_term/1`.

use num_bigint::{BigInt, Sign};

use super::Term;

const VERSION: u8 = 131;
const NEW_FLOAT: u8 = 70;
const SMALL_INTEGER: u8 = 97;
const INTEGER: u8 = 98;
const LATIN1_ATOM: u8 = 100;
const SMALL_TUPLE: u8 = 104;
const LARGE_TUPLE: u8 = 105;
const NIL: u8 = 106;
const BYTE_LIST: u8 = 107;
const LIST: u8 = 108;
const BINARY: u8 = 109;
const SMALL_BIG: u8 = 110;
const LARGE_BIG: u8 = 111;
const SMALL_LATIN1_ATOM: u8 = 115;
const MAP: u8 = 116;
const ATOM: u8 = 118;
const SMALL_ATOM: u8 = 119;

/// Far deeper than any message of ours, and shallow enough for any thread's stack.
const MAX_DEPTH: usize = 128;

impl Term {
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Encoder::new();
        out.term(self);
        out.bytes
    }

    /// `None` if the bytes are damaged, or hold something that `Term` cannot, such as a pid.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader(bytes.strip_prefix(&[VERSION])?);
        reader.term(0).filter(|_| reader.0.is_empty())
    }
}

/// Writes terms one after another. A container's header is followed by its elements.
pub(super) struct Encoder {
    pub bytes: Vec<u8>,
}

impl Encoder {
    pub fn new() -> Self {
        Self { bytes: vec![VERSION] }
    }

    fn header(&mut self, tag: u8, length: usize) {
        self.bytes.push(tag);
        self.bytes.extend((length as u32).to_be_bytes());
    }

    pub fn atom(&mut self, name: &str) {
        self.bytes.push(ATOM);
        self.bytes.extend((name.len() as u16).to_be_bytes());
        self.bytes.extend(name.as_bytes());
    }

    pub fn integer(&mut self, value: i64) {
        let Ok(small) = i32::try_from(value) else { return self.big_integer(&value.into()) };
        self.bytes.push(INTEGER);
        self.bytes.extend(small.to_be_bytes());
    }

    pub fn big_integer(&mut self, value: &BigInt) {
        if let Ok(small) = i32::try_from(value) {
            return self.integer(small.into());
        }
        let (sign, digits) = value.to_bytes_le();
        match u8::try_from(digits.len()) {
            Ok(length) => self.bytes.extend([SMALL_BIG, length]),
            Err(_) => self.header(LARGE_BIG, digits.len()),
        }
        self.bytes.push(u8::from(sign == Sign::Minus));
        self.bytes.extend(digits);
    }

    pub fn float(&mut self, value: f64) {
        self.bytes.push(NEW_FLOAT);
        self.bytes.extend(value.to_be_bytes());
    }

    pub fn binary(&mut self, bytes: &[u8]) {
        self.header(BINARY, bytes.len());
        self.bytes.extend(bytes);
    }

    /// A list of code points.
    pub fn string(&mut self, text: &str) {
        self.list_header(text.chars().count());
        text.chars().for_each(|character| self.integer(u32::from(character).into()));
        self.list_end();
    }

    pub fn list_header(&mut self, length: usize) {
        if length > 0 {
            self.header(LIST, length);
        }
    }

    pub fn list_end(&mut self) {
        self.bytes.push(NIL);
    }

    pub fn tuple_header(&mut self, size: usize) {
        match u8::try_from(size) {
            Ok(size) => self.bytes.extend([SMALL_TUPLE, size]),
            Err(_) => self.header(LARGE_TUPLE, size),
        }
    }

    /// Each key is followed by its value.
    pub fn map_header(&mut self, size: usize) {
        self.header(MAP, size);
    }

    pub fn term(&mut self, term: &Term) {
        match term {
            Term::Atom(name) => self.atom(name),
            Term::Integer(value) => self.integer(*value),
            Term::Float(value) => self.float(*value),
            Term::Binary(bytes) => self.binary(bytes),
            Term::String(text) => self.string(text),
            Term::List(items) => {
                self.list_header(items.len());
                items.iter().for_each(|item| self.term(item));
                self.list_end();
            }
            Term::Tuple(items) => {
                self.tuple_header(items.len());
                items.iter().for_each(|item| self.term(item));
            }
            Term::Map(entries) => {
                self.map_header(entries.len());
                entries.iter().flat_map(|(key, value)| [key, value]).for_each(|it| self.term(it));
            }
        }
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn term(&mut self, depth: usize) -> Option<Term> {
        if depth > MAX_DEPTH {
            return None;
        }
        let latin1 = |bytes: &[u8]| Term::Atom(bytes.iter().copied().map(char::from).collect());
        Some(match self.array::<1>()?[0] {
            SMALL_INTEGER => Term::Integer(self.array::<1>()?[0].into()),
            INTEGER => Term::Integer(i32::from_be_bytes(self.array()?).into()),
            SMALL_BIG => Term::Integer(self.big_integer()?),
            NEW_FLOAT => Term::Float(f64::from_be_bytes(self.array()?)),
            SMALL_LATIN1_ATOM => latin1(self.counted_bytes(1)?),
            LATIN1_ATOM => latin1(self.counted_bytes(2)?),
            SMALL_ATOM => Term::atom(str::from_utf8(self.counted_bytes(1)?).ok()?),
            ATOM => Term::atom(str::from_utf8(self.counted_bytes(2)?).ok()?),
            BINARY => Term::binary(self.counted_bytes(4)?),
            NIL => Term::List(Vec::new()),
            BYTE_LIST => {
                Term::list(self.counted_bytes(2)?.iter().map(|&byte| Term::Integer(byte.into())))
            }
            LIST => {
                Term::List(self.counted_terms(4, depth).filter(|_| self.array() == Some([NIL]))?)
            }
            SMALL_TUPLE => Term::Tuple(self.counted_terms(1, depth)?),
            LARGE_TUPLE => Term::Tuple(self.counted_terms(4, depth)?),
            MAP => Term::Map(
                (0..self.length(4)?)
                    .map(|_| Some((self.term(depth + 1)?, self.term(depth + 1)?)))
                    .collect::<Option<_>>()?,
            ),
            _ => return None,
        })
    }

    fn big_integer(&mut self) -> Option<i64> {
        let [length, sign] = self.array()?;
        let mut digits = [0; 8];
        digits.get_mut(..length.into())?.copy_from_slice(self.0.split_off(..length.into())?);
        let magnitude = i128::from(u64::from_le_bytes(digits));
        (if sign == 0 { magnitude } else { -magnitude }).try_into().ok()
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn length(&mut self, width: usize) -> Option<usize> {
        let bytes = self.0.split_off(..width)?;
        Some(bytes.iter().fold(0, |length, &byte| length << 8 | usize::from(byte)))
    }

    fn counted_bytes(&mut self, width: usize) -> Option<&'a [u8]> {
        let length = self.length(width)?;
        self.0.split_off(..length)
    }

    fn counted_terms(&mut self, width: usize, depth: usize) -> Option<Vec<Term>> {
        (0..self.length(width)?).map(|_| self.term(depth + 1)).collect()
    }
}
