//! The one place that turns the bytes of a user's file into text.

use std::sync::Arc;

use super::{Diagnostic, Place, Result};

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

    /// The bytes as UTF-8, with a replacement character for each one that is not.
    pub fn decode_lossily(bytes: &[u8]) -> String {
        with_unix_line_ends(String::from_utf8_lossy(bytes).replace('\u{feff}', ""))
    }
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
