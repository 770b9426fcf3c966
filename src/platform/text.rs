//! Reads and rewrites users' text files.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::files;
use crate::diagnostics::{Error, IoResult, Result, Source};

const MAX_FILE_MEGABYTES: u64 = 16;

/// `name` is the path as messages show it.
pub fn read(path: &Path, name: &str) -> Result<Arc<Source>> {
    let file = File::open(path).cannot("read", Path::new(name))?;
    Source::decode(name, &read_bytes(file, name)?)
}

/// All that `input` holds, unless that is too much for a text file.
pub fn read_bytes(input: impl Read, name: &str) -> Result<Vec<u8>> {
    let limit = MAX_FILE_MEGABYTES << 20;
    let mut bytes = Vec::new();
    input.take(limit + 1).read_to_end(&mut bytes).cannot("read", Path::new(name))?;
    if bytes.len() as u64 > limit {
        return Err(Error::new(format!("{name} is over the limit of {MAX_FILE_MEGABYTES} MB"))
            .with_help("split it, or keep the data in a file that the program reads"));
    }
    Ok(bytes)
}

/// As [`read`], for a file in which a stray byte must not hide the other lines.
pub fn read_lossily(path: &Path) -> Option<String> {
    let bytes = path.is_file().then(|| fs::read(path).ok())??;
    Some(
        Source::decode("", &bytes)
            .map_or_else(|_| Source::decode_lossily(&bytes), |source| source.text.clone()),
    )
}

/// Replaces a user's file with `text`, in the encoding and with the line ends that it has now.
pub fn rewrite(path: &Path, text: &str) -> Result<()> {
    files::write_users_file(path, &encode_like(&fs::read(path).unwrap_or_default(), text))
}

/// `text` in the encoding of `old`, with the line end that the first line of `old` has.
pub fn encode_like(old: &[u8], text: &str) -> Vec<u8> {
    let utf16 = |to_unit: fn([u8; 2]) -> u16, to_bytes: fn(u16) -> [u8; 2]| {
        let line_end = first_line_end(old.as_chunks().0.iter().copied().map(to_unit));
        let marked = format!("\u{feff}{}", text.replace('\n', line_end));
        marked.encode_utf16().flat_map(to_bytes).collect()
    };
    let mark = match old {
        [0xFF, 0xFE, ..] => return utf16(u16::from_le_bytes, u16::to_le_bytes),
        [0xFE, 0xFF, ..] => return utf16(u16::from_be_bytes, u16::to_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => "\u{feff}",
        _ => "",
    };
    let line_end = first_line_end(old.iter().copied().map(u16::from));
    format!("{mark}{}", text.replace('\n', line_end)).into_bytes()
}

fn first_line_end(units: impl Iterator<Item = u16>) -> &'static str {
    const CR: u16 = b'\r' as u16;
    const LF: u16 = b'\n' as u16;
    let mut rest = units.skip_while(|unit| !matches!(*unit, CR | LF));
    match (rest.next(), rest.next()) {
        (Some(CR), Some(LF)) => "\r\n",
        (Some(CR), _) => "\r",
        _ => "\n",
    }
}
