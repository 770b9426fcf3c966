//! The lines of a standard input that is no terminal. Each is handed over as soon as it ends.

use std::io::{self, BufRead, Read};
use std::vec;

use crate::diagnostics::{Error, Result, Source};

const NAME: &str = "standard input";

#[derive(Default)]
pub struct Piped {
    /// Whether the last line ended in a CR, to which the next LF belongs.
    is_after_return: bool,
    lines_read: usize,
    /// All of an input in UTF-16, whose lines cannot be found byte by byte.
    decoded: Option<vec::IntoIter<String>>,
}

impl Piped {
    /// `None` at the end of input.
    pub fn line(&mut self) -> Result<Option<String>> {
        let failure = |cause| Error::new(format!("could not read {NAME}: {cause}"));
        let mut stdin = io::stdin().lock();
        if self.lines_read == 0 && matches!(stdin.fill_buf().map_err(failure)?, [0xFE | 0xFF, ..]) {
            let mut bytes = Vec::new();
            stdin.read_to_end(&mut bytes).map_err(failure)?;
            let source = Source::decode(NAME, &bytes)?;
            self.decoded = Some(Vec::from_iter(source.text.lines().map(str::to_owned)).into_iter());
        }
        self.lines_read += 1;
        if let Some(lines) = &mut self.decoded {
            return Ok(lines.next());
        }
        let mut line = Vec::new();
        for byte in stdin.bytes() {
            let byte = byte.map_err(failure)?;
            match (byte, std::mem::replace(&mut self.is_after_return, byte == b'\r')) {
                (b'\n', true) => {}
                (b'\n' | b'\r', _) => return self.decode(&line).map(Some),
                _ => line.push(byte),
            }
        }
        (!line.is_empty()).then(|| self.decode(&line)).transpose()
    }

    fn decode(&self, line: &[u8]) -> Result<String> {
        Source::decode(NAME, line).map(|source| source.text.clone()).map_err(|error| {
            // Empty lines stand in for those before it, so that the error has the right place.
            let padded = [&vec![b'\n'; self.lines_read - 1], line].concat();
            Source::decode(NAME, &padded).err().unwrap_or(error)
        })
    }
}
