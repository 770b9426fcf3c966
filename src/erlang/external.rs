//! Erlang's external term format, as in `term_to_binary/1` and `binary_to_term/1`.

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
const SMALL_LATIN1_ATOM: u8 = 115;
const MAP: u8 = 116;
const ATOM: u8 = 118;
const SMALL_ATOM: u8 = 119;

/// Far deeper than any message of ours, and shallow enough for any thread's stack.
const MAX_DEPTH: usize = 128;

impl Term {
    pub fn encode(&self) -> Vec<u8> {
        let mut out = vec![VERSION];
        encode(self, &mut out);
        out
    }

    /// `None` if the bytes are damaged, or hold something that `Term` cannot, such as a pid.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut reader = Reader(bytes.strip_prefix(&[VERSION])?);
        reader.term(0).filter(|_| reader.0.is_empty())
    }
}

fn encode(term: &Term, out: &mut Vec<u8>) {
    match term {
        Term::Atom(name) => {
            out.push(ATOM);
            out.extend((name.len() as u16).to_be_bytes());
            out.extend(name.as_bytes());
        }
        Term::Integer(value) => match i32::try_from(*value) {
            Ok(small) => {
                out.push(INTEGER);
                out.extend(small.to_be_bytes());
            }
            Err(_) => {
                out.extend([SMALL_BIG, 8, u8::from(*value < 0)]);
                out.extend(value.unsigned_abs().to_le_bytes());
            }
        },
        Term::Float(value) => {
            out.push(NEW_FLOAT);
            out.extend(value.to_be_bytes());
        }
        Term::Binary(bytes) => {
            header(BINARY, bytes.len(), out);
            out.extend(bytes);
        }
        Term::String(text) => {
            encode(&Term::list(text.chars().map(|c| Term::Integer(u32::from(c).into()))), out);
        }
        Term::List(items) => {
            if !items.is_empty() {
                header(LIST, items.len(), out);
                items.iter().for_each(|item| encode(item, out));
            }
            out.push(NIL);
        }
        Term::Tuple(items) => {
            header(LARGE_TUPLE, items.len(), out);
            items.iter().for_each(|item| encode(item, out));
        }
        Term::Map(entries) => {
            header(MAP, entries.len(), out);
            for (key, value) in entries {
                encode(key, out);
                encode(value, out);
            }
        }
    }
}

fn header(tag: u8, length: usize, out: &mut Vec<u8>) {
    out.push(tag);
    out.extend((length as u32).to_be_bytes());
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
