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
    let limit = MAX_FILE_MEGABYTES << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .cannot("read", Path::new(name))?;
    if bytes.len() as u64 > limit {
        return Err(Error::new(format!("{name} is over the limit of {MAX_FILE_MEGABYTES} MB"))
            .with_help("split it, or keep the data in a file that the program reads"));
    }
    Source::decode(name, &bytes)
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
