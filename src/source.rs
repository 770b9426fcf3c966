//! The one place that turns a user's file into text.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Place};
use crate::error::{Error, IoResult, Result};
use crate::files;

const MAX_FILE_MEGABYTES: u64 = 16;

/// A file's text, with no byte-order mark and with `\n` line ends.
#[derive(Debug)]
pub struct Source {
    /// The path as messages show it.
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }

    pub fn read(path: &Path, name: &str) -> Result<Arc<Self>> {
        let limit = MAX_FILE_MEGABYTES << 20;
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
            .cannot("read", Path::new(name))?;
        if bytes.len() as u64 > limit {
            return Err(Error::new(format!("{name} is over the limit of {MAX_FILE_MEGABYTES} MB"))
                .with_help("split it, or keep the data in a file that the program reads"));
        }
        Self::decode(name, &bytes)
    }

    /// Reads UTF-8, or UTF-16 that starts with its mark. Any other encoding would be a guess.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Self>> {
        let (text, fault) = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                (String::new(), Some("this file is saved as UTF-32".to_owned()))
            }
            [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
            [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
            [0xEF, 0xBB, 0xBF, rest @ ..] | rest => decode_utf8(rest),
        };
        let mut text = with_unix_line_ends(text);
        let Some(fault) = fault else {
            return Ok(Self::new(name, text));
        };
        let end = text.len();
        text.push(char::REPLACEMENT_CHARACTER);
        let place = Place::new(&Self::new(name, text), end..end + 1);
        Err(Diagnostic::error(fault).at(place).with_help("save the file as UTF-8").into())
    }
}

/// As [`Source::read`], for a file in which a stray byte must not hide the other lines.
pub fn read_lossily(path: &Path) -> Option<String> {
    let bytes = path.is_file().then(|| fs::read(path).ok())??;
    Some(Source::decode("", &bytes).map_or_else(
        |_| with_unix_line_ends(String::from_utf8_lossy(&bytes).replace('\u{feff}', "")),
        |source| source.text.clone(),
    ))
}

/// Replaces a user's file with `text`, in the encoding and with the line ends that it has now.
pub fn rewrite(path: &Path, text: &str) -> Result<()> {
    let old = fs::read(path).unwrap_or_default();
    let text = match (old.contains(&b'\r'), old.contains(&b'\n')) {
        (true, true) => text.replace('\n', "\r\n"),
        (true, false) => text.replace('\n', "\r"),
        (false, _) => text.to_owned(),
    };
    let marked = format!("\u{feff}{text}");
    let bytes = match old[..] {
        [0xFF, 0xFE, ..] => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [0xFE, 0xFF, ..] => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [0xEF, 0xBB, 0xBF, ..] => marked.into_bytes(),
        _ => text.into_bytes(),
    };
    files::write_users_file(path, &bytes)
}

/// The text up to the first fault, and that fault.
type Decoded = (String, Option<String>);

fn decode_utf8(bytes: &[u8]) -> Decoded {
    let Some(chunk) = bytes.utf8_chunks().next() else {
        return (String::new(), None);
    };
    if let Some((before, _)) = chunk.valid().split_once('\0') {
        let fault = "this file holds a zero byte: it is not text, or is UTF-16 without its mark";
        return (before.to_owned(), Some(fault.to_owned()));
    }
    let fault = chunk.invalid().first().map(|byte| {
        format!("byte 0x{byte:02X} is not valid UTF-8: the file may be in a legacy code page")
    });
    (chunk.valid().to_owned(), fault)
}

fn decode_utf16(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, leftover) = bytes.as_chunks::<2>();
    let damaged = || Some("this file starts as UTF-16, but is damaged here".to_owned());
    let mut text = String::new();
    for decoded in char::decode_utf16(pairs.iter().copied().map(to_unit)) {
        match decoded {
            Ok(character) => text.push(character),
            Err(_) => return (text, damaged()),
        }
    }
    (text, if leftover.is_empty() { None } else { damaged() })
}

fn with_unix_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn marks_and_line_ends_do_not_change_the_text() {
        for bytes in [
            "\u{feff}é\n😀\n".into(),
            "é\r\n😀\r\n".into(),
            "é\r😀\r".into(),
            utf16("\u{feff}é\r\n😀\r\n", u16::to_le_bytes),
            utf16("\u{feff}é\n😀\n", u16::to_be_bytes),
        ] {
            assert_eq!(Source::decode("a.bt", &bytes).unwrap().text, "é\n😀\n");
        }
    }

    #[test]
    fn other_encodings_are_refused_at_the_first_bad_byte() {
        for (bytes, cause, position) in [
            (b"ok\r\ncaf\xE9".to_vec(), "code page", (2, 4)),
            (utf16("ok", u16::to_le_bytes), "UTF-16 without", (1, 2)),
            (b"\xFF\xFEa\0b".to_vec(), "damaged", (1, 2)),
            (b"\xFF\xFE\0\0a\0\0\0".to_vec(), "UTF-32", (1, 1)),
        ] {
            let diagnostic = Source::decode("a.bt", &bytes).unwrap_err().diagnostics.remove(0);
            assert!(diagnostic.message.contains(cause), "{}", diagnostic.message);
            assert_eq!(diagnostic.place.unwrap().line_and_column(), position);
        }
    }
}
